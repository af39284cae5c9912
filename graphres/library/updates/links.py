"""The edges that arriving papers get, each with the batch that brings its later end."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from graphres.library.rows import papers as rows
from graphres.library.rows.papers import Keyed, Resemblance
from graphres.library.updates.diff import Statements
from graphres.readers.deduplication.versions import near_duplicates
from graphres.records import Paper, citable_keys
from graphres.store import paper_store
from graphres.store.graph import Graph, token


class Links:
    """Links papers to each other, and to the stored ones that are not `replaced`.

    The papers must `arrive` in the order in which they are given.
    """

    def __init__(
        self,
        arriving: Sequence[Paper],
        graph: Graph | None = None,
        replaced: Container[str] = (),
        near: Sequence[Paper] = (),  # the stored papers that share a key with them, and stay
    ) -> None:
        arriving = list(arriving)
        self._turn = {paper.id: turn for turn, paper in enumerate(arriving)}
        alike = near_duplicates([*arriving, *near], self._turn)
        self.resemblances = [Resemblance(*pair) for pair in alike]
        self._resemblances = self._by_later_end(map(tuple, self.resemblances))
        self._citations = self._by_later_end(_citations(arriving, graph, replaced))

    def _by_later_end(self, edges: Iterable[tuple]) -> dict[str, list[tuple]]:
        due = defaultdict(list)
        for edge in edges:
            later = max(edge[:2], key=lambda id: self._turn.get(id, -1))
            due[later].append(edge)
        return due

    def arrive(self, papers: Sequence[Paper]) -> Statements:
        """The edges between these papers, and to and from the papers that came before."""

        def due(edges: dict[str, list[tuple]]) -> list[tuple]:
            return sorted(edge for paper in papers for edge in edges.get(paper.id, ()))

        return [
            ("add_citations", {"rows": due(self._citations)}),
            ("add_resemblances", {"rows": due(self._resemblances)}),
        ]


def venues(papers: Iterable[Paper]) -> Statements:
    return [("add_venues", {"rows": rows.venues(papers)})]


def _citations(
    arriving: Sequence[Paper], graph: Graph | None, replaced: Container[str]
) -> Iterator[tuple[str, str]]:
    """Those among the arriving papers and between them and stored ones, by id."""
    if not graph and not any(paper.references for paper in arriving):
        return
    ids = [paper.id for paper in arriving]
    cited = [rows.cited_tokens(paper) for paper in arriving]
    citable = [rows.citable_tokens(paper) for paper in arriving]
    if graph:
        sought = {each for tokens in cited for each in tokens}
        keys = (key for paper in arriving for key in citable_keys(paper))
        cited_by_token = {token(rows.citing_key(key)): token(key) for key in keys}
        for id, tokens in paper_store.with_keys(graph, sought.union(cited_by_token)).items():
            if id not in replaced:
                ids.append(id)
                cited.append([cited_by_token[each] for each in tokens if each in cited_by_token])
                citable.append([each for each in tokens if each in sought])
    sources, targets = rows.citations(Keyed.of(cited), Keyed.in_order([Keyed.of(citable)]))
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        yield ids[source], ids[target]
