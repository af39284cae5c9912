"""Sheets are edited, loaded, unloaded and ruled on at random, and the papers follow the records.

`GRAPHRES_STEPS=20000 pytest tests/readers/deduplication/test_machine.py` makes the long run, and
`GRAPHRES_SEED` another. With `-k follow` it needs no server.
"""

import os
import random
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from graphres import ContradictionError, Library
from graphres.readers import read_objects
from graphres.readers.deduplication.grouping import Ruling, group
from graphres.readers.deduplication.identity import copies, join_keys, rows
from graphres.readers.deduplication.supersession import History
from graphres.records import mentions_by_id, own_id
from graphres.store import paper_store

PEOPLE = ["Ostrel, Mina", "Varnakis, Theodora", "Qiao, Xinrui", "Moss, Delphine", "Yarrow, Ben"]
TOPICS = ["Peat", "Speech", "Herring", "Lichens", "Glass", "Credit", "Methane", "Drones"]
SHEETS = {"a.csv": "numbers", "b.csv": "numbers", "c.csv": "none", "d.csv": "keys"}
STEPS_A_LIBRARY = 25
TIED = 352  # a seed with a record that could correct either of two, which no id's suffix may settle


def content(paper):
    """All but what depends on the order of loads: the id, and with it the order of authors."""
    people = sorted(mention.name for mention in paper.mentions)
    return paper.title, paper.year, paper.venue, paper.doi or "", people, len(copies(paper))


def contents(papers):
    return sorted(map(content, papers))


