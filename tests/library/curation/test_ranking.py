from graphres.library.curation.ranking import Ranking
from graphres.records import URGENT, Doubt

MERGES = [Doubt("merge", f"m{k}:0", f"n{k}:0", 0.3, 0.6) for k in range(11)]
SPLITS = [Doubt("split", f"s{k}:0", f"t{k}:0", 0.6, 0.8) for k in range(11)]
DOUBTS = [Doubt("conflict", "c:0", "d:0", 0.9, URGENT + 1), *SPLITS, *MERGES]


def test_without_answers_the_order_is_the_run_s():
    assert Ranking(DOUBTS).order({}) == list(range(23))
    assert Ranking([]).order({}) == []


def test_merges_come_first_once_the_model_has_proved_timid():
    order = Ranking(DOUBTS).order(dict.fromkeys([*range(1, 6), *range(12, 17)], True))
    assert [DOUBTS[k].kind for k in order] == ["conflict", *["merge"] * 11, *["split"] * 11]


def test_the_urgency_of_a_dispute_is_no_part_of_its_expected_error():
    assert [DOUBTS[k].expected_error for k in (0, 1)] == [1, 0.8]
