"""A run on a stored library, from top to bottom: load, select, resolve, diff, write."""

from contextlib import suppress
from dataclasses import replace

from graphres.errors import InputError
from graphres.library import damage
from graphres.library.curation import teaching
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.index.cache import IndexCache
from graphres.library.inputs import place_claims
from graphres.library.options import library_options
from graphres.library.queries import browse
from graphres.library.runs import former_ids, incremental, plan, sampled_authors
from graphres.library.runs.incremental import Pending, WorkingSet
from graphres.library.runs.plan import RunRequest, WritePlan
from graphres.library.timing import Stages
from graphres.library.updates.diff import Statements
from graphres.library.views import Change, Resolved
from graphres.messages import count
from graphres.store import author_store, paper_store
from graphres.store.graph import Graph, chunks
from graphres.store.writer import Writer, set_state

GROWTH = 1.5
"""Once a library has grown or shrunk by this factor, its statistics are made anew."""

MIN_BULK_MENTIONS = 50_000  # for fewer, the importer's start costs more than it saves


def run(writer: Writer, indexes: IndexCache, request: RunRequest) -> Resolved:
    """Resolve the papers that `load.load` has stored, and write their authors."""
    graph, stages = writer.graph, request.stages

    # Load what waits: papers, authors and changed claims.
    stages.begin("read back")
    state, counts, pending = graph.state(), graph.row("counts"), Pending(**graph.row("pending"))
    size = counts["mentions"]
    papers = paper_store.fetch(graph) if request.claims else []
    placed, notes = place_claims(request.claims, papers)
    had = dict(graph.value("claims")) if placed else {}
    claimed = {m: person or None for m, person in placed.items() if had.get(m, "") != person}
    request.full |= bool(claimed) or state.get("fingerprint") != request.options.fingerprint()
    answers = teaching.count_answers(graph) if request.options.method == "ensemble" else 0
    if request.recalibrate and teaching.is_due(answers, state):
        request.full = True
        fitted = f"The calibration was fitted anew to {count(answers, 'answer')}."
        notes.append(f"{fitted} `graphres changes` lists what moved.")
    if not size or not (request.full or pending.papers or pending.authors):
        writer.write_all(_clear(pending))
        return Resolved(None, False, size, counts["authors"], 0, {}, [], notes, stages.seconds())

    # Select what to read, and which authors may change.
    if not request.full and 1 / GROWTH < size / state["size"] < GROWTH:
        work = incremental.incremental_set(graph, pending, indexes.current(graph).statistics)
    else:
        work = incremental.full_set(papers or paper_store.fetch(graph), author_store.fetch(graph))
        if not request.full:
            incremental.restrict_to_touched(graph, work, pending)
    had = {m: person for author in work.before.values() for m, person in author.claims.items()}
    claims = {m: person for m, person in (had | claimed).items() if person}
    if work.scope:
        constraints = DecisionConstraints.around(graph, work.mentions(), claims)
    else:
        constraints = DecisionConstraints.read(graph, had)
    if claimed:
        DecisionConstraints.of(graph, constraints.decisions, claims).refuse_contradiction("A claim")
        constraints = DecisionConstraints.read(graph, claims)

    # Resolve, and diff the authors found against the stored ones.
    planned = _resolve(graph, request, work, constraints, state.get("runs", 0) + 1)
    if request.full:
        lost, mended = damage.inherited_ids(graph)
        first, last = former_ids.give_ids(graph, planned.diff, state, planned.run["settings"], lost)
        planned.opening += first
        planned.closing += [*last, mended]
    else:
        planned.diff.give_ids(graph)
    if work.sampled:  # one may join a larger author, with papers that were not read
        work.bylines |= paper_store.bylines(graph, planned.diff.moving() - work.bylines.keys())

    # Write the difference.
    stages.begin("write authors")
    planned.opening.append(("set_claims", {"rows": list(claimed.items())}))
    if not work.scope:
        planned.closing.append([set_state(answers=answers)])
    planned.closing += _clear(pending)
    writer.write_all(planned.batches(), stages.advance)
    return planned.summary(size, graph.row("counts")["authors"], notes, stages)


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


def _resolve(
    graph: Graph,
    request: RunRequest,
    work: WorkingSet,
    constraints: DecisionConstraints,
    number: int,
) -> WritePlan:
    """Find the authors, and diff them against the stored ones. They have no ids yet."""
    request.stages.begin("resolve")
    given = constraints.for_resolver(e for author in work.before.values() for e in author.edges)
    if work.scope:
        samples = sampled_authors.must_link(work.sampled, work.scope.focus)
        given = replace(given, must_link=[*given.must_link, *samples])
    method = request.options.resolver()
    resolution = method(work.papers, given, request.settings, work.scope, request.stages.report)

    request.stages.begin("explain")
    considered = len(resolution.mentions if work.focus is None else work.focus)
    node, opening = plan.opening(request, resolution, number, considered)
    diff = plan.diff_authors(work, resolution, constraints.chosen_names(), node["id"])
    closing = [plan.findings(work, resolution, node["id"], graph)]
    return WritePlan(
        node, diff, work, opening, closing, list(resolution.conflicts), resolution.notes
    )


def _clear(pending: Pending) -> list[Statements]:
    return [
        [(f"settle_{name}", {"rows": page})]
        for name, ids in pending._asdict().items()
        for page in chunks(ids, 20_000)
    ]
