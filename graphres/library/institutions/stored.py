"""Read institutions, their edges and the decisions about them from the graph."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from graphres import register
from graphres.institutions import Institution, Link, Placement, Readings, Ruling, draw
from graphres.institutions.placement import addresses
from graphres.library.curation.kinds import KINDS
from graphres.library.rows import institutions as rows
from graphres.library.rows.institutions import Edge, PaperLinks
from graphres.records import Decision, Paper, has_addresses
from graphres.store import decision_store
from graphres.store.graph import Graph


def institutions(graph: Graph, blocks: Iterable[str] | None = None) -> list[Institution]:
    """All in order of id, or those that have one of these `blocks`."""
    wanted = None if blocks is None else sorted(blocks)
    nodes = graph.value("institutions", blocks=wanted)
    return sorted((rows.institution_from(*node) for node in nodes), key=lambda each: each.id)


def links(graph: Graph, papers: Iterable[str]) -> Iterator[PaperLinks]:
    for id, countries, edges in graph.pages("paper_links", papers):
        yield PaperLinks(id, countries, rows.in_order(Edge(*edge) for edge in edges))


def decisions(graph: Graph) -> list[Decision]:
    """Those about institutions that are in force, oldest first."""
    if not decision_store.has_any(graph):
        return []
    kinds = [name for name, kind in KINDS.items() if kind.institutions]
    stored = graph.column("decisions_of_kinds", kinds=kinds)
    return list(map(decision_store.decision_from, stored))


def ruling(decision: Decision) -> Ruling:
    return Ruling(decision.kind == "same-institution", decision.first, decision.second)


def placement(graph: Graph, papers: Sequence[Paper]) -> Callable[[], Placement]:
    """What the graph holds of all its `papers`. The function needs the graph no more.

    Where some await a run, it draws what that run would.
    """
    known = institutions(graph)
    if not graph.state().get("institutions") or graph.value("unplaced"):
        rulings = list(map(ruling, decisions(graph)))
        return lambda: draw(Readings.of(papers, register.in_use()), rulings, known)
    addressed = [paper for paper in papers if has_addresses(paper)]
    stored = {each.paper: each.edges for each in links(graph, (paper.id for paper in addressed))}
    return partial(_from_edges, known, addressed, stored)


def _from_edges(
    known: Sequence[Institution], papers: Sequence[Paper], edges: dict[str, list[Edge]]
) -> Placement:
    by_address: dict[str, dict[str, Link]] = defaultdict(dict)
    for paper in papers:
        named = {}
        for each in addresses(paper):
            holder = each.mention.position if each.mention else None
            named[holder, each.number] = by_address[each.stated]
        for holder, id, values in edges[paper.id]:
            link = Link(id, values["confidence"], values["method"])
            for number in values.get("addresses", ()):
                # An edge has the confidence of the surest of its addresses.
                own = named[holder, number]
                own[id] = min(link, own.get(id, link))
    linked = {text: list(own.values()) for text, own in by_address.items()}
    return Placement({each.id: each for each in known}, linked)
