"""A first run as CSV files for Neo4j's offline importer, which is far faster for many rows.

Papers and then mentions are the first nodes, in the order of the resolver's columns.
"""

from collections import defaultdict
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from graphres import institutions, memory
from graphres.institutions import Placement
from graphres.library.institutions.update import drawn_now
from graphres.library.rows import authors as author_rows
from graphres.library.rows import institutions as institution_rows
from graphres.library.rows import papers as paper_rows
from graphres.library.rows import records as record_rows
from graphres.library.rows.authors import AuthorRows
from graphres.library.rows.institutions import PaperLinks
from graphres.library.rows.papers import Keyed, Resemblance
from graphres.library.rows.records import RecordRow
from graphres.library.runs import pipeline, record
from graphres.library.runs.pipeline import FirstClaims, FirstTables, RunRequest
from graphres.library.runs.record import RunRecord
from graphres.library.runs.sinks import RUN, ForIndex, Stored
from graphres.library.views import Change
from graphres.packed import Chunk, PackedPapers
from graphres.progress import Progress, silent
from graphres.readers import Report, join_keys
from graphres.readers.deduplication.duplicates import KeyHashes
from graphres.readers.deduplication.versions import near_duplicates
from graphres.records import has_addresses, mention_id
from graphres.store import bulk
from graphres.workers import Workers

CHUNK = 12_000  # mentions
COMMITS = 1  # in the log of a library just imported: that of the journal's one step


def store(
    library: Path, papers: PackedPapers, report: Report, claims: FirstClaims, request: RunRequest
) -> tuple[Stored, ForIndex] | None:
    """Gives None, with nothing written, if another command has begun the library meanwhile."""
    stages = request.stages
    workers = request.workers
    workers.expect(papers.mention_count)
    with bulk.tables() as files:
        with ExitStack() as working:
            working.callback(workers.rest)
            stages.begin("resolve")
            writing = partial(_write_papers, files, papers, workers)
            wait_for_papers = workers.beside(writing, stages.report)
            tables = pipeline.first_tables(papers, claims, request)
            stages.begin("write files")
            resemblances, placement = wait_for_papers()
            run = record.first_record(tables.findings, request)
            _write_authors(files, tables, run)
        begin = [
            *run.begin(),
            *record.set_claims(claims.persons),
            *run.whole_library(),
            drawn_now(),
            *record_rows.begin(record_rows.FIRST, report),
            *record_rows.finish_first(report, len(resemblances)),
        ]
        files.add_step([*begin, *run.finish({"new": len(tables.assignment.ids)})])
        stages.begin("keep index")
        for_index = _off_heap(ForIndex.of(tables.assignment, claims.persons, run), library)
        tables.findings.reasons = None  # the importer needs the memory
        memory.release()
        stages.begin("write store")
        if not files.run_import(library, stages.report):
            return None
    return Stored(tables, resemblances, placement), for_index


def _off_heap(for_index: ForIndex, library: Path) -> ForIndex:
    """The same with its corpus mapped from a file, whose pages the importer can have."""
    from graphres.library.index import files

    with suppress(OSError):  # `IndexCache.keep` will warn of it
        return for_index._replace(encoded=files.mapped(for_index.encoded, library / "index"))
    return for_index


class _PaperChunk(NamedTuple):
    """A chunk's rows, and what can be written only with the other chunks in view."""

    rows: list[bulk.Rows]
    records: list[tuple[int, RecordRow]]  # each with its paper's node
    venues: list[tuple[int, str]]  # a paper's node and its venue
    near: KeyHashes
    cited: Keyed
    citable: Keyed


def _write_papers(
    files: bulk.Tables, papers: PackedPapers, workers: Workers, progress: Progress = silent
) -> tuple[list[Resemblance], Placement]:
    files.reserve(len(papers) + papers.mention_count)
    placement = institutions.resolve(papers)
    chunks = map(
        partial(_placed, placement, _write_institutions(files, placement)), papers.chunks(CHUNK)
    )
    venues: dict[str, int] = {}  # their nodes, numbered as they first appear
    near = KeyHashes()
    cited = []
    citable = []
    for chunk in workers.map(partial(_paper_chunk, len(papers)), chunks):
        for _, name in chunk.venues:
            if name not in venues:
                venues[name] = files.reserve(1)
        published = (node for node, _ in chunk.venues), (venues[name] for _, name in chunk.venues)
        files.write(*chunk.rows, bulk.edges("PUBLISHED_IN", *published))
        _write_records(files, chunk.records)
        near.extend(chunk.near)
        cited.append(chunk.cited)
        citable.append(chunk.citable)
        progress("write files", len(near), len(papers))
    files.write(bulk.nodes("Venue", venues.values(), [{"name": name} for name in venues]))

    every_citable = Keyed.in_order(citable)
    for references in cited:
        sources, targets = paper_rows.citations(references, every_citable)
        files.write(bulk.edges("CITES", sources.tolist(), targets.tolist()))

    meeting = near.meeting()
    candidates = papers.take(meeting)
    node = dict(zip(candidates.ids, meeting, strict=True))
    alike = [Resemblance(*pair) for pair in near_duplicates(candidates, node)]
    ends = [node[pair.a] for pair in alike], [node[pair.b] for pair in alike]
    files.write(bulk.edges("RESEMBLES", *ends, [{"reason": pair.reason} for pair in alike]))
    return alike, placement


