"""Sheets with colliding ids are edited, reloaded and curated at random, and identity holds.

`GRAPHRES_STEPS=2000 pytest tests/library/test_identity_machine.py` makes the long run, and
`GRAPHRES_SEED` another.
"""

import csv
import os
import random
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass

import pandas
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from graphres import ContradictionError, Library, readers

PEOPLE = [
    *("Ostrel, Mina", "Ostrel, Milo", "Varnakis, Theodora", "Qiao, Xinrui"),
    *("Qiao, Xuefen", "Moss, Delphine", "Falkner, Jorin", "Yarrow, Benjamin"),
]
TITLES = [
    f"{topic} of {place}"
    for topic in ("Peat carbon stocks", "Speech and tone", "Herring trade routes")
    for place in ("northern mires", "southern mires", "the Baltic coast", "inland towns")
]
SHEETS = "a.csv", "b.csv", "c.csv"  # the first two number their rows, and the last has no ids
picks = st.integers(0, 999)


@dataclass
class Work:
    title: str
    year: int
    authors: list[str]
    misspelt: str = ""

    def names(self):
        return [n[:-2] + n[-1] + n[-2] if n == self.misspelt else n for n in self.authors]


def pick(items, n):
    return sorted(items)[n % len(items)]


def citations(papers):
    return sorted((p.title, p.year, [m.name for m in p.mentions]) for p in papers)


