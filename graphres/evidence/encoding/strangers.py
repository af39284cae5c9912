"""How often two bearers of one rare name are strangers in this corpus, estimated without labels.

The tables of names say "hardly ever", which holds for a topic or an institute. It fails where
papers were collected by name, or across all of science. Strangers are as far apart in subject and
years as any two papers, and one person's papers seldom are. So the share of namesakes who are that
far apart, beside the share of random pairs, tells how many of them are strangers.
"""

from typing import TYPE_CHECKING

import numpy as np

from graphres.evidence.encoding.coauthors import MOST
from graphres.evidence.encoding.population import Population
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.sparse.arrays import Floats, Ints, Mask, runs
from graphres.sparse.bags import Pairs, common

if TYPE_CHECKING:
    from graphres.evidence.encoding.corpus import Corpus

UNRELATED = 0.1  # the cosine of two papers' subjects, under which they are far apart
_GENERATION = 30  # years, beyond which they are too
_ROVING = 0.03  # the share of one person's pairs of papers that are far apart, in a broad corpus
_LEAST_RATIO = 5  # by which random pairs are so more often, in a narrow one
_RARE = 1.0  # log10 prior odds, from which the tables take a name for one person's
_MENTIONS = 200_000  # whose blocks are searched for namesakes
_RANDOM_PAIRS = 5000
# Before any pair is seen, the share is about 4%, give or take so many log-odds.
_USUAL = -3.2
_SPREAD = 1.5
_GRID = np.linspace(-6, 2, 81)  # log-odds
_KEY = "strangers"


def log_odds(statistics: CorpusStatistics) -> float:
    """That two bearers of one rare name, who share no coauthor, are two people."""
    return float(statistics.arrays.get(_KEY, [_USUAL])[0])


def estimate(corpus: "Corpus") -> None:
    """Keep the `log_odds` in the corpus's statistics, unless those have them already."""
    if _KEY in corpus.statistics.arrays:
        return
    random = np.random.default_rng(0)
    a, b = map(corpus.paper.take, _namesakes(corpus, random))
    odds = _USUAL
    if len(a):
        by_chance = _are_far(corpus, *random.choice(np.r_[a, b], (2, _RANDOM_PAIRS))).mean()
        odds = _posterior(_are_far(corpus, a, b), by_chance)
    corpus.statistics.arrays[_KEY] = np.array([odds], np.float32)


def _namesakes(corpus: "Corpus", random: np.random.Generator) -> tuple[Ints, Ints]:
    """Pairs of mentions of one rare name that share no coauthor: one from a block at most."""
    forms = corpus.forms
    odds = Population.of(corpus.statistics).prior_odds(forms.local_commonness.sum(axis=1))
    step = 1 + len(corpus.paper) // _MENTIONS
    is_wanted = (odds > _RARE) & (forms.block % step == 0)
    mentions = np.flatnonzero(is_wanted[corpus.form]).astype(np.int32)
    mentions = random.permutation(mentions[corpus.team[corpus.paper[mentions]] <= MOST])
    mentions = mentions[np.argsort(forms.block[corpus.form[mentions]], kind="stable")]
    starts = runs(forms.block[corpus.form[mentions]])
    firsts = starts[:-1][np.diff(starts) > 1]
    a = mentions[firsts]
    b = mentions[firsts + 1]
    each = np.arange(2 * len(a) + 1, dtype=np.int32)
    coauthors = corpus.coauthors.blocks.pool(corpus.coauthors_of(np.r_[a, b]), each)
    is_unlinked = common(coauthors, Pairs(each[: len(a)], each[len(a) : -1])) == 0
    kept = is_unlinked & ~forms.clash(corpus.form[a], corpus.form[b])
    return a[kept], b[kept]


def _are_far(corpus: "Corpus", a: Ints, b: Ints) -> Mask:
    """Whether pairs of papers are known to be far apart."""
    mine = corpus.subjects[a]
    theirs = corpus.subjects[b]
    is_unrelated = np.einsum("ij,ij->i", mine, theirs) < UNRELATED
    is_unrelated &= mine.any(axis=1) & theirs.any(axis=1)
    return is_unrelated | (np.abs(corpus.year[a] - corpus.year[b]) > _GENERATION)


def _posterior(is_far: Mask, by_chance: float) -> float:
    """The mean log-odds of the share of strangers. In a narrow corpus the pairs say nothing."""
    share: Floats = 1 / (1 + np.exp(-_GRID))
    expected = share * by_chance + (1 - share) * min(_ROVING, by_chance / _LEAST_RATIO)
    expected = expected.clip(1e-9, 1 - 1e-9)
    log_weight = is_far.sum() * np.log(expected) + (~is_far).sum() * np.log1p(-expected)
    log_weight -= ((_GRID - _USUAL) / _SPREAD) ** 2 / 2
    return float(np.average(_GRID, weights=np.exp(log_weight - log_weight.max())))