def _write_records(files: bulk.Tables, records: list[tuple[int, RecordRow]]) -> None:
    first = files.add_nodes("Record", [row.values for _, row in records])
    ends = range(first, first + len(records)), [paper for paper, _ in records]
    files.write(bulk.edges("OF", *ends, [row.link for _, row in records]))


def _write_institutions(files: bulk.Tables, placement: Placement) -> dict[str, int]:
    """Returns their nodes by id."""
    drawn = placement.institutions.values()
    first = files.add_nodes("Institution", list(map(institution_rows.node, drawn)))
    nodes = {each.id: node for node, each in enumerate(drawn, first)}
    units = [nodes[each.id] for each in drawn for _ in each.parents]
    wholes = [nodes[id] for each in drawn for id in each.parents]
    methods = [method for each in drawn for method in each.parents.values()]
    files.write(bulk.edge_columns("PART_OF", units, wholes, {"method": methods}))
    return nodes


class _PlacedChunk(NamedTuple):
    """A chunk, with as much of the placement as a worker needs."""

    chunk: Chunk
    links: list[PaperLinks]
    nodes: dict[str, int]  # of its institutions, by id


def _placed(placement: Placement, nodes: dict[str, int], chunk: Chunk) -> _PlacedChunk:
    addressed = filter(has_addresses, chunk if placement.links else ())
    links = [institution_rows.paper_links(paper, placement) for paper in addressed]
    named = {edge.institution for each in links for edge in each.edges}
    return _PlacedChunk(chunk, links, {id: nodes[id] for id in named})


def _institution_edges(
    placed: _PlacedChunk, paper_nodes: dict[str, int], mention_nodes: dict[str, int]
) -> list[bulk.Rows]:
    by_kind = defaultdict(list)
    for links in placed.links:
        for position, institution, values in links.edges:
            end = placed.nodes[institution]
            if position is None:
                by_kind["FROM"].append((paper_nodes[links.paper], end, values))
            else:
                start = mention_nodes[mention_id(links.paper, position)]
                by_kind["AT"].append((start, end, values))
    return [bulk.edges(kind, *zip(*edges, strict=True)) for kind, edges in by_kind.items()]


def _paper_chunk(first_mention_node: int, placed: _PlacedChunk) -> _PaperChunk:
    chunk = placed.chunk
    papers = list(chunk)
    keys = {paper.id: join_keys(paper) for paper in papers}
    rows = [paper_rows.paper_row(paper, 0, keys[paper.id]) for paper in papers]
    paper_nodes = range(chunk.first_paper, chunk.first_paper + len(papers))
    mentions = [mention for row in rows for mention in row.mentions]
    start = first_mention_node + chunk.first_mention
    mention_nodes = {mention["id"]: node for node, mention in enumerate(mentions, start)}
    on = np.repeat(paper_nodes, chunk.papers.teams).tolist()
    paper_node = dict(zip(chunk.papers.ids, paper_nodes, strict=True))
    for links in placed.links:
        values = rows[paper_node[links.paper] - chunk.first_paper].values
        values.update(unplaced=None, countries=links.countries)
    citing = papers if chunk.papers.has_references else []
    return _PaperChunk(
        rows=[
            bulk.nodes("Paper", paper_nodes, [row.values for row in rows]),
            bulk.nodes("Mention", mention_nodes.values(), mentions),
            bulk.edges("ON", mention_nodes.values(), on),
            *_institution_edges(placed, paper_node, mention_nodes),
        ],
        records=[(paper_node[row.paper], row) for row in record_rows.first_rows(papers)],
        venues=[(node, row.venue) for node, row in enumerate(rows, chunk.first_paper) if row.venue],
        near=KeyHashes(papers, lambda paper: keys[paper.id]),
        cited=Keyed.of(map(paper_rows.cited_tokens, citing), chunk.first_paper),
        citable=Keyed.of(map(paper_rows.citable_tokens, citing), chunk.first_paper),
    )


def _write_authors(files: bulk.Tables, tables: FirstTables, run: RunRecord) -> None:
    assignment = tables.assignment
    first_author_node = files.reserve(len(assignment.ids))
    convert = partial(_author_files, len(assignment.papers), first_author_node)
    columns = tables.findings.columns
    workers = run.request.workers
    batches = author_rows.batches(assignment, columns, run.reasons.merges, RUN, workers, convert)
    done = 0
    for page, (rows, changes) in enumerate(batches):
        files.write(*rows)
        files.add_nodes("Changes", [record.changes_node(RUN, page, changes)])
        done += len(changes)
        run.request.stages.advance(done, len(assignment.ids))


def _author_files(
    first_mention_node: int, first_author_node: int, rows: AuthorRows
) -> tuple[list[bulk.Rows], list[Change]]:
    nodes = first_author_node + rows.first + np.arange(len(rows.values))
    members = (rows.mentions + first_mention_node).tolist(), np.repeat(nodes, rows.sizes).tolist()
    merged_a, merged_b = ((ends + first_mention_node).tolist() for ends in rows.merge_ends)
    pairs = rows.coauthors
    together = (pairs.a + first_author_node).tolist(), (pairs.b + first_author_node).tolist()
    files = [
        bulk.nodes("Author", nodes.tolist(), rows.values),
        bulk.edge_columns("RESOLVES_TO", *members, {"confidence": rows.confidence.tolist()}),
        bulk.edges("SAME_AS", merged_a, merged_b, rows.merges),
        bulk.edge_columns("COAUTHOR", *together, pairs.properties()),
    ]
    return files, rows.changes()
