"""How close a clustering of mentions is to the true one."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from statistics import fmean

from graphres.errors import InputError

Labels = list[tuple[str, Hashable]]
"""For each mention, the true person and the author found."""


def measure(labels: Labels) -> dict[str, float]:
    """All metrics of one clustering.

    Average cluster purity (`acp`) and average author purity (`aap`) are B³ precision and recall
    under the names that go with K, their geometric mean. `rcs` is authors found per true person.

    >>> figures = measure([("ada", 1), ("ada", 1), ("ada", 2), ("femi", 3)])
    >>> figures["b3_p"], round(figures["b3_r"], 3), figures["pair_f1"], figures["rcs"]
    (1.0, 0.667, 0.5, 1.5)
    """
    cells = Counter(labels)
    true = Counter(person for person, _ in labels)
    given = Counter(author for _, author in labels)
    b3_p = math.fsum(n * n / given[author] for (_, author), n in cells.items()) / len(labels)
    b3_r = math.fsum(n * n / true[person] for (person, _), n in cells.items()) / len(labels)
    pair_p = share(pairs(cells.values()), pairs(given.values()))
    pair_r = share(pairs(cells.values()), pairs(true.values()))
    exact = sum(n == true[person] == given[author] for (person, author), n in cells.items())
    cluster_p = exact / len(given)
    cluster_r = exact / len(true)
    return {
        "b3_p": b3_p,
        "b3_r": b3_r,
        "b3_f1": f1(b3_p, b3_r),
        "pair_p": pair_p,
        "pair_r": pair_r,
        "pair_f1": f1(pair_p, pair_r),
        "acp": b3_p,
        "aap": b3_r,
        "k": math.sqrt(b3_p * b3_r),
        "cluster_p": cluster_p,
        "cluster_r": cluster_r,
        "cluster_f1": f1(cluster_p, cluster_r),
        "rcs": len(given) / len(true),
    }


def score(
    truth: Mapping[str, tuple[str, str]], author_of: Mapping[str, Hashable]
) -> dict[str, dict[str, float]]:
    """The metrics of all labelled mentions as one (`micro`), and their mean by group (`macro`)."""
    groups = by_group(truth, author_of).values()
    each = [measure(labels) for labels in groups]
    return {
        "micro": measure([label for labels in groups for label in labels]),
        "macro": {name: fmean(figures[name] for figures in each) for name in each[0]},
    }


def by_group(
    truth: Mapping[str, tuple[str, str]], author_of: Mapping[str, Hashable]
) -> dict[str, Labels]:
    if not truth:
        raise InputError("There is no labelled mention to score.")
    if missing := [mention for mention in truth if author_of.get(mention) is None]:
        raise InputError(
            f"The result has no author for {len(missing):,} of the {len(truth):,} labelled "
            f"mentions, first {missing[0]}."
        )
    groups = defaultdict(list)
    for mention, (person, group) in truth.items():
        groups[group].append((person, author_of[mention]))
    return groups


def pairs(sizes: Iterable[int]) -> int:
    return sum(n * (n - 1) // 2 for n in sizes)


def share(part: int, whole: int) -> float:
    """With nothing to get right, nothing is wrong."""
    return part / whole if whole else 1.0


def f1(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall) if precision + recall else 0.0
