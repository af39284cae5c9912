"""What follows from a paper's content: keys, venue, institutions, citations, near duplicates."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import Any

from graphres import affiliations, readers
from graphres.library.updates.diff import Statements
from graphres.readers.deduplication.versions import near_duplicates
from graphres.records import Paper, citable_keys, cited_key, mention_id
from graphres.store import paper_store
from graphres.store.graph import Graph, token


class Links:
    """Links papers as they arrive, to each other and to the stored ones that are not `replaced`."""

    def __init__(
        self,
        arriving: Sequence[Paper],
        graph: Graph | None = None,
        replaced: Container[str] = (),
        near: Sequence[Paper] = (),  # the stored papers that share a key with them, and stay
    ) -> None:
        self._holders: dict[str, list[str]] = defaultdict(list)
        self._cited = any(paper.references for paper in arriving)
        if graph:
            wanted = {key for paper in arriving for key in _sought(paper)}
            for id, keys in paper_store.with_keys(graph, wanted).items():
                if id not in replaced:
                    self._cited = True
                    self._enter(id, wanted.intersection(keys))
        self._awaited = {paper.id for paper in arriving}
        self.resemblances = list(near_duplicates([*arriving, *near], self._awaited))
        self._resembling = defaultdict(list)
        for pair in self.resemblances:
            for id in pair[:2]:
                self._resembling[id].append(pair)

    def _enter(self, id: str, keys: Iterable[str]) -> None:
        for key in keys:
            self._holders[key].append(id)

    def arrive(self, papers: Sequence[Paper]) -> Statements:
        """The edges from these papers' mentions, and to and from the papers that came before."""
        citations = set()
        for paper in papers if self._cited else ():
            for key, outward in _sought(paper).items():
                others = self._holders.get(key, ())
                citations |= {(paper.id, id) if outward else (id, paper.id) for id in others}
            self._enter(paper.id, tokens(paper))
        self._awaited.difference_update(paper.id for paper in papers)
        pairs = {pair for paper in papers for pair in self._resembling.get(paper.id, ())}
        places, affiliations = institutions(papers)
        return [
            ("add_citations", {"rows": sorted(citations)}),
            (
                "add_resemblances",
                {"rows": sorted(p for p in pairs if self._awaited.isdisjoint(p[:2]))},
            ),
            ("add_institutions", {"rows": places}),
            ("add_affiliations", {"rows": affiliations}),
        ]


def venues(papers: Iterable[Paper]) -> Statements:
    return [("add_venues", {"rows": sorted({paper.venue for paper in papers} - {""})})]


def tokens(paper: Paper, join_keys: Iterable[str] = ()) -> set[str]:
    """The keys by which a stored paper is found. `join_keys` are its own, if they are at hand."""
    cites = (f"cites {cited_key(reference)}" for reference in paper.references)
    return set(map(token, {*(join_keys or readers.join_keys(paper)), *citable_keys(paper), *cites}))


def _sought(paper: Paper) -> dict[str, bool]:
    """The keys of the papers that this one cites (True) and of those that cite it (False)."""
    cited = {token(cited_key(reference)): True for reference in paper.references}
    return cited | {token(f"cites {key}"): False for key in citable_keys(paper)}


def institutions(papers: Iterable[Paper]) -> tuple[list[dict[str, Any]], list[tuple[str, str]]]:
    """Their nodes, each named as on the first paper that brings it, and the mentions at each."""
    nodes: dict[str, dict[str, str | None]] = {}
    edges = set()
    for paper in papers:
        for mention in paper.mentions:
            for place in map(affiliations.parse, mention.affiliations):
                if place.key:
                    id = token(place.key)
                    known = {"id": id, "name": place.institution, "country": place.country or None}
                    node = nodes.setdefault(id, known)
                    node["city"] = node.get("city") or place.city or None
                    edges.add((mention_id(paper.id, mention.position), id))
    return list(nodes.values()), sorted(edges)
