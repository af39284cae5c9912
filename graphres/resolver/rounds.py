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
from graphres.progress import Progress, silent
from graphres.resolver.blocking import cross_block
from graphres.resolver.blocking.candidates import candidates
from graphres.resolver.blocking.cross_block import FormPairs
from graphres.resolver.clustering import link
from graphres.resolver.constraints.cannot_link import CannotLink, names_clash
from graphres.resolver.history import History, ScoredPairs, join
from graphres.resolver.problem import Instance
from graphres.resolver.schedule import ROUND_OFFSETS, Schedule
from graphres.resolver.scoring import Scorer, compute_features, score_pairs
from graphres.sparse.arrays import Ints, Mask, marked
from graphres.sparse.bags import Pairs
from graphres.sparse.lazy import lazy

PARTS = 100  # steps of progress in one round
_CROSS_OFFSETS = (1.5, 0.0, 0.0)  # as `ROUND_OFFSETS`, for the rounds across blocks
_CROSS_NUMBER = len(ROUND_OFFSETS) + 1  # the `Round.number` that all of those have
STEPS = (len(ROUND_OFFSETS) + len(_CROSS_OFFSETS)) * PARTS
# How many candidates a profile gets, by round; the last figure holds from then on.
FINAL_CANDIDATES = 12
_CANDIDATES = (2, 5, FINAL_CANDIDATES)
_CANDIDATES_WITHOUT_COAUTHORS = (6, 8, FINAL_CANDIDATES)  # there is less to choose them by
REVIEW_FLOOR = -4.5  # log-odds down to which a pair is remembered for review; less if it is large
THRESHOLD_DISCOUNT = 2.5  # log-odds, for the pairs of `only_names`
_MOSTLY_EQUAL = 0.7  # the cosine of two profiles' spellings


class RoundResult(NamedTuple):
    merges: ScoredPairs
    unmerged: ScoredPairs  # the likelier of the pairs that stay apart


_NOTHING = RoundResult(join([]), join([]))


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


class MentionBatch(NamedTuple):
    """Mentions that are scored together: whole blocks, or else the bearers of similar forms."""

    mentions: Ints
    similar: FormPairs | None = None  # only in a round across blocks


Mapper = Callable[[Round, list[MentionBatch]], Iterable[RoundResult]]


def run_round(state: Round, batch: MentionBatch) -> RoundResult:
    """Choose the candidates of one batch, score them, and pick the merges."""
    profiles = group(state.corpus, state.resolved, state.labels, batch.mentions)
    if batch.similar is not None:
        return _score_and_link(state, profiles, cross_block.across(profiles, batch.similar))
    profiles = profiles.contested()
    if not len(profiles.size):
        return _NOTHING
    stage = min(state.number, len(_CANDIDATES) - 1)
    has_coauthors = profiles.coauthor_blocks.sizes > 0
    most = np.where(has_coauthors, _CANDIDATES[stage], _CANDIDATES_WITHOUT_COAUTHORS[stage])
    is_query = None if state.is_query is None else state.is_query[profiles.first]
    return _score_and_link(state, profiles, candidates(profiles, most, is_query))


def map_serially(state: Round, batches: list[MentionBatch]) -> Iterable[RoundResult]:
    return map(partial(run_round, state), batches)


def _score_and_link(state: Round, profiles: Profiles, pairs: Pairs) -> RoundResult:
    cannot_link = state.cannot_link
    pairs = pairs.where(~(cannot_link.hard.clash(profiles, pairs) | names_clash(profiles, pairs)))
    if not len(pairs.large):
        return _NOTHING
    features = compute_features(profiles, pairs, state.number)
    scored = score_pairs(profiles, pairs, state.scorer, features)
    # Pairs that only identifiers part are scored all the same, since identifiers can be wrong.
    disputed = np.zeros(len(pairs.large), bool)
    if cannot_link.hard is not cannot_link:
        disputed = cannot_link.disagree(profiles, pairs)
    logits = np.where(disputed, -np.inf, scored.logit)
    discount = THRESHOLD_DISCOUNT * only_names(profiles, pairs, features)
    threshold = (state.threshold - discount).astype(np.float32)
    needs_discount = (discount > 0) & (logits <= state.threshold)
    scored.details["lenient"] = needs_discount.astype(np.float32)
    merged = link(profiles, cannot_link, pairs, logits, threshold)
    unmerged = replace(scored, details={"disputed": disputed, "margin": logits - threshold})
    floor = REVIEW_FLOOR - np.log(profiles.size[pairs.small])
    if not state.reasons:
        scored = replace(scored, details={})
    return RoundResult(scored.where(merged), unmerged.where(scored.logit > floor))


