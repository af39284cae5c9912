"""Secondary blocking: the names of different blocks that are compared after the rounds."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding.corpus import defer
from graphres.evidence.encoding.forms import Forms, packed_names
from graphres.evidence.profiles import Profiles
from graphres.names import Name
from graphres.packed import PackedValues
from graphres.resolver.blocking.candidates import ordered
from graphres.sparse.arrays import Floats, Ints, distinct, find, offsets, pack, runs, spans, unpack
from graphres.sparse.bags import Pairs, shared

_SIDE = 30  # the largest profiles of a name that are compared across blocks
_PLAIN = 0.66  # similarity from which two names are compared with no shared neighbour
_MOST_PAIRS = 2000  # pairs of forms that one key may bring together; a looser key says nothing


class FormPairs(NamedTuple):
    """Pairs of forms of different blocks that may be one person's."""

    a: Ints
    b: Ints
    similarity: Floats

    def plus(self, more: "FormPairs") -> "FormPairs":
        return FormPairs._make(np.r_[both] for both in zip(self, more, strict=True))


class Search:
    """The search for similar forms, which a helper process can make beside other work."""

    result: Callable[[], FormPairs]

    def __init__(self, executor: Executor | None) -> None:
        self._executor = executor

    def begin(self, forms: Forms, present: Ints | None = None) -> None:
        """Among the `present` forms, which are sorted, or else among all."""
        present = np.arange(len(forms.names)) if present is None else present
        found = packed_names(forms.names) if self._executor else forms.names  # quicker to send
        given = found, forms.blocks, forms.block[present], forms.first[present], present
        self.result = defer(self._executor, _similar_forms, *given)
        if isinstance(forms.names, PackedValues):  # its keys must not add to the peak of memory
            done = self.result()
            names.clear_caches()
            self.result = lambda: done


def _similar_forms(
    found: Sequence[Name], blocks: Sequence[str], block: Ints, first: Ints, present: Ints
) -> FormPairs:
    links = _pairs_sharing_key((names.secondary_keys(found[k]) for k in present.data), block)
    starts = runs(block)
    deletions = (_deletion_keys(blocks[number]) for number in block[starts[:-1]].data)
    x, y = unpack(_pairs_sharing_key(deletions, np.arange(len(starts) - 1)))
    _, mine, theirs = _product(starts, np.diff(starts), x, y)
    # A typo in the surname is worth a look only where the first names do not plainly differ.
    alike = (first[mine] == first[theirs]) | (first[mine] < 0) | (first[theirs] < 0)
    a, b = unpack(distinct(np.r_[links, pack(mine[alike], theirs[alike])]))
    a, b = present[a], present[b]
    pairs = zip(a.data, b.data, strict=True)
    similarity = np.fromiter((names.similarity(found[x], found[y]) for x, y in pairs), float)
    return FormPairs._make(part[similarity > 0] for part in (a, b, similarity))


def _deletion_keys(block: str) -> Iterator[str]:
    """Keys that two blocks share if their surnames differ by one letter."""
    surname, _, initial = block.partition(" ")
    if len(surname) >= 5:
        yield block
        for at in range(len(surname)):
            yield f"{surname[:at]}{surname[at + 1 :]} {initial}"


def _pairs_sharing_key(keyed: Iterable[Iterable[str]], block: Ints) -> Ints:
    """The packed pairs of items of different blocks that share a key."""
    ends, hashes = array("q", [0]), array("q")
    for own in keyed:
        hashes.extend(map(hash, own))  # only compared within this process
        ends.append(len(hashes))
    key = np.frombuffer(hashes, np.int64)
    repeated = np.sort(key)
    repeated = repeated[1:][repeated[1:] == repeated[:-1]]
    # Most keys are one item's alone. A table of the others' low bits drops nearly all of those.
    bits = (8 << len(repeated).bit_length()) - 1
    wanted = np.zeros(bits + 1, bool)
    wanted[repeated & bits] = True
    at = np.flatnonzero(wanted[key & bits])
    key, item = key[at], np.searchsorted(np.frombuffer(ends, np.int64), at, "right") - 1
    order = np.argsort(key, kind="stable")
    key, item = key[order], item[order]
    # Items come in order of block, so each meets those of its key past its own block.
    by_key, by_block = runs(key), runs(key ^ block[item])
    start = np.repeat(by_block[1:], np.diff(by_block))
    sizes = np.repeat(by_key[1:], np.diff(by_key)) - start
    tight = np.diff(offsets(sizes)[by_key]) <= _MOST_PAIRS
    mine, theirs = spans(start, sizes * np.repeat(tight, np.diff(by_key)))
    return distinct(pack(item[mine], item[theirs]))


def _product(starts: Ints, sizes: Ints, a: Ints, b: Ints) -> tuple[Ints, Ints, Ints]:
    """For pairs of spans, every index of one with every index of the other, and their pair."""
    pair, mine = spans(starts[a], sizes[a])
    entry, theirs = spans(starts[b[pair]], sizes[b[pair]])
    return pair[entry], mine[entry], theirs


def misblocked(forms: Forms, form: Ints, canonical: Ints) -> FormPairs:
    """Forms in a profile of an unlike canonical form, each paired with its compatible ones."""
    keys = distinct(pack(canonical, form)[canonical != form])
    lost = distinct(unpack(keys[~find(forms.links, keys)[1]])[1])
    which, at = spans(forms.compatible.indptr[lost], np.diff(forms.compatible.indptr)[lost])
    return FormPairs(lost[which], forms.compatible.indices[at], np.ones(len(at)))


def across(profiles: Profiles, similar: FormPairs) -> Pairs:
    """The pairs of profiles whose names are similar, and that have a reason to be compared."""
    held = profiles.forms
    owner = held.owners()
    by_size = pack(held.tokens, len(profiles.members) - profiles.size[owner])
    bearer = owner[np.argsort(by_size, kind="stable")]
    sizes = np.bincount(held.tokens, minlength=len(held.weight))
    link, mine, theirs = _product(offsets(sizes), np.minimum(sizes, _SIDE), similar.a, similar.b)
    pairs = Pairs(bearer[mine].astype(np.int32), bearer[theirs].astype(np.int32))
    near = sum(shared(bag, bag, pairs) for bag in (profiles.coauthors, profiles.source_ids))
    near += 0.6 * shared(profiles.places[0], profiles.places[0], pairs)
    # The less alike two names are, the more they must have in common.
    keep = near >= 4 * (_PLAIN - similar.similarity[link])
    # An initial bridges nothing here either: Holt, M. is no way from Martin to Hold, Michael.
    forms = profiles.corpus.forms
    a, b = map(profiles.canonical.take, pairs)
    by_initial = np.minimum(forms.first[similar.a], forms.first[similar.b])[link] < 0
    for k in np.flatnonzero(keep & by_initial & (np.minimum(forms.first[a], forms.first[b]) >= 0)):
        keep[k] = names.compatible(forms.names[a[k]], forms.names[b[k]])
    return ordered(*pairs.where(keep & (pairs.large != pairs.small)), profiles.size)
