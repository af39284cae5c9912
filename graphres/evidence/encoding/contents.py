"""What papers and mentions say beside names, as arrays that can be cut apart and joined again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from graphres.evidence.encoding.topics import Vectors
from graphres.sparse import bags
from graphres.sparse.arrays import Floats, Ints, compact
from graphres.sparse.bags import Bag


@dataclass
class Field:
    """A field whose values repeat, such as the venue: each distinct value is encoded once."""

    row: Ints  # by paper or by mention
    keys: Ints  # a hash of each value
    whole: Bag
    words: Bag
    parts: tuple[Bag, ...] = ()  # of affiliations: institutions, cities and countries

    def take(self, which: Ints) -> "Field":
        kept, row = compact(self.row[which], len(self.keys))
        return self._with_values(row, kept)

    def spread(self, which: Ints, height: int) -> "Field":
        return replace(self, row=_spread(self.row, which, height))

    def _with_values(self, row: Ints, kept: Ints) -> "Field":
        parts = tuple(part.take(kept) for part in self.parts)
        return Field(row, self.keys[kept], self.whole.take(kept), self.words.take(kept), parts)

    @staticmethod
    def stack(fields: Sequence["Field"]) -> "Field":
        keys, firsts, rename = np.unique(np.concatenate([f.keys for f in fields]), True, True)
        numbers, fresh = np.argsort(np.argsort(firsts)).astype(np.int32), np.sort(firsts)
        rows, novel, at = [], [], 0
        for field in fields:
            own = slice(at, at := at + len(field.keys))
            rows.append(numbers[rename[own]][field.row])
            kept = fresh[slice(*np.searchsorted(fresh, [own.start, own.stop]))] - own.start
            novel.append(field._with_values(field.row[:0], kept))
        columns = zip(*((f.whole, f.words, *f.parts) for f in novel), strict=True)
        whole, words, *parts = map(bags.stack, columns)
        return Field(np.concatenate(rows), keys[np.argsort(firsts)], whole, words, tuple(parts))


@dataclass
class Contents:
    # By mention:
    workplace: Field
    source_ids: Bag
    sources: Bag  # the sources that gave an id
    # By paper:
    team_institutions: Bag
    year: Floats
    words: Bag
    topics: Vectors
    venue: Field
    references: Bag
    citable: Bag  # the references that would mean it

    def take(self, papers: Ints, mentions: Ints) -> "Contents":
        return Contents(
            **{name: getattr(self, name).take(mentions) for name in _BY_MENTION},
            **{name: getattr(self, name).take(papers) for name in _BY_PAPER},
        )

    def spread(self, papers: Ints, mentions: Ints, heights: tuple[int, int]) -> "Contents":
        """The reverse of `take`: so many papers and mentions, of which only these may be read."""
        return Contents(
            **{name: _spread(getattr(self, name), mentions, heights[1]) for name in _BY_MENTION},
            **{name: _spread(getattr(self, name), papers, heights[0]) for name in _BY_PAPER},
        )

    def __sizeof__(self) -> int:
        """By this Dask tells when to move partitions to its disk."""
        return _size(list(columns(self).values()))


_BY_MENTION = ("workplace", "source_ids", "sources")
_BY_PAPER = ("team_institutions", "year", "words", "topics", "venue", "references", "citable")
COLUMNS = (*_BY_MENTION, *_BY_PAPER)
_STACK: dict[type, Any] = {
    Bag: bags.stack,
    Field: Field.stack,
    Vectors: Vectors.stack,
    np.ndarray: np.concatenate,
}


def columns(contents: Contents) -> dict[str, Any]:
    return {name: getattr(contents, name) for name in COLUMNS}


def stack(parts: Sequence[Contents]) -> Contents:
    """The contents of consecutive papers."""
    if len(parts) == 1:
        return parts[0]
    found = {name: [getattr(part, name) for part in parts] for name in columns(parts[0])}
    return Contents(**{name: _STACK[type(each[0])](each) for name, each in found.items()})


def _spread(column: Any, rows: Ints, height: int) -> Any:
    if isinstance(column, Vectors):
        return Vectors(_spread(column.steps, rows, height))
    if not isinstance(column, np.ndarray):
        return column.spread(rows, height)
    found = np.zeros((height, *column.shape[1:]), column.dtype)
    found[rows] = column
    return found


def _size(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    return sum(map(_size, value if isinstance(value, list | tuple) else vars(value).values()))
