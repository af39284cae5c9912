import json
import random
import subprocess
import sys
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphres.errors import InputError
from graphres.evaluation import evaluate, measure, read_truth, score
from graphres.records import locate

labelings = st.lists(st.tuples(st.sampled_from("abcd"), st.integers(0, 4)), min_size=1, max_size=25)


@given(labelings)
def test_metrics_match_their_definitions_by_mention_and_by_pair(labels):
    figures = measure(labels)
    purity = [labels.count(x) / sum(y[1] == x[1] for y in labels) for x in labels]
    wholeness = [labels.count(x) / sum(y[0] == x[0] for y in labels) for x in labels]
    assert figures["b3_p"] == pytest.approx(sum(purity) / len(labels))
    assert figures["b3_r"] == pytest.approx(sum(wholeness) / len(labels))
    joined = [x[0] == y[0] for x, y in combinations(labels, 2) if x[1] == y[1]]
    same = [x[1] == y[1] for x, y in combinations(labels, 2) if x[0] == y[0]]
    assert figures["pair_p"] == pytest.approx(sum(joined) / len(joined) if joined else 1)
    assert figures["pair_r"] == pytest.approx(sum(same) / len(same) if same else 1)


@given(labelings)
def test_the_true_clustering_scores_one_everywhere(labels):
    assert set(measure([(person, person.upper()) for person, _ in labels]).values()) == {1}


def test_cluster_f1_counts_only_exact_authors():
    figures = measure([("a", 1), ("a", 1), ("b", 2), ("b", 3), ("c", 4), ("c", 4)])
    assert (figures["cluster_p"], figures["cluster_r"], figures["rcs"]) == (2 / 4, 2 / 3, 4 / 3)


def test_macro_weighs_groups_alike_and_takes_zero_for_an_author():
    truth = {"p:0": ("a", "x"), "q:0": ("a", "x"), "r:0": ("b", "y")}
    figures = score(truth, {"p:0": 0, "q:0": 1, "r:0": 2})
    assert figures["micro"]["b3_r"] == pytest.approx(2 / 3)
    assert figures["macro"]["b3_r"] == 0.75


def test_a_labelled_mention_without_an_author_is_an_error():
    with pytest.raises(InputError, match="1 of the 2 labelled mentions, first q:0"):
        score({"p:0": ("a", ""), "q:0": ("a", "")}, {"p:0": 1})


def test_agrees_with_the_independent_scorer(shared, tmp_path):
    folder, result = shared / "data/benchmarks/dblp-cota", tmp_path / "result.csv"
    truth, claims, chance = folder / "truth.csv", folder / "claims.csv", random.Random(0)
    lines = ["paper_id,position,author_id"]
    for mention, (person, group) in read_truth(truth).items():
        author = chance.choice([person, person, f"{person}+", group])
        lines.append(",".join(map(str, (*locate(mention), author))))
    result.write_text("\n".join(lines))
    scorer = [sys.executable, shared / "tools/score.py", truth, result, "--skip", claims, "--json"]
    ours = evaluate(truth, result, skip=claims)
    for kind, figures in json.loads(subprocess.check_output(scorer)).items():
        assert {name: ours[kind][name] for name in figures} == pytest.approx(figures, abs=1e-12)
