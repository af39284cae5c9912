from collections import defaultdict

import pytest

from graphres.cli.research.generate import generate
from graphres.evaluation import measure
from graphres.training import collection, exports


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export") / "papers"
    generate(folder, mentions=1500)
    return collection.read(folder)


def test_variants_are_labelled_without_labels_and_hold_namesakes(export):
    variants = list(exports.variants("export", export.papers))
    labels = variants[0].truth
    assert len(labels) > len(export.truth) / 2
    assert measure([(export.truth[m], person) for m, person in labels.items()])["b3_f1"] > 0.85

    bearers = defaultdict(set)
    abbreviated = variants[3]
    for paper in abbreviated.papers:
        for mention in paper.mentions:
            bearers[mention.name].add(abbreviated.truth.get(f"{paper.id}:{mention.position}"))
    assert sum(len(people - {None}) > 1 for people in bearers.values()) > 3


def test_nobody_is_in_two_exports_of_a_mix(export):
    mixed = next(exports.mixed_variants("mix", [export.papers, export.papers]))
    first, second = ({p for m, p in mixed.truth.items() if m[0] == number} for number in "01")
    assert first
    assert second
    assert first.isdisjoint(second)


def test_curated_variants_keep_the_true_labels(export):
    labels = next(exports.curated_variants(export)).truth
    assert measure([(export.truth[m], person) for m, person in labels.items()])["b3_f1"] == 1