class Curating(RuleBasedStateMachine):
    """A mention's true identity is its title and its person, whatever its id."""

    steps = 0

    def __init__(self, wipe, folder):
        super().__init__()
        self.wipe = wipe
        self.folder = folder
        self.library = Library(wipe())
        chance = random.Random(0)
        self.works = {t: Work(t, 2000 + n, chance.sample(PEOPLE, 3)) for n, t in enumerate(TITLES)}
        self.trials = 0
        self.sheets = {name: [] for name in SHEETS}
        self.decided = {}  # each decision's kind and the true identities of its sides
        self.held = defaultdict(set)  # all that each author id has ever stood for
        self.truth = {}
        self.ids = {}

    def teardown(self):
        self.library.close()

    def write(self, name):
        numbered = name != SHEETS[-1]
        with (self.folder / name).open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["id"] * numbered + ["title", "year", "journal", "authors"])
            for number, work in enumerate(map(self.works.get, self.sheets[name]), 1):
                row = [work.title, work.year, "Letters", "; ".join(work.names())]
                table.writerow([number] * numbered + row)
        return self.folder / name

    def files(self):
        return [self.write(name) for name in SHEETS if self.sheets[name]]

    def load(self, *names):
        for name in names:
            if self.sheets[name]:
                self.library.load(self.write(name))

    def holding(self, title):
        return [name for name in SHEETS if title in self.sheets[name]]

    def look(self):
        result = self.library.result()
        self.truth = {}
        for paper in result.papers:
            work = self.works[paper.title]
            people = dict(zip(work.names(), work.authors, strict=True))
            for mention in paper.mentions:
                self.truth[f"{paper.id}:{mention.position}"] = paper.title, people[mention.name]
        self.ids = {self.truth[mention]: id for mention, id in result.author_of.items()}
        return result

    def resolved(self, n):
        return pick([m for m, identity in self.truth.items() if identity in self.ids], n)

    @initialize(n=picks)
    def begin(self, n):
        titles = random.Random(n).sample(TITLES, 7)
        self.sheets = dict(zip(SHEETS, (titles[:3], titles[3:5], titles[5:]), strict=True))
        self.load(*SHEETS)
        self.library.resolve()

    @rule(name=st.sampled_from(SHEETS), title=st.sampled_from(TITLES), at=picks)
    def insert_a_row(self, name, title, at):
        if title not in self.sheets[name]:
            self.sheets[name].insert(at % (len(self.sheets[name]) + 1), title)
        self.load(name)

    @rule(name=st.sampled_from(SHEETS), n=picks)
    def reorder(self, name, n):
        random.Random(n).shuffle(self.sheets[name])
        self.load(name)
        if self.sheets[name]:
            assert self.library.load(self.write(name)).unchanged == len(self.sheets[name])

    @precondition(lambda self: self.truth)
    @rule(change=st.sampled_from(["insert", "drop", "reorder", "letter", "year"]), n=picks)
    def edit(self, change, n):
        work = self.works[pick(self.truth.values(), n)[0]]
        if change == "insert" and len(work.authors) < 5:
            work.authors.insert(n % 3, pick(set(PEOPLE) - set(work.authors), n))
        elif change == "drop" and len(work.authors) > 2:
            del work.authors[n % 3]
        elif change == "reorder":
            work.authors.reverse()
        elif change == "letter":
            work.misspelt = "" if work.misspelt else pick(work.authors, n)
        else:
            work.year += 1
        self.load(*self.holding(work.title))

    @precondition(lambda self: self.truth)
    @rule(n=picks, reload=st.booleans())
    def remove(self, n, reload):
        mention = pick(self.truth, n)
        self.library.remove(mention.rpartition(":")[0])
        for name in self.holding(title := self.truth[mention][0]):
            self.sheets[name].remove(title)
            self.load(*[name] * reload)

    @precondition(lambda self: self.truth)
    @rule(name=st.sampled_from(SHEETS), slip=st.sampled_from(["doi", "title", "year"]), n=picks)
    def load_a_wrong_file_and_unload_it(self, name, slip, n):
        """It has a known name and reuses the ids, and one cell is filled down a column."""
        self.library.resolve(full=True)
        self.verify()
        before = self.truth, self.ids, self.library.decisions()
        works = map(self.works.get, self.sheets[name] or TITLES[:3])
        filled = {"doi": "10.1000/x", "title": pick(TITLES, n), "year": 1999}[slip]
        rows = [
            {"id": number, "title": work.title, "year": work.year, "journal": "Letters"}
            | {"authors": "; ".join(self.works[pick(TITLES, n)].names()), slip: filled}
            for number, work in enumerate(works, 1)
        ]
        data = pandas.DataFrame(rows).to_csv(index=False).encode()
        loaded, _ = self.library.run(data, name=name)
        assert self.library.check() == []
        self.library.unload(loaded.load)
        self.library.resolve()
        self.look()
        assert (self.truth, self.ids, self.library.decisions()) == before

    @rule(full=st.booleans())
    def resolve(self, full):
        self.library.resolve(full=full)
        overview = self.library.overview()
        assert (overview.unresolved, overview.pending) == (0, False)

    @precondition(lambda self: self.ids and self.trials < 4)  # three runs each
    @rule(other=st.sampled_from([{"method": "sand"}, {"strictness": 0.99}, {"strictness": 0.01}]))
    def try_other_options(self, other):
        self.trials += 1
        self.library.resolve(full=True)
        self.verify()
        before = self.ids
        self.library.resolve(**other)
        self.verify()
        self.library.resolve(method="ensemble", strictness=0.5)
        self.look()
        assert self.ids == before

    @precondition(lambda self: self.ids)
    @rule(kind=st.sampled_from(["merge", "differ", "split", "move", "rename"]), a=picks, b=picks)
    def decide(self, kind, a, b):
        a = self.resolved(a)
        b = self.resolved(b)
        arguments = {"split": [a], "rename": [a, f"Name {len(self.decided)}"]}.get(kind, [a, b])
        with suppress(ContradictionError):
            if a != b and (made := getattr(self.library, kind)(*arguments).decision):
                sides = [[self.truth[m] for m in side] for side in (made.first, made.second)]
                self.decided[made.id] = made.kind, *sides, bool(made.pair)

    @precondition(lambda self: self.decided)
    @rule(n=picks)
    def undo(self, n):
        id = pick(self.decided, n)
        others = [decision for decision in self.library.decisions() if decision.id != id]
        self.library.undo(id)
        assert self.library.decisions() == others
        del self.decided[id]

    @precondition(lambda self: self.decided and self.truth)
    @rule(way=st.sampled_from(["at once", "backwards", "decisions first"]))
    def move_to_a_new_library(self, way):
        self.library.export_decisions(file := self.folder / "decisions.jsonl")
        self.wipe()
        self.library.close()
        self.held.clear()
        if way == "decisions first":
            self.library.import_decisions(file)
        self.library.load(self.files()) if way == "at once" else self.load(*SHEETS[::-1])
        self.library.resolve()
        self.library.import_decisions(file)

    @invariant()
    def identity_holds(self):
        Curating.steps += 1
        self.verify()

    def verify(self):
        assert self.library.check() == []
        result = self.look()
        files = self.files()
        assert citations(result.papers) == citations(readers.read(files)[0] if files else [])
        rows = [row for row in result.rows() if row[3]]
        for paper, position, _, author, *_ in rows[Curating.steps % 8 :: 8]:
            assert self.library.author(f"{paper}:{position}").id == author

        now = defaultdict(set)
        for identity, id in self.ids.items():
            now[id].add(identity)
        for id, identities in now.items():
            assert not self.held[id] or self.held[id] & identities
            self.held[id] |= identities
        self.decisions_hold()

    def decisions_hold(self):
        listed = self.library.decisions()
        present = set(self.truth.values())
        assert {decision.id for decision in listed} == self.decided.keys()
        idle = not self.library.overview().pending
        for decision in listed:
            kind, first, second, paired = self.decided[decision.id]
            for ids, people in ((decision.first, first), (decision.second, second)):
                assert [self.truth.get(m) for m in ids] == [
                    p if p in present else None for p in people
                ]
            absent = any(side and present.isdisjoint(side) for side in (first, second))
            is_overruled = re.search("contradicts|were moved", decision.waiting or "")
            assert absent == bool(decision.waiting) or is_overruled
            if idle and paired and not decision.waiting and {first[0], second[0]} <= present:
                assert (self.ids[first[0]] == self.ids[second[0]]) == (kind == "merge")


def test_identity_holds(wipe, tmp_path):
    steps = int(os.environ.get("GRAPHRES_STEPS", 30))
    chosen = settings(max_examples=2, stateful_step_count=min(steps, 60), phases=[Phase.generate])
    number = int(os.environ.get("GRAPHRES_SEED", 0))
    while Curating.steps < steps:
        machine = seed(number := number + 1)(lambda: Curating(wipe, tmp_path))
        run_state_machine_as_test(machine, settings=chosen)
        print(f"{Curating.steps} steps, to seed {number}", flush=True)
