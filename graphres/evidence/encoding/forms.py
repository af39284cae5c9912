"""The distinct forms of the names in a corpus: their blocks, and which may be one person's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy.sparse import csr_array

from graphres import memory, names
from graphres.evidence.encoding import compatibility, terms
from graphres.evidence.encoding.statistics import hashed
from graphres.names import Name
from graphres.names.frequency import surname_origins
from graphres.packed import PackedValues
from graphres.sparse.arrays import Floats, Ints, Mask, distinct, find, offsets, pack, runs, unpack
from graphres.sparse.bags import Bag, ones

_RARE_BLOCK = -5.0  # log10 share below which a surname and an initial tell one person
_name = partial(tuple.__new__, Name)


@dataclass
class Forms:
    """A form is a folded name. Forms are numbered block by block."""

    names: PackedValues[Name]
    blocks: Ints  # the hash of each
    block_commonness: Floats
    first_names: Ints  # by block: how many distinct first names it has in full
    aliases: Ints  # the same for blocks parted by first name, where they are common
    # By form:
    detail: Ints  # the higher, the more informative
    block: Ints
    alias: Ints
    first: Ints  # the hash of the first name in full, or -1
    letters: Ints  # a bit for each that the first name has
    forenames: Ints  # how many
    commonness: Floats  # log10 shares of the surname and of the forenames
    local_commonness: Floats  # the same in this corpus, once `population.estimate` has set it
    origin: Floats
    compatible: Bag  # the compatible forms of its block, itself included
    grades: Ints  # by entry of that: its `compatibility.Grades`

    @cached_property
    def ranked(self) -> Ints:
        """The forms from least to most informative."""
        return np.argsort(self.detail, kind="stable").astype(np.int32)

    @cached_property
    def rank(self) -> Ints:
        rank = np.empty_like(self.ranked)
        rank[self.ranked] = np.arange(len(rank))
        return rank

    @cached_property
    def firsts(self) -> list[str]:
        """The first name in full, or ""."""
        return list(map(_first, self.names))

    def clash(self, a: Ints, b: Ints) -> Mask:
        """Whether two forms of one block have given names that cannot be one person's."""
        return (self.block[a] == self.block[b]) & (self.compatible.locate(a, b) < 0)

    def among(self, forms: Ints) -> csr_array:
        """Which of some sorted forms are compatible, each with its entry plus 1."""
        row, entry = self.compatible.entries(forms)
        column, found = find(forms, self.compatible.tokens[entry])
        indptr = offsets(np.bincount(row[found], minlength=len(forms)))
        return csr_array((entry[found] + 1, column[found], indptr), (len(forms), len(forms)))

    def take(self, forms: Ints) -> "Forms":
        """Some sorted forms. Blocks keep their numbers."""
        kept, equal = self.among(forms), ones(len(forms))
        links = Bag(kept.indptr.astype("i8"), kept.indices.astype("i4"), ones(0), equal, equal)
        return Forms(
            names=self.names.take(forms),
            **{name: getattr(self, name)[:0] for name in _BY_BLOCK},
            **{name: getattr(self, name)[forms] for name in (*BY_FORM, "block", "alias")},
            compatible=links,
            grades=self.grades[kept.data - 1],
        )


_BY_BLOCK = ("blocks", "block_commonness", "first_names", "aliases")
BY_FORM = ("detail", "first", "letters", "forenames", "commonness", "local_commonness", "origin")


