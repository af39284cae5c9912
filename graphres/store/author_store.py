"""Authors as the graph holds them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from graphres.records import Mention, Merge, locate
from graphres.store.graph import Graph
from graphres.store.paper_store import mention

_EXPERT = "score_"  # a property holds no map, so each expert's score is a property of its own
_GRAPH = {"shared_coauthors": int, "jaccard": float, "paths": int}  # and the types stored
_FEW = 20_000  # for more ids than these, reading all is quicker than looking each up


@dataclass(slots=True)
class Edge:
    """A stored merge, with the run or the decision that made it."""

    merge: Merge
    run: str


@dataclass(slots=True)
class StoredAuthor:
    """An author as it stands in the graph."""

    values: dict[str, Any]  # the node's properties
    confidence: dict[str, float]  # by mention id
    mentions: dict[str, Mention]  # with names and identifiers only
    claims: dict[str, str]
    edges: list[Edge]
    citations: dict[str, int]  # by paper id, where known
    former: dict[str, str]  # the id that a mention's author had before the options changed

    def ranked(self, first: str | None = None) -> list[str]:
        """Its mentions: the one that the user named, then the surest."""
        return sorted(self.mentions, key=lambda m: (m != first, -self.confidence[m], m))


class Retired(NamedTuple):
    """An id that no author has now. It leads to the author of the mention that it follows."""

    id: str
    mention: str
    size: int  # how many mentions it had


Authors = dict[str, StoredAuthor]  # by id


def fetch(graph: Graph, ids: Iterable[str] | None = None) -> Authors:
    """The authors of these ids that exist, or all of them."""
    ids = sorted(graph.value("author_ids") if ids is None else set(ids))
    return {row["values"]["id"]: _author(**row) for row in graph.pages("authors", ids)}


def _author(values: dict[str, Any], members: list[dict], edges: list[dict]) -> StoredAuthor:
    return StoredAuthor(
        values,
        {m["id"]: m["confidence"] for m in members},
        {m["id"]: mention(m) for m in members},
        {m["id"]: m["claim"] for m in members if m["claim"] is not None},
        sorted((edge(**row) for row in edges), key=lambda e: (e.merge.step, e.merge.a)),
        {locate(m["id"])[0]: m["citations"] for m in members if m["citations"] is not None},
        {m["id"]: m["former"] for m in members if m["former"]},
    )


def edge(a: str, b: str, values: dict[str, Any]) -> Edge:
    scores = {k[len(_EXPERT) :]: v for k, v in values.items() if k.startswith(_EXPERT)}
    reasons = tuple(values["reasons"])
    merge = Merge(a, b, values["probability"], values["method"], reasons, scores, values["step"])
    merge.graph = {name: values[name] for name in _GRAPH if name in values}
    return Edge(merge, values["run"])


def edge_row(edge: Edge) -> list[Any]:
    """For the statement `add_merges`."""
    return [edge.merge.a, edge.merge.b, merge_values(edge.merge, edge.run)]


def merge_values(merge: Merge, run: str) -> dict[str, Any]:
    """The properties of a `SAME_AS` edge."""
    values = {
        "probability": round(float(merge.probability), 4),
        "method": merge.method,
        "reasons": list(merge.reasons),
        "run": run,
        "step": int(merge.step),
    }
    for expert, score in merge.scores.items():
        values[_EXPERT + expert] = float(round(score, 4))
    for name, figure in merge.graph.items():
        values[name] = _GRAPH[name](round(figure, 4))
    return values


def retired_with(graph: Graph, mentions: Sequence[str]) -> list[Retired]:
    """The retired ids that follow these mentions, the largest first."""
    if len(mentions) <= _FEW:
        rows = graph.rows("retired_with", rows=mentions)
    else:
        rows = graph.rows("retired")
    wanted = set(mentions)
    following = (Retired(**row) for row in rows if row["mention"] in wanted)
    return sorted(following, key=lambda retired: (-retired.size, retired.id))


def taken(graph: Graph, ids: list[str]) -> set[str]:
    """Those of the ids that a live or a retired author has."""
    if len(ids) <= _FEW:
        return set(graph.column("taken_ids", rows=ids))
    return {*graph.value("author_ids"), *(row["id"] for row in graph.rows("retired"))} & set(ids)
