"""A pair beside its rivals: a fair match counts for more when nobody else comes close."""

import numpy as np
from numpy.typing import NDArray

from graphres.ensemble.design import Features
from graphres.ensemble.fitting import sigmoid
from graphres.ensemble.network import Floats

Ints = NDArray[np.integer]
_NONE = np.float32(-9)  # the log-odds of a rival that does not exist


def _best_other(ends: Ints, scores: Floats) -> tuple[Floats, Ints]:
    """For each end of each pair, its best score in another pair, and that entry (or -1)."""
    count = int(ends.max(initial=0)) + 1
    entries = np.arange(len(ends))
    scores = np.fmax(scores, _NONE)
    tops, winners = [], []
    for _ in range(2):
        top = np.full(count, _NONE)
        np.maximum.at(top, ends, scores)
        winner = np.full(count, -1)
        won = entries[(scores == top[ends]) & (scores > _NONE)]
        np.maximum.at(winner, ends[won], won)
        scores[winner[winner >= 0]] = _NONE
        tops.append(top[ends])
        winners.append(winner[ends])
    own = winners[0] == entries
    return np.where(own, tops[1], tops[0]), np.where(own, winners[1], winners[0])


def rivalry(large: Ints, small: Ints, draft: Floats, scores: Features) -> Features:
    """Features of each pair among all the pairs of its two profiles, from a draft score."""
    size = len(draft)
    ends, others = np.concatenate([small, large]), np.concatenate([large, small])
    both = np.tile(draft, 2)
    best, entry = _best_other(ends, both)
    chances = sigmoid(both)
    support = (np.bincount(ends, chances)[ends] - chances).astype(np.float32)

    # A rival is no rival if it is probably the same person as the partner.
    keys = np.minimum(large, small).astype(np.int64) << 32 | np.maximum(large, small)
    order = np.argsort(keys)
    rival = others[entry[:size]].astype(np.int64)
    wanted = np.minimum(large, rival) << 32 | np.maximum(large, rival)
    at = order[np.minimum(np.searchsorted(keys[order], wanted), size - 1)]
    bond = np.where((keys[at] == wanted) & (entry[:size] >= 0), draft[at], np.float32(np.nan))

    found = {
        "small_rival": best[:size],
        "large_rival": best[size:],
        "small_support": np.log1p(np.maximum(support[:size], 0)),
        "large_support": np.log1p(np.maximum(support[size:], 0)),
        "rival_bond": bond,
        "draft_lead": np.clip(draft - best[:size], -5, 5),
    }
    for expert in ("graph", "text", "context"):
        best, _ = _best_other(ends, np.tile(scores[expert], 2))
        found[f"{expert}_lead"] = np.clip(scores[expert] - best[:size], -4, 4)
    return found
