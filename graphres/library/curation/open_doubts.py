"""Which stored doubts no decision has settled. After a decision only its authors are read again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set

from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.views import AuthorSummary
from graphres.records import Doubt
from graphres.store import commit_log
from graphres.store.graph import Graph


class OpenDoubt:
    """A doubt with its authors. Each answer re-ranks thousands, so the fields are precomputed."""

    __slots__ = "authors", "chance_of_mistake", "doubt", "error", "kinds", "pair", "skipped"

    def __init__(self, doubt: Doubt, a: AuthorSummary, b: AuthorSummary, skipped: bool) -> None:
        self.doubt = doubt
        self.authors = (a, b)
        self.skipped = skipped
        self.pair = None if a.id == b.id else frozenset((a.id, b.id))
        self.chance_of_mistake = doubt.probability if self.pair else 1 - doubt.probability
        self.error = doubt.expected_error
        self.kinds = (doubt.kind, "misfit") if doubt.misfit else (doubt.kind,)


class OpenDoubts:
    """A copy of a library's doubts, which follows its writes. It is for one thread at a time."""

    def __init__(self) -> None:
        self._revision: str | None = None
        self._doubts: list[Doubt] = []
        self._authors: dict[str, AuthorSummary] = {}  # by mention
        self._open: dict[int, OpenDoubt] = {}  # by the doubt's number
        self._answers: dict[int, bool] = {}  # of the others: whether they are now one author
        self._ranked: list[OpenDoubt] = []

    def read(self, graph: Graph) -> list[OpenDoubt]:
        """The open ones, the most useful first, and one for each two authors."""
        state = graph.state()
        touched = commit_log.touched_since(graph, self._revision)
        self._revision = None
        if touched.everything or touched.papers or touched.doubts:
            self._read_all(graph)
        elif touched.authors:
            self._read_touched(graph, touched.authors)
        if graph.state(fresh=True)["tick"] == state["tick"]:  # else a write may have torn the copy
            self._revision = commit_log.revision(state)
        return self._ranked

    def mentions_of(self, authors: Set[str]) -> set[str]:
        """The mentions of these authors that a doubt is about, as last read."""
        return {mention for mention, author in self._authors.items() if author.id in authors}

    def _read_all(self, graph: Graph) -> None:
        from graphres.library.curation.ranking import Ranking  # it brings in numpy

        self._doubts = [
            Doubt(kind, a, b, probability, gain, tuple(reasons), tuple(misfit))
            for kind, a, b, probability, gain, reasons, misfit in graph.value("doubts")
        ]
        self._authors = _authors_of(graph, {m for d in self._doubts for m in (d.a, d.b)})
        self._open = {}
        self._answers = {}
        self._ranking = Ranking(self._doubts)
        self._judge(range(len(self._doubts)), DecisionConstraints.read(graph))

    def _read_touched(self, graph: Graph, authors: Set[str]) -> None:
        moved = self.mentions_of(authors)
        self._authors |= _authors_of(graph, moved)
        stale = [k for k, d in enumerate(self._doubts) if d.a in moved or d.b in moved]
        self._judge(stale, DecisionConstraints.of_authors(graph, authors))

    def _judge(self, numbers: Iterable[int], constraints: DecisionConstraints) -> None:
        decided = _Decided(constraints)
        for k in numbers:
            doubt = self._doubts[k]
            self._open.pop(k, None)
            self._answers.pop(k, None)
            if doubt.a in self._authors and doubt.b in self._authors:
                both = self._authors[doubt.a], self._authors[doubt.b]
                ids = both[0].id, both[1].id
                if decided.settles(doubt, *ids):
                    self._answers[k] = ids[0] == ids[1]
                else:
                    self._open[k] = OpenDoubt(doubt, *both, decided.skips(doubt, *ids))
        order = self._ranking.order(self._answers)
        self._ranked = list(_distinct(filter(None, map(self._open.get, order))))


class _Decided:
    """What some decisions say of doubts, whose mentions have the authors `a` and `b`."""

    def __init__(self, constraints: DecisionConstraints) -> None:
        self._constraints = constraints
        author_of = constraints.author_of
        self._members = defaultdict(set)
        for mention, author in author_of.items():
            self._members[author].add(mention)
        pairs = [d.pair for d in constraints.decisions if d.kind == "skip"]
        self._skipped = {frozenset(p) for pair in pairs for p in (pair, map(author_of.get, pair))}

    def settles(self, doubt: Doubt, a: str, b: str) -> bool:
        if a == b:
            find = self._constraints.must_link.find
            return doubt.kind == "merge" or find(doubt.a) == find(doubt.b)
        if doubt.kind == "split":
            return True
        sides = self._members[a], self._members[b]
        return all(sides) and self._constraints.separating_decision(*sides) is not None

    def skips(self, doubt: Doubt, a: str, b: str) -> bool:
        return frozenset((doubt.a, doubt.b) if a == b else (a, b)) in self._skipped


def _authors_of(graph: Graph, mentions: Set[str]) -> dict[str, AuthorSummary]:
    return {m: AuthorSummary(*author) for m, *author in graph.pages("authors_of", mentions)}


def _distinct(doubts: Iterable[OpenDoubt]) -> Iterator[OpenDoubt]:
    asked = set()
    for each in doubts:
        if not each.pair or each.pair not in asked:
            asked.add(each.pair)
            yield each
