import random
from dataclasses import replace

import pytest

from graphres.records import Mention, Paper
from graphres.resolver import resolve
from graphres.resolver.protocol import LEAST_ANSWERS, Constraints


@pytest.fixture(scope="module")
def papers():
    """Sixty names on two papers each, with nothing but the name to go by."""
    rng = random.Random(0)
    surnames = ["Wang", "Li", "Zhang", "Kim", "Smith", "Chen"]
    people = [f"{surname}, {initial}." for surname in surnames for initial in "ABCDEFGHJK"]

    def title():
        return " ".join("".join(rng.choices("bdfgklmnprstaeiou", k=7)) for _ in range(5))

    return [
        Paper(f"{k}{side}", (Mention(name, 0),), title(), 2000)
        for k, name in enumerate(people)
        for side in "ab"
    ]


@pytest.fixture
def unanswered(papers, compared):
    """The probability of a pair that no answer is about, as `explain` would give it."""

    def unanswered(answers):
        given = [(f"{k}a:0", f"{k}b:0", same) for k, same in enumerate(answers)]
        statistics = resolve(papers, Constraints(answers=given)).statistics()
        pair = [replace(paper, id=paper.id[-1]) for paper in papers[-2:]]
        return compared(pair, statistics).probability

    return unanswered


def test_answers_move_the_calibration_their_way(unanswered):
    assert unanswered([False] * 50) < unanswered([]) < unanswered([True] * 50)


def test_a_few_answers_move_nothing(unanswered):
    assert unanswered([True] * (LEAST_ANSWERS - 1)) == unanswered([])
