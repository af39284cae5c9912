"""The naming tradition that a surname suggests, from its letters (after Louppe et al. 2016).

This is evidence for the resolver alone. It says nothing reliable about a person, and is never
stored or shown for one.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from graphres.names.wordlists import DATA

ORIGINS = (
    "european",
    "iberian",
    "slavic",
    "middle eastern",
    "south asian",
    "chinese",
    "korean",
    "japanese",
    "vietnamese",
)
BITS = 16  # n-grams are hashed into 2 ** BITS rows of weights
LENGTHS = 5
SCALE = 16  # weights are stored as int8, in steps of 1 / SCALE


def ngrams(tokens: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the n-grams that start at each letter, and where each token's letters start.

    Row 0 stands for no n-gram, and has no weight.
    """
    text = np.frombuffer("".join(f"^{token}$" for token in tokens).encode("ascii"), np.uint8)
    padded = np.concatenate([text, np.zeros(LENGTHS, np.uint8)]).astype(np.uint32)
    rows = np.zeros((LENGTHS, len(text)), np.uint32)
    code = np.zeros(len(text), np.uint32)
    inside = np.ones(len(text), bool)
    for length in range(LENGTHS):
        letter = padded[length : length + len(text)]
        code = (code + letter) * np.uint32(2654435761)
        rows[length] = np.where(inside, np.maximum(code >> (32 - BITS), 1), 0)
        inside &= letter != ord("$")
    return rows, np.flatnonzero(text == ord("^"))


def classify(surnames: Sequence[str]) -> np.ndarray:
    """For each folded surname, a probability for each of `ORIGINS`."""
    if not surnames:
        return np.zeros((0, len(ORIGINS)))
    rows, starts = ngrams(surnames)
    by_letter = sum(_weights().take(row, axis=0) for row in rows)
    scores = np.add.reduceat(by_letter, starts, dtype=np.int32) / SCALE
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


@cache
def _weights() -> np.ndarray:
    return np.load(DATA / "origins.npy", allow_pickle=False).astype(np.int16)
