"""Resolve what waits in a stored library."""

from contextlib import suppress
from dataclasses import replace

from graphres.errors import InputError
from graphres.library.index.cache import IndexCache
from graphres.library.institutions import update as institutions
from graphres.library.options import library_options
from graphres.library.queries import browse
from graphres.library.runs.due import Due
from graphres.library.runs.pipeline import RunRequest
from graphres.library.timing import Stages
from graphres.library.views import Change, Resolved
from graphres.store.writer import Writer


def run(writer: Writer, indexes: IndexCache, request: RunRequest) -> Resolved:
    """Resolve the papers that `load.load` has stored, and write their authors."""
    stages = request.stages
    stages.begin("read back")
    due = Due.of(writer.graph, indexes, request)
    is_whole = due.full and not due.is_idle()
    every_paper = indexes.current(writer.graph, encoded=False).papers() if is_whole else None
    institutions.catch_up(writer, every_paper, stages.report)
    if due.is_idle():
        writer.write_all(due.settling())
        seconds = stages.seconds()
        return Resolved(None, False, due.mentions, due.authors, 0, {}, [], due.notes, seconds)

    from graphres.library.runs import later  # it loads the compiled code

    written = later.carry_out(writer, indexes, due, replace(request, full=due.full))
    findings = written.run.findings
    return Resolved(
        run=written.run.id,
        full=due.full,
        mentions=due.mentions,
        authors=writer.graph.row("counts")["authors"],
        considered=written.run.considered,
        changes=dict(written.changes_by_kind),
        conflicts=findings.conflicts,
        notes=[*due.notes, *findings.notes],
        seconds=stages.seconds(),
    )


def follow_up(writer: Writer, indexes: IndexCache) -> list[Change]:
    """Run on what little a decision has left, unless the run would have to be a full one."""
    state = writer.graph.state()
    with suppress(InputError):  # the model has moved, which the next `resolve` will say
        options = library_options(state)
        if state.get("fingerprint") == options.fingerprint():
            request = RunRequest(options, options.settings(), {}, Stages(), recalibrate=False)
            done = run(writer, indexes, request)
            return browse.changes(writer.graph, done.run) if done.run else []
    return []
