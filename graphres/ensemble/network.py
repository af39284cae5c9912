"""A small neural network whose output can only rise with the inputs marked as monotone.

It scores a pair many times faster than a forest does, varies smoothly outside the data that it
was fitted on, and is stored as a few plain arrays.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphres.sparse import kernels
from graphres.sparse.arrays import Floats

_REACH = 5.0  # standard deviations at which an input is clipped
_CHUNK = 4096  # pairs at a time, which keeps the hidden layers in the processor's cache


@dataclass
class MonotoneNetwork:
    inputs: list[str]
    optional: list[str]  # inputs whose absence is itself an input
    mean: Floats
    scale: Floats
    weights: list[Floats]  # each (units out, units in)
    biases: list[Floats]

    def encode(self, features: Mapping[str, Floats], part: slice = slice(None)) -> Floats:
        """The standardised inputs, one row each. A missing value counts as the mean."""
        rows = [features[name][part] for name in self.inputs]
        rows += [np.isnan(features[name][part]) for name in self.optional]
        matrix = np.array(rows, np.float32)
        if not len(matrix) == len(self.mean) == len(self.scale):
            raise ValueError("the inputs and their scaling differ in number")
        kernels.standardise(matrix, self.mean, self.scale, _REACH)
        return matrix

    def layers(self, matrix: Floats) -> list[Floats]:
        """The input and every layer's output; the last is the log-odds."""
        outputs = [matrix]
        for weights, bias in zip(self.weights, self.biases, strict=True):
            layer = weights @ outputs[-1]
            layer += bias[:, None]
            half = len(layer) // 2
            if half:  # all but the output layer
                # Half the units bend up and half down, so that any rising function is in reach.
                np.maximum(layer[:half], 0, out=layer[:half])
                np.minimum(layer[half:], 0, out=layer[half:])
            outputs.append(layer)
        return outputs

    def __call__(self, features: Mapping[str, Floats]) -> Floats:
        count = len(features[self.inputs[0]])
        logits = np.empty(count, np.float32)
        for first in range(0, count, _CHUNK):
            part = slice(first, first + _CHUNK)
            logits[part] = self.layers(self.encode(features, part))[-1][0]
        return logits

    def to_json(self) -> dict[str, Any]:
        def plain(array: Floats) -> list:
            return array.astype(np.float64).round(5).tolist()

        return {
            "inputs": self.inputs,
            "optional": self.optional,
            "mean": plain(self.mean),
            "scale": plain(self.scale),
            "weights": [plain(array) for array in self.weights],
            "biases": [plain(array) for array in self.biases],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "MonotoneNetwork":
        def array(values: list) -> Floats:
            return np.array(values, np.float32)

        return cls(
            inputs=list(data["inputs"]),
            optional=list(data["optional"]),
            mean=array(data["mean"]),
            scale=array(data["scale"]),
            weights=[array(layer) for layer in data["weights"]],
            biases=[array(layer) for layer in data["biases"]],
        )
