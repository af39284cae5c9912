"""An author's `SAME_AS` edges form a tree. These functions build, walk, cut and mend it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from graphres.records import Merge
from graphres.store.author_store import Edge


class DisjointSets:
    """Disjoint sets of strings. One that was never joined is a set of its own.

    scipy's `DisjointSet` takes half a second to import, which every decision would pay, and was
    2.7 times slower on 400,000 mentions.
    """

    def __init__(self) -> None:
        self._parent: dict[str, str] = {}

    def find(self, item: str) -> str:
        parent = self._parent
        while (above := parent.get(item, item)) != item:
            parent[item] = parent.get(above, above)
            item = parent[item]
        return item

    def join(self, a: str, b: str) -> bool:
        """Join the sets under the root of `a`, and tell whether they were two."""
        root = self.find(a)
        other = self.find(b)
        if root != other:
            self._parent[other] = root
        return root != other

    def join_all(self, items: Sequence[str]) -> None:
        for item in items:
            self.join(items[0], item)

    def groups(self, items: Iterable[str]) -> list[list[str]]:
        by_root = defaultdict(list)
        for item in items:
            by_root[self.find(item)].append(item)
        return list(by_root.values())


def span(mentions: Collection[str], kept: Iterable[Edge], added: Iterable[Edge] = ()) -> list[Edge]:
    """The edges among the mentions that close no cycle. The added ones become the last steps."""
    sets = DisjointSets()

    def fits(edge: Edge) -> bool:
        merge = edge.merge
        return merge.a in mentions and merge.b in mentions and sets.join(merge.a, merge.b)

    edges = list(filter(fits, kept))
    last = max((edge.merge.step for edge in edges), default=0)
    for step, edge in enumerate(filter(fits, added), last + 1):
        m = edge.merge
        merge = Merge(m.a, m.b, m.probability, m.method, m.reasons, m.scores, step, m.graph)
        edges.append(Edge(merge, edge.run))
    return edges


def reconnect(mentions: Collection[str], old: Sequence[Edge]) -> list[Edge]:
    """Edges that stand in for the paths of `old` through mentions that have left."""
    gone = DisjointSets()
    exits = []
    for edge in old:
        a = edge.merge.a
        b = edge.merge.b
        if a not in mentions and b not in mentions:
            gone.join(a, b)
        elif a not in mentions or b not in mentions:
            exits.append((a, b, edge) if a in mentions else (b, a, edge))
    hubs: dict[str, str] = {}
    bridges = []
    for inside, outside, edge in sorted(exits, key=lambda exit: -exit[2].merge.probability):
        hub = hubs.setdefault(gone.find(outside), inside)
        if hub != inside:
            reasons = (f"joined through {outside}, which has since left", *edge.merge.reasons)
            bridges.append(
                Edge(replace(edge.merge, a=hub, b=inside, reasons=reasons, graph={}), edge.run)
            )
    return bridges


def path(edges: Sequence[Edge], a: str, b: str) -> list[Edge]:
    """The edges that lead from `a` to `b`, in order."""
    around = defaultdict(list)
    for edge in edges:
        around[edge.merge.a].append((edge.merge.b, edge))
        around[edge.merge.b].append((edge.merge.a, edge))
    onward: dict[str, tuple[str, Edge]] = {}
    queue = [b]
    for mention in queue:
        for other, edge in around[mention]:
            if other != b and other not in onward:
                onward[other] = mention, edge
                queue.append(other)
    steps = []
    while a != b:
        a, edge = onward[a]
        steps.append(edge)
    return steps


def cuts(edges: Sequence[Edge], a: str, b: str) -> Iterable[tuple[list[str], list[str]]]:
    """The ways to part two mentions by one edge, the weakest first. They lead their sides."""
    mentions = sorted({m for edge in edges for m in (edge.merge.a, edge.merge.b)} - {a, b})
    for weak in sorted(path(edges, a, b), key=lambda e: (e.merge.probability, -e.merge.step)):
        sets = DisjointSets()
        for edge in edges:
            if edge is not weak:
                sets.join(edge.merge.a, edge.merge.b)
        first, second = sets.groups([a, b, *mentions])
        yield first, second
