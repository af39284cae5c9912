"""A run on a stored library: see what waits, select, resolve, diff, write."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from graphres.errors import InputError
from graphres.library import capacity, damage
from graphres.library.curation import teaching
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.index.cache import IndexCache
from graphres.library.inputs import place_claims
from graphres.library.options import library_options
from graphres.library.queries import browse
from graphres.library.runs import former_ids, incremental, pipeline, plan, record, sampled_authors
from graphres.library.runs.incremental import Pending, WorkingSet
from graphres.library.runs.pipeline import RunRequest
from graphres.library.runs.plan import WritePlan
from graphres.library.runs.record import RunRecord
from graphres.library.timing import Stages
from graphres.library.updates.diff import Statements
from graphres.library.views import Change, Resolved
from graphres.messages import count
from graphres.packed import PackedPapers
from graphres.store import author_store, paper_store
from graphres.store.graph import Graph
from graphres.store.writer import Writer, set_state

GROWTH = 1.5
"""Once a library has grown or shrunk by this factor, its statistics are made anew."""


class _Due(NamedTuple):
    """What there is for a run to do."""

    state: Mapping[str, Any]
    mentions: int
    authors: int
    pending: Pending
    claims: dict[str, str | None]  # those that change; None withdraws one
    answers: int
    full: bool
    notes: list[str]

    def is_idle(self) -> bool:
        return not self.mentions or not (self.full or self.pending.papers or self.pending.authors)


def run(writer: Writer, indexes: IndexCache, request: RunRequest) -> Resolved:
    """Resolve the papers that `load.load` has stored, and write their authors."""
    graph = writer.graph
    stages = request.stages
    stages.begin("read back")
    due = _due(graph, request)
    if due.is_idle():
        writer.write_all(_settle(due.pending))
        return Resolved(
            None, False, due.mentions, due.authors, 0, {}, [], due.notes, stages.seconds()
        )

    request = replace(request, full=due.full)
    work = _select(graph, indexes, due)
    constraints = _constraints(graph, work, due.claims)
    resolved = _resolve(request, work, constraints, number=due.state.get("runs", 0) + 1)
    planned = _plan(graph, due, work, resolved, constraints.chosen_names())

    stages.begin("write authors")
    writer.write_all(planned.batches(), stages.advance)
    return Resolved(
        run=resolved.id,
        full=due.full,
        mentions=due.mentions,
        authors=graph.row("counts")["authors"],
        considered=resolved.considered,
        changes=dict(planned.changes_by_kind),
        conflicts=resolved.findings.conflicts,
        notes=[*due.notes, *resolved.findings.notes],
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


def _due(graph: Graph, request: RunRequest) -> _Due:
    state = graph.state()
    counts = graph.row("counts")
    placed, notes = place_claims(request.claims, paper_store.fetch(graph) if request.claims else [])
    stored = dict(graph.value("claims")) if placed else {}
    claims = {m: person or None for m, person in placed.items() if stored.get(m, "") != person}
    has_other_options = state.get("fingerprint") != request.options.fingerprint()
    answers = teaching.count_answers(graph) if request.options.method == "ensemble" else 0
    recalibrates = request.recalibrate and teaching.is_due(answers, state)
    if recalibrates:
        fitted = f"The calibration was fitted anew to {count(answers, 'answer')}."
        notes.append(f"{fitted} `graphres changes` lists what moved.")
    return _Due(
        state=state,
        mentions=counts["mentions"],
        authors=counts["authors"],
        pending=Pending(**graph.row("pending")),
        claims=claims,
        answers=answers,
        full=request.full or bool(claims) or has_other_options or recalibrates,
        notes=notes,
    )


def _select(graph: Graph, indexes: IndexCache, due: _Due) -> WorkingSet:
    """What to read, and which authors may change."""
    if not due.full and 1 / GROWTH < due.mentions / due.state["size"] < GROWTH:
        return incremental.incremental_set(graph, due.pending, indexes.current(graph).statistics)
    capacity.require(due.mentions, stored=True)
    work = incremental.full_set(paper_store.fetch(graph), author_store.fetch(graph))
    if not due.full:
        incremental.restrict_to_touched(graph, work, due.pending)
    return work


def _constraints(
    graph: Graph, work: WorkingSet, changed_claims: Mapping[str, str | None]
) -> DecisionConstraints:
    """Raises `ContradictionError` if a changed claim contradicts a decision."""
    stored = {m: person for author in work.before.values() for m, person in author.claims.items()}
    if work.scope:  # no claim has changed, or the run would be a full one
        return DecisionConstraints.around(graph, work.mentions(), stored)
    constraints = DecisionConstraints.read(graph, stored)
    if not changed_claims:
        return constraints
    claims = {m: person for m, person in {**stored, **changed_claims}.items() if person}
    DecisionConstraints.of(graph, constraints.decisions, claims).refuse_contradiction("A claim")
    return DecisionConstraints.read(graph, claims)


def _resolve(
    request: RunRequest, work: WorkingSet, constraints: DecisionConstraints, number: int
) -> RunRecord:
    given = constraints.for_resolver(e for author in work.before.values() for e in author.edges)
    papers = PackedPapers.of(work.papers)
    if work.scope:
        capacity.require(papers.mention_count, stored=True)
        samples = sampled_authors.must_link(work.sampled, work.scope.focus)
        given = replace(given, must_link=[*given.must_link, *samples])
    findings = pipeline.resolve(papers, given, request, work.scope)
    considered = len(findings.mentions if work.focus is None else work.focus)
    return RunRecord(number, request, findings, considered)


def _plan(
    graph: Graph, due: _Due, work: WorkingSet, run: RunRecord, chosen: Mapping[str, str]
) -> WritePlan:
    diff = plan.diff_authors(work, run, chosen)
    opening = [*run.begin(), *record.set_claims(due.claims)]
    if work.scope:
        held = {mention for author in work.sampled for mention in author.mentions}
        closing = [run.doubts_within(work.scope.focus, held)]
    else:
        closing = [[*run.whole_library(graph), set_state(answers=due.answers)]]
    if due.full:
        lost, mended = damage.inherited_ids(graph)
        first, last = former_ids.give_ids(graph, diff, due.state, run.options, lost)
        opening += first
        closing += [*last, mended]
    else:
        diff.give_ids(graph)
    if work.sampled:  # one may join a larger author, with papers that were not read
        work.bylines |= paper_store.bylines(graph, diff.moving() - work.bylines.keys())
    return WritePlan(run, work, diff, opening, [*closing, *_settle(due.pending)])


def _settle(pending: Pending) -> list[Statements]:
    return [batch for kind, ids in pending._asdict().items() for batch in record.settle(kind, ids)]
