"""A later run that has work to do: select, resolve, diff, write, and keep the index."""

from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphres.evidence.encoding.excerpts import Source
from graphres.library import capacity, damage
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.index.cache import IndexCache
from graphres.library.index.segment import Encoded
from graphres.library.index.snapshot import NO_LABEL, Index, Labels
from graphres.library.runs import former_ids, pipeline, plan, record, sampled_authors, selection
from graphres.library.runs.digests import digests
from graphres.library.runs.due import Due
from graphres.library.runs.pipeline import RunRequest
from graphres.library.runs.plan import WritePlan
from graphres.library.runs.record import RunRecord
from graphres.library.runs.selection import WorkingSet
from graphres.library.updates.diff import AuthorDiff
from graphres.library.updates.naming import ChosenNames
from graphres.sparse.arrays import Ints, compact
from graphres.store import author_store
from graphres.store.graph import Graph
from graphres.store.writer import Writer, set_state

GROWTH = 1.5
"""Once a library has grown or shrunk by this factor, its statistics are made anew."""


class _Resolved(NamedTuple):
    run: RunRecord
    author: Ints  # by mention in focus, numbered from 0
    claims: dict[str, str]
    chosen_names: ChosenNames


def carry_out(writer: Writer, indexes: IndexCache, due: Due, request: RunRequest) -> WritePlan:
    """Returns what was written."""
    if not due.full and 1 / GROWTH < due.mentions / due.state["size"] < GROWTH:
        return _run_on_part(writer, indexes, due, request)
    return _run_on_whole(writer, indexes, due, request)


def _run_on_part(writer: Writer, indexes: IndexCache, due: Due, request: RunRequest) -> WritePlan:
    graph = writer.graph
    index = indexes.current(graph)
    work = selection.part(graph, index, due.pending.papers, due.pending.authors)
    assert work.scope
    capacity.require(len(work.scope.focus) + len(work.scope.authors), stored=True)
    run, author, _, chosen_names = _resolve(graph, due, work, request)

    is_settled = plan.same_mentions(author, work.stored.of) != NO_LABEL
    is_touched = np.fromiter(map(work.touched.__contains__, run.findings.mentions), bool)
    is_settled[author[is_touched]] = False
    diff = plan.diff_authors(graph, index, work, run, ~is_settled[author], chosen_names)
    diff.give_ids(graph)
    closing = [run.doubts_within(work.scope.focus, work.held())]
    return _write(writer, index, due, WritePlan(run, diff, run.begin(), closing))


def _run_on_whole(writer: Writer, indexes: IndexCache, due: Due, request: RunRequest) -> WritePlan:
    graph = writer.graph
    capacity.require(due.mentions, stored=True)
    index = indexes.current(graph, encoded=False)
    work = selection.whole(index)
    run, author, claims, chosen_names = _resolve(graph, due, work, request)
    encoded = _encoded(run, work.kept)
    findings = run.findings

    own_digests = digests(author, findings.confidence, run.reasons.merges, run.fingerprint)
    same = plan.same_mentions(author, work.stored.of)
    is_settled = same != NO_LABEL
    is_settled[is_settled] = index.digests[same[is_settled]] == own_digests[is_settled]
    diff = plan.diff_authors(graph, index, work, run, ~is_settled[author], chosen_names)
    opening = [*run.begin(), *record.set_claims(due.claims)]
    closing = [[*run.whole_library(graph), set_state(answers=due.answers)]]
    focus = None
    if due.full:
        lost, mended = damage.inherited_ids(graph)
        first, last = former_ids.give_ids(graph, diff, due.state, run.options, lost)
        opening += first
        closing += [*last, mended]
    else:  # the library has only grown, so the authors that nothing touches stay
        current = selection.on_corpus(index, work, encoded)
        focus = selection.touched_or_near(graph, current, due.pending.papers, due.pending.authors)
        run.considered = len(focus)
        diff.give_ids(graph)
    written = _write(writer, index, due, WritePlan(run, diff, opening, closing, focus))

    request.stages.begin("keep index")
    stored = _as_written(work.stored, np.flatnonzero(~is_settled[author]), run, diff, focus)
    stored_digests = np.zeros(len(stored.texts), np.int64)
    if due.full:
        stored_digests[stored.of] = own_digests[author]
    indexes.keep(writer, encoded, stored.of, stored.texts, claims, stored_digests)
    return written


def _resolve(graph: Graph, due: Due, work: WorkingSet, request: RunRequest) -> _Resolved:
    claims = {m: person for m, person in {**work.claims, **due.claims}.items() if person}
    constraints = _constraints(graph, work, claims)
    # Mentions that decisions link keep the stored edges among them.
    decided = {id for id in constraints.author_of.values() if id}
    stored = author_store.fetch(graph, decided & work.authors.keys() if work.scope else decided)
    given = constraints.for_resolver(edge for author in stored.values() for edge in author.edges)
    if work.scope:
        sampled = (work.authors[id] for id in sorted(work.sampled))
        samples = sampled_authors.must_link(sampled, work.scope.focus)
        given = replace(given, must_link=[*given.must_link, *samples])
    similar = work.kept.similar if work.kept else None
    findings = pipeline.resolve(work.papers, given, request, work.scope, similar)
    run = RunRecord(due.state.get("runs", 0) + 1, request, findings, len(findings.mentions))
    _, author = compact(findings.labels, int(findings.labels.max(initial=0)) + 1)
    return _Resolved(run, author, claims, constraints.chosen_names())


def _constraints(graph: Graph, work: WorkingSet, claims: dict[str, str]) -> DecisionConstraints:
    """Raises `ContradictionError` if a changed claim contradicts a decision."""
    if work.scope:  # no claim has changed, or the run would be a full one
        mentions = set(work.touched).union(*work.authors.values())
        return DecisionConstraints.around(graph, mentions, claims)
    constraints = DecisionConstraints.read(graph, work.claims)
    if claims == work.claims:
        return constraints
    DecisionConstraints.of(graph, constraints.decisions, claims).refuse_contradiction("A claim")
    return DecisionConstraints.read(graph, claims)


def _encoded(run: RunRecord, kept: Encoded | None) -> Encoded:
    corpus, similar = run.take_evidence()
    return Encoded(Source(corpus), kept.lookups, similar) if kept else Encoded.of(corpus, similar)


def _write(writer: Writer, index: Index, due: Due, planned: WritePlan) -> WritePlan:
    diff = planned.diff
    diff.bylines |= selection.papers_with_bylines(index, diff.moving() - diff.bylines.keys())[1]
    planned.closing += due.settling()
    stages = planned.run.request.stages
    stages.begin("write authors")
    writer.write_all(planned.batches(), stages.advance)
    return planned


def _as_written(
    stored: Labels, compared: Ints, run: RunRecord, diff: AuthorDiff, focus: Set[str] | None
) -> Labels:
    """Each mention's author, once the diff of the `compared` mentions is written."""
    author_of = diff.written(focus)
    ids = run.findings.columns.ids(compared)
    pairs = zip(compared.tolist(), ids, strict=True)
    changes = {number: author_of[id] for number, id in pairs if id in author_of}
    return stored.changed(list(changes), list(changes.values()))
