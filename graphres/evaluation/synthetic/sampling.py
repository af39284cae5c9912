"""Draw from many distributions at once. Each is a row of weights in a sparse matrix."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, diags_array


def tally(
    rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int], weights: ArrayLike = 1.0
) -> csr_array:
    """The matrix that sums the weights given for each cell."""
    cells = np.asarray(rows, np.int32), np.asarray(columns, np.int32)
    return csr_array((np.broadcast_to(weights, len(cells[0])).astype(float), cells), shape=shape)


def normalised(table: csr_array) -> csr_array:
    return csr_array(diags_array(1 / np.maximum(table.sum(axis=1), 1e-300)) @ table)


def row_of_entries(table: csr_array) -> np.ndarray:
    return np.repeat(np.arange(table.shape[0]), np.diff(table.indptr))


def draw(table: csr_array, rows: np.ndarray, rng: Generator) -> np.ndarray:
    """A column for each of `rows`, by weight; -1 where the row is empty."""
    if len(rows) < table.shape[0]:  # keeps the cost that of the draws, not of the table
        table = table[rows]
        rows = np.arange(len(rows))
    if not table.nnz:
        return np.full(len(rows), -1)
    running = np.concatenate([[0], np.cumsum(table.data)])
    start = table.indptr[rows]
    end = table.indptr[rows + 1]
    points = running[start] + rng.random(len(rows)) * (running[end] - running[start])
    entries = np.minimum(np.searchsorted(running, points, "right"), end) - 1
    return np.where(start < end, table.indices[entries], -1)


def ranks(table: csr_array, cost: np.ndarray) -> np.ndarray:
    """Each entry's place in its row, from 0 for the lowest cost."""
    rows = row_of_entries(table)
    places = np.empty(table.nnz, np.intp)
    places[np.lexsort((cost, rows))] = np.arange(table.nnz) - table.indptr[rows]
    return places


def draw_distinct(
    table: csr_array, counts: np.ndarray, rng: Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Up to `counts` different columns of each row, by weight, as (rows, columns)."""
    rows = row_of_entries(table)
    # The first to ring of exponential clocks are a weighted sample without replacement.
    kept = ranks(table, rng.exponential(size=table.nnz) / table.data) < counts[rows]
    return rows[kept], table.indices[kept]


def pick(weights: np.ndarray, count: int, rng: Generator) -> np.ndarray:
    return rng.choice(len(weights), count, p=weights / weights.sum())
