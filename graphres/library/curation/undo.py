"""Take a decision about mentions back, whatever has been decided since."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from graphres.library.curation import rewind
from graphres.library.curation.apply import commit, neighbourhood, regrouping
from graphres.library.curation.constraints import DecisionConstraints, describe, made_by
from graphres.library.curation.kinds import KINDS
from graphres.library.curation.regroup import regroup
from graphres.library.curation.rewind import Replay, Step
from graphres.library.queries.search import summaries
from graphres.library.timing import now
from graphres.library.views import Outcome
from graphres.records import Decision, locate
from graphres.resolver import ids
from graphres.store import author_store, decision_store
from graphres.store.author_store import Authors, Edge
from graphres.store.decision_store import Values
from graphres.store.graph import Graph
from graphres.store.writer import Writer


class _Scene(NamedTuple):
    """The authors that an undo concerns, and the other decisions about them, oldest first."""

    authors: Authors
    constraints: DecisionConstraints
    older: list[Step]
    later: list[Step]
    built_on: list[Step]  # those of the later that must be replayed


def undo_decision(writer: Writer, values: Values, by: str | None) -> Outcome:
    """Give each mention the author that it would have without the decision."""
    graph = writer.graph
    undone = Step.of(values)
    decision = undone.decision
    scene = _scene(graph, undone)
    owner = {m: id for id, author in scene.authors.items() for m in author.mentions}
    edges = [author_store.edge(*row) for row in undone.snapshot.edges]
    edges += [e for each in scene.authors.values() for e in each.edges if not made_by(e, decision)]

    replay = _rewound(graph, undone, scene, owner, edges)
    known = {*owner.values(), *undone.snapshot.authors}
    known.update(id for step in scene.built_on for id in step.snapshot.authors)
    waiting = _constraints(graph, scene, [*scene.older, *scene.later]).overruled
    history = [step.snapshot.owner() for step in scene.built_on]
    for number, step in enumerate(scene.built_on):
        afterwards = dict(owner)
        for had in reversed(history[number + 1 :]):
            afterwards |= had
        if step.decision.id not in waiting:
            replay.apply(step, afterwards)
    targets = [[m for m in mentions if m in owner] for mentions in replay.members().values()]

    constraints = _constraints(graph, scene, [*scene.older, *scene.later])
    confidence, heirs = _hand_on(undone, scene)
    reason = f"as it was before decision {decision.id}"
    diff = regrouping(graph, scene.authors, targets, edges, constraints, confidence, reason)
    returning = {m: id for m, id in replay.owner.items() if m in owner and id in known}
    elsewhere = {each.id for each in summaries(graph, sorted(known - scene.authors.keys()))}
    earlier = {m: id for m, id in returning.items() if id not in elsewhere}
    diff.give_ids(graph, earlier if undone.earlier() else {})

    living = {*elsewhere, *(author.id for author in diff.after)}
    lost = [[id, min(own), len(own)] for id, own in replay.lost.items() if id in known - living]
    also = [("retire", {"rows": lost}), *decision_store.put(step.to_values() for step in heirs)]
    decision = replace(decision, undone_by=by, undone_at=now())
    values = values | {"undone_by": by, "undone_at": decision.undone_at, "undo": None}
    outcome = commit(writer, diff, values, scene.constraints, also)
    outcome.note = _remarks(undone, scene, constraints)
    return outcome


def _scene(graph: Graph, undone: Step) -> _Scene:
    named = {*undone.decision.mentions(), *undone.earlier()}
    tick = undone.values["tick"]
    while True:
        authors, constraints = neighbourhood(graph, named)
        others = {*(d.id for d in constraints.decisions), *constraints.overruled}
        stored = graph.pages("whole_decisions", others - {undone.decision.id})
        steps = [Step.of(values) for values in sorted(stored, key=lambda values: values["tick"])]
        later = [step for step in steps if step.values["tick"] > tick]
        built_on = rewind.built_on(undone, later)
        reached = {mention for step in built_on for mention in step.snapshot.owner()}
        for step in steps:
            if step.decision.id in constraints.overruled:  # it may hold afterwards
                reached.update(step.decision.mentions())
        if reached <= named:
            older = [step for step in steps if step.values["tick"] <= tick]
            return _Scene(authors, constraints, older, later, built_on)
        named |= reached


def _constraints(graph: Graph, scene: _Scene, steps: Sequence[Step]) -> DecisionConstraints:
    decisions = [
        replace(step.decision, released=(*step.decision.released, *sorted(step.released)))
        for step in steps
    ]
    return DecisionConstraints.of(graph, decisions, scene.constraints.claims).consistent()


def _rewound(
    graph: Graph, undone: Step, scene: _Scene, owner: Mapping[str, str], edges: Sequence[Edge]
) -> Replay:
    """The authors as they were before the decision, with what has been loaded since.

    Mentions that a run has brought from other authors since then are groups of their own. Those
    of papers loaded since follow their strongest merges.
    """
    earlier = undone.earlier()
    since = dict(owner)  # each mention's author when it is first heard of
    joined = set(owner) if earlier else set()  # those that came to the decision's authors
    for step in reversed(scene.built_on):
        for id, mentions in step.snapshot.authors.items():
            since |= dict.fromkeys(mentions, id)
            if earlier.keys().isdisjoint(mentions):
                joined.difference_update(mentions)
            else:
                joined.update(mentions)
    papers = sorted({locate(mention)[0] for mention in joined - earlier.keys()})
    recent = set(graph.column("loaded_after", rows=papers, tick=undone.values["tick"]))
    targets = defaultdict(list)
    for author in scene.authors.values():
        for mention in author.ranked():
            if mention in earlier:
                targets["before", earlier[mention]].append(mention)
            elif mention not in joined or locate(mention)[0] not in recent:
                targets["since", since[mention]].append(mention)
    dropped = [author_store.edge(*row) for step in scene.built_on for row in step.snapshot.edges]
    own = [e for e in (*edges, *dropped) if not any(made_by(e, s.decision) for s in scene.built_on)]
    in_force = scene.older if scene.built_on else [*scene.older, *scene.later]
    groups = regroup(owner, list(targets.values()), own, _constraints(graph, scene, in_force))

    labels = rewind.label(groups, earlier, since)
    used = {*earlier.values(), *since.values()}

    def new_id(mention: str) -> str:
        (id,) = ids.fresh([mention], used, partial(author_store.taken, graph))
        used.add(id)
        return id

    rewound = since | earlier
    for number, group in enumerate(groups):
        rewound |= dict.fromkeys(group, labels.get(number) or new_id(group[0]))
    return Replay(rewound, new_id)


def _hand_on(undone: Step, scene: _Scene) -> tuple[dict[str, float], list[Step]]:
    """Pass to later snapshots what cannot return yet.

    Returns the confidences that return now, and the decisions whose snapshots have changed.
    """
    confidence = dict(undone.snapshot.confidence)
    changed = {step.decision.id: step for step in scene.built_on}
    for step in scene.later:
        for mention in confidence.keys() & step.snapshot.confidence:
            step.snapshot.confidence[mention] = confidence.pop(mention)
            changed[step.decision.id] = step
    for step in scene.built_on:
        had = step.snapshot.owner()
        rows = {(a, b): [a, b, edge] for a, b, edge in undone.snapshot.edges + step.snapshot.edges}
        step.snapshot.edges = [
            row
            for (a, b), row in rows.items()
            if a in had and had[a] == had.get(b)
            if not made_by(author_store.edge(*row), undone.decision)
        ]
    return confidence, list(changed.values())


def _remarks(undone: Step, scene: _Scene, after: DecisionConstraints) -> str:
    """Say what keeps the undo from having its effect, and which decisions it makes wait."""
    remarks = []
    decision = undone.decision
    if KINDS[decision.kind].joins and undone.earlier():
        holder = _holder(decision, after)
        if holder:
            remarks.append(f"They stay one author because of {describe(holder)}.")
    for id, reason in after.overruled.items():
        if id not in scene.constraints.overruled:
            remarks.append(f"Decision {id} now waits: {reason}.")
    return " ".join(remarks)


def _holder(decision: Decision, constraints: DecisionConstraints) -> Decision | None:
    """Another decision that links the two sides of this one."""
    find = constraints.must_link.find
    roots = set(map(find, decision.first))
    linked = next((mention for mention in decision.second if find(mention) in roots), None)
    return constraints.blame(decision.first, decision.second, linked) if linked else None
