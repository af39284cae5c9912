"""Decide that institutions are one, or two; undo that; and take it from a file.

A decision holds anchors, so it applies in any library, and with or without a register. It is
written in one journal with the institutions that follow from it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from graphres.affiliations.parsing import name_terms
from graphres.affiliations.spellings import Clusters
from graphres.errors import ContradictionError, InputError
from graphres.institutions import Institution, anchors
from graphres.institutions.grouping import obey
from graphres.institutions.lookup import Directory
from graphres.library.institutions import browse, stored, update
from graphres.library.timing import now
from graphres.library.views import Outcome
from graphres.records import Decision
from graphres.store.decision_store import decision_from
from graphres.store.graph import Graph
from graphres.store.writer import Writer

SAME = "same-institution"
DIFFERENT = "different-institutions"

Signature = Callable[[str, Sequence[object]], tuple[str, str, str, str, str]]
"""Gives a new decision of a kind and content its id, kind, curator, time and note."""


class _Side(NamedTuple):
    institution: Institution
    anchors: list[str]
    name: str


def same(writer: Writer, texts: Sequence[str], sign: Signature) -> Outcome:
    """The first gives its id and name to all."""
    known = _current(writer)
    named = {each.id: each for each in (browse.find(known, text) for text in texts)}
    if len(named) == 1:
        return _outcome(writer.graph, None, named, "They are already one institution.")
    first, *others = (_Side(each, each.anchors(), each.name) for each in named.values())
    return _decide(writer, SAME, first, others, sign)


def different(writer: Writer, a: str, b: str, sign: Signature) -> Outcome:
    """Two spellings of one institution part it. The first keeps the id."""
    known = _current(writer)
    one = browse.find(known, a)
    other = browse.find(known, b)
    if one is other:
        first = _spelt(one, a)
        second = _spelt(one, b)
        if set(map(anchors.key, first.anchors)) & set(map(anchors.key, second.anchors)):
            listed = "; ".join(one.names()[:5])
            raise InputError(
                f"Both read as the same name of {one.id}. To part it, give two of its spellings "
                f"that differ in a word: {listed}."
            )
        return _decide(writer, DIFFERENT, first, [second], sign)
    clusters = Clusters()
    obey(clusters, list(map(stored.ruling, stored.decisions(writer.graph))))
    if any(clusters.are_parted(x, y) for x in one.keys for y in other.keys):
        return _outcome(writer.graph, None, [one.id, other.id], "They are already kept apart.")
    first, second = (_Side(each, each.anchors(), each.name) for each in (one, other))
    return _decide(writer, DIFFERENT, first, [second], sign)


def _current(writer: Writer) -> Directory:
    update.catch_up(writer)
    return browse.directory(writer.graph)


def _spelt(institution: Institution, text: str) -> _Side:
    """The spelling that a text gives, or else the institution under its usual one."""
    sought = sorted(name_terms(text))
    usual = set(map(anchors.key, institution.anchors()))
    for anchor in institution.spellings:
        spelling = anchors.spelling(anchor)
        written = spelling.institution, spelling.institution.rpartition(", ")[0]
        if spelling.key not in usual and any(
            sorted(name_terms(each)) == sought for each in written
        ):
            return _Side(institution, [anchor], spelling.institution)
    return _Side(institution, institution.anchors(), institution.name)


def _decide(
    writer: Writer, kind: str, first: _Side, others: Sequence[_Side], sign: Signature
) -> Outcome:
    sides = [first, *others]
    second = tuple(anchor for side in others for anchor in side.anchors)
    names = tuple(side.name for side in sides for _ in side.anchors)
    ids = tuple(side.institution.id for side in sides)
    decision = Decision(
        *sign(kind, [first.anchors, second]), tuple(first.anchors), second, names, ids
    )
    earlier = stored.decisions(writer.graph)
    opposed = _opposed(earlier, decision)
    if opposed:
        action = "Joining them" if kind == SAME else "Parting them"
        raise ContradictionError(
            f"{action} contradicts decision {opposed.id} ({opposed.kind}, by {opposed.by}). "
            "Undo that first."
        )
    _write(writer, [_values(writer, decision)], [*earlier, decision])
    return _outcome(writer.graph, decision, _holders(writer.graph, decision))


def _opposed(earlier: Sequence[Decision], new: Decision) -> Decision | None:
    """The oldest decision with which the new one cannot hold."""

    def prevented(decisions: Sequence[Decision]) -> int:
        return len(obey(Clusters(), list(map(stored.ruling, decisions))))

    if prevented([*earlier, new]) == prevented(earlier):
        return None
    for end, decision in enumerate(earlier, 1):
        if prevented([*earlier[:end], new]) > prevented(earlier[:end]):
            return decision
    return None


def undo(writer: Writer, values: Mapping[str, Any], by: str | None) -> Outcome:
    undone = replace(decision_from(values), undone_by=by or "", undone_at=now())
    left = [each for each in stored.decisions(writer.graph) if each.id != undone.id]
    _write(writer, [{"id": undone.id, "undone_by": by or "", "undone_at": undone.undone_at}], left)
    return _outcome(writer.graph, undone, _holders(writer.graph, undone))


def adopt(writer: Writer, decisions: Sequence[Decision]) -> None:
    """Take in those of a file. A join that a parting prevents waits."""
    if decisions:
        rows = [_values(writer, each) for each in decisions]
        _write(writer, rows, [*stored.decisions(writer.graph), *decisions])


def is_whole(decision: Decision) -> bool:
    """Whether one that a file gives has what it needs."""
    sides = decision.first, decision.second
    named = (anchor for side in sides for anchor in side)
    is_named = all(isinstance(anchor, str) and anchors.key(anchor) for anchor in named)
    has_names = len(decision.names) == sum(map(len, sides))
    return 0 < len(decision.id) <= 100 and all(sides) and is_named and has_names


def waiting(graph: Graph) -> dict[str, str]:
    """By id, why each decision in force that has no effect has none."""
    decisions = stored.decisions(graph)
    if not decisions:
        return {}
    rulings = list(map(stored.ruling, decisions))
    prevented = obey(Clusters(), rulings)
    present = {key for each in stored.institutions(graph) for key in _written_keys(each)}
    reasons = {}
    for decision, ruling in zip(decisions, rulings, strict=True):
        sides = ruling.first, ruling.second
        if ruling in prevented:
            reasons[decision.id] = "another decision prevents it"
        elif any(present.isdisjoint(map(anchors.key, side)) for side in sides):
            reasons[decision.id] = "no paper names one of its institutions"
    return reasons


def _written_keys(institution: Institution) -> set[str]:
    return set(map(anchors.key, [*institution.anchors(), *institution.spellings]))


def _values(writer: Writer, decision: Decision) -> dict[str, Any]:
    return asdict(decision) | {"tick": writer.tick, "waiting": None}


def _write(writer: Writer, rows: list[dict[str, Any]], in_force: Sequence[Decision]) -> None:
    *batches, last = update.redrawn(writer.graph, list(map(stored.ruling, in_force)))
    writer.write_all([*batches, [*last, ("put_institution_decisions", {"rows": rows})]])


def _holders(graph: Graph, decision: Decision) -> list[str]:
    keys = set(map(anchors.key, [*decision.first, *decision.second]))
    return [each.id for each in stored.institutions(graph) if not keys.isdisjoint(each.keys)]


def _outcome(
    graph: Graph, decision: Decision | None, ids: Iterable[str], note: str = ""
) -> Outcome:
    return Outcome(decision, [], note=note, institutions=browse.summaries(graph, ids))
