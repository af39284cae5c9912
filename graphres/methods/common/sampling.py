"""Labelled pairs to learn from (Louppe et al., section 3.2)."""

import numpy as np

from graphres.methods.common.blocking import Blocks
from graphres.sparse.arrays import Floats, Ints, Mask, distinct, pack, runs, unpack
from graphres.sparse.bags import Pairs

LEAST = 20  # pairs of each kind, below which nothing is learnt
_TRIED_PAIRS = 150_000  # about, in all the blocks that thresholds are tried on
_TRIED_MENTIONS = 250  # of each such block


class _Draw:
    """A uniform sample of the keys offered so far: each gets a random lot, and the lowest stay."""

    def __init__(self, most: int) -> None:
        self.keys: Ints = np.zeros(0, np.int64)
        self._lots: Floats = np.zeros(0)
        self._most = most

    def offer(self, keys: Ints, random: np.random.Generator) -> None:
        self.keys = np.r_[self.keys, keys]
        self._lots = np.r_[self._lots, random.random(len(keys))]
        if len(self.keys) > self._most:
            lowest = np.argpartition(self._lots, self._most)[: self._most]
            self.keys = self.keys[lowest]
            self._lots = self._lots[lowest]


def sample(blocks: Blocks, person: Ints, how: str, most: int) -> tuple[Pairs, Mask]:
    """Up to `most` pairs of labelled mentions, and whether each is one person.

    "blocked" draws as many pairs of one person as of two, from inside the blocks. "balanced" also
    evens out, within each half, the pairs of equal and of different names, and so favours the
    hard cases. "uniform" draws its pairs of two persons from anywhere.
    """
    random = np.random.default_rng(0)
    form = blocks.corpus.form
    # A pair's kind is 0 for two persons and 1 for one; if balanced, 2 more where names are equal.
    kinds = 4 if how == "balanced" else 2
    draws = [_Draw(most // kinds) for _ in range(kinds)]
    for batch in blocks.batches():
        a, b = blocks.pairs(batch[person[batch] >= 0])
        kind = (person[a] == person[b]).astype(int)
        if how == "balanced":
            kind[form[a] == form[b]] += 2
        for k, draw in enumerate(draws):
            draw.offer(pack(a[kind == k], b[kind == k]), random)
    drawn_keys = [draw.keys for draw in draws]
    known = np.flatnonzero(person >= 0)
    if how == "uniform" and len(known):
        a, b = random.choice(known, (2, most // 2))
        drawn_keys[0] = pack(a, b)[person[a] != person[b]]
    # A kind with few pairs is repeated, up to five times, to stand level with the others.
    level = max(map(len, drawn_keys))
    keys = np.sort(np.concatenate([np.resize(k, min(level, 5 * len(k))) for k in drawn_keys]))
    a, b = (side.astype(np.int32) for side in unpack(keys))
    return Pairs(a, b), person[a] == person[b]


def enough(pairs: Pairs, same: Mask) -> bool:
    keys = pack(*pairs)
    return min(len(distinct(keys[same])), len(distinct(keys[~same]))) >= LEAST


def some_blocks(blocks: Blocks, person: Ints) -> Ints:
    """The labelled mentions of a few blocks, to try thresholds on."""
    random = np.random.default_rng(0)
    budget = _TRIED_PAIRS
    known = blocks.mentions[person[blocks.mentions] >= 0]
    groups = np.split(known, runs(blocks.block[blocks.corpus.form[known]])[1:-1])
    chosen = {0: known[:0]}
    for k in random.permutation(len(groups)).tolist():
        if budget > 0 and len(groups[k]) > 1:
            chosen[k] = groups[k][np.sort(random.permutation(len(groups[k]))[:_TRIED_MENTIONS])]
            budget -= len(chosen[k]) * (len(chosen[k]) + 100) // 2
    return np.concatenate([chosen[k] for k in sorted(chosen)])


def b_cubed(person: Ints, author: Ints) -> float:
    """B-cubed F1 of two labellings of the same mentions, as numbers from 0."""
    if not len(person):
        return 1.0
    cells, sizes = np.unique(pack(person, author), return_counts=True)
    sides = zip(unpack(cells), (person, author), strict=True)
    recall, precision = ((sizes**2 / np.bincount(every)[own]).sum() for own, every in sides)
    return float(2 * precision * recall / (precision + recall) / len(person))
