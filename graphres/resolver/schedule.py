"""Which profiles are scored in each round, and at what threshold."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import canonical_forms
from graphres.resolver.history import ScoredPairs, sizes
from graphres.sparse.arrays import Ints, Mask, cut, distinct, marked, pack, repeated, runs

ROUND_OFFSETS = (3.5, 2.8, 2.1, 1.5, 1.0, 0.5, *[0.0] * 6)  # log-odds above the final threshold
FIRST_FINAL_ROUND = ROUND_OFFSETS.index(0)
PRUNE_MARGIN = 2.0  # log-odds under a round's threshold, from which a profile is skipped
# Scores drift as coauthors are resolved, so a block that missed by this much is scored again.
_NEAR_MISS = 1  # log-odds
_DEFERRED_ROUND = FIRST_FINAL_ROUND + 2  # the first for the mentions of `_listed_twice`
_BATCH = 12_000  # mentions that are scored together
_SMALL_ROUND = 3000  # mentions, up to which a round is not worth dividing


class RoundPlan(NamedTuple):
    """What one round does. Both masks are by mention."""

    batches: list[Ints]  # the mentions of the blocks that are scored
    is_query: Mask  # whether its profile seeks a match; the others can only be matched
    is_rescored: Mask  # whether this round outdates the earlier scores of its profile


class Schedule:
    """Skips the blocks and profiles that cannot merge at a round's threshold.

    It keeps the margin of each: by how much its best pair passed the final threshold, when last
    scored. The margin is infinite for what is new or has grown, which must be scored.

    A large block changes in every round, though most of its profiles are long finished. With
    `prune`, those that were far from any match are queries again only when the threshold is final.
    """

    def __init__(self, corpus: Corpus, labels: Ints, mentions: Ints, prune: bool) -> None:
        self.prune = prune
        self.block = corpus.forms.block[canonical_forms(corpus, labels)]  # by mention
        self.mentions = mentions[np.argsort(self.block[mentions], kind="stable")]
        self.deferred = _listed_twice(corpus, labels, self.mentions)  # in step with those
        is_label = marked(labels[mentions], len(labels))
        profiles = sizes(self.block[is_label], len(corpus.forms.blocks))  # by block
        self.block_margin = np.where(profiles > 1, np.float32(np.inf), np.float32(-np.inf))
        self.profile_margin = np.full(len(labels), np.inf, np.float32)  # by label

    def begin(self, number: int, labels: Ints) -> RoundPlan:
        """Plan a round, and forget the margins that it will measure again."""
        if number == _DEFERRED_ROUND:
            self.block_margin[self.block[self.mentions[self.deferred]]] = np.inf
        is_active = self._active_blocks(number)[self.block]
        is_query = self._queries(number, labels)
        is_due = is_active[self.mentions]
        if number < _DEFERRED_ROUND:
            is_due &= ~self.deferred
        scored = self.mentions[is_due]

        queries = scored[is_query[scored]]
        self.profile_margin[labels[queries]] = -np.inf
        self.block_margin[self.block[is_active]] = -np.inf
        # A profile that sits out keeps its margin, and its block must wake for it in time.
        skipped = self.mentions[~is_query[self.mentions]]
        np.maximum.at(self.block_margin, self.block[skipped], self.profile_margin[labels[skipped]])
        return RoundPlan(_batches(scored, self.block), is_query, is_rescored=is_active & is_query)

    def end(self, number: int, labels: Ints, unmerged: ScoredPairs, grown: Ints) -> None:
        """Note what a round measured. `labels` are those that it began with, `grown` new ones."""
        if len(unmerged.logit):
            # `at` is slow unless both have one type.
            margin = unmerged.details["margin"].astype(np.float32) + ROUND_OFFSETS[number]
            np.maximum.at(self.block_margin, self.block[unmerged.small], margin)
            np.maximum.at(self.profile_margin, labels[unmerged.small], margin)
            np.maximum.at(self.profile_margin, labels[unmerged.large], margin)
        self.profile_margin[grown] = np.inf
        self.block_margin[self.block[grown]] = np.inf

    def _active_blocks(self, number: int) -> Mask:
        """By block, whether a round scores it."""
        allowance = _NEAR_MISS if number <= FIRST_FINAL_ROUND else 0
        return self.block_margin > ROUND_OFFSETS[number] - allowance

    def _queries(self, number: int, labels: Ints) -> Mask:
        """By mention, whether its profile seeks a match in a round."""
        if number == FIRST_FINAL_ROUND or not self.prune:
            return np.ones(len(labels), bool)
        return (self.profile_margin > ROUND_OFFSETS[number] - PRUNE_MARGIN)[labels]


def _batches(mentions: Ints, block: Ints) -> list[Ints]:
    """Runs of whole blocks. They do not depend on the number of jobs, so neither do results."""
    count = math.ceil(len(mentions) / _BATCH)
    if count % 2 and len(mentions) > _SMALL_ROUND:
        count += 1  # so that two cores finish together
    block_starts = runs(block[mentions])
    even_ends = np.linspace(0, len(mentions), count + 1)
    ends = distinct(block_starts[np.searchsorted(block_starts, even_ends)])
    return [mentions[start:end] for start, end in pairwise(ends)]


def _listed_twice(corpus: Corpus, labels: Ints, mentions: Ints) -> Mask:
    """Single mentions of a prolific name that one of its papers lists twice, as if by mistake.

    They wait for the last rounds. Otherwise each would settle in a part of the person's work,
    and the one paper would keep those parts apart for good.
    """
    alias = corpus.coauthors.aliases.node
    starts = corpus.columns.starts
    wanted = marked(mentions, len(labels))
    twice = np.zeros(len(labels), bool)
    for papers in cut(corpus.team, 20 * _BATCH):
        own = np.flatnonzero(wanted[starts[papers.start] : starts[papers.stop]])
        own += starts[papers.start]
        twice[own] = repeated(pack(corpus.paper[own], alias[own]))
    count = len(corpus.forms.aliases)
    seldom = sizes(alias[twice], count) * 10 < sizes(alias[wanted], count)
    is_single = (sizes(labels) == 1)[labels]
    return (twice & seldom[alias] & is_single)[mentions]
