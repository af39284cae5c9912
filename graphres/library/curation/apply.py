"""Put a decision into effect: one transaction, on the authors concerned."""

from collections.abc import Collection, Container, Sequence
from dataclasses import asdict, replace

from graphres.library.curation.constraints import DecisionConstraints, describe
from graphres.library.curation.kinds import KINDS
from graphres.library.curation.regroup import regroup
from graphres.library.curation.rewind import Snapshot
from graphres.library.updates import same_as_tree
from graphres.library.updates.diff import AuthorDiff, NewAuthor, Statements
from graphres.library.views import Outcome
from graphres.records import Decision, Merge, locate
from graphres.store import author_store, decision_store, paper_store
from graphres.store.author_store import Authors, Edge
from graphres.store.decision_store import Values, decision_from
from graphres.store.graph import Graph
from graphres.store.writer import Writer


def apply_decision(writer: Writer, decision: Decision, named: Sequence[str] = ()) -> Outcome:
    """Record a decision and regroup its authors, unless it contradicts an earlier word.

    `named` has the sides, "first" or "second", whose first mention the user named.
    """
    graph = writer.graph
    before, earlier = neighbourhood(graph, decision.mentions())
    constraints = DecisionConstraints.of(graph, [*earlier.decisions, decision], earlier.claims)
    constraints.refuse_contradiction(KINDS[decision.kind].action, decision)
    diff, snapshot = _effect(graph, decision, before, constraints)
    snapshot.named = list(named)
    values = asdict(decision) | {"tick": writer.tick + 1, "undo": snapshot.to_json()}
    return commit(writer, diff, values, earlier, [])


def apply_imported(writer: Writer, values: Values, file: Container[str], also: Statements) -> None:
    """Record a decision of a file, which holds these ids. If it clashes with our own, it waits."""
    graph = writer.graph
    decision = decision_from(values)
    before, earlier = neighbourhood(graph, decision.mentions())

    def constraints_with(new: Decision) -> DecisionConstraints:
        return DecisionConstraints.of(graph, [*earlier.decisions, new], earlier.claims).consistent()

    constraints = constraints_with(decision)
    if any(id not in file for id in constraints.overruled):
        decision = replace(decision, yields=True)
        constraints = constraints_with(decision)
    diff, snapshot = _effect(graph, decision, before, constraints)
    values = values | {"yields": decision.yields, "tick": writer.tick + 1}
    commit(writer, diff, values | {"undo": snapshot.to_json()}, earlier, also)


def _effect(
    graph: Graph, decision: Decision, before: Authors, constraints: DecisionConstraints
) -> tuple[AuthorDiff, Snapshot]:
    """What a new decision does to its authors, and what an undo will need."""
    kind = KINDS[decision.kind]
    holds = decision.id not in constraints.overruled
    targets = [author.ranked() for author in before.values()]
    edges = [edge for author in before.values() for edge in author.edges]
    sure: Sequence[str] = ()
    if holds and (kind.joins or kind.detaches):
        sure = decision.pair or (decision.first if kind.detaches else ())
    confidence = dict.fromkeys(sure, 1.0)
    diff = regrouping(graph, before, targets, edges, constraints, confidence, describe(decision))
    # However many mentions are taken out, an id stays with those that the user did not name.
    staying = (*decision.second, *decision.rest) if holds and kind.detaches else ()
    diff.give_ids(graph, {m: diff.owner[m] for m in staying if m in diff.owner})

    snapshot = Snapshot()
    homes = {mention: author.id for author in diff.after for mention in author.mentions}
    if homes != diff.owner:
        snapshot.authors = {id: list(author.mentions) for id, author in before.items()}
    left = {id(edge) for author in diff.after for edge in author.edges}
    snapshot.edges = [author_store.edge_row(edge) for edge in edges if id(edge) not in left]
    snapshot.confidence = {m: before[diff.owner[m]].confidence[m] for m in sure if m in homes}
    sides = decision.first, decision.second
    snapshot.waited = not holds or any(homes.keys().isdisjoint(side) for side in sides if side)
    return diff, snapshot


def neighbourhood(graph: Graph, named: Collection[str]) -> tuple[Authors, DecisionConstraints]:
    """The authors that some mentions concern, and the constraints on them as they stand."""
    ids = {row["author"] for row in graph.pages("mentions", set(named))} - {None}
    authors: Authors = {}
    while True:
        authors |= author_store.fetch(graph, ids - authors.keys())
        mentions = set(named).union(*(author.mentions for author in authors.values()))
        claims = {m: person for author in authors.values() for m, person in author.claims.items()}
        constraints = DecisionConstraints.around(graph, mentions, claims)
        # Others are tied to them through absent mentions, or by decisions that await a run.
        ids = constraints.related(mentions)
        if ids <= authors.keys():
            return authors, constraints


def regrouping(
    graph: Graph,
    before: Authors,
    targets: Sequence[Sequence[str]],
    edges: Sequence[Edge],
    constraints: DecisionConstraints,
    sure: dict[str, float],
    reason: str,
) -> AuthorDiff:
    """The authors that come nearest to the targets under the constraints, without ids yet."""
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


def commit(
    writer: Writer, diff: AuthorDiff, values: Values, earlier: DecisionConstraints, also: Statements
) -> Outcome:
    """Write a decision, new or undone, with its authors."""
    decision = decision_from(values)
    statements, changes = diff.whole()
    kind = KINDS[decision.kind]
    regrouped = [change.author for change in changes if change.gained or change.lost]
    after = [author.id for author in diff.after]
    if decision.undone_at and (kind.joins or kind.parts):
        regrouped = after  # the model has its say again
    values = values | {"changed": writer.tick + 1, "touched": sorted({*diff.before, *after})}
    statements += [
        ("touch_authors", {"rows": regrouped}),
        *decision_store.put([values]),
        ("touch_decisions", {"rows": list(earlier.overruled)}),  # they may hold now
    ]
    writer.write(statements + also)
    return Outcome(decision, diff.summaries(), changes)
