"""The invariants of a library."""

from array import array
from collections.abc import Iterator

import numpy as np

from graphres.library import damage
from graphres.library.curation.constraints import DecisionConstraints, describe
from graphres.library.results import coauthors
from graphres.library.updates.same_as_tree import DisjointSets
from graphres.sparse.arrays import pack, unpack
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
    lines = [f"{what}: {_examples(cases)}. {_REMEDY}" for what, cases in problems.items() if cases]
    return lines or [
        f"{what}: {_examples(cases)}. {remedy}"
        for what, cases, remedy in damage.find(graph)
        if cases
    ]


def _examples(cases: list[str]) -> str:
    shown = ", ".join(map(str, cases[:_EXAMPLES]))
    return f"{shown} and more" if len(cases) > _EXAMPLES else shown


def _broken(graph: Graph, ids: list[str]) -> Iterator[str]:
    for id, mentions, merges in graph.pages("trees", ids):
        sets = DisjointSets()
        own = set(mentions)
        if len(merges) != len(own) - 1 or not all(b in own and sets.join(a, b) for a, b in merges):
            yield id


def _coauthors(graph: Graph, ids: list[str]) -> list[str]:
    """Pairs are held as numbers, since a large library has tens of millions."""
    ids = sorted(ids)
    number = {id: at for at, id in enumerate(ids)}
    stored_pairs = array("q")
    stored_papers = array("q")
    stored_first = array("h")
    stored_last = array("h")
    wrong: set[int] = set()
    for id, others in graph.pages("coauthors", ids):
        for other, papers, first_year, last_year in others:
            pair = number[id] << 32 | number[other]
            if type(papers) is int and papers > 0 and _is_year(first_year) and _is_year(last_year):
                stored_pairs.append(pair)
                stored_papers.append(papers)
                stored_first.append(first_year or coauthors.NO_YEAR)
                stored_last.append(last_year or coauthors.NO_YEAR)
            else:
                wrong.add(pair)
    teams = array("i")
    authors = array("i")
    years = []
    for year, byline in graph.pages("teams", graph.value("paper_ids")):
        years.append(year if _is_year(year) else None)
        teams.append(len(byline))
        authors.extend(number.get(author, -1) for author in byline)
    counted = coauthors.count(np.asarray(teams), np.asarray(authors), coauthors.years_of(years))

    both = np.concatenate([np.asarray(stored_pairs), pack(counted.a, counted.b)])
    pairs, place = np.unique(both, return_inverse=True)
    edges = np.bincount(place[: len(stored_pairs)], minlength=len(pairs))
    wrong.update(pairs[edges > 1].tolist())
    for stored, right in (
        (stored_papers, counted.papers),
        (stored_first, counted.first_year),
        (stored_last, counted.last_year),
    ):
        excess = np.bincount(place, np.concatenate([np.asarray(stored), -right]))
        wrong.update(pairs[excess != 0].tolist())
    first, second = unpack(np.array(sorted(wrong), np.int64))
    return [f"{ids[a]}-{ids[b]}" for a, b in zip(first.tolist(), second.tolist(), strict=True)]


def _is_year(value: object) -> bool:
    return value is None or (type(value) is int and 0 <= value < 2**15)


def _decisions(graph: Graph) -> Iterator[str]:
    # The next run applies the decisions whose mentions have just been found again.
    pending = graph.pages("whole_decisions", graph.row("pending")["decisions"])
    returned = {mention for values in pending for mention in decision_from(values).mentions()}
    excused = {decision.id for decision in DecisionConstraints.around(graph, returned).decisions}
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
    chosen = constraints.chosen_names().by_mention
    named = {author_of[mention]: name for mention, name in chosen.items()}
    for author, name in named.items():
        if author and author not in unsettled and stored[author].values["name"] != name:
            yield f"the name {name} of {author}"
