import numpy as np
import pytest

from graphres.evidence.encoding import subjects
from graphres.records import Paper

AMYLOID = "Amyloid plaques in the ageing brain"
DEMENTIA = "Tau protein and memory loss in dementia"
COOLING = "Energy use of air conditioning in tropical hotels"


def vectors(*titles):
    papers = [Paper(str(k), (), title) for k, title in enumerate(titles)]
    return subjects.encode(papers)[np.arange(len(papers))]


def test_a_neighbouring_subject_is_nearer_than_another_science_though_no_word_is_shared():
    amyloid, dementia, cooling = vectors(AMYLOID, DEMENTIA, COOLING)
    assert amyloid @ dementia > 0.2
    assert amyloid @ cooling < 0.05


@pytest.mark.parametrize(
    "title",
    [
        "",
        "Consumo de energía del aire acondicionado en los hoteles",
        "Zur Geschichte der Klimaanlage",
        "Потребление энергии в гостиницах",
        "热带酒店的空调能耗",
    ],
)
def test_a_title_that_is_not_in_english_has_no_vector(title):
    assert not vectors(title).any()


def test_a_translation_in_brackets_is_passed_over():
    both, english, bracketed = vectors(
        f"{COOLING} [Consumo de energía del aire en los hoteles]", COOLING, f"[{COOLING}]"
    )
    assert (both == english).all()
    assert (bracketed == english).all()


def test_a_paper_has_the_same_vector_among_any_others():
    assert (vectors(COOLING, DEMENTIA, AMYLOID)[2] == vectors(AMYLOID)[0]).all()


def test_any_word_can_be_split():
    letters = "abcdefghijklmnopqrstuvwxyz0123456789"
    assert vectors(*(f"xq{letter}zx {letter}qx" for letter in letters)).any(axis=1).all()


def test_the_table_is_small_and_fits_its_pieces():
    assert subjects.VECTORS.stat().st_size < 5e6
    assert np.load(subjects.VECTORS).shape == (len(subjects.PIECES.read_text().split()), 128)
