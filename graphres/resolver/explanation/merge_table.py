"""A run's merges as columns: as objects, millions of them would outweigh the evidence."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from graphres.ensemble.feature_spec import EXPERTS, FEATURES
from graphres.evidence.encoding.columns import Columns
from graphres.packed import PackedValues
from graphres.records import Merge
from graphres.sparse.arrays import Floats, Ints

GRAPH = {feature.edge: name for name, feature in FEATURES.items() if feature.edge}
"""The figures of `Merge.graph`, each with the feature that it keeps."""


@dataclass
class MergeTable:
    """The fields of `Merge`, with mentions by number."""

    a: Ints
    b: Ints
    probability: Floats
    step: Ints
    words: PackedValues[tuple[str, ...]]  # the method, then the reasons
    scores: dict[str, Floats]  # NaN for none
    graph: dict[str, Floats]

    @classmethod
    def of(cls, merges: Sequence[Merge], ends: Ints) -> "MergeTable":
        """`ends` has a row for the merges' first mentions, and one for their second."""

        def column(values: list[dict[str, float]], name: str) -> Floats:
            return np.array([each.get(name, np.nan) for each in values], float)

        return cls(
            ends[0],
            ends[1],
            np.array([merge.probability for merge in merges], float),
            np.array([merge.step for merge in merges], np.int32),
            PackedValues.of(((merge.method, *merge.reasons) for merge in merges), tuple[str, ...]),
            {name: column([merge.scores for merge in merges], name) for name in EXPERTS},
            {name: column([merge.graph for merge in merges], name) for name in GRAPH},
        )

    @classmethod
    def join(cls, parts: Sequence["MergeTable"]) -> "MergeTable":
        plain = zip(*((part.a, part.b, part.probability, part.step) for part in parts), strict=True)
        a, b, probability, step = map(np.concatenate, plain)
        scores = {name: np.concatenate([part.scores[name] for part in parts]) for name in EXPERTS}
        graph = {name: np.concatenate([part.graph[name] for part in parts]) for name in GRAPH}
        words = PackedValues.joined([part.words for part in parts])
        return cls(a, b, probability, step, words, scores, graph)

    def take(self, rows: Ints) -> "MergeTable":
        plain = self.a[rows], self.b[rows], self.probability[rows], self.step[rows]
        scores, graph = ({k: v[rows] for k, v in d.items()} for d in (self.scores, self.graph))
        return MergeTable(*plain, self.words.take(rows), scores, graph)

    def merges(self, columns: Columns) -> Iterator[Merge]:
        plain = columns.ids(self.a), columns.ids(self.b), self.probability.data, self.step.data
        rest = self.words, _known(self.scores), _known(self.graph)
        for a, b, probability, step, words, scores, graph in zip(*plain, *rest, strict=True):
            yield Merge(a, b, probability, words[0], words[1:], scores, step, graph)


def _known(columns: Mapping[str, Floats]) -> Iterator[dict[str, float]]:
    for row in zip(*(column.data for column in columns.values()), strict=True):
        yield {name: value for name, value in zip(columns, row, strict=True) if value == value}