def only_names(profiles: Profiles, pairs: Pairs, features: Evidence) -> Mask:
    """Equal names with no coauthors or text to compare, which need less than the threshold.

    Each such merge may be less likely than not, but a heap of one-paper authors is further from
    the truth. That is a matter of costs, not of evidence, so no model can learn it.
    """
    no_evidence = np.isnan(features["graph"]["shared"]) & np.isnan(features["text"]["word_cosine"])
    # One fuller spelling among many must not make two names unequal.
    mostly_equal = features["names"]["form_cosine"] > _MOSTLY_EQUAL
    equal = profiles.canonical[pairs.large] == profiles.canonical[pairs.small]
    return no_evidence & (mostly_equal | equal)


def merge_within_blocks(
    problem: Instance,
    scorer: Scorer,
    threshold: float = 0.0,
    mapper: Mapper = map_serially,
    prune: bool = False,
    progress: Progress = silent,
) -> History:
    """Run the rounds inside the blocks, at thresholds that fall to `threshold`.

    With `prune`, a profile that was far from any match sits out until the threshold is final.
    Training and recalibration want those pairs as examples, so they do not prune.
    """
    history = History(start=problem.labels, labels=problem.labels)
    schedule = Schedule(problem.corpus, problem.labels, problem.mentions, prune)
    unmerged = join([])
    for number, offset in enumerate(ROUND_OFFSETS):
        _report(progress, number, 0)
        plan = schedule.begin(number, history.labels)
        state = _round(problem, scorer, history.labels, threshold + offset, number, plan.is_query)
        batches = [MentionBatch(mentions) for mentions in plan.batches]
        result = _run_batches(mapper, state, batches, partial(_report, progress, number))
        labels_before = history.labels
        del state  # it holds arrays as long as the corpus, and recording makes more
        history.record(result.merges)
        outdated = plan.is_rescored[unmerged.small]
        unmerged = join([unmerged.where(~outdated), result.unmerged])
        grown = history.labels[result.merges.small]
        schedule.end(number, labels_before, result.unmerged, grown)
        del plan, batches, result, labels_before, outdated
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
    """Add to a history the rounds for the `known` similar names of different blocks."""
    unmerged = join([])
    for number, offset in enumerate(_CROSS_OFFSETS, len(ROUND_OFFSETS)):
        parts = cross_block.batches(problem.corpus, history.labels, problem.mentions, known)
        batches = list(starmap(MentionBatch, parts))
        state = _round(problem, scorer, history.labels, threshold + offset, _CROSS_NUMBER)
        merges, unmerged = _run_batches(mapper, state, batches, partial(_report, progress, number))
        history.record(_reconciled(state, merges) if len(batches) > 1 else merges)
        if not offset and not len(merges.logit):
            break
    history.open.append(unmerged)


def _round(
    problem: Instance,
    scorer: Scorer,
    labels: Ints,
    threshold: float,
    number: int,
    is_query: Mask | None = None,
) -> Round:
    return Round(
        corpus=problem.corpus,
        cannot_link=problem.cannot_link,
        scorer=scorer,
        labels=labels,
        threshold=threshold,
        number=number,
        is_query=is_query,
        reasons=problem.reasons,
    )


def _reconciled(state: Round, merges: ScoredPairs) -> ScoredPairs:
    """Link again the merges of batches that share profiles, since together they may clash."""
    if not len(merges.logit):
        return merges
    labels = state.labels
    involved = marked(np.concatenate([merges.large, merges.small]), len(labels))[labels]
    profiles = group(state.corpus, state.resolved, labels, np.flatnonzero(involved))
    order = np.argsort(profiles.first).astype(np.int32)
    firsts = profiles.first[order]
    pairs = Pairs(
        large=order[np.searchsorted(firsts, merges.large)],
        small=order[np.searchsorted(firsts, merges.small)],
    )
    no_threshold = np.full(len(merges.logit), -np.inf)
    return merges.where(link(profiles, state.cannot_link, pairs, merges.logit, no_threshold))


def _run_batches(
    mapper: Mapper, state: Round, batches: list[MentionBatch], report: Callable[[float], None]
) -> RoundResult:
    """The results of all batches as one. `report` is told the share that is done."""
    merges = []
    unmerged = []
    for merged, left_apart in mapper(state, batches):
        merges.append(merged)
        unmerged.append(left_apart)
        report(len(merges) / len(batches))
    return RoundResult(join(merges), join(unmerged))


def _report(progress: Progress, number: int, share: float) -> None:
    progress("resolving", number * PARTS + int(share * (PARTS - 1)), STEPS)
