"""SAND's lazy associative classifier: rules from a mention's features to an author.

Rules are count on demand, from the examples that share a feature with the mention.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from graphres.sparse.arrays import Floats, Ints, Mask, distinct, pack, spans
from graphres.sparse.bags import Bag
from graphres.sparse.kernels import compiled


class Poll(NamedTuple):
    """The rules' verdict on one mention."""

    author: int  # -1 if no rule fires
    probability: float  # the author's share of the scores (equation 4.2)
    reliability: float  # its score against the runner-up's (equation 4.3)
    rules: int  # that name the author


class _Lists(NamedTuple):
    """List k is `items[starts[k]:starts[k + 1]]`."""

    starts: Ints
    items: Ints

    @classmethod
    def of(cls, matrix: csr_array) -> "_Lists":
        return cls(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32))


class Associations:
    """The rules of one block. `author` holds each example's label, and -1 for other mentions."""

    def __init__(self, features: Bag) -> None:
        """A rule's premise is one feature or two. Only those of two mentions can ever fire."""
        count = len(features.sizes)
        owner = features.owners()
        tokens = features.tokens
        entries = np.arange(len(tokens))
        mine, theirs = spans(entries, features.indptr[owner + 1] - entries)
        x = tokens[mine]
        y = tokens[theirs]
        keys = pack(np.minimum(x, y), np.maximum(x, y))
        seen = distinct(keys)
        premise = np.searchsorted(seen, keys)
        kept = np.bincount(premise)[premise] > 1
        cells = np.ones(kept.sum(), np.int8), (owner[mine[kept]], premise[kept])
        premises = csr_array(cells, (count, len(seen)))
        self._premises = _Lists.of(premises)  # by mention
        self._holders = _Lists.of(premises.tocsc())  # by premise
        self._scratch = np.zeros(count, np.int32), np.zeros(count, np.int32)
        self.author = np.full(count, -1, np.int32)

    def poll(self, mention: int, allowed: Mask, author: Ints | None = None) -> Poll:
        """Ask about a mention. `allowed` is by author; `author` replaces the labels."""
        confidence, rules = np.zeros((2, len(self.author)), np.float32)  # sums, by author
        labels = self.author if author is None else author
        _vote(
            mention,
            *self._premises,
            *self._holders,
            labels,
            allowed,
            *self._scratch,
            confidence,
            rules,
        )
        voted = np.flatnonzero(rules)
        if not len(voted):
            return Poll(author=-1, probability=0, reliability=0, rules=0)
        scores = confidence[voted] / rules[voted]  # mean confidence (equation 4.1)
        order = np.argsort(-scores, kind="stable")
        winner = voted[order[0]]
        best = scores[order[0]]
        runner_up = scores[order[1]] if len(order) > 1 else 0
        return Poll(
            author=int(winner),
            probability=float(best / scores.sum()),
            reliability=float(best / runner_up) if runner_up else np.inf,
            rules=int(rules[winner]),
        )

    def closest(self, mention: int, author: int) -> int:
        """The author's example that shares most premises with the mention."""
        starts, premises = self._premises
        ends, holders = self._holders
        own = premises[starts[mention] : starts[mention + 1]]
        _, at = spans(ends[own], ends[own + 1] - ends[own])
        shared = np.bincount(holders[at], minlength=len(self.author)) + 1
        return int(np.argmax(shared * (self.author == author)))


@compiled
def _vote(
    mention: int,
    starts: Ints,
    premises: Ints,
    ends: Ints,
    holders: Ints,
    author: Ints,
    allowed: Mask,
    support: Ints,
    named: Ints,
    confidence: Floats,
    rules: Floats,
) -> None:
    """For each author, add up the confidences of its rules, and count them."""
    for premise in premises[starts[mention] : starts[mention + 1]]:
        total = count = 0
        for holder in holders[ends[premise] : ends[premise + 1]]:
            who = author[holder]
            if who >= 0 and holder != mention:
                total += 1
                if allowed[who]:
                    if not support[who]:
                        named[count] = who
                        count += 1
                    support[who] += 1
        for who in named[:count]:
            confidence[who] += support[who] / total
            rules[who] += 1
            support[who] = 0
