"""Papers as the graph holds them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any

import orjson

from graphres.records import Mention, Paper, Record, mention_id
from graphres.store.graph import Graph, any_key, chunks

Bylines = dict[str, dict[str, str | None]]
"""For each paper, the author of each mention; None where it is not resolved yet."""

_PLAIN = [f.name for f in fields(Paper) if f.name not in ("mentions", "venue", "records")]


def row(paper: Paper, keys: Iterable[str], tick: int) -> list[Any]:
    """A paper for `add_papers` and `update_papers`. What is empty is not stored."""
    values = {name: value for name in _PLAIN if (value := getattr(paper, name))}
    values.update(year=paper.year, keys=sorted(keys), loaded=tick)
    if paper.records:
        values["records"] = orjson.dumps(paper.records).decode()
    return [values, paper.venue or None, [_mention(paper.id, m) for m in paper.mentions]]


def _mention(paper_id: str, mention: Mention) -> dict[str, Any]:
    values: dict[str, Any] = {
        "id": mention_id(paper_id, mention.position),
        "name": mention.name,
        "position": mention.position,
    }
    for name in ("affiliations", "email", "orcid", "source_ids"):
        if value := getattr(mention, name):
            values[name] = value
    return values


def fetch(graph: Graph, ids: Iterable[str] | None = None) -> list[Paper]:
    """The papers of these ids that exist, or all of them, in order of id."""
    ids = sorted(graph.value("paper_ids") if ids is None else set(ids))
    return [_paper(*found) for found in graph.pages("papers", ids, authors=False)]


def with_authors(graph: Graph, ids: Iterable[str]) -> tuple[list[Paper], Bylines]:
    papers, lines = [], {}
    for values, venue, mentions in graph.pages("papers", sorted(set(ids)), authors=True):
        papers.append(paper := _paper(values, venue, mentions))
        lines[paper.id] = {mention_id(paper.id, row[0]): row[-1] for row in mentions}
    return papers, lines


def _paper(values: dict[str, Any], venue: list[str], mentions: list[list[Any]]) -> Paper:
    records = orjson.loads(values["records"]) if "records" in values else ()
    mentions.sort()
    return Paper(
        mentions=tuple(
            Mention(name, position, tuple(affiliations or ()), email, orcid, tuple(ids or ()))
            for position, name, affiliations, email, orcid, ids, _ in mentions
        ),
        venue=venue[0] if venue else "",
        records=tuple(Record(**_tuples(record, record)) for record in records),
        **_tuples(values, _PLAIN),
    )


def _tuples(values: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {
        name: tuple(value) if type(value) is list else value
        for name in names
        if (value := values.get(name)) is not None
    }


def with_keys(graph: Graph, tokens: Iterable[str]) -> dict[str, list[str]]:
    """The keys of every paper that holds one of the tokens, by paper id."""
    return {
        paper: keys
        for queries in chunks(any_key(tokens), 20)
        for paper, keys in graph.rows("papers_by_key", rows=queries)
    }


def bylines(graph: Graph, ids: Iterable[str]) -> Bylines:
    return {paper: dict(byline) for paper, byline in graph.pages("bylines", set(ids))}


def batches(papers: Sequence[Paper], size: int) -> Iterator[list[Paper]]:
    """Runs of papers of about `size` nodes and citations each."""
    batch: list[Paper] = []
    weight = 0
    for paper in papers:
        batch.append(paper)
        weight += 1 + len(paper.mentions) + len(paper.references) // 4
        if weight >= size:
            yield batch
            batch, weight = [], 0
    if batch:
        yield batch
