"""Papers as the graph holds them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple, TypeVar

import orjson

from graphres import names
from graphres.records import Mention, Paper, Record, has_addresses, mention_id
from graphres.store.graph import Graph, any_key

T = TypeVar("T")
Bylines = dict[str, dict[str, str | None]]
"""For each paper, the author of each mention; None where it is not resolved yet."""

_PLAIN = [f.name for f in fields(Paper) if f.name not in ("mentions", "venue", "records")]


class PaperRow(NamedTuple):
    """The properties of a paper's nodes. Statements take it as a list."""

    values: dict[str, Any]
    venue: str | None
    mentions: list[dict[str, Any]]


def row(paper: Paper, keys: Iterable[str], tick: int) -> PaperRow:
    """What is empty is not stored."""
    values = {name: value for name in _PLAIN if (value := getattr(paper, name))}
    values.update(year=paper.year, citations=paper.citations, keys=sorted(keys), loaded=tick)
    if has_addresses(paper):
        values["unplaced"] = True  # until a run links it to its institutions
    if paper.records:
        values["records"] = orjson.dumps(paper.records).decode()
    mentions = [_mention_row(paper.id, mention) for mention in paper.mentions]
    if any(mention.corresponding for mention in paper.mentions):  # else it is unknown for all
        for mention_row, mention in zip(mentions, paper.mentions, strict=True):
            mention_row["corresponding"] = mention.corresponding
    return PaperRow(values, paper.venue or None, mentions)


def _mention_row(paper_id: str, mention: Mention) -> dict[str, Any]:
    parsed = names.parse(mention.name)
    values: dict[str, Any] = {
        "id": mention_id(paper_id, mention.position),
        "name": mention.name,
        "position": mention.position,
        "family": parsed.family or None,
        "given": parsed.given or None,
    }
    for name in ("affiliations", "email", "orcid", "source_ids"):
        if value := getattr(mention, name):
            values[name] = value
    return values


def fetch(graph: Graph, ids: Iterable[str] | None = None) -> list[Paper]:
    """The papers of these ids that exist, or all of them, in order of id."""
    ids = sorted(graph.value("paper_ids") if ids is None else set(ids))
    return [_paper(**row) for row in graph.pages("papers", ids)]


def _paper(values: dict[str, Any], venue: str, mentions: list[dict[str, Any]]) -> Paper:
    records = orjson.loads(values["records"]) if "records" in values else ()
    mentions.sort(key=lambda row: row["position"])
    return Paper(
        mentions=tuple(map(mention, mentions)),
        venue=venue or "",
        records=tuple(map(_record, records)),
        **with_tuples(values, _PLAIN),
    )


def _record(values: dict[str, Any]) -> Record:
    if original := values.pop("original", None):
        mentions = tuple(map(mention, original["mentions"]))
        original = Paper(mentions=mentions, **with_tuples(original, [*_PLAIN, "venue"]))
    return Record(**with_tuples(values, values), original=original)


def mention(row: dict[str, Any]) -> Mention:
    places = tuple(row.get("affiliations") or ())
    ids = tuple(row["source_ids"] or ())
    return Mention(
        name=row["name"],
        position=row.get("position", 0),
        affiliations=places,
        email=row["email"],
        orcid=row["orcid"],
        source_ids=ids,
        corresponding=bool(row.get("corresponding")),
    )


def with_tuples(values: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Those of the named properties that are set, as the fields of a record."""
    return {
        k: tuple(v) if type(v) is list else v for k in names if (v := values.get(k)) is not None
    }


def with_keys(graph: Graph, tokens: Iterable[str]) -> dict[str, list[str]]:
    """The keys of every paper that holds one of the tokens, by paper id."""
    return {row["id"]: row["keys"] for row in graph.pages("papers_by_key", any_key(tokens), 20)}


def bylines(graph: Graph, ids: Iterable[str]) -> Bylines:
    return {row["id"]: dict(row["authors"]) for row in graph.pages("bylines", set(ids))}


def batches(
    items: Iterable[T], size: float, papers: Callable[[T], Iterable[Paper]]
) -> Iterator[list[T]]:
    """Runs of items whose `papers` have about `size` nodes and citations."""
    batch = []
    weight = 0
    for item in items:
        batch.append(item)
        weight += sum(1 + len(p.mentions) + len(p.references) // 4 for p in papers(item))
        if weight >= size:
            yield batch
            batch = []
            weight = 0
    if batch:
        yield batch
