"""Make a neighbourhood's papers anew from its records, and write what differs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from graphres.library.rows import records as record_rows
from graphres.library.timing import Stages
from graphres.library.updates.diff import Statements
from graphres.library.updates.neighbourhood import Link, Neighbourhood
from graphres.library.updates.papers import write_papers
from graphres.library.views import Change
from graphres.readers import join_keys
from graphres.readers.deduplication.difference import Update, carried, difference
from graphres.readers.deduplication.entries import Entry
from graphres.readers.deduplication.grouping import Group, group
from graphres.readers.deduplication.identity import other_id, records_of, with_ids
from graphres.records import Paper
from graphres.store.writer import Writer

_MOST_AT_ONCE = 1000  # papers that pass ids among themselves in one transaction


class Revision:
    """What becomes of some papers once entries or rulings have come or gone.

    Args:
        near: Holds all that changes.
        stays: Whether one of its entries does.
        keeps_withdrawn: Entries that do not stay are noted as removed, and not deleted.
        without: The id of a ruling that no longer counts.
    """

    def __init__(
        self,
        near: Neighbourhood,
        stays: Callable[[Entry], bool] = lambda _entry: True,
        keeps_withdrawn: bool = False,
        without: str = "",
    ) -> None:
        self.history = near.history(stays)
        while near.grows_by(self.history):
            self.history = near.history(stays)
        self.grouping = group(self.history, [each for each in near.rulings() if each.id != without])
        self._near = near
        self._keeps_withdrawn = keeps_withdrawn
        self._groups = {each.paper.id: each for each in self.grouping.groups}
        self._loads: dict[str, set[int]] = defaultdict(set)  # by the id of an entry
        for lineage in self.history.lineages.values():
            for entry in lineage.entries:
                self._loads[entry.id].add(entry.file.load)
        self._stored = near.papers()
        self.updates = self._updates()

    def _updates(self) -> list[Update]:
        links = (link for own in self._near.links.values() for link in own)
        stood_as = {(link.entry, link.load): link.record for link in links}
        every = difference(self._stored, self.grouping.groups, stood_as)
        changed = (each for each in every if each.old != each.new or self._is_relinked(each))
        # What changes only through its neighbours goes first. Else a command that is killed
        # and repeated might find nothing left that leads there.
        return sorted(changed, key=self._gains_or_loses_entries)

    def write(
        self, writer: Writer, stages: Stages | None = None, also: Statements | None = None
    ) -> list[Change]:
        """Returns the authors changed. `also` makes it one transaction."""
        tangled = [update for update in self.updates if len(update.old) > _MOST_AT_ONCE]
        if tangled and not also:
            self._free_ids(writer, [paper for update in tangled for paper in update.old])
        return write_papers(writer, self.updates, self._stored, self._records, stages, also)

    def _free_ids(self, writer: Writer, papers: Sequence[Paper]) -> None:
        """Give papers spare ids, so that each can take its new one without waiting for another.

        A row put at the top of a long sheet passes every number on, which is too much for one
        transaction.
        """
        taken = {*self.history.lineages, *(r.id for p in self._stored for r in records_of(p))}
        spare = {}
        for record in (record for paper in papers for record in records_of(paper)):
            spare[record.id] = other_id(record.id, record.digest, taken)
            taken.add(spare[record.id])
        freeing = [carried([paper], [with_ids(paper, spare)], spare) for paper in papers]

        def relink(updates: Sequence[Update]) -> tuple[Statements, Statements]:
            old = [update.old[0] for update in updates]
            rows = [[paper.id, r.id, spare[r.id]] for paper in old for r in paper.records]
            return [("rename_records", {"rows": rows})], []

        write_papers(writer, freeing, records=relink)
        for paper in papers:
            links = self._near.links.pop(paper.id)
            self._near.links[spare[paper.id]] = {a._replace(record=spare[a.record]) for a in links}
        self._stored = self._near.papers()
        self.updates = self._updates()

    def _stored_links(self, papers: Iterable[Paper]) -> set[Link]:
        return {link for paper in papers for link in self._near.links[paper.id]}

    def _new_links(self, papers: Iterable[Paper]) -> set[Link]:
        lineages = (each for paper in papers for each in self._groups[paper.id].lineages)
        return {Link(e.id, e.file.load, each.id) for each in lineages for e in each.entries}

    def _is_relinked(self, update: Update) -> bool:
        return self._stored_links(update.old) != self._new_links(update.new)

    def _gains_or_loses_entries(self, update: Update) -> bool:
        before = {(link.entry, link.load) for link in self._stored_links(update.old)}
        return before != {(link.entry, link.load) for link in self._new_links(update.new)}

    def _records(self, updates: Sequence[Update]) -> tuple[Statements, Statements]:
        old = [paper for update in updates for paper in update.old]
        new = [self._groups[paper.id] for update in updates for paper in update.new]
        withdrawn = defaultdict(list)
        for link in sorted(self._stored_links(old)):
            if link.load not in self._loads[link.entry]:
                withdrawn[link.entry].append(record_rows.load_id(link.load))
        leaving = [
            {
                "id": id,
                "loads": list(map(record_rows.load_id, sorted(self._loads[id]))),
                "removed": loads if self._keeps_withdrawn else [],
            }
            for id, loads in withdrawn.items()
        ]
        before: Statements = [
            ("unlink_records", {"rows": [paper.id for paper in old]}),
            ("withdraw_records", {"rows": leaving}),
        ]
        return before, record_rows.put(row for each in new for row in self._rows(each))

    def _rows(self, made: Group) -> Iterable[record_rows.RecordRow]:
        is_as_read = all(len(lineage.entries) == 1 for lineage in made.lineages)
        paper_keys = None if is_as_read else set(join_keys(made.paper))
        for lineage in made.lineages:
            for entry in {entry.id: entry for entry in lineage.entries}.values():
                loads = self._loads[entry.id]
                own_keys = () if paper_keys is None else set(entry.keys) - paper_keys
                row = record_rows.record_row(entry, made.paper.id, lineage.id, loads, own_keys)
                here = sorted(each.file.load for each in lineage.entries if each.id == entry.id)
                if len(here) < len(loads):  # other loads brought it as another record
                    row.link["loads"] = list(map(record_rows.load_id, here))
                yield row
