"""The distinct forms of the names in a corpus: their blocks, and which may be one person's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np
from scipy.sparse import csr_array

from graphres import names
from graphres.evidence.encoding import terms
from graphres.names import Name
from graphres.names.frequency import surname_origins
from graphres.names.spelling import FORMAL, skeleton
from graphres.packed import PackedValues
from graphres.sparse.arrays import Floats, Ints, Mask, find, pack, runs
from graphres.sparse.bags import Bag, bag

_FEW = 8  # forms in a block, up to which all pairs of them are compared
_CHUNK = 50_000
_CONSONANTS = str.maketrans("", "", "aeiouyhw")


@dataclass
class Forms:
    """A form is a folded name. Forms are numbered block by block."""

    names: Sequence[Name]
    blocks: Sequence[str]
    block_commonness: Floats
    ranked: Ints  # the forms from least to most informative
    # By form:
    rank: Ints
    block: Ints
    firsts: Sequence[str]  # the first name in full, or ""
    first: Ints  # the same as a number, or -1
    commonness: Floats  # log10 shares of the surname and of the forenames
    local_commonness: Floats  # the same in this corpus, once `population.estimate` has set it
    origin: Floats
    each: Bag  # a row that holds the form itself
    compatible: csr_array  # the compatible forms of its block, itself included
    links: Ints  # the same, as sorted packed pairs

    def clash(self, a: Ints, b: Ints) -> Mask:
        """Whether two forms of one block have given names that cannot be one person's."""
        return (self.block[a] == self.block[b]) & ~find(self.links, pack(a, b))[1]

    def packed(self) -> "Forms":
        """The same in buffers, with each name built when it is asked for."""
        found = packed_names(self.names)
        names.clear_caches()
        return replace(
            self, names=found, blocks=PackedValues(self.blocks), firsts=PackedValues(self.firsts)
        )


def packed_names(found: Sequence[Name]) -> Sequence[Name]:
    return found if isinstance(found, PackedValues) else PackedValues(map(tuple, found), Name._make)


def read_forms(written: Sequence[str]) -> tuple[Ints, Forms]:
    """Each distinct spelling's form, and the forms."""
    parsed = list(map(names.parse, written))
    identities = list(map(_identity, parsed))
    # The least spelling speaks for a form, whichever came first.
    examples: dict[str, Name] = {}
    for key, name in zip(identities, parsed, strict=True):
        if examples.setdefault(key, name) > name:
            examples[key] = name
    keys = sorted(examples)
    numbers = {key: number for number, key in enumerate(keys)}
    form = np.array([numbers[key] for key in identities], np.int32)

    found = [examples[key] for key in keys]
    del parsed, identities, numbers, examples
    block, blocks = terms.number(key.partition("\0")[0] for key in keys)
    del keys
    firsts = [n.forenames[0] if n.forenames and len(n.forenames[0]) > 1 else "" for n in found]
    first = np.where(list(map(bool, firsts)), terms.number(firsts)[0], -1)
    detail = [(len(n.forenames) + 4 * len(n.suffix)) + len("".join(n.forenames)) for n in found]
    ranked = np.argsort(np.array(detail, np.int64) + 100 * (first >= 0), kind="stable")
    starts = runs(block)
    compatible = _compatible(found, firsts, starts)
    commonness, origin, block_commonness = _frequencies(found, starts[:-1])
    every = np.arange(len(found))
    return form, Forms(
        names=found,
        blocks=blocks,
        block_commonness=block_commonness,
        ranked=ranked.astype(np.int32),
        rank=np.argsort(ranked).astype(np.int32),
        block=block,
        firsts=firsts,
        first=first,
        commonness=commonness,
        local_commonness=commonness,
        origin=origin,
        each=bag(every, every, len(found), len(found)),
        compatible=compatible.matrix(),
        links=pack(compatible.owners(), compatible.tokens),
    )


def _frequencies(found: Sequence[Name], heads: Ints) -> tuple[Floats, Floats, Floats]:
    """Each form's commonness and origin, and the commonness of the blocks that `heads` begin.

    They are taken in chunks, since the arrays on the way take kilobytes a name.
    """
    commonness, origin = (np.empty((len(found), n), np.float32) for n in (2, len(names.ORIGINS)))
    blocks = np.empty(len(heads), np.float32)
    for first in range(0, len(found), _CHUNK):
        part = found[(rows := slice(first, first + _CHUNK))]
        by_surname = surname_origins(part)
        commonness[rows] = names.commonness(part, by_surname)
        origin[rows] = names.origin(part, by_surname)
        own = slice(*np.searchsorted(heads, [rows.start, rows.stop]))
        short = [_abbreviated(part[at]) for at in (heads[own] - first).tolist()]
        blocks[own] = names.commonness(short, by_surname[heads[own] - first]).sum(axis=1)
    return commonness, origin, blocks


def _identity(name: Name) -> str:
    forenames, surname = " ".join(name.forenames), " ".join(name.surname) or name.family
    return f"{names.block(name)}\0{forenames}\0{surname}\0{name.suffix}\0{_characters(name)}"


def _characters(name: Name) -> str:
    """A given name in Han characters, of which many share one romanisation."""
    return name.given if "\u4e00" <= name.given[:1] <= "\u9fff" else ""


def _abbreviated(name: Name) -> Name:
    initial = (name.forenames[0][0],) if name.forenames else ()
    return Name("", "", "", name.surname[-1:], initial)


def _compatible(found: Sequence[Name], firsts: Sequence[str], starts: Ints) -> Bag:
    pairs = [
        (a, b)
        for start, end in pairwise(starts.tolist())
        if end - start > 1
        for a, b in _plausible(firsts, range(start, end))
        if names.compatible(found[a], found[b])
        and len({_characters(found[a]), _characters(found[b]), ""}) < 3
    ]
    a, b = np.array(pairs, np.int32).reshape(-1, 2).T
    every = np.arange(len(found))
    return bag(np.r_[a, b, every], np.r_[b, a, every], len(found), len(found))


def _plausible(firsts: Sequence[str], block: range) -> Iterator[tuple[int, int]]:
    """The pairs of a block's forms that are worth comparing, without trying all of them."""
    if len(block) <= _FEW:
        yield from combinations(block, 2)
        return
    buckets = defaultdict(list)
    for form in block:
        if first := firsts[form]:
            for key in {first[:3], skeleton(first), "~" + first[1:].translate(_CONSONANTS)[:4]}:
                buckets[key].append(form)
            for formal in FORMAL.get(first, ()):
                buckets["=" + formal].append(form)
        else:
            yield from ((form, other) for other in block if firsts[other] or other > form)
    yield from {pair for bucket in buckets.values() for pair in combinations(bucket, 2)}
