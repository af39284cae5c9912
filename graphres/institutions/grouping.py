"""Group spellings and registered organisations, by decisions, the register and then the rules."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from graphres.affiliations import spellings as rules
from graphres.affiliations.spellings import Clusters, Spelling
from graphres.institutions import anchors
from graphres.institutions.placement import Institution
from graphres.institutions.reading import Readings

# A spelling is an organisation's if so many of its papers' addresses matched any organisation,
_LEAST_MATCHED = 0.3
# and so many of those matched this one.
_LEAST_AGREED = 0.8


class Ruling(NamedTuple):
    """A decision, with the anchors of its two sides."""

    joins: bool  # else it parts
    first: Sequence[str]
    second: Sequence[str]


@dataclass
class Groups:
    clusters: Clusters
    spellings: dict[str, Spelling]  # by key, those of decisions and kept institutions too
    methods: dict[str, str]  # by key, how it joined its group if that was not by its name
    leading: list[str]  # the keys that decisions name first, which give a group its name and id


def group(readings: Readings, rulings: Sequence[Ruling], kept: Sequence[Institution]) -> Groups:
    """The `kept` institutions hold on to their keys, and no two of them become one."""
    groups = Groups(Clusters(), dict(readings.spellings), {}, [])
    clusters = groups.clusters
    for ruling in rulings:
        _add_spellings(groups, [*ruling.first, *ruling.second])
    for institution in kept:
        _add_spellings(groups, institution.spellings, only=institution.keys)
        groups.methods.update(institution.keys)
        for key in institution.keys:
            clusters.join(next(iter(institution.keys)), key)
            clusters.fix(key)
    obey(clusters, rulings)
    for ruling in rulings:
        if ruling.joins:
            groups.leading += map(anchors.key, ruling.first)
            groups.methods.update(dict.fromkeys(map(anchors.key, ruling.second), "decision"))

    for key in readings.registered():
        clusters.fix(key)
    settled = {key for institution in kept for key in institution.keys}
    for key, organisation in _registered_spellings(readings):
        if key not in settled and clusters.join(key, organisation):
            groups.methods.setdefault(key, "spelling")
    proposed = rules.pairs(groups.spellings)
    clusters.grow(proposed)
    for key, pair in clusters.joined_by.items():
        groups.methods.setdefault(key, pair.method)
    return groups


def obey(clusters: Clusters, rulings: Sequence[Ruling]) -> list[Ruling]:
    """Join and part as decided. Returns the joins that a parting prevents."""
    for ruling in rulings:
        if not ruling.joins:
            for a in map(anchors.key, ruling.first):
                for b in map(anchors.key, ruling.second):
                    clusters.part(a, b)
    prevented = []
    for ruling in rulings:
        if ruling.joins:
            first, *others = map(anchors.key, [*ruling.first, *ruling.second])
            joined = [clusters.join(first, other) for other in others]
            if not all(joined):
                prevented.append(ruling)
    return prevented


def _add_spellings(groups: Groups, named: Iterable[str], only: Iterable[str] | None = None) -> None:
    """So that the rules can join others to these, though no paper at hand has them."""
    for anchor in named:
        address = None if anchors.is_registered(anchor) else anchors.spelling(anchor)
        if address and address.key and (only is None or address.key in only):
            groups.spellings.setdefault(address.key, Spelling(address.key)).uses[address] += 0


def _registered_spellings(readings: Readings) -> list[tuple[str, str]]:
    """The keys that mean one organisation wherever they stand, the commonest first."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for text, namings in readings.namings.items():
        for spelling, match in namings:
            if spelling and match:
                votes[spelling.key][anchors.ROR + match.ror] += readings.papers[text]
    agreed = []
    for key, counts in votes.items():
        organisation, count = counts.most_common(1)[0]
        is_matched = counts.total() >= _LEAST_MATCHED * readings.spellings[key].uses.total()
        if is_matched and count >= _LEAST_AGREED * counts.total():
            agreed.append((-count, key, organisation))
    return [(key, organisation) for _, key, organisation in sorted(agreed)]
