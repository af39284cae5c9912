"""Latent Dirichlet allocation by Gibbs sampling, with the thesis's tiny priors."""

import numpy as np
from numba import njit
from numpy.random import Generator

from graphres.sparse.cache import can_cache

PRIOR = 1e-5  # on both a paper's topics and a topic's terms
FIRST_PRIOR = 0.1  # lowered sweep by sweep: under the tiny one, a random start freezes at once
SWEEPS = 100


def assign_topics(papers: np.ndarray, terms: np.ndarray, topics: int, rng: Generator) -> np.ndarray:
    """A topic for each occurrence of a term. Occurrences are in the order of their papers."""
    topic = rng.integers(topics, size=len(terms))
    if not len(terms):
        return topic
    by_term = np.zeros((terms.max() + 1, topics), np.float32)
    np.add.at(by_term, (terms, topic), 1)
    starts = np.searchsorted(papers, np.arange(papers[-1] + 2))
    for prior in np.geomspace(FIRST_PRIOR, PRIOR, SWEEPS):
        sizes = by_term.sum(axis=0, dtype=float) + len(by_term) * prior
        scratch = np.zeros((2, topics))
        _sweep(starts, terms, topic, by_term, sizes, prior, rng.random(len(terms)), *scratch)
    return topic


@njit(cache=can_cache(), fastmath=True, error_model="numpy")
def _sweep(
    starts: np.ndarray,
    terms: np.ndarray,
    topic: np.ndarray,
    by_term: np.ndarray,
    sizes: np.ndarray,
    prior: float,
    luck: np.ndarray,
    in_paper: np.ndarray,
    odds: np.ndarray,
) -> None:
    for paper in range(len(starts) - 1):
        for at in range(starts[paper], starts[paper + 1]):
            in_paper[topic[at]] += 1
        for at in range(starts[paper], starts[paper + 1]):
            counts = by_term[terms[at]]
            old = topic[at]
            counts[old] -= 1
            sizes[old] -= 1
            in_paper[old] -= 1
            total = 0.0
            for t in range(len(odds)):
                odds[t] = (counts[t] + prior) / sizes[t] * (in_paper[t] + prior)
                total += odds[t]
            new = 0
            left = luck[at] * total - odds[0]
            while left > 0 and new < len(odds) - 1:
                new += 1
                left -= odds[new]
            topic[at] = new
            counts[new] += 1
            sizes[new] += 1
            in_paper[new] += 1
        for at in range(starts[paper], starts[paper + 1]):
            in_paper[topic[at]] -= 1
