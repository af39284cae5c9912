"""Add, correct and remove papers. Every batch holds whole papers, so a rerun finishes the job."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from graphres.library.rows.papers import paper_row
from graphres.library.timing import Stages
from graphres.library.updates import absent, links
from graphres.library.updates.bindings import carry
from graphres.library.updates.diff import Statements
from graphres.library.updates.links import Links
from graphres.library.updates.rewrite import rewrite
from graphres.library.views import Change
from graphres.readers import join_keys
from graphres.readers.deduplication.difference import Update
from graphres.records import Paper, locate
from graphres.store import paper_store
from graphres.store.graph import Graph, token
from graphres.store.writer import Writer

BATCH = 12_000  # nodes
_EDIT_BATCH = 1000  # fewer, since each mention brings its whole author along

RecordStatements = Callable[[Sequence[Update]], tuple[Statements, Statements]]
"""Those that keep the records of some papers, to run before and after these are written."""


def known_like(graph: Graph, papers: Sequence[Paper]) -> list[Paper]:
    """The stored papers that share a key with any of these."""
    if not papers or not graph.row("counts")["papers"]:
        return []
    wanted = {token(key) for paper in papers for key in join_keys(paper)}
    return paper_store.fetch(graph, paper_store.with_keys(graph, wanted))


def write_papers(
    writer: Writer,
    updates: Sequence[Update],
    known: Sequence[Paper] = (),
    records: RecordStatements = lambda _updates: ([], []),
    stages: Stages | None = None,
    also: Statements | None = None,
) -> list[Change]:
    """Write updates, and return the authors changed.

    `known` are the stored papers like the added ones. With `also`, which ends it, all is one
    transaction.
    """
    graph = writer.graph
    changes = []
    done = 0
    gathered: Statements = []
    edits = [update for update in updates if update.old and update.old != update.new]
    repeats = [update for update in updates if update.old == update.new]
    added = [paper for update in updates if not update.old for paper in update.new]
    rewritten = [paper for update in edits for paper in update.new]
    replaced = {paper.id for update in edits for paper in update.old}
    arriving = [*rewritten, *added]
    stored = {paper.id: paper for paper in (*known, *known_like(graph, rewritten))}
    near = [paper for id, paper in stored.items() if id not in replaced]
    linked = Links(arriving, graph if graph.row("counts")["papers"] else None, replaced, near)
    returning: dict[str, dict[str, str]] = defaultdict(dict)
    for id, mention in absent.returning(graph, arriving, near).items():
        returning[locate(mention)[0]][id] = mention

    def returned(papers: Sequence[Paper]) -> dict[str, str]:
        return {id: m for paper in papers for id, m in returning.get(paper.id, {}).items()}

    def commit(statements: Statements, batch: Sequence[Update]) -> None:
        nonlocal done
        before, after = records(batch)
        if also:
            gathered.extend([*before, *statements, *after])
        else:
            writer.write([*before, *statements, *after])
        done += sum(len(update.new) for update in batch)
        if stages:
            stages.advance(done, len(arriving) + len(repeats))

    size = math.inf if also else _EDIT_BATCH
    for batch in paper_store.batches(edits, size, lambda update: update.old):
        papers = [paper for update in batch for paper in update.new]
        statements, changed = rewrite(graph, batch, returned(papers), writer.tick)
        commit([*statements, *linked.arrive(papers)], batch)
        changes += changed
    for batch in paper_store.batches(repeats, BATCH, lambda update: update.old):
        commit([], batch)
    for papers, statements in adding(added, linked, writer.tick):
        returns = carry(graph, [], returned(papers), added=papers)
        commit([*statements, *returns], [Update([], papers)])
    if also:
        writer.write([*gathered, *also])
    return changes


def adding(
    papers: Iterable[Paper], linked: Links, tick: int
) -> Iterator[tuple[list[Paper], Statements]]:
    """New papers in batches, each with the statements that add it."""
    for batch in paper_store.batches(papers, BATCH, lambda paper: [paper]):
        rows = [list(paper_row(paper, tick)) for paper in batch]
        yield batch, [*links.venues(batch), ("add_papers", {"rows": rows}), *linked.arrive(batch)]
