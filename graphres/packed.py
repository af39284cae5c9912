"""Papers and strings packed as MessagePack in numpy arrays, and built when they are asked for.

As objects, papers take some 600 bytes a mention. Packed, they take a fifth of that, lie in a
file once they are many, reach a worker without being pickled, and can be saved and mapped.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from itertools import chain, islice, pairwise, starmap
from operator import attrgetter
from typing import Any, Generic, TypeVar, get_type_hints

import numpy as np
from msgspec import ValidationError, msgpack

from graphres import memory
from graphres.records import Mention, Paper, Record

T = TypeVar("T")

_AT_ONCE = 2048  # values that are encoded or decoded together

# MessagePack has no text with lone surrogates, as in a file's name that is not UTF-8, and no
# integer beyond 64 bits. These are our extension types for them.
_RAW_TEXT = 1
_LONG_INTEGER = 2


def _plain(value: Any) -> Any:
    """What is kept of an unusual value in a paper that a user built, such as a numpy integer."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return None if type(value).__name__ in ("NAType", "NaTType") else str(value)


def _escaped(value: Any) -> Any:
    if isinstance(value, str):
        return msgpack.Ext(_RAW_TEXT, value.encode("utf-8", "surrogatepass"))
    if isinstance(value, int) and value.bit_length() > 63:
        return msgpack.Ext(_LONG_INTEGER, hex(value).encode())
    if isinstance(value, tuple | list):
        return list(map(_escaped, value))
    return value


def _unescaped(value: Any) -> Any:
    if isinstance(value, msgpack.Ext):
        text = bytes(value.data).decode("utf-8", "surrogatepass")
        return text if value.code == _RAW_TEXT else int(text, 16)
    if isinstance(value, list):
        return tuple(map(_unescaped, value))
    return value


_encoder = msgpack.Encoder(enc_hook=_plain)


def _encode(values: list[Any]) -> list[bytes]:
    try:
        return list(map(_encoder.encode, values))
    except (UnicodeEncodeError, OverflowError):
        if len(values) == 1:
            return [_encoder.encode(_escaped(values[0]))]
        return [_encode([value])[0] for value in values]


@cache
def _decoder(kind: Any) -> msgpack.Decoder:
    return msgpack.Decoder(list[kind])


def _decode(data: Any, count: int, kind: Any) -> list[Any]:
    """The `count` values that lie end to end in `data`."""
    array = b"\xdd" + count.to_bytes(4, "big") + data  # MessagePack's header of an array
    try:
        return _decoder(kind).decode(array)
    except ValidationError:  # a value is escaped, or not of its declared type
        values = _unescaped(msgpack.decode(array))
        return list(map(kind._make, values) if hasattr(kind, "_make") else values)


