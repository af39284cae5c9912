"""The decisions as users see them, and the pairs of papers that await one."""

from dataclasses import replace

from graphres.errors import InputError
from graphres.library.curation import papers
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.curation.kinds import KINDS
from graphres.library.institutions import decisions as institutions
from graphres.library.queries import browse
from graphres.library.views import Duplicate, DuplicatePage
from graphres.records import Decision
from graphres.store.decision_store import LISTS, last_id, stored_decisions
from graphres.store.graph import Graph


def decisions(graph: Graph) -> list[Decision]:
    """All in order, each with the reason if it waits."""
    stored = stored_decisions(graph)
    constraints = DecisionConstraints.of(graph, stored).consistent()
    rulings = {ruling.decision.id: ruling for ruling in papers.in_force(graph)}
    named = {m for decision in stored for m in decision.mentions() if last_id(m) != m}
    reasons = {row["id"]: row["reason"] for row in graph.pages("absent", named)}
    # An absent mention is shown by its last id, unless that is someone else's by now.
    taken = {row["id"] for row in graph.pages("mentions", set(map(last_id, named)))}
    shown = {m: last_id(m) for m in named if last_id(m) not in taken}

    lapsed = {each.decision.id for each in constraints.all if each.kind.names and not each.first}
    causes = dict.fromkeys(lapsed, "its papers were moved to another author")
    causes |= constraints.overruled
    idle = institutions.waiting(graph)

    def listed(decision: Decision) -> Decision:
        if KINDS[decision.kind].institutions:
            return replace(decision, waiting=idle.get(decision.id))
        if ruling := rulings.get(decision.id):
            return ruling.decision
        empty = [s for s in (decision.first, decision.second) if s and reasons.keys() >= set(s)]
        if not decision.undone_at:
            decision.waiting = reasons[empty[0][0]] if empty else causes.get(decision.id)
        for key in LISTS:
            setattr(decision, key, tuple(shown.get(m, m) for m in getattr(decision, key)))
        return decision

    return list(map(listed, stored))


def waiting_claims(graph: Graph) -> list[str]:
    """A sentence for each claim that does not apply for now."""
    sentences = []
    for row in graph.rows("waiting_claims"):
        reason = row["reason"] or f"{row['stand_in']} is also claimed for {row['shown']}"
        sentences.append(f"The claim for {row['claim']} waits: {reason}.")
    return sentences


def resemblances(graph: Graph, skipped: bool = False) -> list[dict]:
    """The near duplicates that no decision has parted; the `skipped` ones only if asked for."""
    decided = (r for r in papers.in_force(graph) if not skipped or r.decision.kind != "skip-papers")
    parted = {each.papers for each in decided}
    rows = map(dict, graph.rows("resemblances"))
    return [row for row in rows if frozenset((row["a"], row["b"])) not in parted]


def duplicates(graph: Graph, offset: int, limit: int) -> DuplicatePage:
    if offset < 0 or limit < 0:
        raise InputError("offset and limit cannot be negative.")
    rows = resemblances(graph)
    pairs = [
        Duplicate(browse.paper(graph, row["a"]), browse.paper(graph, row["b"]), row["reason"])
        for row in rows[offset : offset + limit]
    ]
    return DuplicatePage(pairs, len(rows), offset)
