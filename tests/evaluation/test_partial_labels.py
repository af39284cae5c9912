import random

from graphres.evaluation import score
from graphres.evaluation.partial_labels import assess

# People have 1 to 6 papers. Some are joined with a stranger, and some lose a paper.
TRUTH = {f"{p}-{k}:0": (str(p), "") for p in range(1500) for k in range(1 + p % 6)}
AUTHORS = {
    mention: mention if mention.endswith("-4:0") else int(person) - (int(person) % 20 == 1)
    for mention, (person, _) in TRUTH.items()
}
TRUE = score(TRUTH, AUTHORS)["micro"]


def labelling(size, seed):
    truth = dict(random.Random(seed).sample(sorted(TRUTH.items()), size))
    figures = score(truth, AUTHORS)["micro"]
    return figures, assess(truth, AUTHORS, figures)


def test_a_few_random_labels_flatter_and_the_interval_holds_the_truth():
    trials = [labelling(200, seed) for seed in range(20)]
    assert all(figures["b3_f1"] > TRUE["b3_f1"] + 0.03 for figures, _ in trials)
    assert all(partial["untested"] > 140 for _, partial in trials)
    for name in ("b3_p", "b3_r", "b3_f1"):
        ranges = [partial["intervals"][name] for _, partial in trials]
        assert sum(low <= TRUE[name] <= high for low, high in ranges) >= 17


def test_more_labels_narrow_it():
    low, high = labelling(5000, 0)[1]["intervals"]["b3_f1"]
    assert high - 0.02 < low <= TRUE["b3_f1"] <= high


def test_labels_that_test_nothing_say_nothing():
    assert labelling(1, 0)[1]["intervals"]["b3_f1"] == [0, 1]
