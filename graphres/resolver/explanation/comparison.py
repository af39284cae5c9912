"""Compare given profiles: the one computation behind explanations, questions and matches."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from graphres import names
from graphres.ensemble.feature_spec import EXPERTS, flat
from graphres.ensemble.logistic import sigmoid
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.corpus import encode
from graphres.evidence.encoding.statistics import load_statistics
from graphres.evidence.profiles import Profiles, gather
from graphres.records import Paper
from graphres.resolver import pipeline, rounds
from graphres.resolver.adaptation import answers, holdout
from graphres.resolver.constraints.cannot_link import cannot_links
from graphres.resolver.constraints.must_link import APART, shared_identifier
from graphres.resolver.constraints.sets import ConstrainedSets
from graphres.resolver.explanation import provenance, reasons, waterfall
from graphres.resolver.explanation.reasons import CoauthorPair
from graphres.resolver.problem import known
from graphres.resolver.protocol import Constraints, Settings
from graphres.resolver.scoring import compute_features, score_pairs
from graphres.sparse.arrays import Floats, offsets
from graphres.sparse.bags import Pairs

Pair = tuple[Sequence[str], Sequence[str]]
_RULED_OUT = (APART["paper"], APART["names"])  # a run never scores such pairs


@dataclass
class Comparison:
    """The evidence on whether two profiles are one person."""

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


def compare(
    papers: Sequence[Paper],
    pairs: Sequence[Pair],
    authors: Mapping[str, str],
    statistics: bytes,
    settings: Settings = Settings(),  # noqa: B008
    rivals: Sequence[Pair] = (),
    namesakes: Sequence[Sequence[str]] = (),
) -> list[Comparison]:
    """Score pairs of profiles, each given as mention ids. Pairs that share one are rivals.

    `rivals` are further pairs, and `namesakes` further profiles: they only set the scene. A
    profile that is a sample repeats mentions up to its true size.
    """
    if not pairs:
        return []
    corpus = encode(papers, load_statistics(statistics) if statistics else None)
    side, groups = terms.number(map(tuple, chain(*pairs, *rivals, namesakes)))
    members = np.array([corpus.index[mention] for group in groups for mention in group])
    labels = known(corpus, authors, np.zeros(len(corpus.paper), bool))
    starts = offsets(np.array([len(group) for group in groups]))
    profiles = gather(corpus, corpus.coauthors.resolved(labels), starts, members)
    a, b = side[: 2 * (len(pairs) + len(rivals))].reshape(-1, 2).T
    # The smaller of two chooses among rivals; of two equals, the one that has some.
    rank = np.lexsort((profiles.first, -np.bincount(side), profiles.size)).argsort()
    swap = rank[b] > rank[a]
    every = Pairs(np.where(swap, b, a), np.where(swap, a, b))

    apart = list(_constraints(profiles, every))
    allowed = np.array([constraint not in _RULED_OUT for constraint in apart])
    weighed: dict[int, tuple[dict[str, float], ...]] = {}
    # A pair that is ruled out is no rival to the others, but they are to it.
    for among in (np.flatnonzero(allowed), np.arange(len(allowed))):
        if wanted := [k for k in among.tolist() if k < len(pairs) and k not in weighed]:
            found = dict(
                zip(among.tolist(), _weigh(profiles, every.where(among), settings), strict=True)
            )
            weighed |= {k: found[k] for k in wanted}
    return [
        _comparison(profiles, (a[k], b[k]), authors, apart[k], *weighed[k])
        for k in range(len(pairs))
    ]


def _weigh(
    profiles: Profiles, pairs: Pairs, settings: Settings
) -> Iterator[tuple[dict[str, float], ...]]:
    """For each pair its waterfall, its experts' log-odds and its features."""
    scorer = pipeline.ensemble(settings)
    features = compute_features(profiles, pairs)
    corrected = answers.taught(profiles.corpus, holdout.with_initials(profiles.corpus, scorer))
    scored = score_pairs(profiles, pairs, corrected, features)
    parts, inputs = waterfall.waterfall(scorer.model, features, pairs)
    parts["prior"] += scored.logit - sum(parts.values())  # recalibration, or another fusion
    experts = {expert: scored.details[expert] for expert in EXPERTS}
    rivals = np.bincount(np.r_[pairs.large, pairs.small])[pairs.small] - np.float32(1)
    quoted = flat(features) | {"margin": inputs["first_stage_margin"], "rivals": rivals}
    short = pipeline.threshold(settings.strictness) - scored.logit
    lenient = rounds.only_names(profiles, pairs, features)
    lenient &= (short >= 0) & (short < rounds.THRESHOLD_DISCOUNT)
    quoted["lenient"] = lenient.astype(np.float32)
    return zip(*map(_rows, (parts, experts, quoted)), strict=True)


def _rows(columns: Mapping[str, Floats]) -> Iterator[dict[str, float]]:
    for row in np.array(list(columns.values()), np.float64).T.tolist():
        yield dict(zip(columns, row, strict=True))


def _comparison(
    profiles: Profiles,
    pair: tuple[int, int],
    authors: Mapping[str, str],
    apart: str | None,
    parts: dict[str, float],
    experts: Mapping[str, float],
    features: Mapping[str, float],
) -> Comparison:
    corpus = profiles.corpus
    rule = provenance.ONLY_NAMES if features["lenient"] and not apart else None
    mine, theirs = (np.unique(profiles.mentions(profile)) for profile in pair)
    sides = [
        [(corpus.papers[corpus.paper[m]], corpus.mentions[m]) for m in side.tolist()]
        for side in (mine, theirs)
    ]
    shared = reasons.shared_coauthors(sides, authors)
    quoted = defaultdict(lambda: math.nan, features)
    words = reasons.in_words(sides, shared, quoted, parts, corpus.statistics)
    if abs(parts["rivals"]) < reasons.NEGLIGIBLE:
        parts["prior"] += parts.pop("rivals")
    if identifier := shared_identifier(corpus, mine, theirs):
        trust, rule = identifier
        parts["identifier"] = max(pipeline.threshold(trust) - sum(parts.values()), 0)
        words, apart = ((rule, *words[0]), words[1]), None if apart == APART["names"] else apart
    scores = {name: _chance(logit) for name, logit in experts.items() if not math.isnan(logit)}
    probability, unlike = _chance(sum(parts.values())), reasons.unlike(sides, shared, quoted, parts)
    return Comparison(probability, apart, rule, scores, parts, *words, tuple(shared), unlike)


def _chance(logit: float) -> float:
    return float(sigmoid(np.array(logit)))


def _constraints(profiles: Profiles, pairs: Pairs) -> Iterator[str | None]:
    corpus = profiles.corpus
    sets = ConstrainedSets(corpus, cannot_links(corpus, Constraints()), profiles.mentions)
    for pair in zip(*pairs, strict=True):
        kinds = sets.conflicts(*pair)
        mine, theirs = ([corpus.forms.names[f] for f in profiles.forms.row(p)] for p in pair)
        alike = any(_is_alike(x, y) for x in mine for y in theirs)
        if sets.names_clash(*pair) or not alike:
            kinds.add("names")
        yield next((words for kind, words in APART.items() if kind in kinds), None)


def _is_alike(x: names.Name, y: names.Name) -> bool:
    """Whether a run would compare two names."""
    if names.block(x) == names.block(y) and names.compatible(x, y):
        return True
    return x == y or names.similarity(x, y) > 0
