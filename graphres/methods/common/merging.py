"""Where a method's merges meet the constraints, and are written down with their reasons."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.ensemble.logistic import logit, sigmoid
from graphres.evidence.profiles import Profiles
from graphres.records import Merge
from graphres.resolver.constraints.cannot_link import (
    IDENTIFIERS,
    names_clash,
)
from graphres.resolver.constraints.sets import ConstrainedSets
from graphres.resolver.explanation import provenance
from graphres.resolver.explanation.merge_table import MergeTable
from graphres.resolver.history import History, ScoredPairs
from graphres.resolver.problem import Instance
from graphres.sparse.arrays import Floats, Ints, Mask, pack
from graphres.sparse.bags import Pairs

_CHUNK = 2048  # offers that are screened together


class _Made(NamedTuple):
    large: int
    small: int
    probability: float
    reason: str
    size: int  # of the profile that it made


def shifted(probability: Floats | float, shift: float) -> Floats:
    """A threshold on probability, raised by some log-odds."""
    p = np.asarray(probability, np.float64)
    return sigmoid(logit(p) + shift) if shift else p


class Merger:
    """Profiles that grow one merge at a time, and never break a constraint."""

    def __init__(self, problem: Instance) -> None:
        self.labels = problem.labels.copy()  # by mention: a mention of its profile
        self._problem = problem
        self._made: list[_Made] = []
        self._open: list[ScoredPairs] = []
        self._disputed: list[tuple[int, int, float]] = []
        self._clashes: dict[tuple[int, int], bool] = {}
        self._members: dict[int, list[int]] = {}  # by label, of the profiles of several mentions
        joined = problem.mentions[problem.labels[problem.mentions] != problem.mentions]
        for mention, label in zip(joined.tolist(), problem.labels[joined].tolist(), strict=True):
            self._members.setdefault(label, [label]).append(mention)
        self._sets = ConstrainedSets(problem.corpus, problem.cannot_link, self._mentions)

    def __len__(self) -> int:
        return len(self._made)

    def allows(self, profiles: Profiles, pairs: Pairs) -> Mask:
        """For many pairs of profiles at once, whether they are two that might become one."""
        barred = self._problem.cannot_link.clash(profiles, pairs) | names_clash(profiles, pairs)
        label = self.labels[profiles.first]
        return ~barred & (label[pairs.large] != label[pairs.small])

    def witnesses(self, profiles: Profiles, pairs: Pairs) -> Pairs:
        """For pairs of profiles, the two mentions that show best what they share."""
        if not len(pairs.large):
            return pairs
        accounts = self._narrator.accounts(profiles, pairs, {})
        return Pairs(accounts.a, accounts.b)

    @cached_property
    def _narrator(self) -> provenance.Narrator:
        return provenance.Narrator(self._problem.corpus)

    def offer(self, a: int, b: int, probability: float, reason: str) -> bool:
        """Merge the profiles of two mentions if nothing forbids it. Are they one now?"""
        if self.labels[a] == self.labels[b]:
            return True
        if self._size(a) < self._size(b):
            a, b = b, a
        x = self.labels.item(a)
        y = self.labels.item(b)
        if self._names_clash(x, y):
            return False
        if kinds := self._sets.conflicts(x, y):
            if kinds.issubset(IDENTIFIERS):
                self._disputed.append((a, b, probability))
            return False
        self._sets.merge(x, y)
        self.labels[self._mentions(y)] = x
        self._members.setdefault(x, [x]).extend(self._members.pop(y, [y]))
        self._made.append(_Made(a, b, probability, reason, len(self._members[x])))
        return True

    def offer_all(self, pairs: Pairs, proba: Floats, reason: Callable[[int], str]) -> None:
        """Offer pairs of mentions, the likeliest first. `reason` is given a pair's index."""
        order = np.argsort(-proba, kind="stable")
        for start in range(0, len(order), _CHUNK):
            part = order[start : start + _CHUNK]
            x, y = (self.labels[side] for side in pairs.where(part))
            # A refusal is final, so only the first offer for two profiles matters.
            first = np.sort(np.unique(pack(np.minimum(x, y), np.maximum(x, y)), True)[1])
            for k in part[first[x[first] != y[first]]].tolist():
                a = pairs.large.item(k)
                b = pairs.small.item(k)
                if self.labels[a] != self.labels[b]:
                    self.offer(a, b, proba.item(k), reason(k))

    def review(self, pairs: Pairs, proba: Floats) -> None:
        """Keep near misses for a curator: the best one for each profile, of those allowed."""
        order = np.argsort(-proba, kind="stable")
        order = order[self.labels[pairs.large[order]] != self.labels[pairs.small[order]]]
        firsts = (np.unique(self.labels[side[order]], True)[1] for side in pairs)
        best = order[np.union1d(*firsts)]
        self._open.append(_scored(*pairs.where(best), proba[best], disputed=False))

    def history(self) -> History:
        history = History(self._problem.labels, self._problem.labels)
        made = self._scored()
        # Merges that made profiles of like size are a round, which keeps the rounds few.
        level = np.ceil(np.log2([merge.size for merge in self._made]))
        for number in np.unique(level):
            history.record(made.where(level == number))
        for near in self._open:
            ends = zip(*self.labels[[near.large, near.small]].tolist(), strict=True)
            history.open.append(near.where(np.array([self._free(*end) for end in ends], bool)))
        if self._disputed:
            a, b, proba = map(np.array, zip(*self._disputed, strict=True))
            history.open.append(_scored(a, b, proba, disputed=True))
        return history

    def merges(self, method: str) -> Iterator[MergeTable]:
        """The merges in the order made: the method's reason, then what the two mentions share."""
        corpus = self._problem.corpus
        alone = np.arange(len(self.labels), dtype=np.int32)
        scored = self._scored()
        accounts = provenance.describe(corpus, alone, scored)
        merges = []
        for step, (made, (_, _, shared)) in enumerate(zip(self._made, accounts, strict=True), 1):
            a = corpus.ids[made.large]
            b = corpus.ids[made.small]
            reasons = made.reason, *shared
            merges.append(Merge(a, b, round(made.probability, 4), method, reasons, {}, step))
        yield MergeTable.of(merges, np.array([scored.large, scored.small]))

    def _scored(self) -> ScoredPairs:
        return ScoredPairs(
            large=np.array([made.large for made in self._made], np.int32),
            small=np.array([made.small for made in self._made], np.int32),
            logit=logit(np.array([made.probability for made in self._made], float)),
            details={},
        )

    def _size(self, mention: int) -> int:
        """Of the profile that holds a mention."""
        return len(self._mentions(self.labels.item(mention)))

    def _mentions(self, label: int) -> list[int]:
        return self._members.get(label, [label])

    def _free(self, x: int, y: int) -> bool:
        return not (self._sets.conflicts(x, y) or self._names_clash(x, y))

    def _names_clash(self, x: int, y: int) -> bool:
        return any(self._clash(*forms) for forms in self._sets.unshared_forms(x, y))

    def _clash(self, x: int, y: int) -> bool:
        if (x, y) not in self._clashes:
            forms = self._problem.corpus.forms
            if forms.block[x] == forms.block[y]:
                self._clashes[x, y] = bool(forms.clash(np.array([x]), np.array([y]))[0])
            else:
                # Phonetic keys join such names. Other initials come only from an identifier.
                a = forms.names[x]
                b = forms.names[y]
                alike = "".join(a.forenames)[:1] == "".join(b.forenames)[:1]
                self._clashes[x, y] = alike and not names.compatible(a, b)
        return self._clashes[x, y]


def _scored(large: Ints, small: Ints, proba: Floats, disputed: bool) -> ScoredPairs:
    details = {"disputed": np.full(len(large), disputed, "f4")}
    return ScoredPairs(large, small, logit(proba.astype(float)), details)
