"""Run pairs of profiles down a cascade, and merge those that come through."""

from collections.abc import Sequence
from enum import IntEnum
from functools import partial

import numpy as np

from graphres.methods.cascade.measures import MEASURES, Entities
from graphres.methods.cascade.rules import Aggregator, Step, Weak
from graphres.methods.common.blocking import Blocks
from graphres.methods.common.fields import Fields
from graphres.methods.common.merging import Merger
from graphres.sparse.arrays import Floats, Ints, best_of, distinct
from graphres.sparse.bags import Pairs

_CHUNK = 500_000
_PASSES = 30  # of one aggregator; a handful is usual


class StepOutcome(IntEnum):
    """In rising order of rank: a step's outcome is the highest of its classifiers'."""

    MISSING_PASS = 0  # no opinion
    MISSING_BLOCK = 1
    BLOCK = 2
    PASS = 3
    HIT = 4


def decide(weak: Weak, values: Floats) -> Ints:
    reached = StepOutcome.HIT if weak.hit else StepOutcome.PASS
    short = StepOutcome.BLOCK if weak.blocking else StepOutcome.MISSING_PASS
    missing = StepOutcome.MISSING_PASS if weak.missing == "pass" else StepOutcome.MISSING_BLOCK
    outcomes = np.where(values >= weak.threshold - 1e-6, np.int8(reached), np.int8(short))
    outcomes[np.isnan(values)] = missing
    return outcomes


def sift(entities: Entities, pairs: Pairs, steps: Sequence[Step]) -> tuple[Ints, Floats]:
    """The pairs that come through, and by how much they cleared the thresholds in all.

    A step measures only the pairs that are still undecided, which is what makes a cascade fast.
    """
    margin = np.zeros(len(pairs.large), np.float32)
    left = np.arange(len(margin))
    hits = []
    for step in steps:
        outcome = np.zeros(len(left), np.int8)
        alive = pairs.where(left)
        for weak in step:
            values = MEASURES[weak.measure].of(entities, alive)
            outcome = np.maximum(outcome, decide(weak, values))
            margin[left] += np.fmax(values - weak.threshold, 0)
        hits.append(left[outcome == StepOutcome.HIT])
        left = left[(outcome == StepOutcome.PASS) | (outcome == StepOutcome.MISSING_PASS)]
    through = np.sort(np.concatenate([left, *hits]))
    return through, margin[through]


def eligible(entities: Entities, kind: str) -> Pairs:
    pairs = entities.pairs
    return pairs.where(entities.profiles.size[pairs.small] == 1) if kind == "entity" else pairs


def aggregate(
    merger: Merger, fields: Fields, blocks: Blocks, batch: Ints, rule: Aggregator, title: str
) -> None:
    """Each profile joins its best match, and the pooled profiles try again until none does."""
    for _ in range(_PASSES):
        entities = Entities(fields, blocks, merger.labels, batch)
        pairs = eligible(entities, rule.kind)
        profiles = entities.profiles
        parts: list[tuple[Ints, Floats]] = [(np.zeros(0, np.int64), np.zeros(0, np.float32))]
        for start in range(0, len(pairs.large), _CHUNK):
            part = Pairs(*(side[start : start + _CHUNK] for side in pairs))
            through, margin = sift(entities, part, rule.steps)
            free = merger.allows(profiles, part.where(through))
            parts.append((through[free] + start, margin[free]))
        through, margin = map(np.concatenate, zip(*parts, strict=True))
        pairs = pairs.where(through)
        # Of equal matches the larger profile wins, and of equal profiles the first.
        margin = margin + 1e-3 * np.log(profiles.size[pairs.large])
        best = best_of(pairs.small, margin, len(profiles.size))
        best = distinct(best[best >= 0])
        best = best[np.argsort(-margin[best], kind="stable")]
        pairs = pairs.where(best)
        before = len(merger)
        measured = {
            weak.measure: MEASURES[weak.measure].of(entities, pairs).tolist()
            for step in rule.steps
            for weak in step
        }
        proba = np.full(len(best), rule.probability)
        reason = partial(_reason, title, rule.steps, measured)
        merger.offer_all(merger.witnesses(profiles, pairs), proba, reason)
        if len(merger) == before:
            break


def _reason(title: str, steps: Sequence[Step], measured: dict[str, list[float]], k: int) -> str:
    reached = {
        weak.measure: f"{weak.measure} {measured[weak.measure][k]:.2f} ≥ {weak.threshold:.2f}"
        for step in steps
        for weak in step
        if measured[weak.measure][k] >= weak.threshold - 1e-6
    }
    return f"{title}: {', '.join(reached.values()) or 'no step blocked'}"
