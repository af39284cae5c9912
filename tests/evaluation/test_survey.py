import numpy as np
import pytest
from scipy.stats import binomtest

from graphres.evaluation import measure, survey
from graphres.evaluation.intervals import Observation, interval
from graphres.evaluation.survey import Check

TRUE = {"precision": "b3_p", "recall": "b3_r", "wholly_right": "cluster_p"}


@pytest.mark.parametrize("right", [0, 1, 17, 39, 40])
def test_equal_weights_give_the_exact_binomial_interval(right):
    sample = [Observation(float(k < right), 3.0) for k in range(40)]
    assert interval(sample) == pytest.approx(tuple(binomtest(right, 40).proportion_ci(0.9)))


def test_a_stopped_draw_is_a_smaller_draw():
    sizes = np.arange(1, 200)
    assert survey.draw(sizes, 50, seed=3)[:20] == survey.draw(sizes, 20, seed=3)


def test_checking_every_author_leaves_no_doubt():
    sizes = np.array([3, 1, 6])
    draws = survey.draw(sizes, 10, seed=0)
    missing = [1, 3, 0]  # the first two are one person
    checks = [Check(int(sizes[d.author]), d.share, missing=missing[d.author]) for d in draws]
    recall = survey.estimate(checks, draws[-1].next_rank).recall
    assert (recall.low, recall.value, recall.high) == pytest.approx([0.85] * 3)


def test_what_the_checker_cannot_tell_widens_the_interval_downwards():
    right = [Check(4, 0.001)] * 40
    sure = survey.estimate([*right, Check(4, 0.001)], 30.0)
    unsure = survey.estimate([*right, Check(4, 0.001, maybe_wrong=2, maybe_missing=2)], 30.0)
    for a, b in zip(sure, unsure, strict=True):
        assert b.low < a.low < b.value < a.value == b.high == 1


def test_estimates_are_unbiased_and_intervals_hold_the_truth():
    random = np.random.default_rng(0)
    person = np.repeat(np.arange(1500), np.minimum(random.zipf(2, 1500), 60))
    author = np.where(person % 9 == 1, person - 1, person)  # strangers joined
    author = np.where(random.random(len(person)) < 0.06, author + 1500, author)  # papers astray
    true = measure(list(zip(person.tolist(), author.tolist(), strict=True)))
    members = [np.flatnonzero(author == each) for each in np.unique(author)]
    sizes = np.array(list(map(len, members)))
    papers_of = np.bincount(person)

    def check(draw):
        people = person[members[draw.author]]
        own = int((people == people[draw.anchor]).sum())
        missing = int(papers_of[people[draw.anchor]]) - own
        return Check(len(people), draw.share, len(people) - own, missing)

    samples = [survey.draw(sizes, 60, seed) for seed in range(100)]
    trials = [survey.estimate(list(map(check, each)), each[-1].next_rank) for each in samples]
    for name, key in TRUE.items():
        figures = [getattr(trial, name) for trial in trials]
        assert np.mean([each.value for each in figures]) == pytest.approx(true[key], abs=0.012)
        assert np.mean([each.low <= true[key] <= each.high for each in figures]) >= 0.85
        assert np.mean([each.high - each.low for each in figures]) < 0.22