@dataclass(eq=False, repr=False)
class PackedValues(Sequence[T]):
    """Strings, tuples or named tuples. Value k is `data[ends[k]:ends[k + 1]]`.

    >>> words = PackedValues.of(["peat", "bog", "fen"])
    >>> words[1], list(words.take(np.array([2, 0])))
    ('bog', ['fen', 'peat'])
    """

    data: np.ndarray  # uint8
    ends: np.ndarray  # int64, after a zero
    kind: Any = str  # the type of a value

    @staticmethod
    def of(values: Iterable[T], kind: Any = str) -> "PackedValues[T]":
        writer = ValueWriter[T](kind)
        remaining = iter(values)
        while some := list(islice(remaining, _AT_ONCE)):
            encoded = _encode(some)
            writer.write(b"".join(encoded), np.fromiter(map(len, encoded), np.int64))
        return writer.finish()

    @staticmethod
    def joined(parts: Sequence["PackedValues[T]"]) -> "PackedValues[T]":
        """One after the other. There must be at least one."""
        if len(parts) == 1:
            return parts[0]
        writer = ValueWriter[T](parts[0].kind)
        for part in parts:
            writer.extend(part)
        return writer.finish()

    def __len__(self) -> int:
        return len(self.ends) - 1

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self.ends) - 1)[index]
        if isinstance(rows, int):
            data = self.data.data[self.ends.item(rows) : self.ends.item(rows + 1)]
            return _decode(data, 1, self.kind)[0]
        if rows.step != 1 or not rows:
            return self.take(np.array(rows, np.int64))
        ends = self.ends[rows.start : rows.stop + 1]
        copied = self.data[ends[0] : ends[-1]].copy()
        memory.release_pages(self.data)
        return PackedValues(copied, ends - ends[0], self.kind)

    def __iter__(self) -> Iterator[T]:
        decoded = (_decode(part.data.data, len(part), self.kind) for part in self.slices())
        return chain.from_iterable(decoded)

    def slices(self) -> Iterator["PackedValues[T]"]:
        """All the values, a few thousand at a time."""
        return (self[start : start + _AT_ONCE] for start in range(0, len(self), _AT_ONCE))

    def pick(self, indexes: np.ndarray) -> Iterator[T]:
        """The values at some places."""
        decoded = (_decode(data, len(sizes), self.kind) for data, sizes in self._gather(indexes))
        return chain.from_iterable(decoded)

    def take(self, indexes: np.ndarray) -> "PackedValues[T]":
        """The values at some places, still packed."""
        writer = ValueWriter[T](self.kind)
        for data, sizes in self._gather(indexes):
            writer.write(data, sizes)
        return writer.finish()

    def _gather(self, indexes: np.ndarray) -> Iterator[tuple[bytes, np.ndarray]]:
        """The bytes of some values, end to end, and their sizes, a few thousand at a time."""
        view = self.data.data
        for first in range(0, len(indexes), _AT_ONCE):
            rows = indexes[first : first + _AT_ONCE]
            starts = self.ends[rows]
            stops = self.ends[rows + 1]
            spans = zip(starts.tolist(), stops.tolist(), strict=True)
            data = b"".join([view[start:stop] for start, stop in spans])
            if first:  # a long read would otherwise leave the whole file in memory
                memory.release_pages(self.data)
            yield data, stops - starts


class ValueWriter(Generic[T]):
    """Collects packed values, which go to a temporary file once they are many."""

    def __init__(self, kind: Any) -> None:
        self._kind = kind
        self._data = memory.Spool()
        self._sizes = [np.zeros(1, np.int64)]  # the zero becomes the first of `ends`

    def write(self, data: bytes | memoryview, sizes: np.ndarray) -> None:
        self._data.write(data)
        self._sizes.append(sizes)

    def extend(self, values: PackedValues[T]) -> None:
        for part in values.slices():
            self.write(part.data.data, np.diff(part.ends))

    def finish(self) -> PackedValues[T]:
        return PackedValues(self._data.finish(), np.concatenate(self._sizes).cumsum(), self._kind)


def _row_type(record: type, **nested: Any) -> Any:
    """The type of a tuple of a dataclass's fields. It packs to half the size of a mapping."""
    types = get_type_hints(record) | nested
    return tuple[*types.values()]  # type: ignore[misc]


PAPER_ROW = _row_type(
    Paper,
    mentions=list[_row_type(Mention)],  # type: ignore[misc]
    records=tuple[_row_type(Record, original=bytes | None), ...],  # type: ignore[misc]
)
"""The `kind` of `PackedPapers.rows`."""

_PAPER_FIELDS = [field.name for field in fields(Paper)]
_MENTIONS = _PAPER_FIELDS.index("mentions")
_RECORDS = _PAPER_FIELDS.index("records")
_paper_values = attrgetter(*_PAPER_FIELDS)
_mention_values = attrgetter(*(field.name for field in fields(Mention)))


def _row(paper: Paper) -> list[Any]:
    row = list(_paper_values(paper))
    row[_MENTIONS] = list(map(_mention_values, paper.mentions))
    if paper.records:
        row[_RECORDS] = list(map(_record_row, paper.records))
    return row


def _record_row(record: Record) -> tuple[Any, ...]:
    original = record.original and _encode([_row(record.original)])[0]
    return record.id, record.names, record.positions, record.targets, record.digest, original


def _paper(row: Any) -> Paper:
    paper = Paper(*row)
    paper.mentions = tuple(starmap(Mention, row[_MENTIONS]))
    if paper.records:
        paper.records = tuple(map(_record, row[_RECORDS]))
    return paper


def _record(row: Any) -> Record:
    *values, original = row
    record = Record(*values)
    if original:
        record.original = _paper(_decode(original, 1, PAPER_ROW)[0])
    return record


