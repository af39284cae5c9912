"""What the addresses of some papers name, before anything is grouped."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from graphres.affiliations import Address, names, parse_all
from graphres.affiliations.spellings import Spelling, collect
from graphres.affiliations.terms import terms
from graphres.institutions import anchors
from graphres.institutions.placement import addresses
from graphres.progress import Progress, silent
from graphres.records import Paper
from graphres.register import Match, Organisation, Register


class Naming(NamedTuple):
    """One institution in one address. It has a spelling, a match in the register, or both."""

    spelling: Address | None
    match: Match | None


@dataclass
class Readings:
    namings: dict[str, list[Naming]]  # by an address as it is `stated`
    papers: Counter[str]  # how many have each address
    spellings: dict[str, Spelling]  # by key
    organisations: dict[str, Organisation]  # those matched and their parents, by ROR address

    @classmethod
    def of(
        cls, papers: Iterable[Paper], register: Register | None, progress: Progress = silent
    ) -> Self:
        counts: Counter[str] = Counter()
        people = defaultdict(set)
        for paper in papers:
            stated = set()
            for address in addresses(paper):
                stated.add(address.stated)
                if address.mention:
                    people[address.stated].add(address.mention.name)
            counts.update(stated)
        texts = sorted(counts)
        matches = register.match(texts, progress) if register and texts else map(_given, texts)
        own_matches = dict(zip(texts, matches, strict=True))
        matched = {match.ror for own in own_matches.values() for match in own}
        organisations = _with_parents(register, matched) if register else {}
        namings = {text: _namings(text, own, organisations) for text, own in own_matches.items()}

        uses: Counter[Address] = Counter()
        staff: dict[str, set[str]] = defaultdict(set)
        for text, own in namings.items():
            for spelling in filter(None, (naming.spelling for naming in own)):
                uses[spelling] += counts[text]
                staff[spelling.key].update(people.get(text, ()))
        spellings = collect(uses)
        for key, own_staff in staff.items():
            spellings[key].people = own_staff
        kept = {each.match.ror for own in namings.values() for each in own if each.match}
        return cls(namings, counts, spellings, _with_parents(register, kept) if register else {})

    def registered(self) -> set[str]:
        """The ROR addresses of the organisations that are named, or are their parents."""
        named = (each.match for own in self.namings.values() for each in own if each.match)
        return {anchors.ROR + match.ror for match in named}.union(self.organisations)


def _given(text: str) -> list[Match]:
    """Without a register, the ids that the source gives still tell institutions apart."""
    ids = dict.fromkeys(rest[:9] for rest in text.split(anchors.ROR)[1:])
    return [Match(id, 1.0, "id", "its id is given", "") for id in ids if len(id) == 9]


def _namings(
    text: str, matches: Sequence[Match], organisations: Mapping[str, Organisation]
) -> list[Naming]:
    read = parse_all(text)
    spellings = [address for address in read if address.key]
    is_given = any(match.method == "id" for match in matches)
    if is_given and len(spellings) == len(matches) == 1:
        return [Naming(spellings[0], matches[0])]
    namings = []
    for match in matches:
        organisation = organisations.get(anchors.ROR + match.ror)
        if is_namesake(read, match, organisation):
            continue
        spelling = next((each for each in spellings if is_matched(each, match, organisation)), None)
        if spelling:
            spellings.remove(spelling)
        namings.append(Naming(spelling, match))
    if not is_given:  # else the source has listed them all
        namings += [Naming(each, None) for each in spellings if not namings or _stands_alone(each)]
    return namings


def is_matched(spelling: Address, match: Match, organisation: Organisation | None) -> bool:
    """Whether the words that a match rests on are those of a spelling."""
    own = set(terms(spelling.institution.partition(",")[0]))
    written = set(terms(match.written))
    if own < written and "university" in own:  # the match may be of one of its institutes
        return organisation is not None and "education" in organisation.types
    return bool(written) and (own <= written or written <= own)


def is_namesake(read: Sequence[Address], match: Match, organisation: Organisation | None) -> bool:
    """Whether a match is of a name that many towns have, and the address is in another town."""
    if match.method == "id" or not organisation or not organisation.city:
        return False
    cities = {terms(each.city) for each in read if each.city}
    if not cities or terms(organisation.city) in cities:
        return False
    return any(names.is_nondescript(terms(name)) for name in (organisation.name, match.written))


def _stands_alone(spelling: Address) -> bool:
    """Whether a name beside a registered one is an employer too, and not a unit of that."""
    name = names.part(spelling.institution.partition(",")[0])
    is_employer = name.rank >= names.UNIVERSITY or not names.HOSPITALS.isdisjoint(name.terms)
    return (is_employer and not names.is_nondescript(name.terms)) or "company" in name.terms


def parents_of(organisation: Organisation) -> Sequence[str]:
    """Those that it may be counted with. A university stands alone, whatever system it is in."""
    is_university = "education" in organisation.types and "healthcare" not in organisation.types
    is_agency = "government" in organisation.types and bool(organisation.children)
    return () if is_university or is_agency else organisation.parents


def _with_parents(register: Register, ids: Iterable[str]) -> dict[str, Organisation]:
    organisations = {}
    waiting = list(ids)
    while waiting:
        id = waiting.pop()
        organisation = None if anchors.ROR + id in organisations else register.organisation(id)
        if organisation:
            organisations[anchors.ROR + id] = organisation
            waiting += parents_of(organisation)
    return organisations
