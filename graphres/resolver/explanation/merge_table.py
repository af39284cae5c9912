"""A run's merges as columns: as objects, millions of them would outweigh the evidence."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from math import isnan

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
        return cls(
            a=np.concatenate([part.a for part in parts]),
            b=np.concatenate([part.b for part in parts]),
            probability=np.concatenate([part.probability for part in parts]),
            step=np.concatenate([part.step for part in parts]),
            words=PackedValues.joined([part.words for part in parts]),
            scores={name: np.concatenate([p.scores[name] for p in parts]) for name in EXPERTS},
            graph={name: np.concatenate([p.graph[name] for p in parts]) for name in GRAPH},
        )

    def take(self, rows: Ints) -> "MergeTable":
        return MergeTable(
            a=self.a[rows],
            b=self.b[rows],
            probability=self.probability[rows],
            step=self.step[rows],
            words=self.words.take(rows),
            scores={name: column[rows] for name, column in self.scores.items()},
            graph={name: column[rows] for name, column in self.graph.items()},
        )

    def merges(self, columns: Columns) -> Iterator[Merge]:
        return self._merges(columns.ids(self.a), columns.ids(self.b))

    def without_ends(self) -> Iterator[Merge]:
        """The merges with empty mention ids, for a caller that goes by the numbers."""
        return self._merges(repeat("", len(self.a)), repeat("", len(self.b)))

    def _merges(self, a_ids: Iterable[str], b_ids: Iterable[str]) -> Iterator[Merge]:
        plain = a_ids, b_ids, self.probability.data, self.step.data
        rest = self.words, _known(self.scores), _known(self.graph)
        for a, b, probability, step, words, scores, graph in zip(*plain, *rest, strict=True):
            yield Merge(a, b, probability, words[0], words[1:], scores, step, graph)


def _known(columns: Mapping[str, Floats]) -> Iterator[dict[str, float]]:
    """Each row's figures by name, without those that are NaN."""
    for row in zip(*(column.data for column in columns.values()), strict=True):
        yield {name: value for name, value in zip(columns, row, strict=True) if not isnan(value)}
