"""The ways to split an author: each of its merges cuts it in two."""

import numpy as np

from graphres.resolver.explanation.merge_table import MergeTable
from graphres.resolver.history import united
from graphres.sparse.arrays import Ints, offsets, runs


class Forest:
    """The merges of a run, as a tree for each author. A cut is the number of a merge."""

    def __init__(self, merges: MergeTable, mentions: int) -> None:
        self.rows = np.argsort(merges.step, kind="stable")  # of the table, by cut
        self.probability = merges.probability[self.rows]
        # Each cut's two mentions, that of the larger profile first, and those profiles' sizes.
        self.ends = np.column_stack([merges.a, merges.b])[self.rows]
        self.sizes = np.zeros_like(self.ends)
        labels: Ints = np.arange(mentions, dtype=np.int32)
        steps = runs(merges.step[self.rows])
        for made in map(slice, steps, steps[1:]):
            self.sizes[made] = np.bincount(labels)[labels[self.ends[made]]]
            labels = united(labels, *self.ends[made].T)
        swap = self.sizes[:, 0] < self.sizes[:, 1]
        self.ends[swap] = self.ends[swap, ::-1]
        self.sizes[swap] = self.sizes[swap, ::-1]
        self.degree = np.bincount(self.ends.ravel(), minlength=len(labels))
        self._starts = offsets(self.degree)
        # By mention, the places in the flattened `ends` where it stands.
        self._around = np.argsort(self.ends.ravel(), kind="stable")

    def side(self, cut: int, end: int, firm: bool = False) -> Ints:
        """The mentions on the side of `end`; if `firm`, those that only surer merges tie to it."""
        floor = self.probability.item(cut) if firm else -1
        reached = [end]
        came_by = [cut]
        for mention, last in zip(reached, came_by, strict=True):  # both grow as they are read
            own = slice(self._starts.item(mention), self._starts.item(mention + 1))
            for at in self._around.data[own]:
                merge, column = divmod(at, 2)
                if merge != last and self.probability.item(merge) > floor:
                    reached.append(self.ends.item(merge, 1 - column))
                    came_by.append(merge)
        return np.array(reached, np.int32)
