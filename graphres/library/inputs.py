"""What users hand in: papers in any form, and claims."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from graphres import labels, readers
from graphres.errors import InputError
from graphres.library.timing import Stages
from graphres.messages import count
from graphres.packed import PackedPapers
from graphres.readers import Report
from graphres.readers.report import UNNAMED
from graphres.records import Paper, mention_id
from graphres.workers import Workers

Claims = str | Path | Mapping[tuple[str, int], str]
"""A CSV file or a DataFrame with `paper_id,position,person`, or persons by (id, position)."""


def read_papers(
    source: Any,
    stages: Stages,
    *,
    name: str = "input",
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    strict: bool = False,
    workers: Workers | None = None,
) -> tuple[PackedPapers, Report]:
    """Read paths, the bytes of a file called `name`, dicts, `Paper`s or a DataFrame."""
    stages.begin("read")
    common: dict[str, Any] = {"columns": columns, "strict": strict, "progress": stages.read}
    if isinstance(source, bytes):
        return readers.read_bytes(source, name, encoding=encoding, **common)
    if isinstance(source, str | PathLike | Mapping | Paper):
        source = [source]
    if not hasattr(source, "columns"):
        if not isinstance(source, Iterable):
            raise InputError(f"Cannot read papers from {type(source).__name__}.")
        source = list(source)
        if source and all(isinstance(item, str | PathLike) for item in source):
            return readers.read(source, encoding=encoding, workers=workers, **common)
    papers, report = readers.read_objects(source, name=name, **common)
    if name != UNNAMED:  # a name tells one source's ids from another's
        papers = PackedPapers.of(_with_source(paper, name) for paper in papers)
    return papers, report


def _with_source(paper: Paper, name: str) -> Paper:
    for each in (paper, *(record.original for record in paper.records if record.original)):
        each.sources = each.sources or (name,)
    return paper


def read_claims(claims: Claims | None) -> dict[tuple[str, int], str]:
    """Persons by (record id, position). An empty person withdraws a claim."""
    if claims is None:
        return {}
    if hasattr(claims, "items"):
        return _given_claims(claims)
    persons: dict[tuple[str, int], str] = {}
    for row in labels.read(claims, "person"):
        if persons.setdefault(row.key(), row.cells["person"]) != row.cells["person"]:
            raise InputError(f"{row.place}: {row.mention()} is claimed for two persons")
    return persons


def _given_claims(claims: Any) -> dict[tuple[str, int], str]:
    """Those of a mapping, a pandas Series or a DataFrame."""
    rows = claims.items()
    if hasattr(claims, "columns"):
        if missing := [c for c in ("paper_id", "position", "person") if c not in claims.columns]:
            raise InputError(f"The claims lack the column {', '.join(missing)}.")
        places = zip(claims["paper_id"], claims["position"], strict=True)
        rows = zip(places, claims["person"], strict=True)
    persons: dict[tuple[str, int], str] = {}
    for place, value in rows:
        try:
            id, position = place
            key = _cell(id), int(position)
            person = _cell(value)
        except (TypeError, ValueError):
            raise InputError(f"The claim of {place!r} names no paper id and position.") from None
        if persons.setdefault(key, person) != person:
            raise InputError(f"{mention_id(*key)} is claimed for two persons.")
    return persons


def _cell(value: Any) -> str:
    """A missing value is empty, and a whole number stays one beside a column's missing values."""
    if value is None or type(value).__name__ == "NAType" or value != value:
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def follow_ids(
    claims: dict[tuple[str, int], str], ids: Mapping[str, str]
) -> dict[tuple[str, int], str]:
    """Claims that came with a file, for the `ids` that its records have in the library.

    Claims that use those already were made from the library's result, and stay as they are.
    """
    if not {id for id, _ in claims}.isdisjoint(ids.values()):
        return claims
    return {(ids.get(id, id), position): person for (id, position), person in claims.items()}


def place_claims(
    claims: Mapping[tuple[str, int], str], papers: Iterable[Paper]
) -> tuple[dict[str, str], list[str]]:
    """The claims by mention id, and a note if some name no mention."""
    if not claims:
        return {}, []
    placed = {}
    left = dict(claims)
    for paper in papers:
        for record, position, _, target in readers.rows(paper):
            if (record, position) in left:
                placed[mention_id(paper.id, target)] = left.pop((record, position))
    if not left:
        return placed, []
    first = mention_id(*next(iter(left)))
    if not placed:
        raise InputError(f"None of the claims names a known mention. The first is {first}.")
    return placed, [
        f"{count(len(left), 'claim names', 'claims name')} no known mention, such as {first}."
    ]