class Machine:
    def __init__(self, shelf, new_shelf, seed):
        self.chance = random.Random(seed)
        self.new_shelf = new_shelf
        self.shelf = shelf
        self.sheets = {name: [self.work(), self.work()] for name in SHEETS}
        self.loaded = {}  # each load's name and rows
        self.has_removed = False

    def work(self):
        """There are few topics, so sheets overlap and unlike papers share a title."""
        topic = self.chance.choice(TOPICS)
        chance = random.Random(topic) if self.chance.random() < 0.7 else self.chance
        return {
            "title": f"{topic} in the Baltic lowlands"
            if len(topic) % 2
            else f"A history of {topic}",
            "year": chance.randrange(2010, 2013),
            "journal": chance.choice(["Mire Research", "Economic History"]),
            "doi": chance.choice(["", "", f"10.1/{topic.lower()}"]),
            "authors": "; ".join(chance.sample(PEOPLE, 2)),
        }

    def load(self, name, without=None):
        table = []
        for number, work in enumerate(self.sheets[name], 1):
            ids = {"numbers": {"id": number}, "keys": {"id": work["title"][-9:]}, "none": {}}
            table.append({k: v for k, v in (ids[SHEETS[name]] | work).items() if k != without})
        before = self.shelf.papers
        self.shelf.load(table, name)
        if self.chance.random() < 0.2:
            self.shelf.unload(self.shelf.loads)
            assert self.shelf.papers == before
            self.shelf.load(table, name)
        self.loaded[self.shelf.loads] = name, table
        if self.chance.random() < 0.2:
            before = self.shelf.papers
            assert set(self.shelf.load(table, name).counts) == {"unchanged"}
            assert self.shelf.papers == before
            self.loaded[self.shelf.loads] = name, table

    def edit(self):
        chance = self.chance
        name = chance.choice(list(SHEETS))
        sheet = self.sheets[name]
        row = chance.choice(sheet)
        other = self.work()
        change = chance.choice(["year", "journal", "doi", "authors", "title", "slip", *"irdns"])
        if change in row:
            row[change] = other[change]
        elif change == "slip":
            row["title"] = row["title"].replace("ltic", "litc").replace("history", "histroy")
        elif change == "i":
            sheet.insert(chance.randrange(len(sheet) + 1), other)
        elif change == "r":
            chance.shuffle(sheet)
        elif change == "d" and len(sheet) > 1:
            sheet.remove(row)
        elif change == "n":  # next year's file under the same name
            sheet[:] = [other, self.work()]
        self.load(name, without="doi" if change == "s" else None)

    def unload(self):
        if self.loaded:
            number = self.chance.choice(list(self.loaded))
            del self.loaded[number]
            self.shelf.unload(number)
            if not (self.has_removed or self.shelf.rulings):
                never = self.new_shelf()
                for name, table in self.loaded.values():
                    never.load(table, name)
                assert contents(never.papers) == contents(self.shelf.papers)

    def remove(self):
        if self.shelf.papers:
            self.has_removed = True
            self.shelf.remove(self.chance.choice(self.shelf.papers).id)

    def rule(self):
        records = [copy for paper in self.shelf.papers for copy in copies(paper)]
        if len(records) > 1:
            self.shelf.rule(*self.chance.sample(records, 2), joins=self.chance.random() < 0.5)

    def undo(self):
        if self.shelf.rulings:
            self.shelf.undo(self.chance.choice(self.shelf.rulings))

    def step(self):
        steps = [self.edit, self.unload, self.remove, self.rule, self.undo]
        self.chance.choices(steps, [12, 4, 0.5, 1, 1.5])[0]()
        self.no_record_is_lost()
        self.papers_are_those_of_one_load()
        self.rulings_hold_or_wait()
        self.neighbourhoods_stand_alone()
        self.mentions_keep_their_people()

    def no_record_is_lost(self):
        lineages = [lineage for each in self.shelf.groups for lineage in each.lineages]
        held = [entry for lineage in lineages for entry in lineage.entries]
        assert sorted(map(id, held)) == sorted(map(id, self.shelf.entries))
        ids = [copy.id for paper in self.shelf.papers for copy in copies(paper)]
        assert sorted(ids) == sorted({lineage.id for lineage in lineages})
        for lineage in lineages:  # no paper gives way to one on another topic, but by a DOI or key
            topics = {t for e in lineage.entries for t in TOPICS if t in e.record.title}
            is_tied = any(e.record.doi or e.file.name == "d.csv" for e in lineage.entries)
            assert len(topics) == 1 or is_tied
        for paper in self.shelf.papers:
            assert all(at == target for id, at, _, target in rows(paper) if id == paper.id)

    def papers_are_those_of_one_load(self):
        history = self.shelf.history()
        standing = [replace(each.record, id=own_id(id)) for id, each in history.lineages.items()]
        papers = [each.paper for each in group(history).groups]
        assert contents(papers) == contents(read_objects(standing)[0])

    def rulings_hold_or_wait(self):
        grouping = self.shelf.grouping
        home = {lineage: each.paper.id for each in grouping.groups for lineage in each.lineages}
        for ruling in self.shelf.rulings:
            a, b = grouping.sides[ruling.id]
            if a and b and a is not b:
                holds = (home[a] == home[b]) == ruling.joins
                assert holds != (ruling.id in grouping.overruled)

    def neighbourhoods_stand_alone(self):
        """A library makes anew only what keys link to a change."""
        keys = {each: set(each.keys) for each in (*self.shelf.entries, *self.shelf.rulings)}
        for lineage in (lineage for each in self.shelf.groups for lineage in each.lineages):
            keys[lineage.entries[-1]].update(join_keys(lineage.record))
        holders = defaultdict(list)
        for each, own in keys.items():
            for key in own:
                holders[key].append(each)
        papers = []
        left = set(keys)
        while left:
            part = [left.pop()]
            for member in part:
                near = left.intersection(each for key in keys[member] for each in holders[key])
                part += near
                left -= near
            history = History([e for e in part if not isinstance(e, Ruling)], self.shelf.displaced)
            rulings = [each for each in self.shelf.rulings if each in part]
            papers += [each.paper for each in group(history, rulings).groups]
        assert sorted(papers, key=lambda paper: paper.id) == self.shelf.papers

    def mentions_keep_their_people(self):
        for update in self.shelf.updates:
            old, new = (
                {f"{id}:{at}": name for paper in papers for id, at, name, _ in rows(paper)}
                for papers in (update.old, update.new)
            )
            assert all(old[a] == new[b] for a, b in update.rows.items())
            assert set(update.mentions.values()) <= mentions_by_id(update.new).keys()