def read_forms(parsed: Sequence[Name]) -> tuple[Ints, Forms]:
    """Each name's form, and the forms."""
    identities = list(map(identity, parsed))
    # The least spelling speaks for a form, whichever came first.
    examples: dict[str, Name] = {}
    for key, name in zip(identities, parsed, strict=True):
        if examples.setdefault(key, name) > name:
            examples[key] = name
    keys = sorted(examples)
    numbers = dict(zip(keys, range(len(keys)), strict=True))
    form = np.fromiter(map(numbers.__getitem__, identities), np.int32)

    found = list(map(examples.__getitem__, keys))
    homes = [key.partition("\0")[0] for key in keys]
    block, blocks = terms.number(homes)
    starts, firsts = runs(block), list(map(_first, found))
    first = np.where(list(map(bool, firsts)), hashed(firsts).astype(np.int64), -1)
    detail = [(len(n.forenames) + 4 * len(n.suffix)) + len("".join(n.forenames)) for n in found]
    commonness, origin, block_commonness = _frequencies(found, starts[:-1])
    rare = (block_commonness[block] < _RARE_BLOCK).tolist()
    alias, aliases = terms.number(
        home if alone else f"{home} {own}"
        for home, alone, own in zip(homes, rare, firsts, strict=True)
    )
    compatible, grades = compatibility.compatible(found, firsts, starts)
    return form, Forms(
        names=PackedValues.of(found, Name),
        blocks=hashed(blocks),
        block_commonness=block_commonness,
        first_names=_count_first_names(block, first, len(blocks)),
        aliases=hashed(aliases),
        detail=(np.array(detail, np.int64) + 100 * (first >= 0)).astype(np.int16),
        block=block,
        alias=alias,
        first=first,
        letters=np.fromiter(map(_letters, firsts), np.uint32),
        forenames=np.array([len(name.forenames) for name in found], np.int16),
        commonness=commonness,
        local_commonness=commonness,
        origin=origin,
        compatible=compatible,
        grades=grades,
    )


def join(parts: list[Forms]) -> Forms:
    """The forms of consecutive runs of blocks, which it empties."""
    if len(parts) == 1:
        return parts[0]

    def joined(name: str, numbered_by: str = "") -> np.ndarray:
        memory.release()
        columns = [vars(part).pop(name) for part in parts]
        if numbered_by:
            shifts = offsets(np.array([len(getattr(part, numbered_by)) for part in parts]))
            columns = [
                column + shift for column, shift in zip(columns, shifts.tolist(), strict=False)
            ]
        return np.concatenate(columns)

    for part in parts:
        vars(part).update(links=part.compatible.tokens, sizes=np.diff(part.compatible.indptr))
        del part.compatible
    indptr = offsets(joined("sizes"))
    equal = ones(len(indptr) - 1)
    return Forms(
        compatible=Bag(indptr, joined("links", "names"), ones(0), equal, equal),
        block=joined("block", "blocks"),
        alias=joined("alias", "aliases"),
        names=PackedValues.joined([vars(part).pop("names") for part in parts]),
        **{name: joined(name) for name in (*_BY_BLOCK, *BY_FORM, "grades")},
    )


def _frequencies(found: Sequence[Name], heads: Ints) -> tuple[Floats, ...]:
    """Each form's commonness and origin, and the commonness of the blocks that `heads` begin."""
    by_surname = surname_origins(found)
    short = [_abbreviated(found[at]) for at in heads.tolist()]
    blocks = names.commonness(short, by_surname[heads]).sum(axis=1)
    columns = names.commonness(found, by_surname), names.origin(found, by_surname), blocks
    return tuple(column.astype(np.float32) for column in columns)


def _count_first_names(block: Ints, first: Ints, blocks: int) -> Ints:
    home, _ = unpack(distinct(pack(block, first)[first >= 0]))
    return np.bincount(home, minlength=blocks).astype(np.int32)


def identity(name: Name) -> str:
    """What the names of one form share. Forms are numbered in the order of this."""
    forenames, surname = " ".join(name.forenames), " ".join(name.surname) or name.family
    written = compatibility.characters(name)
    return f"{names.block(name)}\0{forenames}\0{surname}\0{name.suffix}\0{written}"


def _first(name: Name) -> str:
    return name.forenames[0] if name.forenames and len(name.forenames[0]) > 1 else ""


@lru_cache(maxsize=1 << 15)
def _letters(word: str) -> int:
    return sum({1 << (letter & 31) for letter in word.encode()})


def _abbreviated(name: Name) -> Name:
    initial = (name.forenames[0][0],) if name.forenames else ()
    return _name(("", "", "", name.surname[-1:], initial, ""))
