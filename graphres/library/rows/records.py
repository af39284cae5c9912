"""The nodes of records and of loads."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import orjson

from graphres.library.timing import now
from graphres.library.updates.diff import Statements
from graphres.library.views import Correction, Load, LoadedFile
from graphres.readers import Report
from graphres.readers.deduplication import arrival
from graphres.readers.deduplication.entries import Entry, File, Files
from graphres.records import Paper
from graphres.store.graph import sendable, token
from graphres.store.writer import set_state

FIRST = 1  # the number of a library's first load
LOADING = "loading"
UNLOADING = "unloading"
DONE = "done"
_MOST_LISTED = 1000  # corrections, and skipped records, that a load keeps


class RecordRow(NamedTuple):
    """A record's node and its edge to its paper. Statements take it as a list."""

    values: dict[str, Any]
    paper: str
    link: dict[str, Any]


def load_id(number: int) -> str:
    return f"load-{number}"


def load_number(id: str) -> int:
    return int(id.removeprefix("load-"))


def record_row(
    entry: Entry, paper: str, record: str, loads: Iterable[int], own_keys: Collection[str] = ()
) -> RecordRow:
    """`record` is the id under which it stands. `own_keys` are those that its paper lacks."""
    values = {
        "id": entry.id,
        "data": entry.data,
        "loads": [load_id(number) for number in sorted(loads)],
        "keys": sorted(map(token, own_keys)) or None,
    }
    return RecordRow(values, paper, {"record": record} if record != paper else {})


def first_rows(papers: Iterable[Paper]) -> list[RecordRow]:
    """The records of a first load, which has nothing to supersede."""
    files: Files = {}
    rows = {
        entry.id: record_row(entry, paper.id, entry.record.id, [FIRST])
        for paper in papers
        for entry in arrival.entries_of(paper, files, FIRST)
    }
    return list(rows.values())


def put(rows: Iterable[RecordRow]) -> Statements:
    return [("put_records", {"rows": list(map(list, rows))})]


def loaded_files(report: Report) -> list[LoadedFile]:
    return [LoadedFile(file.name, file.format, file.records, file.sha256) for file in report.files]


def begin(number: int, report: Report, files: Iterable[File] | None = None) -> Statements:
    """The node of a load whose records are about to be written."""
    files = arrival.files_of(report.files, number).values() if files is None else files
    skipped = [f"Skipped {skip}" for skip in report.skipped[:_MOST_LISTED]]
    return begin_with(number, now(), loaded_files(report), files, [*report.warnings, *skipped])


def begin_with(
    number: int, at: str, given: Sequence[LoadedFile], files: Iterable[File], warnings: list[str]
) -> Statements:
    values = {
        "id": load_id(number),
        "number": number,
        "at": at,
        "state": LOADING,
        "files": _json(given),
        "sources": _json(sorted(files, key=lambda file: file.name)),
        "warnings": _json(list(map(sendable, warnings))),
    }
    return [("put_load", {"values": values}), set_state(loads=number)]


def finish(
    number: int, counts: Mapping[str, int], corrections: Sequence[Correction] = ()
) -> Statements:
    """`counts` are those of `Load`."""
    fields = Counter(field for correction in corrections for field in correction.fields)
    summary = {name: count for name, count in counts.items() if count} | {
        "corrected": len(corrections),
        "fields": dict(fields.most_common()),
        "corrections": corrections[:_MOST_LISTED],
    }
    text = orjson.dumps(summary, option=orjson.OPT_SORT_KEYS).decode()
    return update(number, state=DONE, summary=text)


def update(number: int, **values: object) -> Statements:
    return [("put_load", {"values": {"id": load_id(number), **values}})]


def finish_first(report: Report, in_doubt: int) -> Statements:
    return finish(FIRST, {"added": report.papers, "joined": report.joined, "in_doubt": in_doubt})


def load_from(values: Mapping[str, Any]) -> Load:
    summary = orjson.loads(values.get("summary") or "{}")
    summary["corrections"] = [Correction(**each) for each in summary.get("corrections", ())]
    return Load(
        id=values["id"],
        at=values["at"],
        files=[LoadedFile(**each) for each in orjson.loads(values["files"])],
        warnings=orjson.loads(values["warnings"]),
        finished=values["state"] == DONE,
        **summary,
    )


def files_from(values: Mapping[str, Any]) -> Files:
    files: Files = {}
    for each in orjson.loads(values["sources"]):
        each["continues"] = list(map(tuple, each["continues"]))
        each |= {name: frozenset(value) for name, value in each.items() if type(value) is list}
        file = File(**each)
        files[file.load, file.name] = file
    return files


def _json(value: object) -> str:
    return orjson.dumps(value, default=sorted).decode()
