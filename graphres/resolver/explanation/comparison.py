"""Compare profiles with known authors: the computation behind explanations, questions and matches.

It uses the candidates, the features and the scorer of a run's last rounds.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.ensemble.feature_spec import EXPERTS, flat
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import Profiles
from graphres.resolver import pipeline, rounds
from graphres.resolver.adaptation.corrections import scorer_for
from graphres.resolver.constraints.cannot_link import CannotLink, cannot_links
from graphres.resolver.constraints.must_link import APART, shared_identifier
from graphres.resolver.constraints.sets import ConstrainedSets
from graphres.resolver.explanation import phrases, reasons, rivals, sides, waterfall
from graphres.resolver.explanation.known import UNRESOLVED, KnownAuthors
from graphres.resolver.explanation.rivals import Query, Weighed
from graphres.resolver.explanation.sides import CoauthorPair, Side
from graphres.resolver.protocol import Constraints, Settings
from graphres.resolver.scoring import Ensemble, Scorer, compute_features
from graphres.sparse.arrays import Floats, distinct
from graphres.workers import blas

_DECIMALS = 4  # of log-odds; further ones depend on which pairs were scored together


@dataclass
class Comparison:
    """The evidence on whether two profiles are one person."""

    author: str | None  # the id of the second, if it is one of a query's namesakes
    probability: float
    constraint: str | None  # what keeps them apart whatever the evidence, in words
    rule: str | None  # and what joins them
    scores: dict[str, float]  # each expert's probability
    waterfall: dict[str, float]  # log-odds: "prior", then each part; they sum to the whole
    reasons: tuple[str, ...]  # for one person
    against: tuple[str, ...]
    shared: tuple[CoauthorPair, ...]
    unlike: frozenset[str]  # of "subject", "year", "coauthors" and "place"

    @property
    def coauthors(self) -> list[str]:
        return [coauthor.name for coauthor in self.shared if coauthor.is_one_author]


class _Figures(NamedTuple):
    """What the model made of one pair."""

    waterfall: dict[str, float]
    experts: dict[str, float]  # log-odds
    features: Mapping[str, float]  # NaN for any that the pair lacks


def compare(
    known: KnownAuthors, queries: Sequence[Query], settings: Settings, top: int = 1
) -> list[list[Comparison]]:
    """For each query its one comparison, or those with its `top` likeliest authors, best first."""
    model = pipeline.ensemble(settings)
    scorer = scorer_for(known.corpus, model, known.claims)
    threshold = pipeline.threshold(settings.strictness)
    results: list[list[Comparison]] = [[] for _ in queries]
    for group in rivals.independent(known, queries):
        together = [queries[number] for number in group]
        weighed = rivals.choose(known, together, top)
        if not len(weighed.query):
            continue
        compared = distinct(weighed.profiles.members)
        cannot_link = cannot_links(known.corpus, Constraints(claims=known.claims), compared)
        with blas.one_thread():
            scored = _Scored(weighed, model, scorer, threshold)
        for place, number in enumerate(group):
            query = queries[number]
            own = Side(known.corpus, query.mentions)
            comparisons = [
                _comparison(known, query, own, weighed, pair, scored.figures(pair), cannot_link)
                for pair in _reported(weighed, scored.logit, place, query, top)
            ]
            comparisons.sort(key=lambda each: (each.constraint is not None, -each.probability))
            results[number] = comparisons[:top]
    return results


def _reported(weighed: Weighed, logit: Floats, place: int, query: Query, top: int) -> list[int]:
    """The pairs of a query that may be among its results. Only those are put into words."""
    pairs = np.flatnonzero(weighed.query == place)
    author = weighed.author[weighed.candidate[pairs]]
    if query.other is not None:
        return list(pairs[author == UNRESOLVED].tolist())
    best = np.argsort(-logit[pairs], kind="stable")[:top]
    return list(distinct(np.r_[pairs[best], pairs[np.isin(author, query.linked)]]).tolist())


class _Scored:
    """The figures of all the pairs that were weighed together."""

    def __init__(self, weighed: Weighed, model: Ensemble, scorer: Scorer, threshold: float) -> None:
        profiles = weighed.profiles
        pairs = weighed.pairs
        features = compute_features(profiles, pairs)
        scores = scorer(profiles, pairs, features)
        parts, inputs = waterfall.waterfall(model.model, features, pairs)
        parts["prior"] += scores.fused - sum(parts.values())  # a correction, or another fusion
        short = threshold - scores.fused
        is_lenient = rounds.only_names(profiles, pairs, features)
        is_lenient &= (short >= 0) & (short < rounds.THRESHOLD_DISCOUNT)
        quoted = flat(features) | {
            "margin": inputs["first_stage_margin"],
            "rivals": np.bincount(np.concatenate(pairs))[pairs.small] - np.float32(1),
            "lenient": is_lenient.astype(np.float32),
        }
        self.logit = scores.fused
        self._parts = _Table(parts)
        self._experts = _Table({expert: scores.experts[expert] for expert in EXPERTS})
        self._features = _Table(quoted)

    def figures(self, pair: int) -> _Figures:
        features = defaultdict(lambda: math.nan, self._features.row(pair))
        return _Figures(self._parts.row(pair), self._experts.row(pair), features)


class _Table:
    def __init__(self, columns: Mapping[str, Floats]) -> None:
        self._names = list(columns)
        self._values = np.array(list(columns.values()), np.float64).round(_DECIMALS)

    def row(self, number: int) -> dict[str, float]:
        return dict(zip(self._names, self._values[:, number].tolist(), strict=True))


def _comparison(
    known: KnownAuthors,
    query: Query,
    own: Side,
    weighed: Weighed,
    pair: int,
    figures: _Figures,
    cannot_link: CannotLink,
) -> Comparison:
    corpus = known.corpus
    candidate = weighed.candidate.item(pair)
    other = Side(corpus, weighed.profiles.mentions(candidate))
    both = sides.between(known, other, own) if query.is_second else sides.between(known, own, other)
    parts = figures.waterfall
    in_favour, against = reasons.in_words(both, figures.features, parts)
    if abs(parts["rivals"]) < reasons.NEGLIGIBLE:
        parts["prior"] += parts.pop("rivals")

    apart = _constraint(weighed.profiles, cannot_link, weighed.seeker.item(pair), candidate)
    rule = phrases.ONLY_NAMES if figures.features["lenient"] and not apart else None
    if identifier := shared_identifier(corpus, own.numbers, other.numbers):
        trust, rule = identifier
        parts["identifier"] = max(pipeline.threshold(trust) - sum(parts.values()), 0)
        in_favour = (rule, *in_favour)
        if apart == APART["names"]:
            apart = None
    author = weighed.author.item(candidate)
    return Comparison(
        author=None if author == UNRESOLVED else known.ids[author],
        probability=_probability(sum(parts.values())),
        constraint=apart,
        rule=rule,
        scores={k: _probability(v) for k, v in figures.experts.items() if not math.isnan(v)},
        waterfall=parts,
        reasons=in_favour,
        against=against,
        shared=tuple(both.shared),
        unlike=reasons.unlike(both, figures.features, parts),
    )


def _probability(logit: float) -> float:
    return (1 + math.tanh(logit / 2)) / 2


def _constraint(profiles: Profiles, cannot_link: CannotLink, a: int, b: int) -> str | None:
    sets = ConstrainedSets(profiles.corpus, cannot_link, profiles.mentions)
    kinds = sets.conflicts(a, b)
    if sets.names_clash(a, b) or not any(_like_names(profiles.corpus, profiles, a, b)):
        kinds.add("names")
    return next((words for kind, words in APART.items() if kind in kinds), None)


def _like_names(corpus: Corpus, profiles: Profiles, a: int, b: int) -> Iterator[bool]:
    theirs = list(corpus.forms.names.pick(profiles.forms.row(b)))
    for name in corpus.forms.names.pick(profiles.forms.row(a)):
        yield from (names.alike(name, other) for other in theirs)
