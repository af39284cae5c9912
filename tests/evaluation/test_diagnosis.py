from graphres.evaluation import blocking_recall, calibration_error, placed_right, worst_names


def test_blocking_recall_counts_pairs_of_one_person():
    truth = dict.fromkeys("abcd", ("luu", "")) | {"e": ("other", "")}
    keys = {"a": ["luu k"], "b": ["luu k", "swap"], "c": ["binh l", "swap"], "d": ["x"], "e": ["x"]}
    assert blocking_recall(truth, keys) == {"block": 1 / 6, "any_key": 2 / 6}


def test_worst_names_are_those_that_cost_most_and_never_perfect_ones():
    truth = {f"q{i}": (f"qiao{i % 2}", "qiao") for i in range(6)}
    truth |= {"m1": ("moss", "moss"), "m2": ("moss", "moss"), "t": ("tan", "tan")}
    found = {mention: "one" if mention[0] == "q" else mention for mention in truth}
    worst = [(row["name"], row["people"], row["authors"]) for row in worst_names(truth, found)]
    assert worst == [("qiao", 2, 1), ("moss", 1, 2)]


def test_the_smaller_part_of_a_split_or_a_mix_is_misplaced():
    truth = {"a1": ("a", ""), "a2": ("a", ""), "a3": ("a", ""), "b": ("b", ""), "c": ("c", "")}
    right = placed_right(truth, {"a1": 1, "a2": 1, "a3": 2, "b": 1, "c": 3})
    assert [mention for mention in right if not right[mention]] == ["a3", "b"]


def test_of_two_equal_parts_neither_is_the_right_one():
    truth = {"a1": ("a", ""), "a2": ("a", ""), "b": ("b", ""), "c": ("c", "")}
    assert not any(placed_right(truth, {"a1": 1, "a2": 2, "b": 3, "c": 3}).values())


def test_opposite_errors_of_calibration_do_not_cancel():
    assert calibration_error([(1.0, False), (0.0, True)]) == 1
    assert calibration_error([(0.5, False), (0.5, True)]) == 0
