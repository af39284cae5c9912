"""Which profiles are scored in each round, and at what threshold."""

from itertools import pairwise

import numpy as np

from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import canonical_forms
from graphres.resolver.history import ScoredPairs, sizes
from graphres.sparse.arrays import Ints, Mask, cut, distinct, find, marked, pack, runs

ROUND_OFFSETS = (3.5, 2.8, 2.1, 1.5, 1.0, 0.5, *[0.0] * 6)  # log-odds above the final threshold
FIRST_FINAL_ROUND = ROUND_OFFSETS.index(0)
REVISITING_ROUND = FIRST_FINAL_ROUND + 3  # before it merges are tested, and the failed undone
PRUNE_MARGIN = 2.0  # log-odds under a round's threshold, from which a profile is skipped
_BATCH = 12_000  # mentions that are scored together


class Schedule:
    """Tracks each block's and profile's best margin over the final threshold, when last scored.

    A large block changes in every round, though most of its profiles are long finished. With
    `prune`, those that were far from any match are queries again only when the threshold is final.
    """

    def __init__(self, corpus: Corpus, labels: Ints, mentions: Ints, prune: bool) -> None:
        self.prune = prune
        self.block = block = corpus.forms.block[canonical_forms(corpus, labels)]  # by mention
        self.mentions = mentions[np.argsort(block[mentions], kind="stable")]
        self.deferred = _repeated(corpus, labels, self.mentions)
        profiles = sizes(block[marked(labels[mentions], len(block))], len(corpus.forms.blocks))
        self.block_margin = np.where(profiles > 1, np.float32(np.inf), np.float32(-np.inf))
        self.profile_margin = np.full(len(block), np.inf, np.float32)  # by label

    def begin(self, number: int, labels: Ints) -> list[Ints]:
        """A round's batches of mentions. It sets `is_active` and `is_query`, both by mention."""
        offset, mentions, block = ROUND_OFFSETS[number], self.mentions, self.block
        if number == FIRST_FINAL_ROUND + 2:
            self.block_margin[block[mentions[self.deferred]]] = np.inf
        # Scores drift as the rounds go on and coauthors are resolved, so near misses are retried.
        self.is_active = (self.block_margin > offset - (number <= FIRST_FINAL_ROUND))[block]
        self.is_query = (self.profile_margin > offset - PRUNE_MARGIN)[labels]
        self.is_query |= number == FIRST_FINAL_ROUND or not self.prune
        due = ~self.deferred | (number > FIRST_FINAL_ROUND + 1)
        scored, skipped = (
            mentions[self.is_active[mentions] & due],
            mentions[~self.is_query[mentions]],
        )
        self.profile_margin[labels[scored[self.is_query[scored]]]] = -np.inf
        self.block_margin[block[self.is_active]] = -np.inf
        np.maximum.at(self.block_margin, block[skipped], self.profile_margin[labels[skipped]])
        return _batches(scored, block)

    def end(self, number: int, labels: Ints, unmerged: ScoredPairs, grown: Ints) -> None:
        """Note a round's margins, by the labels that it began with, and the profiles that grew."""
        if len(unmerged.logit):
            # `at` is slow unless both have one type.
            margin = unmerged.details["margin"].astype(np.float32) + ROUND_OFFSETS[number]
            np.maximum.at(self.block_margin, self.block[unmerged.small], margin)
            np.maximum.at(self.profile_margin, labels[unmerged.small], margin)
            np.maximum.at(self.profile_margin, labels[unmerged.large], margin)
        self.reopen(grown)

    def reopen(self, profiles: Ints) -> None:
        self.profile_margin[profiles] = self.block_margin[self.block[profiles]] = np.inf

    def batches_around(self, queries: Mask) -> list[Ints]:
        """The whole blocks of some mentions."""
        wanted = marked(self.block[queries], len(self.block_margin))[self.block][self.mentions]
        return _batches(self.mentions[wanted], self.block)


def _batches(mentions: Ints, block: Ints) -> list[Ints]:
    """Runs of whole blocks. They do not depend on the number of jobs, so neither do results."""
    starts = runs(block[mentions])
    count = -(-len(mentions) // _BATCH)
    wanted = np.linspace(0, len(mentions), count + count % 2 * (len(mentions) > 3000) + 1)
    ends = distinct(starts[np.searchsorted(starts, wanted)])
    return [mentions[start:end] for start, end in pairwise(ends)]


def _repeated(corpus: Corpus, labels: Ints, mentions: Ints) -> Mask:
    """Single mentions of a prolific name that one of its papers lists twice, as if by mistake.

    They wait for the last rounds. Otherwise each would settle in a part of the person's work,
    and the one paper would keep those parts apart for good.
    """
    alias, twice = corpus.coauthors.aliases.node, np.zeros(len(labels), bool)
    wanted, starts = marked(mentions, len(labels)), corpus.columns.starts
    for papers in cut(corpus.team, 20 * _BATCH):
        own = np.flatnonzero(wanted[starts[papers.start] : starts[papers.stop]])
        own += starts[papers.start]
        ordered = np.sort(keys := pack(corpus.paper[own], alias[own]))
        twice[own] = find(ordered[1:][ordered[1:] == ordered[:-1]], keys)[1]
    count = len(corpus.forms.aliases)
    seldom = sizes(alias[twice], count) * 10 < sizes(alias[wanted], count)
    return (twice & seldom[alias] & (sizes(labels) == 1)[labels])[mentions]
