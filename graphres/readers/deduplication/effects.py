"""What the newest load did to the papers of a library."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from graphres.readers.deduplication.entries import Entry, Lineage
from graphres.readers.deduplication.grouping import Group
from graphres.readers.deduplication.merging import changed_fields

_GRAVEST_FIRST = ("added", "corrected", "duplicates", "unchanged")


@dataclass
class Effects:
    added: set[str] = field(default_factory=set)  # papers' ids
    corrected: dict[str, list[str]] = field(default_factory=dict)  # the fields, by a paper's id
    joined: int = 0  # new records that are further copies of a paper
    ids: dict[Entry, str] = field(default_factory=dict)  # under which the records stand
    counts: Counter[str] = field(default_factory=Counter)  # papers read, by their gravest effect

    @classmethod
    def of(cls, read: Iterable[Sequence[Entry]], groups: Iterable[Group]) -> Self:
        """`read` has the entries of each paper that was read."""
        effects = cls()
        homes = {each.entries[-1]: (each, group) for group in groups for each in group.lineages}
        for entries in read:
            kinds = [effects._note(entry, *homes[entry]) for entry in entries]
            effects.counts[min(kinds, key=_GRAVEST_FIRST.index)] += 1
        return effects

    def _note(self, entry: Entry, lineage: Lineage, group: Group) -> str:
        paper = group.paper.id
        self.ids[entry] = lineage.id
        if len(lineage.entries) == 1:
            loads = (each.entries[0].file.load for each in group.lineages)
            if paper not in self.added and min(loads) == entry.file.load:
                self.added.add(paper)
                return "added"
            self.joined += 1
            return "duplicates"
        old, new = lineage.versions[-2:]
        fields = changed_fields(old, new)
        if old.id != new.id:
            fields.append("id")
        if fields:
            self.corrected[paper] = sorted({*fields, *self.corrected.get(paper, ())})
            return "corrected"
        return "unchanged" if old.sources == new.sources else "duplicates"
