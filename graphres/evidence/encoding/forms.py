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
        column, present = find(forms, self.compatible.tokens[entry])
        indptr = offsets(np.bincount(row[present], minlength=len(forms)))
        return csr_array((entry[present] + 1, column[present], indptr), (len(forms), len(forms)))

    def take(self, forms: Ints) -> "Forms":
        """Some sorted forms. Blocks keep their numbers."""
        kept = self.among(forms)
        equal = ones(len(forms))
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
    # A form is shown by the spelling that sorts first, so the papers' order does not matter.
    examples: dict[str, Name] = {}
    for key, name in zip(identities, parsed, strict=True):
        if examples.setdefault(key, name) > name:
            examples[key] = name
    keys = sorted(examples)
    numbers = dict(zip(keys, range(len(keys)), strict=True))
    form = np.fromiter(map(numbers.__getitem__, identities), np.int32)

    form_names = list(map(examples.__getitem__, keys))
    homes = [key.partition("\0")[0] for key in keys]
    block, blocks = terms.number(homes)
    starts = runs(block)
    firsts = list(map(_first, form_names))
    first = np.where(list(map(bool, firsts)), hashed(firsts).astype(np.int64), -1)
    detail = [
        (len(n.forenames) + 4 * len(n.suffix)) + len("".join(n.forenames)) for n in form_names
    ]
    commonness, origin, block_commonness = _frequencies(form_names, starts[:-1])
    rare = (block_commonness[block] < _RARE_BLOCK).tolist()
    alias, aliases = terms.number(
        home if alone else f"{home} {own}"
        for home, alone, own in zip(homes, rare, firsts, strict=True)
    )
    compatible, grades = compatibility.compatible(form_names, firsts, starts)
    return form, Forms(
        names=PackedValues.of(form_names, Name),
        blocks=hashed(blocks),
        block_commonness=block_commonness,
        first_names=_count_first_names(block, first, len(blocks)),
        aliases=hashed(aliases),
        detail=(np.array(detail, np.int64) + 100 * (first >= 0)).astype(np.int16),
        block=block,
        alias=alias,
        first=first,
        letters=np.fromiter(map(_letters, firsts), np.uint32),
        forenames=np.array([len(name.forenames) for name in form_names], np.int16),
        commonness=commonness,
        local_commonness=commonness,
        origin=origin,
        compatible=compatible,
        grades=grades,
    )


def join(parts: list[Forms]) -> Forms:
    """The forms of consecutive runs of blocks. It empties the list, to need their memory once."""
    if len(parts) == 1:
        return parts.pop()
    columns = {
        name: [getattr(part, name) for part in parts] for name in (*_BY_BLOCK, *BY_FORM, "grades")
    }
    block = _renumbered([part.block for part in parts], [len(part.blocks) for part in parts])
    alias = _renumbered([part.alias for part in parts], [len(part.aliases) for part in parts])
    links = _renumbered(
        [part.compatible.tokens for part in parts], [len(part.names) for part in parts]
    )
    indptr = offsets(np.concatenate([np.diff(part.compatible.indptr) for part in parts]))
    all_names = PackedValues.joined([part.names for part in parts])
    parts.clear()
    joined = {}
    for name in list(columns):
        memory.release()
        joined[name] = np.concatenate(columns.pop(name))
    equal = ones(len(all_names))
    compatible = Bag(indptr, links, ones(0), equal, equal)
    return Forms(names=all_names, block=block, alias=alias, compatible=compatible, **joined)


def _renumbered(numbers: list[Ints], counts: list[int]) -> Ints:
    """Each part's numbers, which are under its count, as numbers among all parts."""
    shifts = offsets(np.array(counts))[:-1].tolist()
    return np.concatenate([own + shift for own, shift in zip(numbers, shifts, strict=True)])


def _frequencies(form_names: Sequence[Name], heads: Ints) -> tuple[Floats, ...]:
    """Each form's commonness and origin, and the commonness of the blocks that `heads` begin."""
    by_surname = surname_origins(form_names)
    short = [_abbreviated(form_names[at]) for at in heads.tolist()]
    blocks = names.commonness(short, by_surname[heads]).sum(axis=1)
    columns = names.commonness(form_names, by_surname), names.origin(form_names, by_surname), blocks
    return tuple(column.astype(np.float32) for column in columns)


def _count_first_names(block: Ints, first: Ints, blocks: int) -> Ints:
    home, _ = unpack(distinct(pack(block, first)[first >= 0]))
    return np.bincount(home, minlength=blocks).astype(np.int32)


def identity(name: Name) -> str:
    """What the names of one form share. Forms are numbered in the order of this."""
    forenames = " ".join(name.forenames)
    surname = " ".join(name.surname) or name.family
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
