"""A library without a server: the pure functions, applied to all of its entries at each step."""

import csv
import io
import json
from functools import lru_cache
from itertools import count

import pytest

from graphres.readers import read_bytes
from graphres.readers.deduplication import arrival
from graphres.readers.deduplication.difference import difference
from graphres.readers.deduplication.effects import Effects
from graphres.readers.deduplication.grouping import Ruling, Seen, group
from graphres.readers.deduplication.identity import digest
from graphres.readers.deduplication.supersession import History

read_once = lru_cache(read_bytes)


class Shelf:
    def __init__(self):
        self.entries = []
        self.displaced = {}
        self.rulings = []
        self.loads = 0
        self.groups = []
        self._decided = count()
        self.revise()

    @property
    def papers(self):
        return sorted((each.paper for each in self.groups), key=lambda paper: paper.id)

    def history(self):
        return History(self.entries, self.displaced)

    def load(self, data, name="a.csv"):
        """`data` is a file's bytes or text, or its rows as dicts."""
        self.file = as_bytes(data, name)
        papers, report = read_once(self.file, name)
        self.loads += 1
        files = arrival.files_of(report.files, self.loads)
        read = [arrival.entries_of(paper, files, self.loads) for paper in papers]
        new = [entry for entries in read for entry in entries]
        self.displaced[self.loads] = arrival.admit(new, report.files, self.history())
        self.entries += new
        self.revise()
        return Effects.of(read, self.groups)

    def unload(self, number):
        self.entries = [entry for entry in self.entries if entry.file.load != number]
        del self.displaced[number]
        self.revise()

    def remove(self, id):
        (leaving,) = (each.lineages for each in self.groups if each.paper.id == id)
        gone = {entry for lineage in leaving for entry in lineage.entries}
        self.entries = [entry for entry in self.entries if entry not in gone]
        self.revise()

    def rule(self, a, b, joins):
        """That two records are one paper, or two."""
        sides = [Seen(record, digest(record)) for record in (a, b)]
        self.rulings.append(Ruling(f"d{next(self._decided)}", sides, joins, not joins))
        self.revise()
        assert [side.id for side in self.grouping.sides[self.rulings[-1].id]] == [a.id, b.id]

    def undo(self, ruling):
        self.rulings.remove(ruling)
        self.revise()

    def revise(self):
        lineages = (lineage for each in self.groups for lineage in each.lineages)
        stood_as = {(e.id, e.file.load): each.id for each in lineages for e in each.entries}
        before = self.papers
        self.grouping = group(self.history(), self.rulings)
        self.groups = self.grouping.groups
        updates = difference(before, self.groups, stood_as)
        self.updates = [update for update in updates if update.old != update.new]


def as_bytes(data, name):
    if isinstance(data, bytes):
        return data
    if isinstance(data, str):
        return data.encode()
    if name.endswith(".jsonl"):
        return "\n".join(map(json.dumps, data)).encode()
    text = io.StringIO()
    table = csv.DictWriter(text, list(data[0]))
    table.writeheader()
    table.writerows(data)
    return text.getvalue().encode()


@pytest.fixture
def shelf():
    return Shelf()


@pytest.fixture
def new_shelf():
    return Shelf
