"""Put a decision into effect, or take it back: one transaction, on the authors concerned."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

import orjson

from graphres.errors import ContradictionError
from graphres.library.curation.constraints import DecisionConstraints, describe, made_by
from graphres.library.curation.kinds import KINDS
from graphres.library.curation.regroup import regroup
from graphres.library.queries.search import summaries
from graphres.library.timing import now
from graphres.library.updates import same_as_tree
from graphres.library.updates.diff import AuthorDiff, NewAuthor, Statements
from graphres.library.views import Outcome
from graphres.records import Decision, Merge, locate
from graphres.store import author_store, decision_store, paper_store
from graphres.store.author_store import Authors, Edge
from graphres.store.decision_store import Values, decision_from
from graphres.store.graph import Graph
from graphres.store.writer import Writer


def apply_decision(writer: Writer, decision: Decision, also: Statements | None = None) -> Outcome:
    """Record a decision and regroup its authors, unless it contradicts an earlier word."""
    graph = writer.graph
    kind = KINDS[decision.kind]
    before, earlier = _neighbourhood(graph, decision)
    constraints = DecisionConstraints.of(graph, [*earlier.decisions, decision], earlier.claims)
    constraints.refuse_contradiction(kind.action, decision)

    targets = [author.ranked() for author in before.values()]
    edges = [edge for author in before.values() for edge in author.edges]
    sure = decision.pair or (decision.first if kind.detaches else ())
    confidence = dict.fromkeys(sure if kind.joins or kind.detaches else (), 1.0)
    diff = _diff(graph, before, targets, edges, constraints, confidence, describe(decision))
    # However many mentions move, the authors that they leave and join keep their ids.
    staying = (*decision.second, *decision.rest) if kind.joins and kind.detaches else ()
    diff.give_ids(graph, {m: diff.owner[m] for m in staying if m in diff.owner})
    left = {id(edge) for author in diff.after for edge in author.edges}
    regroups = len(diff.after) != len(before) or any(
        diff.owner[m] != author.id for author in diff.after for m in author.mentions
    )
    undo = {
        "authors": {a: list(stored.mentions) for a, stored in before.items() if regroups},
        "edges": [author_store.edge_row(edge) for edge in edges if id(edge) not in left],
        "confidence": {
            m: a.confidence[m] for a in before.values() for m in confidence if m in a.mentions
        },
    }
    more = {"tick": writer.tick + 1, "undo": orjson.dumps(undo).decode()}
    return _commit(writer, diff, decision, more, earlier, also or [])


def undo_decision(writer: Writer, values: Values, by: str | None) -> Outcome:
    """Undo a stored decision, unless a later one depends on it."""
    graph = writer.graph
    decision = decision_from(values)
    id = decision.id
    before, current = _neighbourhood(graph, decision)
    rest = (other for other in current.decisions if other.id != id)
    constraints = DecisionConstraints.of(graph, rest, current.claims)
    constraints.refuse_contradiction(f"Undoing {id}")
    # Each mention returns to the author that it had, with what has been loaded since.
    undone = orjson.loads(values["undo"])
    held = {m for stored in before.values() for m in stored.mentions}
    earlier = {m: a for a, mentions in undone["authors"].items() for m in mentions if m in held}
    targets = _target_groups(graph, before, earlier, values["tick"])
    _refuse_built_upon(constraints, targets, id)
    edges = [author_store.edge(*row) for row in undone["edges"]]
    edges += [e for stored in before.values() for e in stored.edges if not made_by(e, decision)]
    reason = f"as it was before decision {id}"
    diff = _diff(graph, before, targets, edges, constraints, undone["confidence"], reason)
    diff.give_ids(graph, _free(graph, earlier, before))
    decision = replace(decision, undone_by=by, undone_at=now())
    return _commit(writer, diff, decision, {"undo": None}, current, [])


def _neighbourhood(graph: Graph, decision: Decision) -> tuple[Authors, DecisionConstraints]:
    """The authors that a decision concerns, and the constraints on them as they stand."""
    named = set(decision.mentions())
    ids = {row["author"] for row in graph.pages("mentions", named)} - {None}
    authors: Authors = {}
    while True:
        authors |= author_store.fetch(graph, ids - authors.keys())
        mentions = named.union(*(author.mentions for author in authors.values()))
        claims = {m: person for author in authors.values() for m, person in author.claims.items()}
        constraints = DecisionConstraints.around(graph, mentions, claims)
        # Others are tied to them through absent mentions, or by decisions that await a run.
        ids = constraints.related(mentions)
        if ids <= authors.keys():
            return authors, constraints


def _diff(
    graph: Graph,
    before: Authors,
    targets: Sequence[Sequence[str]],
    edges: Sequence[Edge],
    constraints: DecisionConstraints,
    sure: dict[str, float],
    reason: str,
) -> AuthorDiff:
    people = {m: person for author in before.values() for m, person in author.mentions.items()}
    run = f"run-{graph.state().get('runs', 0)}"
    curated = [Edge(merge, run) for merge in constraints.merges()]
    after = []
    for group in regroup(people, targets, edges, constraints):
        members = set(group)
        last = (Edge(Merge(group[0], m, 1.0, "curator", (reason,)), run) for m in group)
        added = [*same_as_tree.reconnect(members, edges), *curated, *last]
        after.append(NewAuthor(group, same_as_tree.span(members, edges, added)))
    confidence = {m: c for author in before.values() for m, c in author.confidence.items()}
    bylines = paper_store.bylines(graph, {locate(m)[0] for m in people})
    return AuthorDiff(before, after, people, confidence | sure, bylines, constraints.chosen_names())


def _commit(
    writer: Writer,
    diff: AuthorDiff,
    decision: Decision,
    more: Values,
    earlier: DecisionConstraints,
    also: Statements,
) -> Outcome:
    statements, changes = diff.whole()
    kind = KINDS[decision.kind]
    regrouped = [change.author for change in changes if change.gained or change.lost]
    after = [author.id for author in diff.after]
    if decision.undone_at and (kind.joins or kind.parts):
        regrouped = after  # the model has its say again
    more = more | {"changed": writer.tick + 1, "touched": sorted({*diff.before, *after})}
    statements += [
        ("touch_authors", {"rows": regrouped}),
        *decision_store.put([asdict(decision) | more]),
        ("touch_decisions", {"rows": list(earlier.overruled)}),  # they may hold now
    ]
    writer.write(statements + also)
    return Outcome(decision, diff.summaries(), changes)


def _target_groups(
    graph: Graph, before: Authors, earlier: Mapping[str, str], tick: int
) -> list[list[str]]:
    """The groups that an undo aims at: the authors as they were before the decision.

    Mentions that came from other authors since then are groups of their own. Those of papers
    loaded since are in no group, so they follow their edges.
    """
    strays = [m for author in before.values() for m in author.mentions if m not in earlier]
    ids = sorted({locate(m)[0] for m in strays}) if earlier else []
    recent = set(graph.column("loaded_after", rows=ids, tick=tick))
    targets: dict[tuple[bool, str], list[str]] = defaultdict(list)
    for id, author in before.items():
        for mention in author.ranked():
            if mention in earlier or locate(mention)[0] not in recent:
                targets[mention in earlier, earlier.get(mention, id)].append(mention)
    return list(targets.values())


def _refuse_built_upon(
    constraints: DecisionConstraints, targets: Sequence[Sequence[str]], id: str
) -> None:
    seen: dict[str, Sequence[str]] = {}
    for target in targets:
        for root in sorted({constraints.must_link.find(mention) for mention in target}):
            other = seen.setdefault(root, target)
            if other is not target:
                later = constraints.blame(target, other, root)
                if not later:
                    raise ContradictionError(f"Undoing {id} contradicts the claims.")
                cause = f"{id} is built upon by {describe(later)}"
                raise ContradictionError(f"{cause}. Undo that first.")


def _free(graph: Graph, earlier: Mapping[str, str], before: Authors) -> dict[str, str]:
    """The earlier ids, but for any that an author elsewhere has come to hold."""
    elsewhere = {a.id for a in summaries(graph, list(set(earlier.values()) - before.keys()))}
    return {mention: id for mention, id in earlier.items() if id not in elsewhere}
