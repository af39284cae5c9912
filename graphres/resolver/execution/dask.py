"""Run a round on a Dask cluster. A worker is sent only the part of the corpus that it scores."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from graphres import names
from graphres.resolver import rounds
from graphres.resolver.execution import shard
from graphres.resolver.execution.shard import Shard
from graphres.resolver.history import ScoredPairs
from graphres.resolver.rounds import MentionBatch, Round, RoundResult
from graphres.sparse.arrays import Ints, cut, distinct
from graphres.workers import Workers

TASK = 48_000  # mentions


def run_round(cluster: Workers, state: Round, batches: list[MentionBatch]) -> Iterator[RoundResult]:
    """Shards are cut only as workers become free, so no process holds many."""
    members: deque[Ints] = deque()  # of each shard that is under way

    def shards() -> Iterator[Shard]:
        for run in cut(np.array([len(batch.mentions) for batch in batches], int), TASK):
            mentions = distinct(np.concatenate([batch.mentions for batch in batches[run]]))
            members.append(mentions)
            yield shard.part(state, mentions, batches[run])

    for results in cluster.map(_score, shards()):
        mentions = members.popleft()
        for merges, unmerged in results:
            yield RoundResult(_renumbered(merges, mentions), _renumbered(unmerged, mentions))


def _score(part: Shard) -> list[RoundResult]:
    names.clear_caches()  # those of encoding, which would count against the worker's limit
    return list(rounds.map_serially(part.state, part.batches))


def _renumbered(pairs: ScoredPairs, mentions: Ints) -> ScoredPairs:
    """From a shard's numbers to the corpus's."""
    return replace(pairs, large=mentions[pairs.large], small=mentions[pairs.small])
