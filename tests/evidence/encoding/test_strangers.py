from itertools import product
from random import Random

import pytest

from graphres.ensemble.logistic import sigmoid
from graphres.evidence.encoding import strangers
from graphres.evidence.encoding.corpus import encode
from graphres.evidence.encoding.statistics import load_statistics
from graphres.records import Mention, Paper

TITLES = [
    "Amyloid plaques in the ageing brain",
    "Energy use of air conditioning in tropical hotels",
    "Syntactic parsing of spoken dialogue",
    "Nitrogen leaching in clay soil",
    "Spectra of distant quasars",
    "Monetary policy and household debt",
]
NAMES = ["".join(parts) + "quist, Ada" for parts in product("BDGKLMPRTV", "aeiou", "lrn", "aeiou")]


def library(share, titles=TITLES):
    """Each name is on two papers, which are strangers' at this rate."""
    random = Random(0)
    papers = []
    for name in NAMES:
        first = random.choice(titles)
        second = random.choice(titles) if random.random() < share else first
        papers += [
            Paper(f"{name}{k}", (Mention(name, 0),), t) for k, t in enumerate([first, second])
        ]
    return papers


def estimated(papers, statistics=None):
    return sigmoid(strangers.log_odds(encode(papers, statistics).statistics))


@pytest.mark.parametrize("share", [0, 0.3, 0.6])
def test_the_share_of_strangers_is_found_without_labels(share):
    assert estimated(library(share)) == pytest.approx(share, abs=0.1)


def test_one_narrow_field_says_nothing_of_it():
    assert estimated(library(0.6, TITLES[:1])) == pytest.approx(estimated([]), abs=0.01)


def test_a_part_of_a_library_keeps_the_share_of_the_whole():
    papers = library(0.6)
    whole = load_statistics(encode(papers).statistics.dump())
    assert estimated(papers[:4], whole) == estimated(papers)
