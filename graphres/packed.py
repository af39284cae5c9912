"""Papers and names by the million: kept as bytes, and built when one is asked for."""

import marshal
import threading
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import accumulate, islice, pairwise, starmap
from operator import attrgetter
from tempfile import TemporaryFile, gettempdir
from typing import Any, Self, TypeVar

import numpy as np

from graphres.errors import StoreError
from graphres.records import Mention, Paper, Record

T = TypeVar("T")

LARGE = 100_000
"""The mentions from which papers are packed. As objects they take some 600 bytes a mention."""

_BUFFER = 1 << 20
_MANY_IDS = 400_000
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


class Chunk:
    """Some papers on their way to a worker, several times faster than by pickling them."""

    def __init__(self, papers: Sequence[Paper | bytes], paper: int, mention: int) -> None:
        self._papers, self.first_paper, self.first_mention = papers, paper, mention

    def __iter__(self) -> Iterator[Paper]:
        return (loads(each) if isinstance(each, bytes) else each for each in self._papers)

    def __reduce__(self) -> tuple[Any, ...]:
        papers = [each if isinstance(each, bytes) else dumps(each) for each in self._papers]
        return Chunk, (papers, self.first_paper, self.first_mention)


@dataclass
class PackedBatch:
    """Papers that a worker has packed, to extend `PackedPapers`."""

    ids: list[str]
    teams: list[int]
    has_references: bool
    packed: list[bytes]

    @classmethod
    def of(cls, papers: list[Paper]) -> Self:
        return cls(list(ids(papers)), list(teams(papers)), cite(papers), list(map(dumps, papers)))


class PackedPapers(Sequence[Paper]):
    """Only the ids are in memory. Changing a paper that it gave changes nothing in it."""

    def __init__(self, papers: Iterable[Paper] = ()) -> None:
        self.ids: Any = []  # a list, until `pack_ids`
        self.teams = array("i")  # each paper's number of mentions
        self.has_references = False
        self._file, self._starts, self._sizes = _File(), array("q"), array("i")
        self._is_sorted = False
        for paper in papers:
            self.append(paper)

    def append(self, paper: Paper) -> None:
        self._starts.append(self._file.add(data := dumps(paper)))
        self._sizes.append(len(data))
        self.ids.append(paper.id)
        self.teams.append(len(paper.mentions))
        self.has_references |= bool(paper.references)
        self._is_sorted = False

    def extend(self, batch: PackedBatch) -> None:
        sizes = list(map(len, batch.packed))
        self._starts.extend(accumulate(sizes, initial=self._file.add(b"".join(batch.packed))))
        self._starts.pop()
        self._sizes.extend(sizes)
        self.ids += batch.ids
        self.teams.extend(batch.teams)
        self.has_references |= batch.has_references
        self._is_sorted = False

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
        taken, at = object.__new__(PackedPapers), np.asarray(indexes, np.int64)
        vars(taken).update(vars(self), _is_sorted=False)
        taken.ids = take(self.ids, at)
        for name in ("teams", "_starts", "_sizes"):
            column = getattr(self, name)
            setattr(taken, name, array(column.typecode, np.asarray(column)[at].tobytes()))
        return taken

    def pack_ids(self) -> None:
        """Once no more papers are to come."""
        if len(self) > _MANY_IDS:
            self.ids = PackedValues.of(self.ids)

    def by_id(self) -> "PackedPapers":
        if self._is_sorted:
            return self
        found = self.take(sorted(range(len(self)), key=list(self.ids).__getitem__))
        found._is_sorted = True
        return found

    def as_bytes(self, rows: slice) -> list[bytes]:
        return list(map(self._file.read, self._starts[rows], self._sizes[rows]))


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


