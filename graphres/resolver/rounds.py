"""Merge profiles in rounds, at a falling threshold, scoring them afresh as they grow."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import starmap
from typing import NamedTuple

import numpy as np

from graphres.ensemble.feature_spec import Evidence
from graphres.evidence.encoding.coauthors import CoauthorIndex
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import Profiles, group
from graphres.resolver import revisiting
from graphres.resolver.blocking import cross_block
from graphres.resolver.blocking.candidates import candidates
from graphres.resolver.blocking.cross_block import FormPairs
from graphres.resolver.clustering import link
from graphres.resolver.constraints.cannot_link import CannotLink, names_clash
from graphres.resolver.history import History, ScoredPairs, join
from graphres.resolver.problem import Instance
from graphres.resolver.protocol import Progress, silent
from graphres.resolver.schedule import REVISITING_ROUND, ROUND_OFFSETS, Schedule
from graphres.resolver.scoring import Scorer, compute_features, score_pairs
from graphres.sparse.arrays import Ints, Mask, marked
from graphres.sparse.bags import Pairs
from graphres.sparse.lazy import lazy

PARTS = 100  # of a round's progress
_LAST = len(ROUND_OFFSETS) + 1  # the number of a round outside the schedule
_CROSS_OFFSETS = (1.5, 0.0, 0.0)
STEPS = (len(ROUND_OFFSETS) + len(_CROSS_OFFSETS)) * PARTS
# Of each profile, by round; the last holds from then on. Without coauthors to choose by, more.
_CANDIDATES = ((2, 6), (5, 8), (12, 12))
REVIEW_FLOOR = -4.5  # log-odds down to which a pair is remembered for review; less if it is large
THRESHOLD_DISCOUNT = 2.5  # log-odds, for the pairs of `only_names`
_MOSTLY_EQUAL = 0.7  # the cosine of two profiles' spellings

RoundResult = tuple[ScoredPairs, ScoredPairs]  # the merges, and the pairs left apart


@dataclass(frozen=True)
class Round:
    """All that the tasks of one round share."""

    corpus: Corpus
    cannot_link: CannotLink
    scorer: Scorer
    labels: Ints  # each mention's profile as the round begins
    threshold: float  # the log-odds that a merge needs
    number: int = 0
    outside: CoauthorIndex | None = None  # the coauthors, where the corpus is only a shard
    is_query: Mask | None = None  # by mention: whether its profile seeks a match; None for all
    reasons: bool = True  # whether the merges keep what explains them

    @lazy
    def resolved(self) -> CoauthorIndex:
        return self.outside or self.corpus.coauthors.resolved(self.labels)


class Batch(NamedTuple):
    """The mentions of whole blocks; or else of the profiles that bear some similar forms."""

    mentions: Ints
    similar: FormPairs | None = None


Mapper = Callable[[Round, list[Batch]], Iterable[RoundResult]]


def run_round(state: Round, batch: Batch) -> RoundResult:
    profiles = group(state.corpus, state.resolved, state.labels, batch.mentions)
    if batch.similar is not None:
        return _score_and_link(state, profiles, cross_block.across(profiles, batch.similar))
    profiles = profiles.contested()
    if not len(profiles.size):
        return join([]), join([])
    usual, alone = _CANDIDATES[min(state.number, len(_CANDIDATES) - 1)]
    most = np.where(profiles.coauthor_blocks.sizes, usual, alone)
    is_query = None if state.is_query is None else state.is_query[profiles.first]
    return _score_and_link(state, profiles, candidates(profiles, most, is_query))


def map_serially(state: Round, batches: list[Batch]) -> Iterable[RoundResult]:
    return map(partial(run_round, state), batches)


def _score_and_link(state: Round, profiles: Profiles, pairs: Pairs) -> RoundResult:
    cannot_link = state.cannot_link
    pairs = pairs.where(~(cannot_link.hard.clash(profiles, pairs) | names_clash(profiles, pairs)))
    if not len(pairs.large):
        return join([]), join([])
    features = compute_features(profiles, pairs, state.number)
    scored = score_pairs(profiles, pairs, state.scorer, features)
    # Pairs that only identifiers part are scored all the same, since identifiers can be wrong.
    disputed = np.zeros(len(pairs.large), bool)
    if cannot_link.hard is not cannot_link:
        disputed = cannot_link.disagree(profiles, pairs)
    logits = np.where(disputed, -np.inf, scored.logit)
    discount = THRESHOLD_DISCOUNT * only_names(profiles, pairs, features)
    threshold = (state.threshold - discount).astype(np.float32)
    scored.details["lenient"] = (discount > 0) * (logits <= state.threshold) * np.float32(1)
    merged = link(profiles, cannot_link, pairs, logits, threshold)
    unmerged = replace(scored, details={"disputed": disputed, "margin": logits - threshold})
    floor = REVIEW_FLOOR - np.log(profiles.size[pairs.small])
    if not state.reasons:  # revisiting needs this one
        scored = replace(scored, details={"shared": scored.details["shared"].astype("f2")})
    return scored.where(merged), unmerged.where(scored.logit > floor)


def only_names(profiles: Profiles, pairs: Pairs, features: Evidence) -> Mask:
    """Equal names with no coauthors or text to compare, which need less than the threshold.

    Each such merge may be less likely than not, but a heap of one-paper authors is further from
    the truth. That is a matter of costs, not of evidence, so no model can learn it.
    """
    no_evidence = np.isnan(features["graph"]["shared"]) & np.isnan(features["text"]["word_cosine"])
    # One fuller spelling among many must not make two names unequal.
    mostly = features["names"]["form_cosine"] > _MOSTLY_EQUAL
    return no_evidence & (mostly | np.equal(*map(profiles.canonical.take, pairs)))


def merge_within_blocks(
    problem: Instance,
    scorer: Scorer,
    threshold: float = 0.0,
    mapper: Mapper = map_serially,
    final: bool = False,
    progress: Progress = silent,
    prune: bool = False,
) -> History:
    """The rounds inside the blocks, which fall to `threshold`.

    A `final` run, unlike those of training and recalibration, prunes and revisits its merges.
    """
    history, unmerged = History(problem.labels, problem.labels), join([])
    corpus, cannot_link = problem.corpus, problem.cannot_link
    schedule = Schedule(corpus, problem.labels, problem.mentions, prune or final)

    def trial(labels: Ints, is_query: Mask) -> ScoredPairs:
        state = Round(corpus, cannot_link, scorer, labels, threshold, _LAST, None, is_query, False)
        batches = list(map(Batch, schedule.batches_around(is_query)))
        return _mapped(mapper, state, batches, lambda _: _report(progress, REVISITING_ROUND, 0))[1]

    for number, offset in enumerate(ROUND_OFFSETS):
        (report := partial(_report, progress, number))(0)
        if final and number == REVISITING_ROUND:
            problem.set_aside(history, schedule, unmerged)
            before = history.labels
            freed = history.undo(revisiting.misplaced(history, trial))
            schedule.reopen(history.labels[marked(before[freed], len(before))[before]])
            del before
        batches = list(map(Batch, schedule.begin(number, history.labels)))
        problem.set_aside(history, schedule, unmerged)
        labels = history.labels
        state = Round(corpus, cannot_link, scorer, labels, threshold + offset, number)
        state = replace(state, is_query=schedule.is_query, reasons=problem.reasons)
        merges, rescored = _mapped(mapper, state, batches, report)
        del state, batches
        history.record(merges)
        stale = (schedule.is_active & schedule.is_query)[unmerged.small]
        unmerged = join([unmerged.where(~stale), rescored])
        schedule.end(number, labels, rescored, history.labels[merges.small])
        del labels, merges, rescored, stale
    history.open.append(unmerged)
    return history


def merge_across_blocks(
    problem: Instance,
    scorer: Scorer,
    threshold: float,
    history: History,
    known: FormPairs,
    mapper: Mapper = map_serially,
    progress: Progress = silent,
) -> None:
    """The rounds for similar names of different blocks."""
    corpus, unmerged = problem.corpus, join([])
    for number, offset in enumerate(_CROSS_OFFSETS, len(ROUND_OFFSETS)):
        problem.set_aside(history)
        labels = history.labels
        batches = list(starmap(Batch, cross_block.batches(corpus, labels, problem.mentions, known)))
        state = Round(corpus, problem.cannot_link, scorer, labels, threshold + offset, _LAST)
        state = replace(state, reasons=problem.reasons)
        merges, unmerged = _mapped(mapper, state, batches, partial(_report, progress, number))
        history.record(_reconciled(state, merges) if len(batches) > 1 else merges)
        if not offset and not len(merges.logit):
            break
    history.open.append(unmerged)


def _reconciled(state: Round, merges: ScoredPairs) -> ScoredPairs:
    """Link again the merges of batches that share profiles, since together they may clash."""
    if not len(merges.logit):
        return merges
    labels = state.labels
    involved = marked(np.concatenate([merges.large, merges.small]), len(labels))[labels]
    profiles = group(state.corpus, state.resolved, labels, np.flatnonzero(involved))
    order = np.argsort(profiles.first)
    ends = (np.searchsorted(profiles.first[order], side) for side in (merges.large, merges.small))
    pairs = Pairs(*(order[side].astype(np.int32) for side in ends))
    least = np.full(len(merges.logit), -np.inf)
    return merges.where(link(profiles, state.cannot_link, pairs, merges.logit, least))


def _mapped(
    mapper: Mapper, state: Round, batches: list[Batch], report: Callable[[float], None]
) -> RoundResult:
    results = []
    for result in mapper(state, batches):
        results.append(result)
        report(len(results) / len(batches))
    return join([result[0] for result in results]), join([result[1] for result in results])


def _report(progress: Progress, number: int, share: float) -> None:
    progress("resolving", number * PARTS + int(share * (PARTS - 1)), STEPS)
