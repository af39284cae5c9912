"""A forest, boosted trees or a logistic regression on pairs, held as plain arrays.

scikit-learn fits them. They are stored and run without it, so that no model is a pickle.
"""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from graphres.errors import InputError
from graphres.sparse.arrays import Floats, Ints, Mask, offsets
from graphres.sparse.bags import Pairs
from graphres.sparse.kernels import compiled

FORMAT = 1
_CHUNK = 200_000  # pairs whose features are held at once
_MISSING = -1.0
_TYPES = {"roots": "i4", "feature": "i4", "right": "i4", "value": "f4", "weights": "f4"}

Features = dict[str, Floats]
Measure = Callable[[Pairs], Features]


@dataclass
class Classifier:
    """Nodes are in depth-first order, so that a node's left child is the next."""

    kind: str
    inputs: list[str]
    roots: Ints
    feature: Ints  # -1 for a leaf
    right: Ints
    value: Floats  # a split's threshold, or what a leaf adds
    weights: Floats  # of a logistic regression; the last is the constant

    def __call__(self, features: Features) -> Floats:
        """The probability that each pair is one person."""
        rows = matrix(features, self.inputs)
        total = np.zeros(len(rows), np.float32)
        if self.kind == "logistic":
            total += np.maximum(rows, 0) @ self.weights[:-1] + self.weights[-1]
        else:
            _descend(rows, self.roots, self.feature, self.right, self.value, total)
        return np.clip(total, 0, 1) if self.kind == "forest" else (1 + np.tanh(total / 2)) / 2

    def score(self, measure: Measure, pairs: Pairs) -> Floats:
        proba = np.zeros(len(pairs.large), np.float32)
        for start in range(0, len(proba), _CHUNK):
            part = slice(start, start + _CHUNK)
            proba[part] = self(measure(Pairs(pairs.large[part], pairs.small[part])))
        return proba

    def arrays(self) -> dict[str, np.ndarray]:
        return {name: np.asarray(value) for name, value in vars(self).items()}


def restore(stored: Mapping[str, Any]) -> Classifier:
    arrays = {name: np.array(stored[name], kind) for name, kind in _TYPES.items()}
    return Classifier(str(stored["kind"]), list(map(str, stored["inputs"])), **arrays)


def matrix(features: Features, inputs: Sequence[str]) -> Floats:
    columns = np.array([features[name] for name in inputs], np.float32)
    return np.ascontiguousarray(np.fmax(columns, np.float32(_MISSING)).T)


@compiled
def _descend(
    rows: Floats, roots: Ints, feature: Ints, right: Ints, value: Floats, total: Floats
) -> None:
    for k in range(len(rows)):
        row = rows[k]
        for root in roots:
            node = root
            while feature[node] >= 0:
                node = node + 1 if row[feature[node]] <= value[node] else right[node]
            total[k] += value[node]


def estimator(kind: str, features: Features, same: Mask) -> Any:
    """The fitted scikit-learn model. Trees are few and shallow, so that a model stays small."""
    from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
    from sklearn.linear_model import LogisticRegression

    rows = matrix(features, list(features))
    if kind == "logistic":
        return LogisticRegression(max_iter=500).fit(np.maximum(rows, 0), same)
    if kind == "boosting":
        trees = GradientBoostingClassifier(n_estimators=60, max_depth=6, init="zero")
        trees.set_params(learning_rate=0.2, min_samples_leaf=5)
    else:
        leaf = max(2, len(same) // 1000)
        trees = RandomForestClassifier(30, max_depth=14, min_samples_leaf=leaf)
    return trees.set_params(max_features=0.3, random_state=0).fit(rows, same)


def fit(kind: str, features: Features, same: Mask) -> Classifier:
    model = estimator(kind, features, same)
    stored: dict[str, Any] = {"kind": kind, "inputs": features} | dict.fromkeys(_TYPES, ())
    if kind == "logistic":
        return restore(stored | {"weights": np.r_[model.coef_[0], model.intercept_]})
    trees = [
        one.tree_ for one in (model.estimators_ if kind == "forest" else model.estimators_[:, 0])
    ]
    scale = 1 / len(trees) if kind == "forest" else model.learning_rate
    roots = offsets(np.array([tree.node_count for tree in trees]))[:-1]
    nodes = [
        (
            np.maximum(tree.feature, -1),
            np.where(tree.feature < 0, 0, tree.children_right + root),
            np.where(tree.feature < 0, tree.value[:, 0, -1] * scale, tree.threshold).round(5),
        )
        for tree, root in zip(trees, roots, strict=True)
    ]
    feature, right, value = map(np.concatenate, zip(*nodes, strict=True))
    return restore(stored | {"roots": roots, "feature": feature, "right": right, "value": value})


def dumps(classifier: Classifier, about: Mapping[str, Any]) -> str:
    """A model file: a line for each entry of `about`, then the classifier."""
    stored = {
        name: (array.astype(float).round(5) if array.dtype.kind == "f" else array).tolist()
        for name, array in classifier.arrays().items()
    }
    entries = {"format": FORMAT, **about, **stored}.items()
    lines = (f'"{name}":{json.dumps(value, separators=(",", ":"))}' for name, value in entries)
    return "{\n" + ",\n".join(lines) + "\n}\n"


def loads(
    path: Path, data: bytes, features: Sequence[str], numbers: Sequence[str]
) -> tuple[Classifier, list[float]]:
    """The classifier of a model file, and the named numbers that go with it."""
    try:
        stored = json.loads(data)
        if stored["format"] > FORMAT:
            raise InputError(f"{path}: this model needs a newer graphres")
        classifier = restore(stored)
        _check(classifier, features)
        return classifier, [float(stored[name]) for name in numbers]
    except (ValueError, KeyError, TypeError, OverflowError) as error:
        raise InputError(f"{path}: not a model of this method ({error!r})") from error


def _check(model: Classifier, features: Sequence[str]) -> None:
    """The compiled loop trusts every index, so a file's indices are checked here."""
    count = len(model.feature)
    split = np.flatnonzero(model.feature >= 0)
    sound = (
        model.kind in ("forest", "boosting", "logistic")
        and set() < set(model.inputs) <= set(features)
        and model.feature.shape == model.right.shape == model.value.shape == (count,)
        and model.weights.shape == ((len(model.inputs) + 1) * (model.kind == "logistic"),)
        and model.roots.ndim == 1
        and ((model.roots >= 0) & (model.roots < count)).all()
        and (model.feature < len(model.inputs)).all()
        and ((model.right[split] > split) & (model.right[split] < count)).all()
        and np.isfinite(np.r_[model.value, model.weights]).all()
    )
    if not sound:
        raise ValueError("its trees or features are damaged")


def named(method: str, data: bytes) -> str:
    """The name of the model that a file holds."""
    return f"{method} {hashlib.sha256(data).hexdigest()[:8]}"
