"""Weigh two authors, or two parts of one, as they now are and among their namesakes."""

from collections.abc import Mapping, Sequence, Set
from threading import Lock
from typing import TYPE_CHECKING, NamedTuple

from graphres.library.curation.constraints import DecisionConstraints, describe
from graphres.library.index.cache import IndexCache
from graphres.library.options import library_options
from graphres.library.queries.search import AuthorRef
from graphres.library.updates import same_as_tree
from graphres.store import author_store, commit_log
from graphres.store.author_store import Authors, StoredAuthor
from graphres.store.graph import Graph

if TYPE_CHECKING:
    from graphres.library.index.snapshot import Index, Namesakes
    from graphres.resolver.explanation.comparison import Comparison
    from graphres.sparse.arrays import Ints

_REMEMBERED = 3000  # comparisons

Pair = tuple[AuthorRef, AuthorRef]


class Side(NamedTuple):
    id: str
    author: StoredAuthor
    mentions: list[str]  # all of the author's, or those on one side of a cut


def sides_of(stored: Authors, first: AuthorRef, second: AuthorRef) -> list[Side]:
    """Two authors; or one, cut at the weakest merge between two of its mentions; or one whole."""
    author = stored[first.author]
    if first.author != second.author:
        other = stored[second.author]
        return [
            Side(first.author, author, author.ranked(first.mention)),
            Side(second.author, other, other.ranked(second.mention)),
        ]
    if first.mention and second.mention and first.mention != second.mention:
        parts = next(iter(same_as_tree.cuts(author.edges, first.mention, second.mention)))
        return [Side(first.author, author, part) for part in parts]
    return [Side(first.author, author, author.ranked())]


class _Remembered(NamedTuple):
    comparison: "Comparison"
    authors: Set[str]  # all that had a part in it: the sides, their namesakes and coauthors


class Weigher:
    """Compares on a library's index. A result is remembered until one of its authors changes."""

    def __init__(self, indexes: IndexCache) -> None:
        self._indexes = indexes
        self._lock = Lock()
        self._revision: str | None = None
        self._remembered: dict[Pair, _Remembered] = {}

    def weigh(self, graph: Graph, pairs: Sequence[Pair]) -> list["Comparison"]:
        """Call it within `Graph.read`. Each pair must have two sides."""
        revision = commit_log.revision(graph.state())
        known = self._known(graph, revision, pairs)
        if new := [pair for pair in pairs if pair not in known]:
            for pair, result in _compare(graph, self._indexes, new).items():
                self._remember(revision, pair, result)
                known[pair] = result.comparison
        return [known[pair] for pair in pairs]

    def _known(
        self, graph: Graph, revision: str, pairs: Sequence[Pair]
    ) -> dict[Pair, "Comparison"]:
        with self._lock:
            if self._remembered:
                touched = commit_log.touched_since(graph, self._revision)
                if touched.everything or touched.papers or touched.doubts:
                    self._remembered = {}
                elif touched.authors:
                    self._remembered = {
                        pair: each
                        for pair, each in self._remembered.items()
                        if touched.authors.isdisjoint(each.authors)
                    }
            self._revision = revision
            remembered = self._remembered
            return {pair: remembered[pair].comparison for pair in pairs if pair in remembered}

    def _remember(self, revision: str, pair: Pair, result: _Remembered) -> None:
        with self._lock:
            if revision == self._revision:
                self._remembered[pair] = result
                if len(self._remembered) > _REMEMBERED:
                    del self._remembered[next(iter(self._remembered))]


class _Scene(NamedTuple):
    """One pair, in the numbers of the index."""

    seeker: "Ints"  # the mentions of the smaller side, which chooses as it does in a run
    other: "Ints"
    is_second: bool  # whether the smaller side was named second
    namesakes: "Namesakes"
    barred: "Ints"


def _compare(graph: Graph, indexes: IndexCache, pairs: Sequence[Pair]) -> dict[Pair, _Remembered]:
    import numpy as np

    from graphres.resolver.explanation.comparison import compare
    from graphres.resolver.explanation.rivals import Query

    settings = library_options(graph.state(), ensemble=True).settings()
    stored = author_store.fetch(graph, {ref.author for pair in pairs for ref in pair})
    claims = {m: person for author in stored.values() for m, person in author.claims.items()}
    constraints = DecisionConstraints.of_authors(graph, stored, claims)
    sides = [sides_of(stored, *pair) for pair in pairs]
    index = indexes.current(graph)
    scenes = [_scene(index, constraints, both) for both in sides]
    own = [index.authors.among(np.r_[scene.seeker, scene.other]) for scene in scenes]
    authors = [np.r_[a, scene.namesakes.authors] for a, scene in zip(own, scenes, strict=True)]
    view = index.view(index.authors.mentions_of(np.concatenate(authors)))
    queries = [
        Query(
            mentions=view.numbers_of(scene.seeker),
            namesakes=scene.namesakes.authors,
            linked=scene.namesakes.linked,
            barred=scene.barred,
            other=view.numbers_of(scene.other),
            is_second=scene.is_second,
        )
        for scene in scenes
    ]
    results = {}
    for number, (comparison,) in enumerate(compare(view.known, queries, settings)):
        _overrule(comparison, constraints, sides[number])
        results[pairs[number]] = _Remembered(comparison, view.known.with_coauthors(authors[number]))
    return results


def _scene(index: "Index", constraints: DecisionConstraints, sides: Sequence[Side]) -> _Scene:
    import numpy as np

    small, large = sorted(sides, key=lambda side: (len(side.mentions), min(side.mentions)))
    number = index.authors.numbers
    own = [number[side.id] for side in sides]
    namesakes = index.namesakes(small.author.mentions[m] for m in small.mentions).without(own)
    barred = [number[author] for author in constraints.ruled_out(small.mentions)]
    return _Scene(
        seeker=index.numbers_of(small.mentions),
        other=index.numbers_of(large.mentions),
        is_second=small is sides[1],
        namesakes=namesakes,
        barred=np.array(barred, int),
    )


def _overrule(
    comparison: "Comparison", constraints: DecisionConstraints, sides: Sequence[Side]
) -> None:
    """Name the curator's word, or the claim, that parts the sides or joins them."""
    first, second = (side.mentions for side in sides)
    conflict = constraints.conflict(first, second)
    if isinstance(conflict, list):
        comparison.constraint = f"they are claimed by {' and '.join(conflict)}"
    elif conflict:
        comparison.constraint = f"{describe(conflict.decision)} keeps them apart"
    elif rule := _joining(constraints, first, second):
        comparison.rule = rule


def _joining(
    constraints: DecisionConstraints, first: Sequence[str], second: Sequence[str]
) -> str | None:
    find = constraints.must_link.find
    mine: Mapping[str, str] = {find(mention): mention for mention in first}
    root = min(mine.keys() & map(find, second), default=None)
    if root is None:
        return None
    if decision := constraints.blame(first, second, root):
        return f"{describe(decision)} joins them"
    return f"both are claimed by {constraints.claims[mine[root]]}"
