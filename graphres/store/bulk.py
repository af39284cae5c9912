"""Batches for an empty library, as the CSV files of Neo4j's offline importer."""

import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

from graphres.errors import StoreError
from graphres.store import schema, server
from graphres.store.writer import Batch, packed

_LIST = "\x1f"  # the readers leave no control character in a text
_TYPES = {str: "string", int: "long", float: "double", bool: "boolean"}
_BUFFER = 2**24  # bytes, of which the importer needs twice the longest row's


@dataclass
class File:
    """The nodes of one label or the relationships of one type, under one header."""

    name: str
    path: Path
    columns: dict[str, str] = field(default_factory=dict)  # each property's type
    multiline: bool = False
    longest: int = 0


class Tables:
    """Takes the statements that create papers and authors as rows, and the rest as a journal.

    Several may write to one folder, but only one of them the journal.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, list[File]] = defaultdict(list)
        self._venues: set[str] = set()
        self._institutions: dict[str, dict[str, Any]] = {}
        self._steps = 0

    def add(self, batch: Batch) -> None:
        if later := [(name, given) for name, given in batch if not self._take(name, given)]:
            data = packed(later)
            self._nodes("GraphresStep", [{"id": self._steps, "data": data}])
            self._files["GraphresStep"][-1].longest += len(data)
            self._steps += 1

    def _take(self, name: str, given: Mapping[str, Any]) -> bool:
        rows = given.get("rows", ())
        match name:
            case "add_run":
                self._nodes("Run", [given["values"]])
            case "add_changes":
                self._nodes("Changes", [given])
            case "add_venues":
                self._nodes("Venue", [{"name": n} for n in rows if n not in self._venues])
                self._venues.update(rows)
            case "add_papers":
                self._nodes("Paper", [paper for paper, _, _ in rows])
                self._nodes("Mention", [m for _, _, mentions in rows for m in mentions])
                self._edges("ON", [(m["id"], p["id"], {}) for p, _, ms in rows for m in ms])
                self._edges("PUBLISHED_IN", [(p["id"], venue, {}) for p, venue, _ in rows if venue])
            case "add_citations":
                self._edges("CITES", [(a, b, {}) for a, b in rows])
            case "add_resemblances":
                self._edges("RESEMBLES", [(a, b, {"reason": reason}) for a, b, reason in rows])
            case "add_institutions":
                for row in rows:
                    known = self._institutions.setdefault(row["id"], row)
                    known["city"] = known["city"] or row["city"]
            case "add_affiliations":
                self._edges("AT", [(mention, institution, {}) for mention, institution in rows])
            case "add_authors":
                self._nodes("Author", [author for author, _ in rows])
                links = [(m, a["id"], {"confidence": c}) for a, members in rows for m, c in members]
                self._edges("RESOLVES_TO", links)
            case "add_merges":
                self._edges("SAME_AS", rows)
            case "add_coauthors":
                self._edges("COAUTHOR", [(a, b, {"papers": n}) for a, bs in rows for b, n in bs])
            case _:
                return False
        return True

    def _nodes(self, label: str, rows: Sequence[Mapping[str, Any]]) -> None:
        key = schema.KEYS.get(label, "id")
        self._write(label, {f":ID({label})": [str(row[key]) for row in rows]}, rows)

    def _edges(self, kind: str, rows: Sequence[Sequence[Any]]) -> None:
        if rows:
            (start, end), (a, b, properties) = schema.RELATIONSHIPS[kind], zip(*rows, strict=True)
            self._write(kind, {f":START_ID({start})": a, f":END_ID({end})": b}, properties)

    def _write(
        self, name: str, keys: Mapping[str, Sequence[str]], rows: Sequence[Mapping[str, Any]]
    ) -> None:
        """A row that brings a new property begins a new file, whose header has it."""
        if not rows:
            return
        files = self._files[name]
        columns = dict(files[-1].columns) if files else {}
        for column in sorted(set().union(*rows) - columns.keys()):
            sample = next((row[column] for row in rows if row.get(column) is not None), None)
            if sample is not None:
                columns[column] = _TYPES.get(type(sample), "string[]")
        cells = [_cells(values, "string") for values in keys.values()]
        cells += [_cells([*map(dict.get, rows, repeat(c))], kind) for c, kind in columns.items()]  # type: ignore[arg-type]
        text = "\n".join([*map(",".join, zip(*cells, strict=True)), ""])
        multiline = text.count("\n") > len(rows) or "\r" in text
        if not files or columns != files[-1].columns:
            files.append(File(name, self._folder / f"{secrets.token_hex(8)}.csv", columns))
            text = ",".join([*keys, *(f"{c}:{kind}" for c, kind in columns.items())]) + "\n" + text
        files[-1].multiline |= multiline
        with files[-1].path.open("ab") as file:
            file.write(text.encode())

    def finish(self) -> list[File]:
        self._nodes("Institution", list(self._institutions.values()))
        return [file for files in self._files.values() for file in files]


def run_import(library: Path, files: list[File], progress: Callable[[str, int, int], None]) -> bool:
    """Make these the database, if the library is still new. Opening it then indexes it."""
    last = Tables(files[0].path.parent)
    state = {"id": "library", "schema": 0, "tick": 1, "busy": False, "journal": True}
    last._nodes("Graphres", [state | {"built": schema.VERSION}])
    nodes: dict[str, list[Path]] = defaultdict(list)
    edges: dict[str, list[Path]] = defaultdict(list)
    for file in files + last.finish():
        (edges if file.name in schema.RELATIONSHIPS else nodes)[file.name].append(file.path)
    if not server.is_new(library):
        return False
    options = [
        "--array-delimiter=U+001F",
        f"--read-buffer-size={max(_BUFFER, *(2 * file.longest for file in files))}",
        f"--multiline-fields={str(any(file.multiline for file in files)).lower()}",
    ]
    server.bulk_import(library, nodes, edges, options=options, progress=progress)
    return True


@contextmanager
def folder() -> Iterator[Path]:
    """A temporary folder for tables."""
    try:
        with TemporaryDirectory(prefix="graphres-") as name:
            yield Path(name)
    except OSError as error:
        place = error.filename or gettempdir()
        raise StoreError(f"Cannot write to {place}: {error.strerror}.") from error


def _cells(values: Sequence[Any], kind: str) -> list[str]:
    if kind == "string[]":
        values = [_LIST.join(value) if value else None for value in values]
    elif kind != "string":
        texts = ["" if value is None else str(value) for value in values]
        return [text.lower() for text in texts] if kind == "boolean" else texts
    if None not in values and '"' not in "".join(values):
        return [f'"{value}"' for value in values]
    return ["" if value is None else '"' + value.replace('"', '""') + '"' for value in values]
