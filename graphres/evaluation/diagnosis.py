"""Where a result goes wrong: in blocking, in which names, and in its confidence."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

from graphres.evaluation.metrics import by_group, measure, pairs, share


def blocking_recall(
    truth: Mapping[str, tuple[str, str]], keys: Mapping[str, Sequence[str]]
) -> dict[str, float]:
    """Of all pairs of one person's mentions, the share in one `block`, and with `any_key` shared.

    `keys` has each mention's keys, its block first.
    """
    people: dict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    for mention, (person, _) in truth.items():
        people[person][tuple(keys[mention])] += 1
    total = in_block = met = 0
    for forms in people.values():
        alike = pairs(forms.values())
        total += pairs([forms.total()])
        in_block += alike
        met += alike
        for (a, m), (b, n) in combinations(forms.items(), 2):
            in_block += m * n * (a[0] == b[0])
            met += m * n * (not set(a).isdisjoint(b))
    return {"block": share(in_block, total), "any_key": share(met, total)}


def worst_names(
    truth: Mapping[str, tuple[str, str]], authors_of: Mapping[str, Hashable], limit: int = 10
) -> list[dict[str, Any]]:
    """The groups that cost the most: their mentions times their B³ error."""
    rows: list[dict[str, Any]] = []
    for name, labels in by_group(truth, authors_of).items():
        figures = measure(labels)
        if figures["b3_f1"] < 1:
            people, authors = (len(set(column)) for column in zip(*labels, strict=True))
            row = {"name": name, "mentions": len(labels), "people": people, "authors": authors}
            rows.append(row | {key: figures[key] for key in ("b3_p", "b3_r", "b3_f1")})
    rows.sort(key=lambda row: (row["mentions"] * (row["b3_f1"] - 1), row["name"]))
    return rows[:limit]


def placed_right(
    truth: Mapping[str, tuple[str, str]], authors_of: Mapping[str, Hashable]
) -> dict[str, bool]:
    """Whether each labelled mention is with the right author.

    It is where its author holds the largest part of its person's mentions, and its person the
    largest part of its author's. Of two parts that are equally large, neither is the right one.
    """
    cells = {mention: (person, authors_of[mention]) for mention, (person, _) in truth.items()}
    sizes = Counter(cells.values())
    parts_of_person = defaultdict(list)
    parts_of_author = defaultdict(list)
    for (person, author), size in sizes.items():
        parts_of_person[person].append(size)
        parts_of_author[author].append(size)
    right = {
        (person, author)
        for (person, author), size in sizes.items()
        if sum(part >= size for part in parts_of_person[person]) == 1
        and sum(part >= size for part in parts_of_author[author]) == 1
    }
    return {mention: cell in right for mention, cell in cells.items()}


def calibration_error(forecasts: Iterable[tuple[float, bool]], bins: int = 10) -> float:
    """Expected calibration error of (probability, outcome) pairs, over bins of equal width.

    >>> calibration_error([(0.75, True), (0.75, False), (1.0, True), (1.0, True)])
    0.125
    """
    gaps = [0.0] * bins
    count = 0
    for probability, outcome in forecasts:
        gaps[min(int(probability * bins), bins - 1)] += probability - outcome
        count += 1
    return sum(map(abs, gaps)) / max(count, 1)
