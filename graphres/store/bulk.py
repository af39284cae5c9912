"""An empty library's graph, as the CSV files of Neo4j's offline importer.

The caller numbers the nodes, which spares the importer a table of their ids.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from tempfile import gettempdir
from typing import Any, NamedTuple

from graphres import scratch
from graphres.errors import StoreError
from graphres.progress import Progress
from graphres.store import schema, server
from graphres.store.writer import Batch, packed

_LIST = "\x1f"  # the readers leave no control character in a text
_TYPES = {str: "string", int: "long", float: "double", bool: "boolean"}
_BUFFER = 2**24  # bytes, of which the importer needs twice the longest row's

Values = Mapping[str, Any]
Columns = Mapping[str, Sequence[Any]]


class Rows(NamedTuple):
    """Nodes of one label or relationships of one type, ready for their file."""

    name: str
    header: str
    data: bytes
    multiline: bool


def nodes(label: str, numbers: Iterable[int], rows: Sequence[Values]) -> Rows:
    return _rows(label, {":ID": numbers}, _columns(rows))


def edges(kind: str, a: Iterable[int], b: Iterable[int], rows: Sequence[Values] = ()) -> Rows:
    """From the nodes `a` to the nodes `b`. `rows` has their properties, if they have any."""
    return edge_columns(kind, a, b, _columns(rows))


def edge_columns(kind: str, a: Iterable[int], b: Iterable[int], columns: Columns) -> Rows:
    """As `edges`, with a column for each property."""
    return _rows(kind, {":START_ID": a, ":END_ID": b}, columns)


def _columns(rows: Sequence[Values]) -> Columns:
    return {name: [row.get(name) for row in rows] for name in sorted(set().union(*rows))}


def _rows(name: str, keys: Mapping[str, Iterable[int]], columns: Columns) -> Rows:
    header = list(keys)
    cells = [map(str, numbers) for numbers in keys.values()]
    for column, values in columns.items():
        sample = next((value for value in values if value is not None), None)
        if sample is not None:
            kind = _TYPES.get(type(sample)) or _list_type(values)
            header.append(f"{column}:{kind}")
            cells.append(_cells(values, kind))
    lines = list(map(",".join, zip(*cells, strict=True)))
    text = "\n".join([*lines, ""])
    is_multiline = text.count("\n") > len(lines) or "\r" in text
    return Rows(name, ",".join(header), text.encode(), is_multiline)


def _list_type(lists: Sequence[Any]) -> str:
    item = next((items[0] for items in lists if items), "")
    return f"{_TYPES[type(item)]}[]"


def _cells(values: Sequence[Any], kind: str) -> Any:
    if kind == "long[]":
        values = [_LIST.join(map(str, value)) if value else None for value in values]
    elif kind == "string[]":
        values = [_LIST.join(value) if value else None for value in values]
    elif kind != "string":
        return map(_number, values)
    if None not in values and '"' not in "".join(values):
        return [f'"{value}"' for value in values]
    return ["" if value is None else '"' + value.replace('"', '""') + '"' for value in values]


@lru_cache(maxsize=1 << 14, typed=True)
def _number(value: float | None) -> str:
    return "" if value is None else str(value).lower()


class Tables:
    """The files, for one thread at a time."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[tuple[str, str], Path] = {}
        self._nodes = self._steps = self._longest = 0
        self._multiline = False

    def reserve(self, count: int) -> int:
        """The first of so many numbers for nodes, all of which must be used."""
        self._nodes += count
        return self._nodes - count

    def write(self, *parts: Rows) -> None:
        for name, header, data, multiline in (part for part in parts if part.data):
            if (name, header) not in self._files:
                self._files[name, header] = self._folder / f"{len(self._files)}.csv"
                self._files[name, header].write_bytes(f"{header}\n".encode())
            with self._files[name, header].open("ab") as file:
                file.write(data)
            self._multiline |= multiline

    def add_nodes(self, label: str, rows: Sequence[Values]) -> int:
        """Returns the number of the first."""
        first = self.reserve(len(rows))
        self.write(nodes(label, range(first, self._nodes), rows))
        return first

    def add_step(self, batch: Batch) -> None:
        """Leave statements to the library's journal, which its first opening commits."""
        data = packed(batch)
        self.add_nodes("GraphresStep", [{"id": self._steps, "data": data}])
        self._steps += 1
        self._longest = max(self._longest, len(data))

    def run_import(self, library: Path, progress: Progress) -> bool:
        """Make these the database, if the library is still new. Opening it then indexes it."""
        state = {"id": "library", "schema": 0, "tick": 1, "busy": False, "journal": True}
        self.add_nodes("Graphres", [state | {"built": schema.VERSION}])
        labels: dict[str, list[Path]] = {}
        kinds: dict[str, list[Path]] = {}
        for (name, _), path in self._files.items():
            (kinds if name in schema.RELATIONSHIPS else labels).setdefault(name, []).append(path)
        if not server.is_new(library):
            return False
        options = [
            "--id-type=actual",
            "--array-delimiter=U+001F",
            f"--read-buffer-size={max(_BUFFER, 2 * self._longest + 100)}",
            f"--multiline-fields={str(self._multiline).lower()}",
        ]
        server.bulk_import(library, labels, kinds, options=options, progress=progress)
        return True


@contextmanager
def tables() -> Iterator[Tables]:
    """In a temporary folder."""
    try:
        with scratch.folder() as folder:
            yield Tables(folder)
    except OSError as error:
        place = error.filename or gettempdir()
        raise StoreError(f"Cannot write to {place}: {error.strerror}.") from error
