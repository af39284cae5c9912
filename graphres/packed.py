"""Papers and names by the million: kept as bytes, and built when one is asked for."""

import marshal
import threading
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from itertools import starmap
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryFile, gettempdir
from typing import Any, TypeVar

from graphres.errors import StoreError
from graphres.records import Mention, Paper, Record

T = TypeVar("T")

LARGE = 500_000
"""The mentions from which papers are packed. As objects they take some 600 bytes a mention."""

_BUFFER = 1 << 20
_PLAIN = [field.name for field in fields(Paper)][2:]
_RECORDS = _PLAIN.index("records")
_of_paper = attrgetter(*_PLAIN)
_of_mention = attrgetter(*(field.name for field in fields(Mention)))


def dumps(paper: Paper) -> bytes:
    """Bytes for this process and its helpers alone: they are no stored format."""
    rest: Any = _of_paper(paper)
    if paper.records:
        records = [
            (r.id, r.names, r.positions, r.targets, r.digest, r.original and dumps(r.original))
            for r in paper.records
        ]
        rest = (*rest[:_RECORDS], records, *rest[_RECORDS + 1 :])
    return marshal.dumps((paper.id, list(map(_of_mention, paper.mentions)), rest))


def loads(data: bytes) -> Paper:
    id, mentions, rest = marshal.loads(data)
    paper = Paper(id, tuple(starmap(Mention, mentions)), *rest)
    if records := rest[_RECORDS]:
        paper.records = tuple(starmap(Record, ((*r, own and loads(own)) for *r, own in records)))
    return paper


class _File:
    """Written at its end, read anywhere, and gone with the process. Threads may share it."""

    def __init__(self) -> None:
        self._file, self._lock = TemporaryFile(buffering=0), threading.Lock()  # noqa: SIM115
        self._unwritten, self._written = bytearray(), 0

    def __del__(self) -> None:
        self._file.close()

    def add(self, data: bytes) -> int:
        start = self._written + len(self._unwritten)
        self._unwritten += data
        if len(self._unwritten) > _BUFFER:
            try:
                self._file.seek(self._written)
                while self._unwritten:
                    del self._unwritten[: self._file.write(self._unwritten)]
            except OSError as error:
                raise StoreError(
                    f"Cannot keep the papers in {gettempdir()} ({error.strerror}): make room "
                    "there, or set TMPDIR to another folder."
                ) from error
            self._written = start + len(data)
        return start

    def read(self, start: int, size: int) -> bytes:
        if start >= self._written:
            start -= self._written
            return bytes(self._unwritten[start : start + size])
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)


class PackedPapers(Sequence[Paper]):
    """Only the ids are in memory. Changing a paper that it gave changes nothing in it."""

    def __init__(self, papers: Iterable[Paper] = ()) -> None:
        self.ids: list[str] = []
        self.teams = array("i")  # each paper's number of mentions
        self._file, self._starts, self._sizes = _File(), array("q"), array("i")
        for paper in papers:
            self.append(paper)

    def append(self, paper: Paper) -> None:
        self._starts.append(self._file.add(data := dumps(paper)))
        self._sizes.append(len(data))
        self.ids.append(paper.id)
        self.teams.append(len(paper.mentions))

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return self.take(range(len(self))[index])
        return loads(self._file.read(self._starts[index], self._sizes[index]))

    def __iter__(self) -> Iterator[Paper]:
        return map(loads, map(self._file.read, self._starts, self._sizes))

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (), None, iter(self)  # a copy cannot reach the file

    def take(self, indexes: Sequence[int]) -> "PackedPapers":
        taken = object.__new__(PackedPapers)
        taken._file, taken.ids = self._file, list(map(self.ids.__getitem__, indexes))
        for name in ("teams", "_starts", "_sizes"):
            column = getattr(self, name)
            setattr(taken, name, array(column.typecode, map(column.__getitem__, indexes)))
        return taken


def collect(papers: Iterable[Paper], into: Any = None, mentions: int = 0) -> Sequence[Paper]:
    """A list, or packed papers once they are `LARGE`. They join `into`, with its `mentions`."""
    found, papers = [] if into is None else into, iter(papers)
    if isinstance(found, list):
        for paper in papers:
            found.append(paper)
            if (mentions := mentions + len(paper.mentions)) >= LARGE:
                found = PackedPapers(found)
                break
    for paper in papers:
        found.append(paper)
    return found


def save(papers: Iterable[Paper], path: Path) -> Path:
    """Hand papers to a helper process, several times faster than by pickling them."""
    with path.open("wb") as file:
        for data in map(dumps, papers):
            file.write(len(data).to_bytes(4) + data)
    return path


def load(path: Path) -> Sequence[Paper]:
    with path.open("rb") as file:
        return collect(map(loads, iter(lambda: file.read(int.from_bytes(file.read(4))), b"")))


def teams(papers: Sequence[Paper]) -> Sequence[int]:
    """Each paper's number of mentions."""
    return papers.teams if isinstance(papers, PackedPapers) else [len(p.mentions) for p in papers]


def count_mentions(papers: Sequence[Paper]) -> int:
    return sum(teams(papers))


def ids(papers: Sequence[Paper]) -> list[str]:
    return papers.ids if isinstance(papers, PackedPapers) else [paper.id for paper in papers]


def by_id(papers: Iterable[Paper]) -> Sequence[Paper]:
    if isinstance(papers, PackedPapers):
        return papers.take(sorted(range(len(papers)), key=papers.ids.__getitem__))
    return sorted(papers, key=attrgetter("id"))


def edited(papers: Sequence[Paper], changes: Mapping[int, Paper | None]) -> Sequence[Paper]:
    """The papers with those at some places replaced, or left out for None."""
    if not isinstance(papers, PackedPapers):
        return list(filter(None, starmap(changes.get, enumerate(papers))))
    places = array("q", range(len(papers)))
    for index, paper in changes.items():
        places[index] = len(papers) if paper else -1
        if paper:
            papers.append(paper)
    return papers.take(array("q", (place for place in places if place >= 0)))


class PackedValues(Sequence[T]):
    """Strings or tuples of them in one buffer. `build` makes an item of each when it is read."""

    def __init__(self, values: Iterable[Any], build: Callable[[Any], T] | None = None) -> None:
        self._data, self._ends, self._build = bytearray(), array("q", [0]), build
        for value in values:
            self._data += marshal.dumps(value)
            self._ends.append(len(self._data))

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getitem__(self, index: Any) -> Any:
        value = marshal.loads(self._data[self._ends[index] : self._ends[index + 1]])
        return self._build(value) if self._build else value
