"""Learn a cascade: a particle swarm finds a step's thresholds, and a set cover its classifiers.

Each aggregator is fitted to the pairs of profiles that the earlier ones leave.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from graphres.methods.cascade import aggregating, rules
from graphres.methods.cascade.measures import MEASURES, Entities
from graphres.methods.cascade.rules import Aggregator, Step, Weak
from graphres.methods.catalogue import Choice
from graphres.methods.common import blocking, sampling
from graphres.methods.common.blocking import Blocks
from graphres.methods.common.merging import Merger
from graphres.methods.protocol import MethodContext
from graphres.sparse.arrays import Floats, Ints, Mask

# Public labelled collections hold no references, so these steps are fixed, after the thesis.
_OPENING: tuple[Step, ...] = (
    (Weak("surname", 0.88, missing="pass"),),
    (
        Weak("citation", 1.0, hit=True, blocking=False, missing="pass"),
        Weak("references", 0.4, hit=True, blocking=False, missing="pass"),
    ),
)
_STRICT = Aggregator("recursive", 0.99, (*_OPENING, (Weak("rare coauthors", 0.6),)))
_LEARNT = [name for name in MEASURES if name not in ("surname", "references", "citation")]
_COSTS = np.array([MEASURES[name].cost for name in _LEARNT])
# Each aggregator's kind, and what a missed merge costs against a wrong one in its last step.
_PLAN = (("entity", 0.1), ("recursive", 0.3), ("recursive", 1.0))
_LENIENCE = (6, 1)  # of each step, times that: a later step can still stop what an early one passes
_PARTICLES = 40
_FLIGHTS = 60  # steps of the swarm
_PAIRS = 4000  # of each kind from a collection
_COVERED = 0.97  # of a step's true matches: the rest are not worth another classifier


@dataclass
class LabelledBlocks:
    context: MethodContext
    blocks: Blocks
    person: Ints


@dataclass
class _Examples:
    values: Floats  # by measure and pair; -1 if missing
    same: Mask
    weight: Floats

    @staticmethod
    def join(parts: Sequence["_Examples"]) -> "_Examples":
        return _Examples(
            values=np.concatenate([part.values for part in parts], axis=1),
            same=np.concatenate([part.same for part in parts]),
            weight=np.concatenate([part.weight for part in parts]),
        )

    def where(self, keep: Mask) -> "_Examples":
        return _Examples(self.values[:, keep], self.same[keep], self.weight[keep])


def collect_examples(context: MethodContext, person: Ints) -> LabelledBlocks:
    corpus = context.problem.corpus
    kind = context.choice.option("blocking")
    mentions = sampling.some_blocks(blocking.block(corpus, context.problem.mentions, kind), person)
    return LabelledBlocks(context, blocking.block(corpus, mentions, kind), person)


def fit_model(sets: Sequence[LabelledBlocks], choice: Choice, names: Sequence[str]) -> str:
    random = np.random.default_rng(0)
    cases = [(one, Merger(one.context.problem)) for one in sets]
    cascade = [_STRICT]
    for kind, miss in _PLAN:
        for one, merger in cases:
            fields = one.context.fields
            aggregating.aggregate(merger, fields, one.blocks, one.blocks.mentions, cascade[-1], "")
        examples = _Examples.join([_observe(one, merger, kind, random) for one, merger in cases])
        if aggregator := _fit(examples, kind, miss, random):
            cascade.append(aggregator)
    return rules.dumps(cascade, names)


def _observe(
    training_set: LabelledBlocks, merger: Merger, kind: str, random: np.random.Generator
) -> _Examples:
    fields = training_set.context.fields
    blocks = training_set.blocks
    entities = Entities(fields, blocks, merger.labels, blocks.mentions)
    pairs = aggregating.eligible(entities, kind)
    profiles = entities.profiles
    pairs = pairs.where(aggregating.sift(entities, pairs, _OPENING)[0])
    pairs = pairs.where(merger.allows(profiles, pairs))
    groups = np.split(training_set.person[profiles.members], profiles.starts[1:-1])
    person = np.array([np.bincount(group, minlength=1).argmax() for group in groups])
    same = person[pairs.large] == person[pairs.small]
    # A profile needs only one right match, while any wrong one may mislead it.
    options = np.bincount(pairs.small * 2 + same)[pairs.small * 2 + same]
    weight = profiles.size[pairs.small] / np.where(same, options, np.sqrt(options))
    share = np.minimum(_PAIRS / np.maximum(np.bincount(same, minlength=2), 1), 1)[same.astype(int)]
    kept = random.random(len(same)) < share
    values = np.array([MEASURES[name].of(entities, pairs.where(kept)) for name in _LEARNT], "f4")
    weight = (weight / share)[kept] / max(len(blocks.mentions), 1)
    return _Examples(np.fmax(values, -1), same[kept], weight)


def _fit(
    examples: _Examples, kind: str, miss: float, random: np.random.Generator
) -> Aggregator | None:
    steps = []
    for lenience in _LENIENCE:
        # The thesis's FUNC 2, less its constant parts: what passing a pair costs or saves.
        loss = examples.weight * np.where(examples.same, -miss * lenience, 1)
        thresholds = swarm(examples.values, loss, random)
        passes = examples.values >= thresholds[:, None]
        chosen = cover(passes, examples.same, examples.weight, _COSTS)
        if not chosen.any():
            return None
        through = np.logical_or.reduce(passes[chosen])
        if not through.all():
            order = sorted(np.flatnonzero(chosen), key=_COSTS.item)
            steps.append(tuple(Weak(_LEARNT[k], float(thresholds[k])) for k in order))
        examples = examples.where(through)
    precision = np.average(examples.same, weights=examples.weight)
    steps.sort(key=lambda step: sum(MEASURES[weak.measure].cost for weak in step))
    return Aggregator(kind, round(float(precision), 2), (*_OPENING, *steps)) if steps else None


def swarm(values: Floats, loss: Floats, random: np.random.Generator) -> Floats:
    """Thresholds that minimise the loss of the pairs that reach any. None reaches one above 1."""

    def costs(positions: Floats) -> Floats:
        return np.array(
            [(values >= at[:, None]).any(axis=0) @ loss for at in positions.round(2).astype("f4")]
        )

    position = random.uniform(0.01, 1.5, (_PARTICLES, len(values)))
    velocity = np.zeros_like(position)
    best = position.copy()  # by particle: the best position that it has had
    least = costs(position)  # and the cost there
    for _ in range(_FLIGHTS):
        cognitive, social = random.random((2, *position.shape))
        pull = cognitive * (best - position) + social * (best[least.argmin()] - position)
        velocity = 0.73 * velocity + 1.5 * pull
        position = np.clip(position + velocity, 0.01, 1.1)
        cost = costs(position)
        better = cost < least
        best[better] = position[better]
        least[better] = cost[better]
    return best[least.argmin()].round(2)


def cover(passes: Mask, same: Mask, weight: Floats, cost: Ints) -> Mask:
    """The cheapest classifiers that between them pass the true matches, by integer programming."""
    count = len(passes)
    passed = same & passes.any(axis=0)
    if not passed.any():
        return np.zeros(count, bool)
    kinds, kind = np.unique(passes[:, passed].T, axis=0, return_inverse=True)
    mass = np.bincount(kind, weight[passed]) / weight[passed].sum()
    right = passes @ (weight * same)
    wrong = passes @ (weight * ~same)
    price = cost * (1 + wrong / (right + 1e-9))
    # Beside a variable for each classifier stands one for each kind of match: is it covered?
    covered = LinearConstraint(np.c_[kinds, -np.eye(len(kinds))], lb=0)
    most = LinearConstraint(np.r_[np.zeros(count), mass], lb=_COVERED)
    costs = np.r_[np.minimum(price, 1e4), np.zeros(len(kinds))]
    result = milp(costs, constraints=[covered, most], integrality=costs > 0, bounds=Bounds(0, 1))
    return result.x[:count] > 0.5
