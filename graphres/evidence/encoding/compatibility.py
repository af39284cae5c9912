"""Which forms of a block may be one person's, and how well each two agree."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, compress, pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel, JaroWinkler
from rapidfuzz.process import cpdist

from graphres import names
from graphres.names import Agreement, First, Middle, Name
from graphres.names.spelling import FORMAL, one_typo, skeleton
from graphres.sparse.arrays import Ints, pack
from graphres.sparse.bags import Bag, bag

FULL = 255  # a similarity of 1
_FEW = 8  # forms in a block, up to which all pairs of them are compared
_CONSONANTS = str.maketrans("", "", "aeiouyhw")


class Grades(NamedTuple):
    """The columns of `grade`, each a byte."""

    first: Ints
    middle: Ints
    given: Ints  # the similarity of the given names
    whole: Ints
    drops_surname: Ints


def grade(left: Sequence[Name], right: Sequence[Name], known: Sequence[Agreement] = ()) -> Ints:
    """A row for each pair of names. `known` are their agreements, if those are at hand."""
    grades = np.zeros((len(left), len(Grades._fields)), np.uint8)
    if not left:
        return grades
    column = Grades(*grades.T)
    first, middle = zip(*(known or map(names.agreement, left, right)), strict=True)
    column.first[:] = bytearray(first)
    column.middle[:] = bytearray(middle)
    texts = [[" ".join(name.forenames) for name in side] for side in (left, right)]
    column.given[:] = np.rint(FULL * cpdist(*texts, scorer=JaroWinkler.normalized_similarity))
    texts = [[" ".join(name.forenames + name.surname) for name in side] for side in (left, right)]
    column.whole[:] = np.rint(FULL * cpdist(*texts, scorer=Indel.normalized_similarity))
    pairs = zip(left, right, strict=True)
    column.drops_surname[:] = [a.surname != b.surname and _drops_surname(a, b) for a, b in pairs]
    return grades


def _drops_surname(a: Name, b: Name) -> bool:
    """Whether one name has a first surname that the other lacks, even as a middle initial."""
    if len(a.surname) < len(b.surname):
        a, b = b, a
    if len(a.surname) < 2 or a.surname[0] in b.surname + b.forenames:
        return False
    if len(b.surname) > 1:
        return not one_typo(a.surname[0], b.surname[0])
    return a.surname[0][0] not in b.forenames[1:]


def characters(name: Name) -> str:
    """A given name in Han characters, of which many share one romanisation."""
    return name.given if "\u4e00" <= name.given[:1] <= "\u9fff" else ""


def graded(parsed: Sequence[Name], pairs: Sequence[tuple[int, int]]) -> tuple[Ints, Ints, Ints]:
    """Those of some pairs of names, by number, that are compatible: each side, and the grades."""
    agreements = [names.agreement(parsed[a], parsed[b]) for a, b in pairs]
    keep = list(map(all, agreements))
    written = list(map(characters, parsed))
    if any(written):
        alike = (not written[a] or written[b] in ("", written[a]) for a, b in pairs)
        keep = list(map(all, zip(keep, alike, strict=True)))
    a, b = np.array(list(compress(pairs, keep)), np.int32).reshape(-1, 2).T
    left = [parsed[number] for number in a.tolist()]
    right = [parsed[number] for number in b.tolist()]
    return a, b, grade(left, right, list(compress(agreements, keep)))


def compatible(parsed: Sequence[Name], firsts: Sequence[str], starts: Ints) -> tuple[Bag, Ints]:
    """Each form's compatible ones, itself included, and the grades of each entry.

    `starts` are the offsets of the blocks.
    """
    blocks = (range(start, end) for start, end in pairwise(starts.tolist()) if end - start > 1)
    a, b, others = graded(parsed, [pair for block in blocks for pair in _plausible(firsts, block)])
    every = np.arange(len(parsed))
    rows = np.concatenate([a, b, every])
    columns = np.concatenate([b, a, every])
    grades = np.concatenate([others, others, _own_grades(parsed, firsts)])
    return bag(rows, columns, len(parsed), len(parsed)), grades[np.argsort(pack(rows, columns))]


def _own_grades(parsed: Sequence[Name], firsts: Sequence[str]) -> Ints:
    """How each name agrees with itself: an initial less than a first name in full."""
    own = np.tile(np.array([First.EQUAL, Middle.ABSENT, FULL, FULL, 0], "u1"), (len(parsed), 1))
    own[[not first for first in firsts], 0] = First.INITIAL
    several = [k for k, name in enumerate(parsed) if len(name.forenames) > 1]
    if several:
        own[several, :2] = [names.agreement(parsed[k], parsed[k]) for k in several]
    return own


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
