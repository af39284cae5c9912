"""Fit a `MonotoneNetwork` by projected Adam.

scikit-learn's networks cannot be constrained to rise, and this needs no deep-learning library.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from graphres.ensemble.logistic import sigmoid
from graphres.ensemble.network import MonotoneNetwork
from graphres.sparse.arrays import Floats, Ints

_BATCH = 512
_DRAWS = 2_000_000


def fit(
    features: Mapping[str, Floats],
    monotone: Collection[str],
    optional: Sequence[str],
    same: Floats,
    weight: Floats,
    hidden: Sequence[int] = (24, 12),
    steps: int = 3000,
    decay: float = 0.2,
    seed: int = 0,
) -> MonotoneNetwork:
    """Minimise the weighted log loss of predicting `same`, a probability, from the features."""
    random = np.random.default_rng(seed)
    # Drawing in proportion to weight, evenly along the rows, needs no weights afterwards.
    total = np.cumsum(weight, dtype=np.float64)
    drawn = np.searchsorted(total, np.linspace(0, total[-1], min(steps * _BATCH, _DRAWS) + 2)[1:-1])
    network = _start(_taken(features, drawn[::7]), optional, hidden, random)
    used, drawn = np.unique(drawn, return_inverse=True)  # a row is encoded once
    rows = np.ascontiguousarray(network.encode(_taken(features, used)).T)
    same = same[used]

    flat = _flatten(network)
    counts = [array.size for array in network.weights]
    is_weight = np.arange(len(flat)) < sum(counts)
    floor = np.where(is_weight, 0, -np.inf).astype(np.float32)
    free = [name not in monotone for name in network.inputs] + [True] * len(optional)
    floor[: counts[0]][np.tile(free, hidden[0])] = -np.inf
    shrink = is_weight.astype(np.float32) * decay
    mean = np.zeros_like(flat)  # Adam's running means of the gradient, and of its square
    square = np.zeros_like(flat)
    batches = drawn[random.integers(len(drawn), size=(steps, _BATCH), dtype="i4")]
    for step, batch in enumerate(batches, 1):
        rate = 0.012 * min(step / 50, 1 - (step - 1) / steps)
        # The small addition keeps a dead unit's sums out of the slow subnormal range.
        gradient = _gradient(network, rows.take(batch, axis=0).T, same[batch]) + np.float32(1e-12)
        mean += 0.1 * (gradient - mean)
        square += 0.01 * (gradient * gradient - square)
        flat -= rate * (mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-6) + shrink * flat)
        np.maximum(flat, floor, out=flat)
    return network


def average(networks: Sequence[MonotoneNetwork]) -> MonotoneNetwork:
    """One network whose log-odds are the mean of theirs; they must share their inputs' scaling."""
    from scipy.linalg import block_diag  # slow to import, and only training needs it

    count = len(networks)
    last = len(networks[0].weights) - 1
    weights = []
    biases = []
    order = None  # of the previous layer's units
    for depth in range(last + 1):
        parts = [network.weights[depth] for network in networks]
        bias = np.array([network.biases[depth] for network in networks])
        joined = np.vstack(parts) if depth == 0 else block_diag(*parts)[:, order]
        if depth == last:
            weights.append(joined.sum(axis=0, keepdims=True) / count)
            biases.append(bias.mean(axis=0))
        else:  # the units that bend up must stay in the first half
            order = np.arange(bias.size).reshape(count, 2, -1).transpose(1, 0, 2).ravel()
            weights.append(joined[order])
            biases.append(bias.ravel()[order])
    return replace(networks[0], weights=weights, biases=biases)


def _taken(features: Mapping[str, Floats], rows: Ints) -> dict[str, Floats]:
    return {name: values[rows] for name, values in features.items()}


def _flatten(network: MonotoneNetwork) -> Floats:
    """All parameters as one array, of which the network's own become views."""
    arrays = [*network.weights, *network.biases]
    flat = np.concatenate([array.ravel() for array in arrays])
    parts = np.split(flat, np.cumsum([array.size for array in arrays])[:-1])
    views = [part.reshape(array.shape) for part, array in zip(parts, arrays, strict=True)]
    network.weights = views[: len(views) // 2]
    network.biases = views[len(views) // 2 :]
    return flat


def _start(
    features: Mapping[str, Floats],
    optional: Sequence[str],
    hidden: Sequence[int],
    random: np.random.Generator,
) -> MonotoneNetwork:
    rows = list(features.values())
    rows += [np.isnan(features[name]).astype(np.float32) for name in optional]
    known = [row[~np.isnan(row)] for row in rows]
    mean = np.array([row.mean() if len(row) else 0 for row in known], np.float32)
    spread = np.array([row.std() if len(row) else 0 for row in known], np.float32)
    # An input that never varied in training has taught nothing, so it gets no weight.
    scale = np.where(spread > 1e-6, 1 / np.maximum(spread, 0.05), 0).astype(np.float32)
    shapes = list(pairwise([len(rows), *hidden, 1]))
    weights: list[Floats] = [(random.random((out, n), np.float32) * 2 / n) for n, out in shapes]
    weights[0] = random.standard_normal(weights[0].shape, np.float32) / len(rows) ** 0.5
    biases: list[Floats] = [random.standard_normal(out, np.float32) * 0.3 for _, out in shapes]
    return MonotoneNetwork(list(features), list(optional), mean, scale, weights, biases)


def _gradient(network: MonotoneNetwork, matrix: Floats, same: Floats) -> Floats:
    outputs = network.layers(matrix)
    error = (sigmoid(outputs[-1]) - same) / np.float32(len(same))
    weights = []
    biases = []
    for depth in reversed(range(len(network.weights))):
        weights.append(error @ outputs[depth].T)
        biases.append(error.sum(axis=1))
        if depth:
            error = (network.weights[depth].T @ error) * (outputs[depth] != 0)
    return np.concatenate([part.ravel() for part in (*weights[::-1], *biases[::-1])])