def seeds(default_steps):
    steps = int(os.environ.get("GRAPHRES_STEPS", default_steps))
    first = int(os.environ.get("GRAPHRES_SEED", 0))
    for seed in range(first, first + steps // STEPS_A_LIBRARY):
        print(f"seed {seed}", flush=True)
        yield seed


def test_papers_follow_their_records(new_shelf):
    for seed in [*seeds(100), TIED]:
        machine = Machine(new_shelf(), new_shelf, seed)
        for _ in range(STEPS_A_LIBRARY):
            machine.step()


class Mirror:
    """Does to a library on a server what is done to a shelf, and curates its authors meanwhile."""

    def __init__(self, shelf, library, seed):
        self.shelf = shelf
        self.library = library
        self.chance = random.Random(seed)
        self.decided = {}  # the ids of the decisions in force; for those about papers, the ruling

    def __getattr__(self, name):
        return getattr(self.shelf, name)

    def load(self, table, name):
        effects = self.shelf.load(table, name)
        loaded = self.library.load(self.shelf.file, name=name)
        assert {each.paper: each.fields for each in loaded.corrections} == effects.corrected
        assert loaded.added == len(effects.added)
        return effects

    def unload(self, number):
        self.shelf.unload(number)
        self.library.unload(f"load-{number}")

    def remove(self, id):
        self.shelf.remove(id)
        self.library.remove(id)

    def rule(self, a, b, joins):
        decide = self.library.same_paper if joins else self.library.different_papers
        with suppress(ContradictionError):
            decision = decide(a.id, b.id).decision
            if decision:
                self.shelf.rule(a, b, joins)
                self.decided[decision.id] = self.shelf.rulings[-1]

    def undo(self, ruling):
        self.shelf.undo(ruling)
        self.take_back(next(id for id, each in self.decided.items() if each is ruling))

    def take_back(self, decision):
        self.library.undo(decision)
        del self.decided[decision]

    def curate(self):
        kind = self.chance.choice(["merge", "differ", "split", "move", "rename", "undo", *[""] * 6])
        on_authors = [id for id, ruling in self.decided.items() if not ruling]
        if kind == "undo" and on_authors:
            self.take_back(self.chance.choice(on_authors))
        mentions = sorted(mentions_by_id(self.shelf.papers))
        if kind in ("undo", "") or len(mentions) < 2:
            return
        self.library.resolve()
        a, b = self.chance.sample(mentions, 2)
        arguments = {"split": [a], "rename": [a, f"Name {b}"]}.get(kind, [a, b])
        with suppress(ContradictionError):
            decision = getattr(self.library, kind)(*arguments).decision
            if decision:
                self.decided[decision.id] = None

    def verify(self):
        assert paper_store.fetch(self.library._graph) == self.shelf.papers
        stored = self.library.query("MATCH (r:Record) UNWIND r.loads AS load RETURN r.id, load")
        kept = [(entry.id, f"load-{entry.file.load}") for entry in self.shelf.entries]
        assert sorted(tuple(row.values()) for row in stored) == sorted(kept)
        assert {decision.id for decision in self.library.decisions()} == self.decided.keys()
        assert self.library.check() == []


def test_a_library_holds_the_papers_of_its_records(new_shelf, wipe):
    for seed in seeds(STEPS_A_LIBRARY):
        with Library(wipe()) as library:
            mirror = Mirror(new_shelf(), library, seed)
            machine = Machine(mirror, new_shelf, seed)
            for _ in range(STEPS_A_LIBRARY):
                machine.step()
                mirror.curate()
                mirror.verify()
