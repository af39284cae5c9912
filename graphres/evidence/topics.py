"""Latent semantic analysis: each paper as a short vector, so that related words meet."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from graphres.evidence.arrays import Floats, Ints, find
from graphres.evidence.background import Background

SIZE = 64
_SAMPLE = 30_000  # papers that the basis is fitted on
_TERMS = 20_000


def unit(vectors: Floats) -> Floats:
    vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None] + np.float32(1e-9)
    return vectors


def _unit_rows(matrix: csr_array) -> csr_array:
    norms = np.sqrt(matrix.power(2).sum(axis=1)) + np.float32(1e-9)
    return csr_array(diags_array(1 / norms) @ matrix)


def _basis(matrix: csr_array) -> Floats:
    """The leading right singular vectors, by randomised subspace iteration.

    scikit-learn has this, but importing it takes longer than resolving a small library.
    """
    basis = np.random.default_rng(0).standard_normal((matrix.shape[1], SIZE), np.float32)
    for _ in range(3):
        basis = matrix.T @ (matrix @ basis)
        values, vectors = np.linalg.eigh(basis.T.astype(np.float64) @ basis)
        scale = np.where(values > values[-1] * 1e-9, np.maximum(values, 1e-30) ** -0.5, 0)
        basis = basis @ (vectors * scale).astype(np.float32)
    return basis


def topics(terms: csr_array, hashes: Ints, teams: csr_array, background: Background) -> Floats:
    """A unit vector for each row of weighted terms, or zeros where it has no known term.

    `teams` tells which rarely named people wrote each paper. Their collected works join the
    papers as documents, which teaches the basis what one person writes about.
    """
    terms = _unit_rows(terms)
    if not background.fixed:
        step = 1 + terms.shape[0] // _SAMPLE
        sample, teams = terms[::step], teams[::step]
        counts = np.bincount(sample.indices, minlength=terms.shape[1])
        kept = np.argsort(-counts, kind="stable")[: min(_TERMS, int((counts > 1).sum()))]
        kept = kept[np.argsort(hashes[kept], kind="stable")]
        sample = sample[:, kept]
        works = _unit_rows(csr_array(teams.T @ sample))
        basis = _basis(_unit_rows(sample + 0.7 * _unit_rows(csr_array(teams @ works))))
        background.arrays["topics.hashes"] = hashes[kept]
        background.arrays["topics.basis"] = basis.astype(np.float16)
        background.arrays["topics.mean"] = unit(sample @ basis).sum(0) / max(sample.shape[0], 1)
    at, known = find(background.arrays["topics.hashes"], hashes)
    vectors = unit(
        terms[:, known] @ background.arrays["topics.basis"][at[known]].astype(np.float32)
    )
    # Centred, two unrelated papers have a cosine near zero however narrow the corpus is.
    vectors[vectors.any(axis=1)] -= background.arrays["topics.mean"]
    return unit(vectors)
