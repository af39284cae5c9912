"""Authors as the graph holds them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from graphres.records import Mention, Merge, locate
from graphres.store.graph import Graph
from graphres.store.paper_store import mention

T = TypeVar("T")
_EXPERT = "score_"  # a property holds no map, so each expert's score is a property of its own
_GRAPH = ("shared_coauthors", "jaccard", "paths")
_FEW = 20_000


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
    merge = edge.merge
    values = {
        "probability": round(float(merge.probability), 4),
        "method": merge.method,
        "reasons": list(merge.reasons),
        "run": edge.run,
        "step": int(merge.step),
    }
    for name, (value, kind) in figures(merge.scores, merge.graph).items():
        values[name] = kind(round(value, 4))
    return [merge.a, merge.b, values]


def figures(scores: Mapping[str, T], graph: Mapping[str, T]) -> dict[str, tuple[T, type]]:
    """A merge's figures by their properties' names, each with the type that it is stored as."""
    found: dict[str, tuple[T, type]] = {_EXPERT + k: (v, float) for k, v in scores.items()}
    return found | {k: (v, float if k == "jaccard" else int) for k, v in graph.items()}


def retired_with(graph: Graph, mentions: Sequence[str]) -> list[tuple[str, str, int]]:
    """(id, mention, size) of the retired ids that follow these mentions, the largest first."""
    few, wanted = len(mentions) <= _FEW, set(mentions)
    rows = graph.rows("retired_with", rows=mentions) if few else graph.rows("retired")
    rows.sort(key=lambda row: (-row["size"], row["id"]))
    return [(row["id"], row["mention"], row["size"]) for row in rows if row["mention"] in wanted]


def taken(graph: Graph, ids: list[str]) -> set[str]:
    """Those of the ids that a live or a retired author has."""
    if len(ids) <= _FEW:
        return set(graph.column("taken_ids", rows=ids))
    return {*graph.value("author_ids"), *(row["id"] for row in graph.rows("retired"))} & set(ids)
