"""What papers and mentions say beside names, as arrays that can be cut apart and joined again."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from graphres.evidence.encoding.topics import Vectors
from graphres.sparse import bags
from graphres.sparse.arrays import Floats, Ints, compact, offsets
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

    def _with_values(self, row: Ints, kept: Ints) -> "Field":
        parts = tuple(part.take(kept) for part in self.parts)
        return Field(row, self.keys[kept], self.whole.take(kept), self.words.take(kept), parts)

    @staticmethod
    def stack(fields: Sequence["Field"]) -> "Field":
        """One under the other. The distinct values are numbered in order of first appearance."""
        keys = np.concatenate([field.keys for field in fields])
        _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
        number = np.argsort(np.argsort(firsts)).astype(np.int32)[which]
        firsts.sort()
        bounds = offsets(np.array([len(field.keys) for field in fields])).tolist()
        rows = []
        new_values = []  # those that each field is the first to have
        for field, (start, stop) in zip(fields, pairwise(bounds), strict=True):
            rows.append(number[start:stop][field.row])
            own = firsts[np.searchsorted(firsts, start) : np.searchsorted(firsts, stop)]
            new_values.append(field._with_values(field.row[:0], own - start))
        return Field(
            row=np.concatenate(rows),
            keys=keys[firsts],
            whole=bags.stack([field.whole for field in new_values]),
            words=bags.stack([field.words for field in new_values]),
            parts=tuple(map(bags.stack, zip(*(field.parts for field in new_values), strict=True))),
        )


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
    subjects: Vectors
    venue: Field
    references: Bag
    citable: Bag  # the references that would mean it

    def take(self, papers: Ints, mentions: Ints) -> "Contents":
        return Contents(**{name: self.take_column(name, papers, mentions) for name in COLUMNS})

    def take_column(self, name: str, papers: Ints, mentions: Ints) -> Any:
        return getattr(self, name).take(mentions if name in _BY_MENTION else papers)


_BY_MENTION = ("workplace", "source_ids", "sources")
_BY_PAPER = (
    "team_institutions",
    "year",
    "words",
    "topics",
    "subjects",
    "venue",
    "references",
    "citable",
)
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
    return Contents(
        **{name: stack_column([getattr(part, name) for part in parts]) for name in COLUMNS}
    )


def stack_column(parts: Sequence[Any]) -> Any:
    """One of the `COLUMNS` of consecutive papers."""
    return parts[0] if len(parts) == 1 else _STACK[type(parts[0])](parts)
