"""Decisions that two records are one paper, or two. Each names its records by descriptors."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import combinations
from typing import NamedTuple

import orjson

from graphres.errors import ContradictionError, NotFoundError
from graphres.library.curation.constraints import describe
from graphres.library.curation.kinds import KINDS
from graphres.library.queries.search import find_papers
from graphres.library.timing import now
from graphres.library.updates.descriptors import Descriptor, PaperIndex
from graphres.library.updates.diff import Statements
from graphres.library.updates.papers import known_like, write_papers
from graphres.library.updates.same_as_tree import DisjointSets
from graphres.library.views import Outcome
from graphres.readers import join_keys
from graphres.readers.deduplication.identity import content_keys, copies
from graphres.readers.deduplication.matching import are_duplicates, identifiers_clash
from graphres.readers.deduplication.updates import Update, regroup
from graphres.readers.deduplication.versions import likeness
from graphres.records import Decision, Paper
from graphres.store import decision_store
from graphres.store.decision_store import Values, decision_from
from graphres.store.graph import Graph, token
from graphres.store.writer import Writer

PAPER_KINDS = [name for name, kind in KINDS.items() if kind.papers]


class Found(NamedTuple):
    """A record, and the paper that holds it."""

    paper: Paper
    record: Paper


class Ruling(NamedTuple):
    """A decision about two records, as it bears on the library now."""

    decision: Decision
    sides: list[Found]  # empty while it waits

    def holds(self) -> bool:
        kind = KINDS[self.decision.kind]
        papers = len({side.paper.id for side in self.sides})
        return not ((kind.joins and papers == 2) or (kind.parts and papers == 1))


def values_of(decision: Decision, described: Sequence[Descriptor]) -> Values:
    papers = orjson.dumps([each.to_json() for each in described]).decode()
    keys = sorted({key for each in described for key in each.tokens()})
    return asdict(decision) | {"papers": papers, "keys": keys}


def descriptors_of(values: Values) -> list[Descriptor]:
    return [Descriptor.from_json(each) for each in orjson.loads(values["papers"])]


def rulings(graph: Graph, stored: Sequence[Values]) -> list[Ruling]:
    """Find the records of decisions. A decision then names them as they are now, or waits."""
    described = list(map(descriptors_of, stored))
    index = PaperIndex.read(graph, (each for pair in described for each in pair))
    return [
        _ruling(index, decision_from(v), pair) for v, pair in zip(stored, described, strict=True)
    ]


def _ruling(index: PaperIndex, decision: Decision, described: Sequence[Descriptor]) -> Ruling:
    sides = []
    for descriptor in described:
        if not (found := index.record(descriptor)):
            return Ruling(replace(decision, waiting=f"{descriptor} is not in the library"), [])
        sides.append(Found(*found))
    a, b = (side.record.id for side in sides)
    if a == b:
        return Ruling(replace(decision, waiting=f"only one of its records, {a}, is here"), [])
    return Ruling(replace(decision, first=(a,), second=(b,)), sides)


def in_force(graph: Graph) -> list[Ruling]:
    return rulings(graph, graph.column("decisions_of_kinds", kinds=PAPER_KINDS))


def _around(graph: Graph, papers: Iterable[Paper], but: str = "") -> list[Ruling]:
    keys = {token(key) for paper in papers for key in join_keys(paper)}
    stored = {values["id"]: values for values in decision_store.with_keys(graph, keys)}
    kept = [v for id, v in stored.items() if id != but and not v.get("undone_at")]
    return [each for each in rulings(graph, sorted(kept, key=lambda v: v["tick"])) if each.sides]


def find_record(graph: Graph, id: str) -> Paper:
    """By its own id, or else the first of the paper with that DOI."""
    if not (paper := find_papers(graph, [id]).get(id)):
        raise NotFoundError(f"No paper has the id or DOI {id!r}.")
    return min(copies(paper), key=lambda copy: (copy.id != id, not copy.doi))


def apply_decision(
    writer: Writer, decision: Decision, described: Sequence[Descriptor], imported: bool = False
) -> Outcome:
    graph = writer.graph
    kind = KINDS[decision.kind]
    ruling = _ruling(PaperIndex.read(graph, described), decision, described)
    update = None if ruling.holds() else _update(graph, ruling.sides, kind.action)
    if not update and ruling.sides and not imported:
        if ruling.sides[0].paper.id == ruling.sides[1].paper.id:
            return Outcome(None, [], note="They are already one paper.")
        if earlier := _parting(graph, ruling.sides[0].paper, ruling.sides[1].paper):
            return Outcome(None, [], note=f"They are already kept apart by {describe(earlier)}.")
    values = values_of(decision, described) | {"tick": writer.tick + 1}
    return _commit(writer, ruling.decision, values, update, [])


def undo_decision(writer: Writer, values: Values, by: str | None) -> Outcome:
    """The records become what their content makes them."""
    graph = writer.graph
    ((decision, sides),) = rulings(graph, [values])
    update = None
    kind = KINDS[decision.kind]
    sides = sides if kind.joins or kind.parts else []
    if sides and are_duplicates(*(s.record for s in sides)) != (sides[0].paper is sides[1].paper):
        update = _update(graph, sides, f"Undoing {decision.id}", but=decision.id)
    decision = replace(decision, undone_by=by, undone_at=now(), waiting=None)
    return _commit(writer, decision, asdict(decision) | {"undo": None}, update, [])


def _commit(
    writer: Writer, decision: Decision, values: Values, update: Update | None, also: Statements
) -> Outcome:
    also = [*also, ("put_decisions", {"rows": [{"values": values}]})]
    if update is None:
        writer.write(also)
        return Outcome(decision, [])
    changes, _ = write_papers(writer, [update], also=also)
    return Outcome(decision, [], changes)


def refuse_contradiction(graph: Graph, new: Sequence[Values]) -> None:
    """Raise if these decisions and those in force cannot all hold."""
    sets = DisjointSets()
    ids = {values["id"] for values in new}
    found = [each for each in (*in_force(graph), *rulings(graph, new)) if each.sides]
    for decision, sides in found:
        if KINDS[decision.kind].joins:
            sets.join_all([side.record.id for side in sides])
    for decision, sides in found:
        group = sets.groups(side.record.id for side in sides)
        if KINDS[decision.kind].parts and len(group) == 1:
            root = sets.find(group[0][0])
            clash = [d for d, s in found if sets.find(s[0].record.id) == root]
            if not ids.isdisjoint(d.id for d in clash):
                raise ContradictionError(
                    f"The file contradicts {describe(clash[0])}. Undo that first."
                )


def enforce(writer: Writer, loaded: Sequence[Paper], corrected: Sequence[Paper]) -> None:
    """After a load, join and part papers as their corrected content and the decisions say."""
    graph = writer.graph

    def attempt(sides: Sequence[Found]) -> None:
        fresh = find_papers(graph, [side.record.id for side in sides])  # after the earlier attempts
        now = [Found(fresh[side.record.id], side.record) for side in sides]
        if (now[0].paper.id == now[1].paper.id) == (sides[0].paper.id == sides[1].paper.id):
            with suppress(ContradictionError):  # `decisions` lists one that cannot hold
                write_papers(writer, [_update(graph, now, "")])

    by_key = defaultdict(list)
    for paper in known_like(graph, corrected):
        for key in content_keys(paper):
            by_key[key].append(paper)
    for paper in corrected:
        for a, b in combinations(copies(paper), 2):
            if identifiers_clash(a, b):
                attempt([Found(paper, a), Found(paper, b)])
        for other in {p.id: p for key in content_keys(paper) for p in by_key[key]}.values():
            if other.id != paper.id and are_duplicates(other, paper):
                attempt([Found(other, other), Found(paper, paper)])
    if decision_store.has_any(graph) and graph.column("decisions_of_kinds", kinds=PAPER_KINDS):
        for ruling in _around(graph, loaded):
            if not ruling.holds():
                attempt(ruling.sides)


def _update(graph: Graph, sides: Sequence[Found], action: str, but: str = "") -> Update:
    """Join two records' papers, or part the one they share, as all decisions `but` one allow."""
    (paper, a), (other, b) = sides
    if paper.id != other.id:
        if culprit := _parting(graph, paper, other, but):
            raise ContradictionError(f"{action} contradicts {describe(culprit)}. Undo that first.")
        return regroup(
            [paper, other], [{copy.id: copy for p in (paper, other) for copy in copies(p)}]
        )
    tied = DisjointSets()
    joining = []
    for decision, found in _around(graph, [paper], but):
        if KINDS[decision.kind].joins and {side.paper.id for side in found} == {paper.id}:
            tied.join_all([side.record.id for side in found])
            joining.append(decision)
    if tied.find(a.id) == tied.find(b.id):
        raise ContradictionError(f"{action} contradicts {describe(joining[-1])}. Undo that first.")
    # Each other record goes with the one of the two that it is more like.
    goes = {tied.find(a.id): False, tied.find(b.id): True}
    groups: dict[bool, dict[str, Paper]] = defaultdict(dict)
    for copy in copies(paper):
        side = goes.setdefault(tied.find(copy.id), likeness(b, copy) > likeness(a, copy))
        groups[side][copy.id] = copy
    return regroup([paper], groups.values())


def _parting(graph: Graph, a: Paper, b: Paper, but: str = "") -> Decision | None:
    for decision, sides in _around(graph, [a], but):
        if KINDS[decision.kind].parts and {side.paper.id for side in sides} == {a.id, b.id}:
            return decision
    return None
