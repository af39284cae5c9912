"""All that can be told of a result file from a file of labels."""

from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from graphres.evaluation import diagnosis, partial_labels
from graphres.evaluation.labels import read_mentions, read_result, read_truth
from graphres.evaluation.metrics import score
from graphres.records import Mention, locate


def evaluate(
    truth_file: Path,
    result_file: Path,
    *,
    skip: Path | None = None,
    keys: Callable[[Mention], Sequence[str]] | None = None,
    worst: int = 10,
) -> dict[str, Any]:
    """Score the result on the labelled mentions that `skip` does not name.

    `blocking_recall` is None without `keys` or names, and `calibration` without confidence.
    `partial` is None if every mention has a label.
    """
    skipped = read_mentions(skip) if skip else set()
    truth = {key: label for key, label in read_truth(truth_file).items() if key not in skipped}
    result = read_result(result_file)
    report: dict[str, Any] = score(truth, result.authors)
    report |= {
        "mentions": len(truth),
        "people": len({person for person, _ in truth.values()}),
        "authors": len({result.authors[mention] for mention in truth}),
        "groups": len({group for _, group in truth.values()}),
        "blocking_recall": None,
        "calibration": None,
        "partial": None,
    }
    scored = {key: author for key, author in result.authors.items() if key not in skipped}
    if len(truth) < len(scored):
        report["partial"] = partial_labels.assess(truth, scored, report["micro"])
    if keys and truth.keys() <= result.names.keys():
        keys_of = {key: keys(Mention(result.names[key], locate(key)[1])) for key in truth}
        report["blocking_recall"] = diagnosis.blocking_recall(truth, keys_of)
        if report["groups"] == 1:  # the labels name no groups, so the blocks stand in
            truth = {key: (person, keys_of[key][0]) for key, (person, _) in truth.items()}
    if truth.keys() <= result.confidence.keys():
        right = diagnosis.placed_right(truth, result.authors)
        forecasts = [(result.confidence[mention], right[mention]) for mention in truth]
        report["calibration"] = {
            "ece": diagnosis.calibration_error(forecasts),
            "confidence": fmean(probability for probability, _ in forecasts),
            "right": fmean(right.values()),
        }
    return report | {"worst": diagnosis.worst_names(truth, result.authors, worst)}
