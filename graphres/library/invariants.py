"""The invariants of a library."""

from array import array
from collections.abc import Iterator

import numpy as np

from graphres.library import damage
from graphres.library.curation.constraints import DecisionConstraints, describe
from graphres.library.results import pairs
from graphres.library.updates.same_as_tree import DisjointSets
from graphres.store import author_store
from graphres.store.decision_store import decision_from
from graphres.store.graph import Graph
from graphres.store.queries import statements

_EXAMPLES = 3
_REMEDY = "Restore a backup, or run the files into a new library and import the decisions."


def check(graph: Graph) -> list[str]:
    """One line for each invariant that is broken, with examples and what to do."""
    state = graph.state()
    problems = {
        name.partition("_")[2].replace("_", " "): graph.column(name)
        for name in statements()
        # A run under way may not have applied its claims yet.
        if name.startswith("check_") or (name.startswith("idle_") and not state.get("journal"))
    }
    if not any(problems.values()):  # the rest reads the graph as a sound one
        ids = graph.value("author_ids")
        problems["authors that are not one tree of SAME_AS"] = list(_broken(graph, ids))
        problems["COAUTHOR edges that are wrong or missing"] = _coauthors(graph, ids)
        problems["decisions that do not hold"] = list(_decisions(graph))
    lines = [f"{what}: {_examples(found)}. {_REMEDY}" for what, found in problems.items() if found]
    return lines or [
        f"{what}: {_examples(found)}. {remedy}"
        for what, found, remedy in damage.find(graph)
        if found
    ]


def _examples(found: list[str]) -> str:
    return ", ".join(map(str, found[:_EXAMPLES])) + " and more" * (len(found) > _EXAMPLES)


def _broken(graph: Graph, ids: list[str]) -> Iterator[str]:
    for id, mentions, merges in graph.pages("trees", ids):
        sets, own = DisjointSets(), set(mentions)
        if len(merges) != len(own) - 1 or not all(b in own and sets.join(a, b) for a, b in merges):
            yield id


def _coauthors(graph: Graph, ids: list[str]) -> list[str]:
    """Pairs are held as numbers, since a large library has tens of millions."""
    number = dict(zip(ids, range(len(ids)), strict=True))
    found, papers = array("q"), array("i")
    for id, others in graph.pages("coauthors", ids):
        found.extend(number[id] * len(ids) + number[other] for other, _ in others)
        papers.extend(count if type(count) is int and count > 0 else 2**30 for _, count in others)
    stored = len(found)
    for authors in graph.pages("teams", graph.value("paper_ids")):
        found.extend(number[a] * len(ids) + number[b] for a, b in pairs(dict(enumerate(authors))))
    keys, place = np.unique(found, return_inverse=True)
    edges, counted = (
        np.bincount(place[:stored], None, len(keys)),
        np.bincount(place[stored:], None, len(keys)),
    )
    wrong = (edges > 1) | (np.bincount(place[:stored], papers, len(keys)) != counted)
    return [f"{ids[key // len(ids)]}-{ids[key % len(ids)]}" for key in keys[wrong].tolist()]


def _decisions(graph: Graph) -> Iterator[str]:
    # The next run applies the decisions whose mentions have just been found again.
    pending = graph.pages("whole_decisions", graph.row("pending")["decisions"])
    found = {mention for values in pending for mention in decision_from(values).mentions()}
    excused = {decision.id for decision in DecisionConstraints.around(graph, found).decisions}
    constraints = DecisionConstraints.read(graph)
    author_of = constraints.author_of
    stored = author_store.fetch(graph, filter(None, author_of.values()))
    for id in sorted(stored):
        decision = constraints.separating_decision(stored[id].mentions, ())
        if decision and decision.id not in excused:
            yield describe(decision)
    for each in constraints.all:
        authors = set(map(author_of.get, each.linked())) - {None}
        if len(authors) > 1 and each.decision.id not in excused:
            yield describe(each.decision)
    unsettled = {
        author_of.get(m) for d in constraints.decisions if d.id in excused for m in d.mentions()
    }
    named = {author_of[mention]: name for mention, name in constraints.chosen_names().items()}
    for author, name in named.items():
        if author and author not in unsettled and stored[author].values["name"] != name:
            yield f"the name {name} of {author}"
