"""A part of a library that shares no key with the rest, so its papers can be made anew alone."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import orjson

from graphres.library.curation.kinds import KINDS
from graphres.library.rows import records as record_rows
from graphres.library.updates.descriptors import Descriptor
from graphres.readers import join_keys
from graphres.readers.deduplication.entries import Entry, Files
from graphres.readers.deduplication.grouping import Ruling, Seen
from graphres.readers.deduplication.supersession import History
from graphres.records import Paper
from graphres.store import decision_store, paper_store
from graphres.store.decision_store import Values
from graphres.store.graph import Graph, any_key, token

PAPER_KINDS = [name for name, kind in KINDS.items() if kind.papers]


class Link(NamedTuple):
    """That an entry is a version of one of a paper's records."""

    entry: str
    load: int
    record: str


def descriptors_of(values: Values) -> list[Descriptor]:
    """The two records that a decision about papers names."""
    return [Descriptor.from_json(each) for each in orjson.loads(values["papers"])]


def ruling_of(values: Values) -> Ruling:
    kind = KINDS[values["kind"]]
    sides = [Seen(each.paper, each.digest) for each in descriptors_of(values)]
    return Ruling(values["id"], sides, kind.joins, kind.parts, bool(values.get("yields")))


def decisions_in_force(graph: Graph) -> list[Values]:
    """Those about papers, oldest first."""
    has_any = decision_store.has_any(graph)
    return graph.column("decisions_of_kinds", kinds=PAPER_KINDS) if has_any else []


class Neighbourhood:
    """It begins empty. What is added brings all that keys and rulings link to it."""

    def __init__(self, graph: Graph, rulings: Sequence[Ruling] | None = None) -> None:
        """`rulings` are by default those in force."""
        if rulings is None:
            rulings = list(map(ruling_of, decisions_in_force(graph)))
        self.graph = graph
        self.entries: list[Entry] = []
        self.links: dict[str, set[Link]] = {}  # by paper
        self._rulings = rulings
        self._files: Files = {}
        self._loads: set[str] = set()
        self._keys: set[str] = set()
        self._is_empty = not graph.row("counts")["papers"]
        self._has_corrections = graph.state().get("loads", 0) > record_rows.FIRST
        self.displaced: dict[int, list[str]] = {}
        if self._has_corrections:
            self.displaced = dict(graph.value("displaced"))

    def rulings(self) -> list[Ruling]:
        """Those that bear on it, oldest first."""
        return [each for each in self._rulings if each.keys <= self._keys]

    def history(self, stays: Callable[[Entry], bool] = lambda _entry: True) -> History:
        return History(filter(stays, self.entries), self.displaced)

    def papers(self) -> list[Paper]:
        """As they are stored."""
        return paper_store.fetch(self.graph, self.links)

    def add_papers(self, ids: Iterable[str]) -> None:
        self.add_keys(self._fetch(set(ids)))

    def add_keys(self, keys: Iterable[str]) -> None:
        wanted = set(keys) - self._keys
        while wanted:
            self._keys |= wanted
            further = self._fetch(self._holders(wanted))
            for ruling in self._rulings:
                if not wanted.isdisjoint(ruling.keys):
                    further |= ruling.keys
            wanted = further - self._keys

    def grows_by(self, history: History) -> bool:
        """Add the keys that records have only with their gaps filled. Tell if that found more."""
        size = len(self.entries)
        corrected = (each for each in history.lineages.values() if len(each.entries) > 1)
        filled = (each.record for each in corrected if each.record != each.entries[-1].record)
        self.add_keys(key for record in filled for key in join_keys(record))
        return len(self.entries) > size

    def _holders(self, keys: set[str]) -> set[str]:
        if self._is_empty:
            return set()
        tokens = set(map(token, keys))
        ids = set(paper_store.with_keys(self.graph, tokens))
        if self._has_corrections:
            ids.update(self.graph.pages("papers_by_record_key", any_key(tokens), 20))
        return ids

    def _fetch(self, papers: set[str]) -> set[str]:
        """Read the entries of those that are new here, and return their keys."""
        rows = list(self.graph.pages("records_of_papers", sorted(papers - self.links.keys())))
        loads = {id for *_, own in rows for id in own} - self._loads
        for values in self.graph.pages("loads_by_id", loads):
            self._files |= record_rows.files_from(values)
        self._loads |= loads
        keys: set[str] = set()
        links: dict[str, set[Link]] = defaultdict(set)
        for id, data, paper, record, own_loads in rows:
            numbers = list(map(record_rows.load_number, own_loads))
            entries = Entry.stored(id, data, self._files, numbers)
            links[paper].update(Link(id, number, record) for number in numbers)
            keys.update(entries[0].keys)
            self.entries += entries
        self.links |= links
        return keys
