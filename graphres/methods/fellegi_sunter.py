"""Probabilistic record linkage fitted by EM, on candidates from graph and topic blocking.

Dahlin, "Entity matching", FOI-R--3265--SE, 2011, sections 2.2, 3.1 and 6.2.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from graphres.methods.common import blocking
from graphres.methods.common.blocking import Blocks
from graphres.methods.common.fields import Fields, by_form, forename, jaro_winkler
from graphres.methods.common.merging import shifted
from graphres.methods.protocol import Arrays, MethodContext
from graphres.sparse.arrays import Floats, Ints, Mask
from graphres.sparse.bags import Pairs

MATCH = 0.9  # the probability from which a pair is a match
POSSIBLE = 0.3  # and from which it is one to review
_SAMPLE = 400_000  # pairs that EM sees
_PER_MENTION = 20  # of them: else the few largest blocks would be all that it knows
_PRIOR = 30  # imagined pairs of each class, which keep a small corpus at the starting values
_CHUNK = 200_000


class FieldComparison(NamedTuple):
    """A similarity is cut into three levels, and a fourth for missing."""

    name: str
    cuts: tuple[float, float]
    m: tuple[float, float, float]  # EM's starting values for matches
    u: tuple[float, float, float]


_SPELLING = (0.02, 0.03, 0.95), (0.3, 0.1, 0.6)
_SHARED = (0.4, 0.3, 0.3), (0.94, 0.05, 0.01)
_COMPARISONS = (
    FieldComparison("surname", (0.9, 0.999), *_SPELLING),
    FieldComparison("first name", (0.9, 0.999), *_SPELLING),
    FieldComparison("middle name", (0.5, 0.999), *_SPELLING),
    FieldComparison("coauthors", (0.01, 0.4), *_SHARED),
    FieldComparison("title", (0.05, 0.2), *_SHARED),
    FieldComparison("abstract", (0.1, 0.2), *_SHARED),
    FieldComparison("venue", (0.3, 0.8), *_SHARED),
    FieldComparison("affiliation", (0.3, 0.8), *_SHARED),
)
_WORDS = ("unlike", "near", "alike")  # by level
_MISSING = len(_WORDS)  # the last level
_SHAPE = (4,) * len(_COMPARISONS)


def similarities(fields: Fields, pairs: Pairs) -> dict[str, Floats]:
    corpus = fields.corpus

    def of_names(a: Ints, b: Ints) -> dict[str, Floats]:
        written = corpus.forms.names
        firsts = corpus.forms.firsts
        sides = a.tolist(), b.tolist()
        return {
            "surname": jaro_winkler(*([" ".join(written[f].surname) for f in s] for s in sides)),
            "first name": jaro_winkler(*([firsts[f] for f in side] for side in sides)),
            "middle name": jaro_winkler(forename(corpus, a, 1), forename(corpus, b, 1)),
        }

    return by_form(corpus, pairs, of_names) | {
        "coauthors": fields.coauthors.cosine(pairs),
        "title": fields.words("title").cosine(pairs),
        "abstract": fields.words("abstract").cosine(pairs),
        "venue": fields.grams("venue", (3,)).cosine(pairs),
        "affiliation": fields.spellings("affiliation").soft_cosine(pairs),
    }


def patterns(fields: Fields, pairs: Pairs) -> Ints:
    """Each pair's comparison vector, as one number."""
    values = similarities(fields, pairs)
    levels = [
        np.where(np.isnan(values[one.name]), _MISSING, np.digitize(values[one.name], one.cuts))
        for one in _COMPARISONS
    ]
    return np.ravel_multi_index(levels, _SHAPE)


def estimate(codes: Ints) -> Arrays:
    """EM (Jaro 1989): the log-odds of a match, and the weight of each level of each comparison."""
    seen, counts = np.unique(codes, return_counts=True)
    levels = np.array(np.unravel_index(seen, _SHAPE))
    holds = levels[:, None, :] == np.arange(3)[:, None]  # by comparison, level and pattern
    start = np.array([[one.m for one in _COMPARISONS], [one.u for one in _COMPARISONS]])
    m, u = start
    share = 0.5  # of the pairs that are matches
    for _ in range(200):
        weights = np.log(m / u)
        before = share
        odds = np.log(share / (1 - share)) + np.einsum("clp,cl->p", holds, weights)
        matches = counts / (1 + np.exp(-odds))
        tallies = np.array([holds @ matches, holds @ (counts - matches)]) + _PRIOR * start
        m, u = tallies / tallies.sum(axis=2, keepdims=True)
        share = (matches.sum() + _PRIOR) / (counts.sum() + 2 * _PRIOR)
        if abs(share - before) < 1e-7:
            break
    return {"prior": np.log(share / (1 - share)), "weights": np.pad(weights, ((0, 0), (0, 1)))}


