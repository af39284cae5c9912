"""Add, correct and remove papers. Every batch holds whole papers, so a rerun finishes the job."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from graphres.errors import NotFoundError
from graphres.library.queries.search import find_papers
from graphres.library.rows.papers import Resemblance, paper_row
from graphres.library.timing import Stages
from graphres.library.updates import absent, links
from graphres.library.updates.bindings import carry
from graphres.library.updates.diff import Statements
from graphres.library.updates.links import Links
from graphres.library.updates.rewrite import rewrite
from graphres.library.views import Change, Removed
from graphres.readers import join_keys
from graphres.readers.deduplication.updates import Update
from graphres.records import Paper, locate
from graphres.store import paper_store
from graphres.store.graph import Graph, token
from graphres.store.writer import Writer

BATCH = 12_000  # nodes
_EDIT_BATCH = 1000  # fewer, since each mention brings its whole author along


def known_like(graph: Graph, papers: Sequence[Paper]) -> list[Paper]:
    """The stored papers that share a key with any of these."""
    if not papers or not graph.row("counts")["papers"]:
        return []
    wanted = {token(key) for paper in papers for key in join_keys(paper)}
    return paper_store.fetch(graph, paper_store.with_keys(graph, wanted))


def edit_batches(updates: Sequence[Update]) -> list[list[Update]]:
    return list(paper_store.batches(updates, _EDIT_BATCH, lambda update: update.old))


def write_papers(
    writer: Writer,
    updates: Sequence[Update],
    added: Sequence[Paper] = (),
    known: Sequence[Paper] = (),
    stages: Stages | None = None,
    also: Statements | None = None,
) -> tuple[list[Change], list[Resemblance]]:
    """Write updates and new papers, and return the authors changed and the near duplicates.

    `known` are the stored papers like the added ones. `also` joins the last update's transaction.
    """
    graph = writer.graph
    changes = []
    done = 0
    rewritten = [paper for update in updates for paper in update.new]
    replaced = {paper.id for update in updates for paper in update.old}
    arriving = [*rewritten, *added]
    stored = {paper.id: paper for paper in (*known, *known_like(graph, rewritten))}
    near = [paper for id, paper in stored.items() if id not in replaced]
    linked = Links(arriving, graph if graph.row("counts")["papers"] else None, replaced, near)
    returning: dict[str, dict[str, str]] = defaultdict(dict)
    for id, mention in absent.returning(graph, arriving, near).items():
        returning[locate(mention)[0]][id] = mention

    def returned(papers: Sequence[Paper]) -> dict[str, str]:
        return {id: m for paper in papers for id, m in returning.get(paper.id, {}).items()}

    def commit(statements: Statements, papers: Sequence[Paper]) -> None:
        nonlocal done
        writer.write(statements)
        done += len(papers)
        if stages:
            stages.advance(done, len(arriving))

    for batch in edit_batches(updates):
        papers = [paper for update in batch for paper in update.new]
        statements, changed = rewrite(graph, batch, returned(papers), writer.tick)
        last = also if also and batch[-1] is updates[-1] else []
        commit([*statements, *linked.arrive(papers), *last], papers)
        changes += changed
    for papers, statements in adding(added, linked, writer.tick):
        commit([*statements, *carry(graph, [], returned(papers), added=papers)], papers)
    return changes, linked.resemblances


def adding(
    papers: Iterable[Paper], linked: Links, tick: int
) -> Iterator[tuple[list[Paper], Statements]]:
    """New papers in batches, each with the statements that add it."""
    for batch in paper_store.batches(papers, BATCH, lambda paper: [paper]):
        rows = [list(paper_row(paper, tick)) for paper in batch]
        yield batch, [*links.venues(batch), ("add_papers", {"rows": rows}), *linked.arrive(batch)]


def remove_papers(writer: Writer, ids: Sequence[str]) -> Removed:
    by_id = find_papers(writer.graph, ids)
    unknown = [id for id in ids if id not in by_id]
    if unknown and not by_id:
        raise NotFoundError(f"No paper has the id or DOI {unknown[0]!r}.")
    papers = {by_id[id].id: by_id[id] for id in ids if id in by_id}
    changes, _ = write_papers(writer, [Update([paper], [], {}, {}) for paper in papers.values()])
    return Removed(list(papers), unknown, changes)
