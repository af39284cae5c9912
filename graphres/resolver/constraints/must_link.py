"""The merges that need no model: decisions, claims and identifiers, in that order of rank."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from graphres import names
from graphres.evidence.encoding.corpus import Corpus
from graphres.names import First, Name
from graphres.records import Doubt, Mention, Merge
from graphres.resolver.constraints.cannot_link import (
    IDENTIFIERS,
    CannotLink,
    identifiers,
)
from graphres.resolver.constraints.sets import ConstrainedSets
from graphres.resolver.protocol import Constraints
from graphres.sparse.arrays import Ints, Mask, find

# How often two mentions that pass each test are taken to be one person. These are not fitted.
_TRUST = {"claim": 1.0, "orcid": 0.999, "dblp": 0.999, "email": 0.995}
_SHOWN = {"claim": "claimed person", "orcid": "ORCID", "dblp": "DBLP id", "email": "e-mail"}
APART = {
    "paper": "both are named on one paper",
    "curator": "a curator decided that they differ",
    "claim": "they are claimed by different persons",
    "orcid": "they have different ORCIDs",
    "dblp": "they have different DBLP ids",
    "names": "their names are incompatible",
}


class MustLink:
    """Applies the must-links of the mentions in focus, and notes where they conflict."""

    def __init__(
        self, corpus: Corpus, cannot_link: CannotLink, constraints: Constraints, focus: Mask
    ) -> None:
        self.merges: list[Merge] = []
        self.conflicts: list[Doubt] = []
        self._corpus = corpus
        self._sets = ConstrainedSets(corpus, cannot_link, lambda mention: [mention])
        self._edges: list[tuple[int, int]] = []
        for merge in constraints.must_link:
            a = corpus.index.get(merge.a)
            b = corpus.index.get(merge.b)
            if a is not None and b is not None and focus[a] and focus[b]:
                self._merge(a, b, merge)
        groups = _groups(corpus, constraints, focus)
        for kind in _TRUST:
            for value, mentions in groups[kind].items():
                self._gather(kind, value, mentions)

    def edges(self) -> Ints:
        return np.array(self._edges, np.int32).reshape(-1, 2).T

    def _merge(self, a: int, b: int, merge: Merge) -> None:
        if self._sets.merge(a, b):
            self._edges.append((a, b))
            self.merges.append(replace(merge, step=0))

    def _apart(self, a: int, b: int, kind: str) -> str | None:
        """The kind of constraint that parts two mentions, of those that outrank `kind`."""
        causes = self._sets.conflicts(a, b)
        if kind == "claim":
            causes -= set(IDENTIFIERS)
        return min(causes, key=list(APART).index, default=None)

    def _gather(self, kind: str, value: str, mentions: list[int]) -> None:
        """Unite the mentions that share an identifier, as far as names and constraints allow."""
        corpus = self._corpus
        # Fullest names first, so that an initial joins a full name and never links two.
        mentions.sort(key=lambda mention: -corpus.forms.rank[corpus.form[mention]])
        anchors: list[tuple[int, Name]] = []
        for mention in mentions:
            name = corpus.forms.names[corpus.form[mention]]
            cause = None
            for anchor, other in anchors[:20]:  # past that, it is an office's address
                cause = self._apart(anchor, mention, kind) if _fits(kind, name, other) else "unlike"
                if cause is None:
                    reasons = (f"same {_SHOWN[kind]}: {value}",)
                    merge = Merge(
                        corpus.ids[anchor], corpus.ids[mention], _TRUST[kind], kind, reasons
                    )
                    self._merge(anchor, mention, merge)
                    break
            else:
                anchors.append((mention, name))
                # Colleagues often share an address; and a curator's word needs no review.
                if cause not in (None, "curator") and not (kind == "email" and cause != "orcid"):
                    self._conflict(anchors[0][0], mention, f"same {_SHOWN[kind]}: {value}", cause)

    def _conflict(self, a: int, b: int, shared: str, cause: str | None) -> None:
        if self._sets.find(a) != self._sets.find(b) and self._apart(a, b, "") != "curator":
            why = "but " + APART.get(cause or "", "their names have nothing in common")
            ids = self._corpus.ids
            self.conflicts.append(Doubt("conflict", ids[a], ids[b], 0.1, 1.0, (shared, why)))


def _groups(
    corpus: Corpus, constraints: Constraints, focus: Mask
) -> dict[str, dict[str, list[int]]]:
    groups: dict[str, dict[str, list[int]]] = {kind: defaultdict(list) for kind in _TRUST}
    for mention, person in sorted(constraints.claims.items()):
        number = corpus.index.get(mention)
        if number is not None and focus[number]:
            groups["claim"][person].append(number)
    identified = corpus.columns.identified
    for number in identified[focus[identified]].tolist():
        for kind, value in _carried(corpus.mentions[number]):
            groups[kind][value].append(number)
    return groups


def _carried(mention: Mention) -> Iterator[tuple[str, str]]:
    yield from identifiers(mention)
    if mention.email:
        yield "email", mention.email


def shared_identifier(corpus: Corpus, mine: Ints, theirs: Ints) -> tuple[float, str] | None:
    """The trust in an identifier that would unite two groups of mentions, and the reason."""
    identified = corpus.columns.identified
    mine = mine[find(identified, mine)[1]]
    theirs = theirs[find(identified, theirs)[1]]
    held = {key: m for m in mine.tolist() for key in _carried(corpus.mentions[m])}
    if not held:
        return None
    for mention in theirs.tolist():
        for kind, value in _carried(corpus.mentions[mention]):
            other = held.get((kind, value))
            if other is not None:
                a, b = (corpus.forms.names[corpus.form[m]] for m in (mention, other))
                if _fits(kind, a, b):
                    return _TRUST[kind], f"same {_SHOWN[kind]}: {value}"
    return None


def _fits(kind: str, a: Name, b: Name) -> bool:
    """Whether two names are alike enough for an identifier of this kind to unite them."""
    if kind == "claim":
        return True
    return _one_name(a, b) if kind == "email" else _one_person(a, b)


def _one_name(a: Name, b: Name) -> bool:
    """Whether two names are ways of writing one."""
    if names.block(a) == names.block(b):
        return names.compatible(a, b)
    return names.similarity(a, b) > 0.25


def _one_person(a: Name, b: Name) -> bool:
    """Whether one person might have used both names: a call name, or a married surname."""
    if a == b or not set(a.surname).isdisjoint(b.surname) or names.similarity(a, b) > 0:
        return True
    if names.agreement(a, b).first > First.INITIAL:
        return True
    # No romanisation settles names in different scripts, so the identifier is believed.
    return _is_latin(a) != _is_latin(b)


def _is_latin(name: Name) -> bool:
    return name.family[:1] < "\u0370"