def screens(fields: Fields, pairs: Pairs) -> tuple[Floats, Floats]:
    """Whether pairs are near in the coauthor graph, and in topic: 1, 0, or NaN for no evidence."""
    corpus = fields.corpus
    common, teams = fields.coauthors.overlap(pairs)
    # Jaccard, Dice and the weighted count of shared neighbours vote.
    votes = [
        common.shared / (teams - common.shared) >= 0.1,
        2 * common.shared / teams >= 0.1,
        common.weight >= 0.3,
    ]
    graph = np.where(np.isnan(common.shared), np.nan, np.sum(votes, axis=0) >= 2)
    topics = np.zeros(len(graph), np.float32)
    for start in range(0, len(graph), 20_000):
        a, b = (corpus.topics[corpus.paper[side[start : start + 20_000]]] for side in pairs)
        topics[start : start + 20_000] = np.einsum("ij,ij->i", a, b)
    return graph, np.where(topics == 0, np.nan, topics >= 0.1)


def candidates(fields: Fields, pairs: Pairs, how: str) -> Mask:
    """A screen lets a pair through that it cannot judge."""
    if how == "all":
        return np.ones(len(pairs.large), bool)
    graph, topic = (passed != 0 for passed in screens(fields, pairs))
    return graph & topic if how == "sequence" else graph | topic


def cluster(context: MethodContext) -> str:
    blocks = blocking.block(context.problem.corpus, context.problem.mentions, "nysiis")
    fields = context.fields
    model = context.remember("weights", lambda: estimate(patterns(fields, _sample(blocks))))
    levels = np.indices(_SHAPE).reshape(len(_SHAPE), -1)
    odds = model["prior"] + np.take_along_axis(model["weights"], levels, 1).sum(axis=0)
    table = (1 / (1 + np.exp(-odds))).astype(np.float32)
    match = shifted(MATCH, context.shift)
    for batch in blocks.batches(context.report):
        pairs = blocks.pairs(batch)
        codes = np.full(len(pairs.large), -1, np.int32)
        for start in range(0, len(codes), _CHUNK):
            part = np.arange(start, min(start + _CHUNK, len(codes)))
            part = part[candidates(fields, pairs.where(part), context.choice.option("candidates"))]
            codes[part] = patterns(fields, pairs.where(part))
        proba = np.where(codes < 0, 0, table[codes])
        made = proba >= match
        reason = partial(_reason, model["weights"], codes[made])
        context.merger.offer_all(pairs.where(made), proba[made], reason)
        possible = ~made & (proba >= POSSIBLE)
        context.merger.review(pairs.where(possible), proba[possible])
    return "fellegi-sunter"


def _sample(blocks: Blocks) -> Pairs:
    """Pairs from before the screens: EM needs non-matches too."""
    random = np.random.default_rng(0)
    parts = [np.zeros((2, 0), np.int32)]
    size = np.bincount(
        blocks.block[blocks.corpus.form[blocks.mentions]], minlength=len(blocks.block)
    )
    each = min(_PER_MENTION, _SAMPLE / max(len(blocks.mentions), 1))
    for batch in blocks.batches():
        pairs = blocks.pairs(batch)
        sizes = size[blocks.block[blocks.corpus.form[pairs.large]]]
        parts.append(np.array(pairs.where(random.random(len(sizes)) * sizes < 2 * each)))
    return Pairs(*np.concatenate(parts, axis=1))


def _reason(weights: Floats, codes: Ints, k: int) -> str:
    levels = map(int, np.unravel_index(codes[k], _SHAPE))
    parts = [
        f"{one.name} {_WORDS[level]} {row[level] / np.log(2):+.1f}"
        for one, row, level in zip(_COMPARISONS, weights, levels, strict=True)
        if level != _MISSING
    ]
    return f"match weights in bits: {', '.join(parts)}"
