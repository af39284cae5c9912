"""Which records are one paper: as in a single load of those that stand, and as curators said."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from graphres.readers.deduplication.duplicates import find_duplicates
from graphres.readers.deduplication.entries import Lineage
from graphres.readers.deduplication.identity import digest_of, join_keys
from graphres.readers.deduplication.merging import combine, led_by, merge
from graphres.readers.deduplication.supersession import History
from graphres.readers.deduplication.versions import likeness
from graphres.records import Paper


class Seen(NamedTuple):
    """A record as a curator saw it."""

    citation: Paper
    digest: str


@dataclass(frozen=True, eq=False)
class Ruling:
    """A decision about two records. One that neither joins nor parts only names them."""

    id: str
    sides: Sequence[Seen]
    joins: bool = False
    parts: bool = False
    yields: bool = False  # in a clash, even to an older one

    @cached_property
    def keys(self) -> set[str]:
        return {key for side in self.sides for key in join_keys(side.citation)}


class Group(NamedTuple):
    paper: Paper
    lineages: list[Lineage]


@dataclass
class Grouping:
    """The papers of some records, and how each ruling bears on them."""

    groups: list[Group] = field(default_factory=list)
    sides: dict[str, list[Lineage | None]] = field(default_factory=dict)  # by ruling's id
    overruled: dict[str, str] = field(default_factory=dict)  # by id, one that prevents it


def group(history: History, rulings: Sequence[Ruling] = ()) -> Grouping:
    """`rulings` are oldest first. Of those that clash, the older ones wait."""
    lineages = sorted(history.lineages.values(), key=lambda lineage: lineage.id)
    number = {lineage: at for at, lineage in enumerate(lineages)}
    grouping = Grouping()
    ties = _Ties()
    joins = {}
    newest_first = rulings[::-1]
    for ruling in sorted(newest_first, key=lambda ruling: ruling.yields):
        a, b = grouping.sides[ruling.id] = [_find(side, history) for side in ruling.sides]
        if a and b and a is not b:
            obstacle = ties.obey(ruling, number[a], number[b])
            if obstacle:
                grouping.overruled[ruling.id] = obstacle
            elif ruling.joins:
                joins[ruling] = a, b

    duplicates = find_duplicates([lineage.record for lineage in lineages], may_join=ties.join)
    groups: dict[Lineage, Group] = {}
    for at, lineage in enumerate(lineages):
        if lineage not in groups:
            made = _of_duplicates([lineages[member] for member in duplicates.fullest_first(at)])
            groups.update(dict.fromkeys(made.lineages, made))
    for a, b in (joins[ruling] for ruling in rulings if ruling in joins):
        first = groups[a]
        second = groups[b]
        if first is not second:
            made = Group(merge(first.paper, second.paper), first.lineages + second.lineages)
            groups.update(dict.fromkeys(made.lineages, made))
    grouping.groups = [each for lineage, each in groups.items() if lineage.id == each.paper.id]
    return grouping


def _of_duplicates(fullest_first: list[Lineage]) -> Group:
    """The content does not depend on the order of loads. The id is that of the oldest record."""
    paper = combine([lineage.record for lineage in fullest_first])
    senior = min(fullest_first, key=lambda lineage: lineage.seniority)
    return Group(led_by(paper, senior.id), fullest_first)


def _find(seen: Seen, history: History) -> Lineage | None:
    """The record that once was exactly as seen, or else the one that is most like it."""
    ranked = {}
    for lineage in history.sharing(join_keys(seen.citation)):
        forms = [*(entry.record for entry in lineage.entries), *lineage.versions]
        ids = {form.id for form in forms if digest_of(form) == seen.digest}
        like = likeness(seen.citation, lineage.record)
        if ids or like:
            has_id = lineage.id == seen.citation.id
            ranked[lineage] = seen.citation.id in ids, bool(ids), like, has_id, lineage.id
    return max(ranked, key=ranked.__getitem__, default=None)


class _Ties:
    """Sets of records that are one paper, and the rulings that keep two sets apart."""

    def __init__(self) -> None:
        self._parent: dict[int, int] = {}
        self._partings: dict[int, list[tuple[int, str]]] = defaultdict(list)  # by root
        self._joined_by: dict[int, str] = {}  # by root

    def obey(self, ruling: Ruling, a: int, b: int) -> str | None:
        """Or else give the id of a ruling that stands in the way."""
        a = self._root(a)
        b = self._root(b)
        if ruling.parts:
            if a == b:
                return self._joined_by[a]
            self._partings[a].append((b, ruling.id))
            self._partings[b].append((a, ruling.id))
        elif ruling.joins:
            if not self.join(a, b):
                return self._parted_by(a, b)
            self._joined_by.setdefault(self._root(a), ruling.id)
        return None

    def join(self, a: int, b: int) -> bool:
        """Tells whether it may be done."""
        a = self._root(a)
        b = self._root(b)
        if a != b:
            if self._parted_by(a, b):
                return False
            self._parent[b] = a
            self._partings[a] += self._partings.pop(b, ())
        return True

    def _parted_by(self, a: int, b: int) -> str | None:
        return next((id for other, id in self._partings[a] if self._root(other) == b), None)

    def _root(self, member: int) -> int:
        while member in self._parent:
            member = self._parent[member]
        return member
