"""Latent semantic analysis: each paper as a short vector, so that related words meet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.sparse.arrays import Floats, Ints, distinct, find

SIZE = 64
SAMPLE = 30_000  # papers that the basis is fitted on
_TERMS = 20_000
_BLEND = 0.7


def unit(vectors: Floats) -> Floats:
    vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None] + np.float32(1e-9)
    return vectors


@dataclass
class Vectors:
    """Unit vectors in a byte a number, which moves a cosine by about 0.003."""

    steps: Ints

    def __getitem__(self, rows: Ints) -> Floats:
        return self.steps.take(rows, axis=0) * np.float32(1 / 127)

    def take(self, rows: Ints) -> "Vectors":
        return Vectors(self.steps.take(rows, axis=0))

    @staticmethod
    def stack(parts: Sequence["Vectors"]) -> "Vectors":
        return Vectors(np.concatenate([part.steps for part in parts]))


def _unit_rows(matrix: csr_array) -> csr_array:
    squares = csr_array((matrix.data**2, matrix.indices, matrix.indptr), matrix.shape)
    scale = 1 / (np.sqrt(squares @ np.ones(matrix.shape[1], np.float32)) + np.float32(1e-9))
    data = matrix.data * np.repeat(scale, np.diff(matrix.indptr))
    return csr_array((data, matrix.indices, matrix.indptr), matrix.shape)


def _basis(papers: csr_array, teams: csr_array) -> Floats:
    """The leading right singular vectors of the papers, each blended with its team's works.

    It is randomised subspace iteration on the factors, since the blend itself is nearly dense.
    """
    works = _unit_rows(csr_array(teams.T @ papers))
    basis = np.random.default_rng(0).standard_normal((papers.shape[1], SIZE), np.float32)
    # A random projection keeps lengths, so it tells how long each team's row is.
    lengths = np.linalg.norm(teams @ (works @ basis), axis=1, keepdims=True) / SIZE**0.5
    share = _BLEND / np.maximum(lengths, np.float32(0.1))
    for _ in range(3):
        blend = papers @ basis + share * (teams @ (works @ basis))
        basis = papers.T @ blend + works.T @ (teams.T @ (share * blend))
        values, vectors = np.linalg.eigh(basis.T.astype(np.float64) @ basis)
        scale = np.where(values > values[-1] * 1e-9, np.maximum(values, 1e-30) ** -0.5, 0)
        basis = basis @ (vectors * scale).astype(np.float32)
    return basis


def fit(terms: csr_array, hashes: Ints, teams: csr_array, stats: CorpusStatistics) -> None:
    """Keep in the statistics a basis for these rows of weighted terms.

    `teams` tells which rarely named people wrote each paper. Their collected works are mixed
    into it, which teaches the basis what one person writes about.
    """
    sample = _unit_rows(terms)
    teams = teams[:, distinct(teams.indices)]
    counts = np.bincount(sample.indices, minlength=terms.shape[1])
    kept = np.argsort(-counts, kind="stable")[: min(_TERMS, int((counts > 1).sum()))]
    kept = kept[np.argsort(hashes[kept], kind="stable")]
    sample = sample[:, kept]
    basis = _basis(sample, teams)
    stats.arrays["topics.hashes"] = hashes[kept]
    stats.arrays["topics.basis"] = basis.astype(np.float16)
    stats.arrays["topics.mean"] = unit(sample @ basis).sum(0) / max(sample.shape[0], 1)


def project(terms: csr_array, hashes: Ints, stats: CorpusStatistics) -> Vectors:
    """A unit vector for each row of weighted terms, or zeros where it has no known term."""
    at, known = find(stats.arrays["topics.hashes"], hashes)
    basis = np.zeros((len(hashes), SIZE), np.float32)
    basis[known] = stats.arrays["topics.basis"][at[known]]
    vectors = unit(terms @ basis)
    # Centred, two unrelated papers have a cosine near zero however narrow the corpus is.
    vectors -= vectors.any(axis=1, keepdims=True) * stats.arrays["topics.mean"]
    return Vectors(np.rint(unit(vectors) * 127).astype(np.int8))
