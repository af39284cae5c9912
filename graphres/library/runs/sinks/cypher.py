"""A first run as Cypher statements, for a small library or on the user's own server.

The papers are written while the resolver works. If the process dies between the two, they wait in
the library for the next run.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from itertools import chain, islice

from graphres import institutions
from graphres.library.index.cache import IndexCache
from graphres.library.institutions import update as institution_updates
from graphres.library.rows import authors as author_rows
from graphres.library.rows import records as record_rows
from graphres.library.rows.authors import AuthorRows
from graphres.library.runs import pipeline, record
from graphres.library.runs.background import Background
from graphres.library.runs.pipeline import FirstClaims, FirstTables, RunRequest
from graphres.library.runs.sinks import RUN, ForIndex, Stored
from graphres.library.timing import Stages
from graphres.library.updates import papers as paper_updates
from graphres.library.updates.diff import Statements
from graphres.library.updates.links import Links
from graphres.packed import PackedPapers
from graphres.readers import Report
from graphres.store import decision_store
from graphres.store.graph import Graph
from graphres.store.writer import Writer, set_state

_BUILT_AHEAD = 8  # batches of papers, made while the server may still be starting
_ONE_TRANSACTION = 12_000  # mentions; more authors than these go through the journal


def is_blank(graph: Graph) -> bool:
    """Whether a library has no papers, and no past that its first ones would have to keep to."""
    is_unused = not graph.state().get("runs") and not graph.state().get("loads")
    return is_unused and not graph.row("counts")["papers"] and not decision_store.has_any(graph)


def store(
    writing: Callable[[], AbstractContextManager[Writer]],
    indexes: IndexCache,
    papers: PackedPapers,
    report: Report,
    claims: FirstClaims,
    request: RunRequest,
) -> Stored | None:
    """Gives None, with nothing written, if another command has begun the library meanwhile."""
    stages = request.stages

    def resolve(own: Stages) -> tuple[FirstTables, ForIndex]:
        tables = pipeline.first_tables(papers, claims, replace(request, stages=own))
        own.begin("keep index")
        run = record.first_record(tables.findings, request)
        return tables, ForIndex.of(tables.assignment, claims.persons, run)

    with Background(resolve, stages) as resolving:
        stages.begin("join")
        links = Links(papers)
        batches = (
            (some, [*statements, *record_rows.put(record_rows.first_rows(some))])
            for some, statements in paper_updates.adding(papers, links, tick=0)
        )
        ready = list(islice(batches, _BUILT_AHEAD))
        placement = institutions.resolve(papers, stages.report)
        placing = institution_updates.first(papers, placement)
        stages.begin("connect")
        with writing() as writer:
            if not is_blank(writer.graph):
                return None
            stages.begin("write papers")
            writer.write(record_rows.begin(record_rows.FIRST, report))
            done = 0
            for some, statements in chain(ready, batches):
                writer.write(statements)
                done += len(some)
                stages.advance(done, len(papers))
            writer.write(record_rows.finish_first(report, len(links.resemblances)))
            # Without the stamp that comes last, the next run would draw them anew.
            for statements in placing:
                writer.write(statements)
            tables, for_index = resolving.wait()
            stages.begin("write authors")
            writer.write_all(_run_batches(tables, claims, request), stages.advance)
            stages.begin("keep index")
            for_index.keep(writer, indexes)
    return Stored(tables, links.resemblances, placement)


def _run_batches(
    tables: FirstTables, claims: FirstClaims, request: RunRequest
) -> Iterable[Statements]:
    run = record.first_record(tables.findings, request)
    assignment = tables.assignment
    columns = tables.findings.columns
    author_ids = list(assignment.ids.take(author_rows.in_order_of_id(assignment)))

    def statements(page: int, rows: AuthorRows) -> Statements:
        members = map(list, zip(columns.ids(rows.mentions), rows.confidence.tolist(), strict=True))
        sized = zip(rows.values, rows.sizes, strict=True)
        authors = [[values, list(islice(members, size))] for values, size in sized]
        merges = list(zip(*map(columns.ids, rows.merge_ends), rows.merges, strict=True))
        coauthors = defaultdict(list)
        pairs = rows.coauthors
        edges = zip(pairs.a.tolist(), pairs.b.tolist(), *pairs.properties().values(), strict=True)
        for a, b, *properties in edges:
            coauthors[author_ids[a]].append([author_ids[b], *properties])
        return [
            ("add_authors", {"rows": authors}),
            ("add_merges", {"rows": merges}),
            ("add_coauthors", {"rows": list(coauthors.items())}),
            ("add_changes", record.changes_node(RUN, page, rows.changes())),
        ]

    def parts() -> Iterator[Statements]:
        yield [*run.begin(), *record.set_claims(claims.persons)]
        merges = run.reasons.merges
        batches = author_rows.batches(assignment, columns, merges, RUN, request.workers, _as_it_is)
        for page, rows in enumerate(batches):
            yield statements(page, rows)
        yield [*run.whole_library(), set_state(answers=0)]
        yield from record.settle("papers", list(assignment.papers.ids))
        yield run.finish({"new": len(author_ids)})

    if run.considered <= _ONE_TRANSACTION:
        return [[statement for batch in parts() for statement in batch]]
    return parts()


def _as_it_is(rows: AuthorRows) -> AuthorRows:
    return rows
