"""Authors as the graph holds them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from graphres.records import Mention, Merge
from graphres.store.graph import Graph

_EXPERT = "score_"  # a property holds no map, so each expert's score is a property of its own
_FEW = 20_000


@dataclass(slots=True)
class Edge:
    """A stored merge, with the run or the decision that made it."""

    merge: Merge
    run: str


@dataclass(slots=True)
class Stored:
    """An author as it stands in the graph."""

    values: dict[str, Any]  # the node's properties
    confidence: dict[str, float]  # by mention id
    mentions: dict[str, Mention]  # with names and identifiers only
    claims: dict[str, str]
    edges: list[Edge]


def fetch(graph: Graph, ids: Iterable[str] | None = None) -> dict[str, Stored]:
    """The authors of these ids that exist, or all of them."""
    ids = sorted(graph.value("author_ids") if ids is None else set(ids))
    return {
        values["id"]: Stored(
            values,
            {member[0]: member[1] for member in members},
            {
                id: Mention(name, 0, (), email, orcid, tuple(source_ids or ()))
                for id, _, name, email, orcid, source_ids, _ in members
            },
            {member[0]: member[-1] for member in members if member[-1] is not None},
            sorted((edge(*row) for row in edges), key=lambda e: (e.merge.step, e.merge.a)),
        )
        for values, members, edges in graph.pages("authors", ids)
    }


def edge(a: str, b: str, values: dict[str, Any]) -> Edge:
    scores = {k[len(_EXPERT) :]: v for k, v in values.items() if k.startswith(_EXPERT)}
    reasons = tuple(values["reasons"])
    merge = Merge(a, b, values["probability"], values["method"], reasons, scores, values["step"])
    return Edge(merge, values["run"])


def edge_row(edge: Edge) -> list[Any]:
    merge = edge.merge
    values = {
        "probability": round(float(merge.probability), 4),
        "method": merge.method,
        "reasons": list(merge.reasons),
        "run": edge.run,
        "step": int(merge.step),
    }
    for expert, score in merge.scores.items():
        values[_EXPERT + expert] = round(float(score), 4)
    return [merge.a, merge.b, values]


def retired_with(graph: Graph, mentions: Sequence[str]) -> list[tuple[str, str, int]]:
    """(id, mention, size) of the retired ids that follow these mentions, the largest first."""
    if len(mentions) <= _FEW:
        rows = graph.rows("retired_with", rows=mentions)
    else:
        wanted = set(mentions)
        rows = [row for row in graph.rows("retired") if row[1] in wanted]
    return sorted(((id, mention, size) for id, mention, size in rows), key=lambda r: (-r[2], r[0]))


def taken(graph: Graph, ids: list[str]) -> set[str]:
    """Those of the ids that a live or a retired author has."""
    if len(ids) <= _FEW:
        return {id for (id,) in graph.rows("taken_ids", rows=ids)}
    return {*graph.value("author_ids"), *(row[0] for row in graph.rows("retired"))} & set(ids)
