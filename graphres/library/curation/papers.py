"""Decisions that two records are one paper, or two. Each names its records by descriptors."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import NamedTuple

import orjson

from graphres.errors import ContradictionError, NotFoundError
from graphres.library.curation.constraints import describe
from graphres.library.curation.kinds import KINDS
from graphres.library.queries.search import find_papers
from graphres.library.timing import now
from graphres.library.updates.descriptors import Descriptor
from graphres.library.updates.neighbourhood import (
    Neighbourhood,
    decisions_in_force,
    descriptors_of,
    ruling_of,
)
from graphres.library.updates.revision import Revision
from graphres.library.views import Outcome
from graphres.readers.deduplication.grouping import Grouping, Ruling, group
from graphres.readers.deduplication.identity import copies
from graphres.records import Decision, Paper
from graphres.store.decision_store import Values, decision_from
from graphres.store.graph import Graph
from graphres.store.writer import Writer


class Bearing(NamedTuple):
    """A decision about two records, as it bears on the library now."""

    decision: Decision  # with the ids that its records have, and the reason if it waits
    papers: frozenset[str]  # the one or two that hold them; empty if a record is absent


def values_of(decision: Decision, described: Sequence[Descriptor]) -> Values:
    papers = orjson.dumps([each.to_json() for each in described]).decode()
    return asdict(decision) | {"papers": papers}


def in_force(graph: Graph) -> list[Bearing]:
    stored = decisions_in_force(graph)
    if not stored:
        return []
    near = _around(graph, stored, stored)
    return _bearings(stored, group(near.history(), near.rulings()))


def find_record(graph: Graph, id: str) -> Paper:
    """By its own id, or else the first of the paper with that DOI."""
    paper = find_papers(graph, [id]).get(id)
    if not paper:
        raise NotFoundError(f"No paper has the id or DOI {id!r}.")
    return min(copies(paper), key=lambda copy: (copy.id != id, not copy.doi))


def apply_decision(
    writer: Writer,
    decision: Decision,
    described: Sequence[Descriptor],
    imported_with: Collection[str] | None = None,
) -> Outcome:
    """One that is imported, with decisions of these ids, yields to the library's own."""
    values = values_of(decision, described) | {"tick": writer.tick + 1}
    stored = [*decisions_in_force(writer.graph), values]
    near = _around(writer.graph, stored, [values])
    revision = Revision(near)
    *earlier, alone = _bearings(stored, group(revision.history, _as_before(near)))
    holding = (each.decision for each in earlier if not each.decision.waiting)
    broken = [each for each in holding if each.id in revision.grouping.overruled]
    if imported_with is None:
        note = _needless(alone, earlier)
        if note:
            return Outcome(None, [], note=note)
        if broken:
            action = KINDS[decision.kind].action
            culprit = describe(broken[-1])
            raise ContradictionError(f"{action} contradicts {culprit}. Undo that first.")
    elif any(each.id not in imported_with for each in broken):
        values["yields"] = True
        revision = Revision(_around(writer.graph, stored, [values]))
    return _commit(writer, _bearings(stored, revision.grouping)[-1].decision, values, revision)


def undo_decision(writer: Writer, values: Values, by: str | None) -> Outcome:
    """The records become what their content and the other decisions make them."""
    near = _around(writer.graph, decisions_in_force(writer.graph), [values])
    revision = Revision(near, without=values["id"])
    undone = {"id": values["id"], "undone_by": by, "undone_at": now()}
    return _commit(writer, decision_from(values | undone), undone, revision)


def _commit(writer: Writer, decision: Decision, values: Values, revision: Revision) -> Outcome:
    changes = revision.write(writer, also=[("put_decisions", {"rows": [{"values": values}]})])
    return Outcome(decision, [], changes)


def _around(graph: Graph, every: Sequence[Values], some: Sequence[Values]) -> Neighbourhood:
    near = Neighbourhood(graph, list(map(ruling_of, every)))
    near.add_keys(key for values in some for key in ruling_of(values).keys)
    return near


def _as_before(near: Neighbourhood) -> list[Ruling]:
    """Its rulings, of which the newest only names its records."""
    *earlier, newest = near.rulings()
    return [*earlier, replace(newest, joins=False, parts=False)]


def _needless(new: Bearing, earlier: Sequence[Bearing]) -> str:
    """Why a decision would say nothing new, given the papers as they are without it."""
    kind = KINDS[new.decision.kind]
    if len(new.papers) == 1 and not kind.parts:
        return "They are already one paper."
    if len(new.papers) == 2 and not kind.joins:
        for each in earlier:
            if KINDS[each.decision.kind].parts and each.papers == new.papers:
                return f"They are already kept apart by {describe(each.decision)}."
    return ""


def _bearings(stored: Sequence[Values], grouping: Grouping) -> list[Bearing]:
    """Of those decisions that the grouping has heeded."""
    home = {lineage: each.paper.id for each in grouping.groups for lineage in each.lineages}
    decisions = {values["id"]: decision_from(values) for values in stored}

    def bearing(values: Values) -> Bearing:
        decision = decisions[values["id"]]
        a, b = grouping.sides[decision.id]
        if not (a and b):
            absent = descriptors_of(values)[1 if a else 0]
            return Bearing(
                replace(decision, waiting=f"{absent} is not in the library"), frozenset()
            )
        if a is b:
            waiting = f"only one of its records, {a.id}, is here"
            return Bearing(replace(decision, waiting=waiting), frozenset())
        decision = replace(decision, first=(a.id,), second=(b.id,))
        if decision.id in grouping.overruled:
            other = decisions[grouping.overruled[decision.id]]
            decision.waiting = f"it contradicts {describe(other)}"
        return Bearing(decision, frozenset((home[a], home[b])))

    return [bearing(values) for values in stored if values["id"] in grouping.sides]
