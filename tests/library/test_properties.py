"""Any sequence of loads, runs, decisions and removals keeps the library's promises."""

import os
import random

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from graphres import ContradictionError, Library

TEAMS = {
    "peat bog methane flux water": ["Ostrel, Mina", "Varnakis, Theo", "Qiao, Xinrui", "Moss, Dana"],
    "speech tone prosody noise rooms": [
        "Ostrel, Milo",
        "Falkner, Jorin",
        "Qiao, Xuefen",
        "Moss, Dana",
    ],
}
picks = st.integers(0, 999)


def invent(number, version=0):
    chance = random.Random(number)
    topic, team = chance.choice(sorted(TEAMS.items()))
    title = f"{' '.join(chance.sample(topic.split(), 4))} part {number}"
    names = [
        n[: n.index(",") + 3] + "." if chance.random() < 0.3 else n for n in chance.sample(team, 4)
    ]
    authors = names[:2] + names[2 + version : 3 + version]
    return {"id": f"p{number}", "title": title, "year": 2000 + number, "authors": authors}


class Curating(RuleBasedStateMachine):
    def __init__(self, path):
        super().__init__()
        self.library = Library(path)
        self.papers = set()
        self.ids = {}
        self.given = {}  # each id ever seen, with the mentions that it last had

    def teardown(self):
        self.library.close()

    def pick(self, n):
        return sorted(self.ids)[n % len(self.ids)]

    def look(self):
        return dict(self.library.result().author_of)

    @initialize()
    def begin(self):
        self.load(range(8), 0)
        self.resolve(False)

    @rule(numbers=st.sets(st.integers(0, 13), min_size=1, max_size=3), version=st.integers(0, 1))
    def load(self, numbers, version):
        papers = [invent(number, version) for number in numbers]
        self.library.load(papers)
        self.papers |= {paper["id"] for paper in papers}
        assert self.library.load(papers).unchanged == len(papers)
        assert self.look().items() <= self.ids.items()

    @rule(full=st.booleans())
    def resolve(self, full):
        self.library.resolve(full=full)
        overview = self.library.overview()
        assert (overview.unresolved, overview.pending) == (0, False)
        for id, mentions in groups(self.look()).items():
            unchanged = [old for old, had in groups(self.ids).items() if had == mentions]
            assert unchanged in ([], [id])

    @precondition(lambda self: self.papers)
    @rule(n=picks)
    def remove(self, n):
        paper = sorted(self.papers)[n % len(self.papers)]
        self.library.remove(paper)
        self.papers.remove(paper)
        assert self.look() == {m: id for m, id in self.ids.items() if m.split(":")[0] != paper}

    @precondition(lambda self: self.ids)
    @rule(
        kind=st.sampled_from(["merge", "differ", "split", "rename"]),
        a=picks,
        b=picks,
        regret=st.booleans(),
    )
    def decide(self, kind, a, b, regret):
        a = self.pick(a)
        b = self.pick(b)
        if a == b:
            return
        arguments = {"split": [[a]], "rename": [a, f"Name {b}"]}.get(kind, [a, b])
        try:
            decision = getattr(self.library, kind)(*arguments).decision
        except ContradictionError as error:
            assert any(earlier.id in str(error) for earlier in self.library.decisions())
            assert self.look() == self.ids
            return
        now = self.look()
        concerned = {self.ids[a], self.ids[b]}
        assert all(now[m] == id for m, id in self.ids.items() if id not in concerned)
        if kind in ("merge", "differ"):
            assert (now[a] == now[b]) == (kind == "merge")
        if kind == "split":
            assert groups(now)[now[a]] == {a}
        if decision and regret:
            self.library.undo(decision.id)
            assert self.look() == self.ids

    @rule(n=picks)
    def undo(self, n):
        if decisions := self.library.decisions():
            undone = decisions.pop(n % len(decisions))
            self.library.undo(undone.id)
            assert self.library.decisions() == decisions

    @invariant()
    def is_sound(self):
        assert self.library.check() == []
        result = self.library.result()
        assert {paper.id for paper in result.papers} == self.papers
        self.ids = dict(result.author_of)
        live = groups(self.ids)
        for id, mentions in self.given.items():
            if id not in live and mentions <= self.ids.keys():  # it was retired in this step
                assert self.library.author(id).id in {self.ids[m] for m in mentions}
        self.given = live


def groups(ids):
    found = {}
    for mention, id in ids.items():
        found.setdefault(id, set()).add(mention)
    return found


def test_invariants_hold(wipe):
    examples = int(os.environ.get("GRAPHRES_EXAMPLES", 4))
    chosen = settings(max_examples=examples, stateful_step_count=25, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Curating(wipe()), settings=chosen)