def chunks(papers: Sequence[Paper], mentions: int) -> Iterator[Chunk]:
    """Runs of papers with about so many mentions."""
    sizes, mention = teams(papers), 0
    ends = np.flatnonzero(np.diff(np.cumsum(sizes) // mentions)) + 1
    for start, end in pairwise([0, *ends.tolist(), len(papers)]):
        rows = slice(start, end)
        own = papers.as_bytes(rows) if isinstance(papers, PackedPapers) else papers[rows]
        yield Chunk(own, start, mention)
        mention += sum(sizes[rows])


def cite(papers: Sequence[Paper]) -> bool:
    """Whether any of them may have references."""
    if isinstance(papers, PackedPapers):
        return papers.has_references
    return any(paper.references for paper in papers)


def teams(papers: Sequence[Paper]) -> Sequence[int]:
    """Each paper's number of mentions."""
    return papers.teams if isinstance(papers, PackedPapers) else [len(p.mentions) for p in papers]


def count_mentions(papers: Sequence[Paper]) -> int:
    return sum(teams(papers))


def ids(papers: Sequence[Paper]) -> Sequence[str]:
    return papers.ids if isinstance(papers, PackedPapers) else [paper.id for paper in papers]


def by_id(papers: Iterable[Paper]) -> Sequence[Paper]:
    if isinstance(papers, PackedPapers):
        return papers.by_id()
    return sorted(papers, key=attrgetter("id"))


def edited(papers: Sequence[Paper], changes: Mapping[int, Paper | None]) -> Sequence[Paper]:
    """The papers with those at some places replaced, or left out for None."""
    if not isinstance(papers, PackedPapers):
        return list(filter(None, starmap(changes.get, enumerate(papers))))
    places = np.arange(len(papers))
    for index, paper in changes.items():
        places[index] = len(papers) if paper else -1
        if paper:
            papers.append(paper)
    return papers.take(places[places >= 0].data)


@dataclass(eq=False)
class PackedValues(Sequence[T]):
    """Strings or tuples of them in one buffer. `build` makes an item of each when it is read."""

    data: np.ndarray
    ends: np.ndarray  # after a zero
    build: Callable[[Any], T] | None = None

    @classmethod
    def of(cls, values: Iterable[Any], build: Callable[[Any], T] | None = None) -> Self:
        return cls._from_bytes(map(marshal.dumps, values), build)

    @classmethod
    def _from_bytes(cls, items: Iterator[Any], build: Callable[[Any], T] | None) -> Self:
        data, sizes = bytearray(), array("q", [0])
        while some := list(islice(items, 10_000)):
            data += b"".join(some)
            sizes.extend(map(len, some))
        return cls(np.frombuffer(data, np.uint8), np.cumsum(sizes), build)

    @classmethod
    def joined(cls, parts: Sequence["PackedValues[T]"]) -> Self:
        shifts = accumulate((len(part.data) for part in parts), initial=0)
        ends = [part.ends[1:] + shift for part, shift in zip(parts, shifts, strict=False)]
        data = np.concatenate([part.data for part in parts])
        return cls(data, np.concatenate([[0], *ends]), parts[0].build)

    def __len__(self) -> int:
        return len(self.ends) - 1

    def __getitem__(self, index: Any) -> Any:
        value = marshal.loads(self.data[self.ends.item(index) : self.ends.item(index + 1)].data)
        return self.build(value) if self.build else value

    def __iter__(self) -> Iterator[T]:
        return self._built(self._views(self.ends[:-1], self.ends[1:]))

    def pick(self, indexes: np.ndarray) -> Iterator[T]:
        return self._built(self._views(self.ends[indexes], self.ends[indexes + 1]))

    def take(self, indexes: np.ndarray) -> Self:
        views = self._views(self.ends[indexes], self.ends[indexes + 1])
        return self._from_bytes(views, self.build)

    def _views(self, starts: np.ndarray, ends: np.ndarray) -> Iterator[Any]:
        return map(self.data.data.__getitem__, map(slice, starts.data, ends.data))

    def _built(self, views: Iterable[Any]) -> Iterator[T]:
        values = map(marshal.loads, views)
        return map(self.build, values) if self.build else values


def pick(values: Sequence[T], indexes: np.ndarray) -> Iterator[T]:
    """The items at some places."""
    if isinstance(values, PackedValues):
        return values.pick(indexes)
    return map(values.__getitem__, indexes.tolist())


def take(values: Sequence[T], indexes: np.ndarray) -> Sequence[T]:
    """The same as a sequence, packed if `values` are."""
    return values.take(indexes) if isinstance(values, PackedValues) else [*pick(values, indexes)]
