"""Training examples: the pairs of profiles that the rounds themselves bring up."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from graphres.ensemble.feature_spec import EXPERTS, Evidence, flat
from graphres.ensemble.model import Scores
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import Profiles
from graphres.resolver import rounds
from graphres.resolver.adaptation import holdout, recalibration
from graphres.resolver.blocking.candidates import neighbourhood
from graphres.resolver.problem import constrain
from graphres.resolver.protocol import Constraints
from graphres.resolver.scoring import Scorer
from graphres.sparse.arrays import Floats, Ints, Mask, offsets
from graphres.sparse.bags import Bag, Pairs, bag, pool, shared
from graphres.training.collection import Collection


@dataclass
class Examples:
    """Pairs with their rivals. `same` is NaN for a pair that is there only as a rival."""

    evidence: Evidence
    large: Ints
    small: Ints
    same: Floats
    weight: Floats
    group: Ints  # pairs of one name in one round, which are kept or dropped together

    def mass(self) -> float:
        return float(self.weight[~np.isnan(self.same)].sum())

    def where(self, keep: Mask | Ints) -> "Examples":
        evidence = {
            family: {name: values[keep] for name, values in features.items()}
            for family, features in self.evidence.items()
        }
        pairs = self.large[keep], self.small[keep]
        return Examples(evidence, *pairs, self.same[keep], self.weight[keep], self.group[keep])


def combine(parts: Sequence[Examples]) -> Examples:
    evidence = {
        family: {name: np.concatenate([p.evidence[family][name] for p in parts]) for name in names}
        for family, names in parts[0].evidence.items()
    }
    shifts = offsets(np.array([np.r_[p.large, p.small].max(initial=0) + 1 for p in parts]))[:-1]
    return Examples(
        evidence,
        np.concatenate([p.large + shift for p, shift in zip(parts, shifts, strict=True)]),
        np.concatenate([p.small + shift for p, shift in zip(parts, shifts, strict=True)]),
        np.concatenate([p.same for p in parts]),
        np.concatenate([p.weight for p in parts]),
        np.concatenate([p.group + shift for p, shift in zip(parts, shifts, strict=True)]),
    )


def subsample(parts: Sequence[Examples], most: int) -> Examples:
    """About `most` of the pairs. Large groups go first, and those kept stand in for them."""
    whole = combine(parts)
    sizes = np.bincount(whole.group)
    probability = np.ones(len(sizes))
    while probability @ sizes > most:
        probability *= 1 - 0.1 * (sizes / sizes.max()) ** 0.25
    keep = np.random.default_rng(0).random(len(sizes)) < probability
    keep[np.argmax(probability * sizes)] = True
    whole.weight /= np.sqrt(probability[whole.group], dtype=np.float32)
    return whole.where(keep[whole.group])


def heuristic(profiles: Profiles, pairs: Pairs, evidence: Evidence) -> Scores:
    """A scorer for the rounds before there is any model."""
    feature = {name: np.nan_to_num(v) for name, v in flat(evidence).items()}
    logit = (
        0.8 * feature["name_rarity"] - 7 + 6 * feature["rare_shared"] + 2 * feature["three_hops"]
    )
    logit += 4 * feature["topic_cosine"] + 4 * feature["address_cover"] + 2 * feature["same_venue"]
    return Scores(logit, dict.fromkeys(EXPERTS, logit))


@dataclass
class _Recorder:
    """Scores as another scorer does, and keeps the labelled pairs."""

    scorer: Scorer
    people: Bag  # by mention: its person, if known
    rivals: tuple[Bag, Bag]  # by mention: the pairs known to differ in which it is first, second
    seen: list[Examples] = field(default_factory=list)

    def __call__(self, profiles: Profiles, pairs: Pairs, evidence: Evidence) -> Scores:
        people, first, second = (
            pool(source, profiles.starts, profiles.members)
            for source in (self.people, *self.rivals)
        )
        labelled = people.total_counts
        same = recalibration.agreement(people, pairs)
        same[shared(first, second, pairs) + shared(second, first, pairs) > 0] = 0
        known = ~np.isnan(same)
        if known.any():
            wanted = np.zeros(len(labelled), bool)
            wanted[pairs.large[known]] = wanted[pairs.small[known]] = True
            # A mistake costs as much as the smaller profile holds; a large block counts less.
            block_size = np.bincount(profiles.block, labelled)[profiles.block[pairs.small]]
            weight = np.maximum(labelled[pairs.small], 1) ** 0.75 / (block_size + 30) ** 0.4
            plain = {family: evidence[family] for family in evidence if family != "fixed_weight"}
            group = np.searchsorted(profiles.block, profiles.block[pairs.small])
            examples = Examples(plain, *pairs, same, weight.astype(np.float32), group)
            self.seen.append(examples.where(wanted[pairs.large] | wanted[pairs.small]))
        return self.scorer(profiles, pairs, evidence)


def record_pairs(collection: Collection, corpus: Corpus, scorer: Scorer) -> list[Examples]:
    """Resolve a collection with this scorer, and keep the labelled pairs of every round."""
    count = len(corpus.paper)

    def marked(mentions: Sequence[str], tokens: Ints) -> Bag:
        at = np.array([corpus.index.get(mention, -1) for mention in mentions], np.int64)
        return bag(at[at >= 0], tokens[at >= 0], count, len(tokens) + 1)

    people = holdout.people(corpus, collection.truth)
    first, second = (
        marked([pair[side] for pair in collection.differ], np.arange(len(collection.differ)))
        for side in (0, 1)
    )
    recorder = _Recorder(scorer, people, (first, second))
    # With nothing in focus no identifier is applied, so the pairs that it would merge are seen.
    problem = constrain(corpus, Constraints(), np.zeros(count, bool))
    problem.mentions = neighbourhood(corpus, people.owners())
    rounds.merge_within_blocks(problem, recorder)
    return recorder.seen
