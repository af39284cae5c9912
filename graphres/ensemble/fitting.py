"""Fit a `Network` by projected Adam.

scikit-learn's networks cannot be constrained to rise, and this needs no deep-learning library.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

import numpy as np

from graphres.ensemble.network import Floats, Network

_BATCH = 512


def sigmoid(logits: Floats) -> Floats:
    return 1 / (1 + np.exp(-np.clip(logits, -30, 30)))


def fit(
    features: Mapping[str, Floats],
    rising: Collection[str],
    optional: Sequence[str],
    same: Floats,
    weight: Floats,
    hidden: Sequence[int] = (24, 12),
    steps: int = 3000,
    decay: float = 0.05,
    seed: int = 0,
) -> Network:
    """Minimise the weighted log loss of predicting `same`, a probability, from the features."""
    random = np.random.default_rng(seed)
    drawn = random.choice(len(same), steps * _BATCH, p=weight / weight.sum(dtype=np.float64))
    network = _start(features, optional, hidden, drawn[:50_000], random)
    floor = np.array([0 if name in rising else -np.inf for name in network.inputs], np.float32)
    floors = [np.append(floor, [-np.inf] * len(optional)).astype(np.float32), *[0] * len(hidden)]
    rows = np.ascontiguousarray(network.encode(features).T)

    parameters = [*network.weights, *network.biases]
    means, squares = ([np.zeros_like(p) for p in parameters] for _ in range(2))
    for step, batch in enumerate(drawn.reshape(steps, _BATCH), 1):
        rate = 0.012 * min(step / 50, 1 - (step - 1) / steps)
        gradients = _gradients(network, rows[batch].T, same[batch])
        for value, gradient, mean, square in zip(
            parameters, gradients, means, squares, strict=True
        ):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            value -= rate * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-6)
        for weights, least in zip(network.weights, floors, strict=True):
            np.maximum(weights * (1 - rate * decay), least, out=weights)
    return network


def _start(
    features: Mapping[str, Floats],
    optional: Sequence[str],
    hidden: Sequence[int],
    sample: np.ndarray,
    random: np.random.Generator,
) -> Network:
    rows = [values[sample] for values in features.values()]
    rows += [np.isnan(features[name][sample]).astype(np.float32) for name in optional]
    known = [row[~np.isnan(row)] for row in rows]
    mean = np.array([row.mean() if len(row) else 0 for row in known], np.float32)
    spread = np.array([row.std() if len(row) else 0 for row in known], np.float32)
    # An input that never varied in training has taught nothing, so it must not be heard.
    scale = np.where(spread > 1e-6, 1 / np.maximum(spread, 0.05), 0).astype(np.float32)
    shapes = list(pairwise([len(rows), *hidden, 1]))
    weights = [(random.random((out, n), np.float32) * 2 / n) for n, out in shapes]
    weights[0] = random.standard_normal(weights[0].shape, np.float32) / len(rows) ** 0.5
    biases = [random.standard_normal(out, np.float32) * 0.3 for _, out in shapes]
    return Network(list(features), list(optional), mean, scale, weights, biases)


def _gradients(network: Network, matrix: Floats, same: Floats) -> list[Floats]:
    outputs = network.layers(matrix)
    error = (sigmoid(outputs[-1]) - same) / np.float32(len(same))
    weights, biases = [], []
    for depth in reversed(range(len(network.weights))):
        weights.append(error @ outputs[depth].T)
        biases.append(error.sum(axis=1))
        if depth:
            error = (network.weights[depth].T @ error) * (outputs[depth] != 0)
    return [*weights[::-1], *biases[::-1]]
