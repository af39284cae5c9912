"""Draw a library's institutions, and write what differs from those stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from graphres import register
from graphres.institutions import Institution, Placement, Readings, Ruling, draw, fingerprint
from graphres.institutions.anchors import of_spelling
from graphres.institutions.drawing import mint
from graphres.library.institutions import stored
from graphres.library.rows import institutions as rows
from graphres.library.rows.institutions import PaperLinks
from graphres.library.updates.diff import Statements
from graphres.progress import Progress, silent
from graphres.records import Paper, has_addresses
from graphres.store import paper_store
from graphres.store.graph import Graph, chunks
from graphres.store.writer import Writer, set_state

BATCH = 12_000  # edges or nodes
_WHOLE_FROM = 1 / 3  # of the papers; if so many are new, all institutions are drawn anew


def catch_up(
    writer: Writer, every_paper: Iterable[Paper] | None = None, progress: Progress = silent
) -> None:
    """Place the papers that are new or corrected; or all, if the register or the rules changed.

    A full run has `every_paper` at hand, and places them all.
    """
    whole = every_paper is not None
    graph = writer.graph
    unplaced = graph.value("unplaced")
    is_stale = graph.state().get("institutions") != fingerprint()
    if not (whole or is_stale or unplaced):
        return
    rulings = list(map(stored.ruling, stored.decisions(graph)))
    if whole or is_stale or len(unplaced) >= _WHOLE_FROM * graph.row("counts")["papers"]:
        writer.write_all(redrawn(graph, rulings, every_paper, progress))
    else:
        writer.write_all(_extended(graph, paper_store.fetch(graph, unplaced), rulings))


def place_rewritten(writer: Writer) -> None:
    """After a write that leaves no run to do, as of new citation counts, link its papers again."""
    if writer.graph.value("unplaced") and not writer.graph.row("pending")["papers"]:
        catch_up(writer)


def redrawn(
    graph: Graph,
    rulings: Sequence[Ruling],
    every_paper: Iterable[Paper] | None = None,
    progress: Progress = silent,
) -> list[Statements]:
    """The batches after which all institutions are as these rulings have them."""
    if every_paper is None:
        every_paper = paper_store.fetch(graph, graph.value("addressed_papers"))
    papers = list(filter(has_addresses, every_paper))
    earlier = stored.institutions(graph)
    placement = draw(Readings.of(papers, register.in_use(progress), progress), rulings, earlier)
    unplaced = set(graph.value("unplaced"))
    placed = (paper.id for paper in papers if paper.id not in unplaced)
    before = {each.paper: each for each in stored.links(graph, placed)}
    drawn = (rows.paper_links(paper, placement) for paper in papers)
    changed = [each for each in drawn if each != before.get(each.paper)]
    gone = [each.id for each in earlier if each.id not in placement.institutions]
    ending: Statements = [("drop_institutions", {"rows": gone}), drawn_now()]
    return _packed([*_nodes(placement, earlier), *_edges(changed), ending])


def first(papers: Iterable[Paper], placement: Placement) -> list[Statements]:
    """The batches that give a new library its institutions."""
    drawn = (rows.paper_links(paper, placement) for paper in papers if has_addresses(paper))
    return _packed([*_nodes(placement, ()), *_edges(drawn), [drawn_now()]])


def drawn_now() -> tuple[str, dict]:
    return set_state(institutions=fingerprint())


def _extended(graph: Graph, papers: Sequence[Paper], rulings: Sequence[Ruling]) -> list[Statements]:
    """Only the stored institutions that these papers' addresses can mean are read."""
    readings = Readings.of(papers, register.in_use())
    named = [of_spelling(each) for own in readings.spellings.values() for each in own.uses]
    named += readings.registered()
    named += [anchor for each in rulings for anchor in (*each.first, *each.second)]
    new_ids = map(mint, [*readings.spellings, *readings.registered()])
    earlier = stored.institutions(graph, rows.blocks(named).union(new_ids))
    placement = draw(readings, rulings, earlier, is_partial=True)
    drawn = [rows.paper_links(paper, placement) for paper in papers]
    return _packed(
        [*_nodes(placement, earlier), *_edges(drawn), [("drop_unnamed_institutions", {})]]
    )


def _nodes(placement: Placement, earlier: Sequence[Institution]) -> Iterator[Statements]:
    before: Mapping[str, Institution] = {each.id: each for each in earlier}
    changed = [each for each in placement.institutions.values() if each != before.get(each.id)]
    for page in chunks(changed, BATCH // 4):
        yield [("put_institutions", {"rows": list(map(rows.node, page))})]
    moved = [
        [each.id, rows.part_of(each)]
        for each in changed
        if each.parents != (before[each.id].parents if each.id in before else {})
    ]
    if moved:
        yield [("set_parents", {"rows": moved})]


def _edges(linked: Iterable[PaperLinks]) -> Iterator[Statements]:
    page = []
    size = 0
    for each in linked:
        page.append(each.row())
        size += 1 + len(each.edges)
        if size >= BATCH:
            yield [("place_papers", {"rows": page})]
            page = []
            size = 0
    if page:
        yield [("place_papers", {"rows": page})]


def _packed(batches: list[Statements]) -> list[Statements]:
    """One transaction in place of a journal, if no kind of statement needs a second batch."""
    statements = [statement for batch in batches for statement in batch]
    is_small = len({name for name, _ in statements}) == len(statements)
    return [statements] if is_small and statements else batches
