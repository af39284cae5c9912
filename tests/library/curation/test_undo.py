"""Decisions can be undone in any order, and each undo has its whole effect at once."""

import os
import random
from collections import defaultdict
from contextlib import suppress
from itertools import permutations

import pytest

from graphres import ContradictionError

HISTORIES = {
    "merge, split": [("merge", "h1:0", "c1:0"), ("split", "h2:0")],
    "two splits": [("split", "p1:0"), ("split", "p2:0")],
    "two merges": [("merge", "h1:0", "c2:0"), ("merge", "c2:0", "p1:1")],
    "split, merge": [("split", "h3:0"), ("merge", "h3:0", "c1:0")],
    "merge, rename, move": [
        ("merge", "h1:0", "c1:0"),
        ("rename", "c2:0", "Brenholt, M. J."),
        ("move", "h3:0", "p1:2"),
    ],
}


def people(library):
    """Each author's name and mentions."""
    result = library.result()
    mentions = defaultdict(list)
    for mention, author in result.author_of.items():
        mentions[author].append(mention)
    return sorted((result.authors[id], sorted(own)) for id, own in mentions.items())


def decide(library, steps):
    return [getattr(library, kind)(*arguments).decision.id for kind, *arguments in steps]


@pytest.mark.parametrize("steps", HISTORIES.values(), ids=HISTORIES)
def test_an_undo_leaves_what_the_other_decisions_make(library, steps):
    first = list(library.result().rows())
    for order in permutations(range(len(steps))):
        made = decide(library, steps)
        library.undo(made[order[0]])
        without = people(library)
        for number in order[1:]:
            library.undo(made[number])
        assert list(library.result().rows()) == first
        others = decide(library, [step for n, step in enumerate(steps) if n != order[0]])
        assert people(library) == without
        for id in reversed(others):
            library.undo(id)
    assert "curator" not in {step.method for step in library.explain("p1:0").steps}


def test_what_an_undo_released_stays_released(library, papers, ids, afresh, tmp_path):
    before = ids(library)
    made = decide(library, HISTORIES["two merges"])
    second = library.decisions()[1]
    library.remove("h3")
    library.undo(made[0])
    assert library.decisions() == [second]
    library.export_decisions(file := tmp_path / "decisions.jsonl")
    for _ in range(2):
        library.load(papers)
        library.resolve(full=True)
        now = ids(library)
        assert now["h1:0"] == now["h3:0"] == before["h1:0"] != now["c1:0"] == now["p1:1"]
        afresh()
        library.import_decisions(file)


def test_a_merge_that_waited_at_first_is_undone_at_once(library, papers, ids, afresh, tmp_path):
    merge = library.merge("h1:0", "c1:0").decision
    library.export_decisions(file := tmp_path / "decisions.jsonl")
    afresh()
    library.import_decisions(file)
    library.load(papers)
    library.resolve()
    library.undo(merge.id)
    now = ids(library)
    assert now["h1:0"] == now["h3:0"] != now["c1:0"] == now["c2:0"]


def test_random_decisions_undone_in_any_order_leave_no_trace(library, ids):
    """`GRAPHRES_STEPS=200` makes the long run."""
    first = people(library)
    mentions = sorted(ids(library))
    for seed in range(int(os.environ.get("GRAPHRES_STEPS", 2))):
        chance = random.Random(seed)
        some = chance.sample(mentions, 6)
        made = []
        for step in range(6):
            kind = chance.choice(["merge", "merge", "split", "move", "differ", "rename"])
            a, b = chance.sample(some, 2)
            arguments = {"split": [a], "rename": [a, f"Name {step}"]}.get(kind, [a, b])
            with suppress(ContradictionError):
                made += filter(None, [getattr(library, kind)(*arguments).decision])
        while made:
            library.undo(made.pop(chance.randrange(len(made))).id)
            assert library.decisions() == made, seed
            if len(made) == 2:
                assert library.check() == [], seed
        assert people(library) == first, seed
