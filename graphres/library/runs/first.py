"""A library's first run: resolved from memory, and stored by the sink that suits its size."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import NamedTuple

from graphres.errors import BusyError
from graphres.library import capacity
from graphres.library.index.cache import IndexCache
from graphres.library.results import Result
from graphres.library.rows import records as record_rows
from graphres.library.runs import load
from graphres.library.runs.early_start import EarlyStart
from graphres.library.runs.pipeline import FirstClaims, RunRequest
from graphres.library.runs.sinks import RUN, Stored, cypher, importer
from graphres.library.views import Loaded, Resolved
from graphres.packed import PackedPapers
from graphres.readers import Report
from graphres.store import server
from graphres.store.graph import Graph
from graphres.store.writer import Writer

MIN_BULK_MENTIONS = 50_000  # for fewer, the importer's start costs more than it saves


class Target(NamedTuple):
    """The library that a run goes into. No server is started until `graph` or `writing` is used."""

    path: Path
    start: EarlyStart
    indexes: IndexCache
    graph: Callable[[], Graph]
    writing: Callable[[], AbstractContextManager[Writer]]


class FirstRun(NamedTuple):
    loaded: Loaded
    resolved: Resolved
    result: Result  # made from memory, which is quicker than reading it back


def run(
    target: Target, papers: PackedPapers, report: Report, request: RunRequest
) -> FirstRun | None:
    """Gives None, with nothing written, if the library is not blank or there are no mentions."""
    is_new = target.start.has_begun or server.is_new(target.path)
    if not is_new:
        request.stages.begin("connect")
    if not papers.mention_count or not (is_new or cypher.is_blank(target.graph())):
        return None
    try:
        claims = FirstClaims.on(papers, request)
        uses_importer = is_new and papers.mention_count >= MIN_BULK_MENTIONS
        capacity.require(papers.mention_count, target.path if uses_importer else None, stored=True)
    except BaseException:
        target.start.take_back()
        raise
    if uses_importer:
        stored = _import(target, papers, report, claims, request)
    else:
        if is_new:
            target.start.begin()
        stored = cypher.store(target.writing, target.indexes, papers, report, claims, request)
    return _summary(stored, report, request) if stored else None


def _import(
    target: Target, papers: PackedPapers, report: Report, claims: FirstClaims, request: RunRequest
) -> Stored | None:
    target.start.take_back()
    imported = importer.store(target.path, papers.by_id(), report, claims, request)
    if not imported:
        return None
    stored, for_index = imported
    request.stages.begin("connect")
    target.start.begin()
    target.start.wait()
    request.stages.begin("write indexes")
    graph = target.graph()
    request.stages.begin("keep index")
    # If another command gets in first, the index is made when it is next needed.
    with suppress(BusyError), target.writing() as writer:
        if graph.state()["commits"] == importer.COMMITS:
            for_index.keep(writer, target.indexes)
    return stored


def _summary(stored: Stored, report: Report, request: RunRequest) -> FirstRun:
    findings = stored.tables.findings
    assignment = stored.tables.assignment
    seconds = request.stages.seconds()
    of_loading = {stage: seconds.pop(stage) for stage in load.STAGES if stage in seconds}
    notes = load.resemblance_notes(stored.resemblances)
    loaded = Loaded(report, len(assignment.papers), 0, 0, of_loading, notes=notes)
    loaded.load = record_rows.load_id(record_rows.FIRST)
    loaded.in_doubt = len(stored.resemblances)
    resolved = Resolved(
        run=RUN,
        full=True,
        mentions=len(assignment.author),
        authors=len(assignment.ids),
        considered=len(assignment.author),
        changes={"new": len(assignment.ids)},
        conflicts=findings.conflicts,
        notes=findings.notes,
        seconds=seconds,
    )
    result = Result._of(assignment)
    result._place = lambda: stored.placement
    return FirstRun(loaded, resolved, result)
