"""Python objects: dicts, `Paper`s and pandas DataFrames."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import orjson

from graphres.readers import build, fields, limits
from graphres.readers.deduplication.merging import FIELDS
from graphres.readers.formats.json.records import parse_all
from graphres.readers.formats.tables import columns, table
from graphres.readers.source import Malformed, Source, Unreadable
from graphres.records import Paper


def read(source: Source, objects: Any) -> Iterator[Paper]:
    if hasattr(objects, "columns") and hasattr(objects, "itertuples"):
        return _frame(source, objects)
    if isinstance(objects, Mapping | Paper):
        objects = [objects]
    if isinstance(objects, str | bytes | Path) or not isinstance(objects, Iterable):
        raise Unreadable(f"expected dicts, papers or a DataFrame, not {type(objects).__name__}")
    return _each(source, objects)


def _frame(source: Source, frame: Any) -> Iterator[Paper]:
    """A DataFrame is read as any other table, unless its cells hold lists of authors."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(name) for name in frame.columns]
    rows: list[tuple[str, list[Any]]] = []
    for number, values in enumerate(frame.itertuples(index=False, name=None), 1):
        try:
            rows.append((f"row {number}", _as_json(list(values))))
        except Malformed as error:
            source.skip(f"row {number}", str(error))
    normal = [columns.normal(name) for name in header]
    layout = columns.guess(normal, source.columns)
    at = {field: normal.index(names[0]) for field, names in layout.items()}
    if "authorships" in header:
        return parse_all(source, ((p, dict(zip(header, v, strict=True))) for p, v in rows))
    if "authors" in at and any(isinstance(values[at["authors"]], list) for _, values in rows):
        records = ((place, {field: values[i] for field, i in at.items()}) for place, values in rows)
        return parse_all(source, records)
    cells = ((place, [_text(value) for value in values]) for place, values in rows)
    return table.read(source, chain([("header", header)], cells), "DataFrame")


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "|".join(map(fields.text, value))
    return value if isinstance(value, str) else fields.text(value)


def _each(source: Source, objects: Iterable[Any]) -> Iterator[Paper]:
    papers: list[Paper] = []

    def records() -> Iterator[tuple[str, Any]]:
        for number, item in enumerate(objects, 1):
            try:
                if isinstance(item, Paper):
                    papers.append(_checked(item))
                else:
                    yield f"record {number}", _as_json(item)
            except Malformed as error:
                source.skip(f"record {number}", str(error))

    yield from parse_all(source, records())
    if papers:
        source.report.declare(FIELDS)
    yield from papers


def _as_json(item: Any) -> Any:
    """The value as a JSON file would hold it: no NaN, tuple, array or lone surrogate."""
    try:
        return orjson.loads(orjson.dumps(item, default=_plain, option=orjson.OPT_NON_STR_KEYS))
    except orjson.JSONEncodeError as error:
        raise Malformed(f"cannot be stored ({error})") from None


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, tuple):
        return list(value)
    return None if type(value).__name__ in ("NAType", "NaTType") else str(value)


def _checked(paper: Paper) -> Paper:
    """A copy of a paper that was built by hand or read earlier, if it can be stored."""
    data = _as_json(paper)
    mentions = tuple(paper.mentions)
    build.check_length(data["mentions"])
    texts = [paper.id, paper.title, paper.venue, paper.abstract, *paper.keywords, *paper.references]
    texts += [text for m in mentions for text in (m.name, *m.affiliations, *m.source_ids)]
    if not all(isinstance(text, str) for text in texts):
        raise Malformed("its id, title, venue, abstract, names and lists must hold text")
    positions = {m.position for m in mentions if type(m.position) is int and m.position >= 0}
    if len(positions) < len(mentions):
        raise Malformed("each mention needs a position of its own, from 0")
    keys = [paper.doi, paper.pmid, *(key for m in mentions for key in (m.name, m.email, m.orcid))]
    if any(len(str(key)) > limits.NAME for key in keys):
        raise Malformed(f"a name or an identifier is over the limit of {limits.NAME:,} characters")
    return replace(
        paper,
        id=build.identifier(paper.id),
        mentions=tuple(sorted(mentions, key=lambda mention: mention.position)),
        title=paper.title[: limits.TITLE],
        venue=paper.venue[: limits.TITLE],
    )