@dataclass(eq=False, repr=False)
class PackedPapers(Sequence[Paper]):
    """Papers, with what is often asked of them at hand. Each read builds a new `Paper`."""

    rows: PackedValues[Any]
    ids: PackedValues[str]
    teams: np.ndarray  # int32: each paper's number of mentions
    has_references: bool  # False only if none has any

    @staticmethod
    def of(papers: Iterable[Paper]) -> "PackedPapers":
        """Any papers, packed. Those that already are cost nothing."""
        if isinstance(papers, PackedPapers):
            return papers
        ids: list[str] = []
        teams: list[int] = []
        has_references = False

        def rows() -> Iterator[list[Any]]:
            nonlocal has_references
            for paper in papers:
                ids.append(paper.id)
                teams.append(len(paper.mentions))
                has_references = has_references or bool(paper.references)
                yield _row(paper)

        packed_rows = PackedValues.of(rows(), PAPER_ROW)
        sizes = np.array(teams, np.int32)
        return PackedPapers(packed_rows, PackedValues.of(ids), sizes, has_references)

    @staticmethod
    def joined(parts: Iterable["PackedPapers"]) -> "PackedPapers":
        """One after the other. Only one part is held at a time."""
        rows = ValueWriter[Any](PAPER_ROW)
        ids = ValueWriter[str](str)
        teams = [np.zeros(0, np.int32)]
        has_references = False
        for part in parts:
            rows.extend(part.rows)
            ids.extend(part.ids)
            teams.append(part.teams)
            has_references |= part.has_references
        return PackedPapers(rows.finish(), ids.finish(), np.concatenate(teams), has_references)

    @property
    def mention_count(self) -> int:
        return int(self.teams.sum())

    def __len__(self) -> int:
        return len(self.teams)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return PackedPapers(
                self.rows[index], self.ids[index], self.teams[index], self.has_references
            )
        return _paper(self.rows[index])

    def __iter__(self) -> Iterator[Paper]:
        return map(_paper, self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<{len(self):,} papers>"

    def pick(self, indexes: np.ndarray) -> Iterator[Paper]:
        """The papers at some places."""
        return map(_paper, self.rows.pick(indexes))

    def take(self, indexes: Sequence[int] | np.ndarray) -> "PackedPapers":
        """The papers at some places, still packed."""
        places = np.asarray(indexes, np.int64)
        if len(places) == len(self) and np.array_equal(places, np.arange(len(self))):
            return self
        return PackedPapers(
            self.rows.take(places), self.ids.take(places), self.teams[places], self.has_references
        )

    def by_id(self) -> "PackedPapers":
        return self.take(sorted(range(len(self)), key=list(self.ids).__getitem__))

    def edited(self, changes: Mapping[int, Paper | None]) -> "PackedPapers":
        """With the papers at some places replaced, or left out for None."""
        if not changes:
            return self
        by_start: defaultdict[int, dict[int, Paper | None]] = defaultdict(dict)
        for place, paper in changes.items():
            by_start[place - place % _AT_ONCE][place % _AT_ONCE] = paper
        return PackedPapers.joined(
            self[start : start + _AT_ONCE]._edited_at_once(by_start[start])
            for start in range(0, len(self), _AT_ONCE)
        )

    def _edited_at_once(self, changes: Mapping[int, Paper | None]) -> "PackedPapers":
        if not changes:
            return self
        replacements = {place: paper for place, paper in changes.items() if paper}
        places = np.arange(len(self))
        places[list(changes)] = -1
        places[list(replacements)] = len(self) + np.arange(len(replacements))
        both = PackedPapers.joined([self, PackedPapers.of(replacements.values())])
        return both.take(places[places >= 0])

    def chunks(self, mentions: int) -> Iterator["Chunk"]:
        """Runs of papers with about so many mentions. There is always at least one."""
        ends = np.flatnonzero(np.diff(np.cumsum(self.teams) // mentions)) + 1
        first_mention = 0
        for start, end in pairwise([0, *ends.tolist(), len(self)]):
            papers = self[start:end]
            yield Chunk(papers, start, first_mention)
            first_mention += papers.mention_count


@dataclass
class Chunk:
    """Consecutive papers, and where they begin among all."""

    papers: PackedPapers
    first_paper: int
    first_mention: int

    def __iter__(self) -> Iterator[Paper]:
        return iter(self.papers)
