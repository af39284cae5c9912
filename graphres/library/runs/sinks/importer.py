"""A first run as CSV files for Neo4j's offline importer, which is far faster for many rows.

Papers and then mentions are the first nodes, in the order of the resolver's columns.
"""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from graphres import memory
from graphres.library.rows import authors as author_rows
from graphres.library.rows import papers as paper_rows
from graphres.library.rows.authors import AuthorRows
from graphres.library.rows.papers import Keyed, Resemblance
from graphres.library.runs import pipeline, record
from graphres.library.runs.pipeline import FirstClaims, FirstTables, RunRequest
from graphres.library.runs.record import RunRecord
from graphres.library.runs.sinks import RUN, ForIndex, Stored
from graphres.library.views import Change
from graphres.packed import Chunk, PackedPapers
from graphres.progress import Progress, silent
from graphres.readers import join_keys
from graphres.readers.deduplication.duplicates import KeyHashes
from graphres.readers.deduplication.versions import near_duplicates
from graphres.store import bulk
from graphres.workers import Workers

CHUNK = 12_000  # mentions
COMMITS = 1  # in the log of a library just imported: that of the journal's one step


def store(
    library: Path, papers: PackedPapers, claims: FirstClaims, request: RunRequest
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
            resemblances = wait_for_papers()
            run = record.first_record(tables.findings, request)
            _write_authors(files, tables, run)
        begin = [*run.begin(), *record.set_claims(claims.persons), *run.whole_library()]
        files.add_step([*begin, *run.finish({"new": len(tables.assignment.ids)})])
        stages.begin("keep index")
        for_index = _off_heap(ForIndex.of(tables.assignment, claims.persons, run), library)
        tables.findings.reasons = None  # the importer needs the memory
        memory.release()
        stages.begin("write store")
        if not files.run_import(library, stages.report):
            return None
    return Stored(tables, resemblances), for_index


def _off_heap(for_index: ForIndex, library: Path) -> ForIndex:
    """The same with its corpus mapped from a file, whose pages the importer can have."""
    from graphres.library.index import files

    with suppress(OSError):  # `IndexCache.keep` will warn of it
        return for_index._replace(encoded=files.mapped(for_index.encoded, library / "index"))
    return for_index


class _PaperChunk(NamedTuple):
    """A chunk's rows, and what can be written only with the other chunks in view."""

    rows: list[bulk.Rows]
    venues: list[tuple[int, str]]  # a paper's node and its venue
    institutions: list[dict[str, Any]]
    affiliations: list[tuple[int, str]]  # a mention's node and an institution's id
    near: KeyHashes
    cited: Keyed
    citable: Keyed


def _write_papers(
    files: bulk.Tables, papers: PackedPapers, workers: Workers, progress: Progress = silent
) -> list[Resemblance]:
    files.reserve(len(papers) + papers.mention_count)
    venues = _SharedNodes(files, "name")
    institutions = _SharedNodes(files, "id")
    near = KeyHashes()
    cited = []
    citable = []
    for chunk in workers.map(partial(_paper_chunk, len(papers)), papers.chunks(CHUNK)):
        venues.add({"name": name} for _, name in chunk.venues)
        institutions.add(chunk.institutions)
        published = venues.edges("PUBLISHED_IN", chunk.venues)
        files.write(*chunk.rows, published, institutions.edges("AT", chunk.affiliations))
        near.extend(chunk.near)
        cited.append(chunk.cited)
        citable.append(chunk.citable)
        progress("write files", len(near), len(papers))
    files.write(venues.nodes("Venue"), institutions.nodes("Institution"))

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
    return alike


class _SharedNodes:
    """Nodes that many papers lead to, such as venues, numbered as they first appear."""

    def __init__(self, files: bulk.Tables, key: str) -> None:
        self._files = files
        self._key = key
        self._numbers: dict[str, int] = {}
        self._values: dict[str, dict[str, Any]] = {}

    def add(self, rows: Iterable[dict[str, Any]]) -> None:
        """A later row of a node gives only the city, if that is still unknown."""
        for row in rows:
            key = row[self._key]
            if key not in self._numbers:
                self._numbers[key] = self._files.reserve(1)
                self._values[key] = row
            elif row.get("city") and not self._values[key]["city"]:
                self._values[key]["city"] = row["city"]

    def edges(self, kind: str, pairs: Sequence[tuple[int, str]]) -> bulk.Rows:
        starts = (start for start, _ in pairs)
        return bulk.edges(kind, starts, (self._numbers[key] for _, key in pairs))

    def nodes(self, label: str) -> bulk.Rows:
        return bulk.nodes(label, self._numbers.values(), list(self._values.values()))


def _paper_chunk(first_mention_node: int, chunk: Chunk) -> _PaperChunk:
    papers = list(chunk)
    keys = {paper.id: join_keys(paper) for paper in papers}
    rows = [paper_rows.paper_row(paper, 0, keys[paper.id]) for paper in papers]
    paper_nodes = range(chunk.first_paper, chunk.first_paper + len(papers))
    mentions = [mention for row in rows for mention in row.mentions]
    start = first_mention_node + chunk.first_mention
    mention_nodes = {mention["id"]: node for node, mention in enumerate(mentions, start)}
    on = np.repeat(paper_nodes, chunk.papers.teams).tolist()
    institutions = paper_rows.institutions(papers)
    citing = papers if chunk.papers.has_references else []
    return _PaperChunk(
        rows=[
            bulk.nodes("Paper", paper_nodes, [row.values for row in rows]),
            bulk.nodes("Mention", mention_nodes.values(), mentions),
            bulk.edges("ON", mention_nodes.values(), on),
        ],
        venues=[(node, row.venue) for node, row in enumerate(rows, chunk.first_paper) if row.venue],
        institutions=institutions.nodes,
        affiliations=[(mention_nodes[mention], id) for mention, id in institutions.edges],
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
