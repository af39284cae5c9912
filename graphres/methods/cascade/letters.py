"""Mehri's weighting-table string metric: letters that are often confused cost less to exchange."""

from functools import lru_cache

# The thesis's Table 4.1.
_RADIUS = 2  # places within which a letter seeks its like
_SHIFT = 0.4  # the cost of each such place
_LENGTH = 0.4  # the cost of each letter by which the lengths differ
_FIRST = 1.7  # the weight of the first letter

# The thesis does not print its table. This one holds look-alikes and sound-alikes.
_CONFUSED = {
    0.1: "o0 l1 i1 s5",
    0.3: "ck kq cs sz iy ij vw fv",
    0.6: "ae ao ou ei mn bp dt gj lr uv",
}
_COST = {
    letters: cost
    for cost, group in _CONFUSED.items()
    for pair in group.split()
    for letters in (pair, pair[::-1])
}


@lru_cache(maxsize=1 << 16)
def similarity(a: str, b: str) -> float:
    """From 0 to 1, for folded text. Each letter of the shorter word seeks its like within a radius.

    >>> [round(similarity("kaspar", other), 2) for other in ("kaspar", "caspar", "kapsar", "moss")]
    [1.0, 0.92, 0.87, 0.02]
    """
    a, b = sorted((a, b), key=lambda word: (len(word), word))
    if a == b or not a or len(b) - len(a) > _RADIUS:
        return float(a == b)
    distance = _LENGTH * (len(b) - len(a)) * len(b) / len(a)
    for i in range(len(a)):
        costs = (
            _SHIFT * abs(j - i) + (x[i] != y[j]) * _COST.get(x[i] + y[j], 1.0)
            for x, y in ((a, b), (b, a))
            for j in range(max(i - _RADIUS, 0), min(i + _RADIUS + 1, len(y)))
        )
        distance += min(costs) * (_FIRST if i == 0 else 1)
    return max(1 - distance / len(a), 0.0)
