"""Find the forms of different blocks that may be one person's."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from hashlib import shake_128
from itertools import chain
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.statistics import long_hashes
from graphres.names import Name
from graphres.names.variants import own_and_guessed_keys
from graphres.progress import Progress, silent
from graphres.resolver import history
from graphres.resolver.blocking.candidates import ordered
from graphres.resolver.blocking.cross_block import FormPairs
from graphres.sparse.arrays import (
    Floats,
    Ints,
    cut,
    distinct,
    marked,
    offsets,
    pack,
    product,
    runs,
    spans,
    unpack,
)
from graphres.sparse.bags import common
from graphres.workers import Workers

_MOST_PAIRS = 2000  # pairs of forms that one key may bring together; a looser key says nothing
_BATCH = 12_000  # forms, or pairs of them
_MANY_PAIRS = 200  # of two blocks' forms
_SORTED = 1_000_000  # keys at a time
_PLACES = np.frombuffer(shake_128(b"places").digest(8 * 64), "<i8")


Measure = Callable[[Name, Name], float]


class Keys(NamedTuple):
    hashes: Ints  # sorted
    items: Ints  # twice the number of each, plus 1 if it only guesses at the key


def search(
    corpus: Corpus, present: Ints, workers: Workers, progress: Progress = silent
) -> FormPairs:
    """Among the `present` forms, which are sorted."""
    forms = corpus.forms
    starts = runs(block := forms.block[present])
    tasks = (
        (forms.names.take(present[own[0] : own[-1]]), own, part.start)
        for part in cut(np.diff(starts), _BATCH)
        for own in [starts[part.start : part.stop + 1]]
    )
    by_form, by_block = list[Keys](), list[Keys]()
    for secondary, deletions in workers.map(_keys, tasks):
        progress("finding similar names", len(by_form) * _BATCH // 2, len(present))
        by_form.append(secondary)
        by_block.append(deletions)
    found = [
        pack(*map(present.take, unpack(pairs))) for pairs in _pairs_sharing_key(by_form, block)
    ]
    x, y = unpack(distinct(np.concatenate(_pairs_sharing_key(by_block, np.arange(len(starts))))))
    del by_form, by_block

    # Chang and Zhang are no slips for each other, and their blocks are the largest.
    sizes = np.diff(starts)
    large = np.flatnonzero(sizes[x] * sizes[y] > _MANY_PAIRS)
    a, b = (present[starts[side[large]]] for side in (x, y))
    unlike = large[_compared(forms, a, b, workers, _surnames_similarity, silent) == 0]
    x, y, bearers = np.delete(x, unlike), np.delete(y, unlike), _Bearers(corpus)
    for part in cut(sizes[x] * sizes[y], _SORTED // 10):
        a, b = map(present.take, product(starts, sizes, x[part], y[part])[1:])
        # A typo in the surname needs equal first names, or an initial and something in common.
        by_initial = (forms.first[a] < 0) | (forms.first[b] < 0)
        found.append(pack(a, b)[(forms.first[a] == forms.first[b]) & ~by_initial])
        found.append(bearers.connected(a[by_initial], b[by_initial]))
        progress("finding similar names", 1, 2)
    a, b = (side.astype(np.int32) for side in unpack(distinct(np.concatenate(found))))
    del found, bearers
    similarity = _compared(forms, a, b, workers, names.similarity, progress)
    return FormPairs(a, b, similarity).where(np.flatnonzero(similarity > 0))


class _Bearers:
    """Each form's mentions."""

    def __init__(self, corpus: Corpus) -> None:
        count = len(corpus.forms.block)
        self._corpus, self._mentions = corpus, np.argsort(corpus.form).astype(np.int32)
        self._starts = offsets(history.sizes(corpus.form, count))
        self._identified = marked(corpus.form[corpus.columns.identified], count)

    def connected(self, a: Ints, b: Ints) -> Ints:
        """Those of the pairs, packed, that share a coauthor or may share a source's id."""
        forms = distinct(np.r_[a, b])
        sizes = self._starts[forms + 1] - self._starts[forms]
        lists = self._corpus.coauthors_of(self._mentions[spans(self._starts[forms], sizes)[1]])
        coauthors = self._corpus.coauthors.aliases.pool(lists, offsets(sizes))
        pairs = ordered(np.searchsorted(forms, a), np.searchsorted(forms, b), sizes)
        a, b = forms[np.minimum(*pairs)], forms[np.maximum(*pairs)]
        keep = (common(coauthors, pairs) > 0) | (self._identified[a] & self._identified[b])
        return pack(a, b)[keep]


def _compared(
    forms: Forms, a: Ints, b: Ints, workers: Workers, measure: Measure, progress: Progress
) -> Floats:
    parts = [slice(at, at + _BATCH) for at in range(0, len(a), _BATCH)]
    found, tasks = np.empty(len(a), np.float32), (_named(forms, a[p], b[p]) for p in parts)
    for part, own in zip(parts, workers.map(partial(_measure, measure), tasks), strict=True):
        progress("finding similar names", len(a) + part.start, 2 * len(a))
        found[part] = own
    return found


def _surnames_similarity(a: Name, b: Name) -> float:
    return names.similarity(*(Name(n.surname[-1], "", "", n.surname[-1:], ()) for n in (a, b)))


def _keys(task: tuple[Sequence[Name], Ints, int]) -> tuple[Keys, Keys]:
    """The secondary keys of whole blocks' forms, and the blocks' own keys."""
    found, starts, first_block = list(task[0]), task[1], task[2]
    blocks = (names.block(found[at]) for at in (starts[:-1] - starts[0]).tolist())
    keys = list(chain.from_iterable(map(own_and_guessed_keys, found)))
    items = np.repeat(np.arange(len(keys)), list(map(len, keys))) + 2 * starts[0]
    deletions, block = _deletion_keys(list(blocks))
    secondary = long_hashes(chain.from_iterable(keys))
    return _sorted(secondary, items), _sorted(deletions, 2 * (block + first_block))


def _deletion_keys(blocks: list[str]) -> tuple[Ints, Ints]:
    """Hashes that two blocks share if their surnames differ by one letter, and each one's block."""
    lengths = np.array([len(block.partition(" ")[0]) for block in blocks], np.int64)
    long = np.flatnonzero(lengths >= 5)
    texts = [blocks[k].encode() for k in long.tolist()]
    starts = offsets(sizes := np.fromiter(map(len, texts), np.int64))
    # A text's hash is the sum of its letters, each times a number for its place.
    letters, place = np.frombuffer(b"".join(texts), np.uint8), spans(0 * sizes, sizes)[1]
    own, moved = (offsets(letters * _PLACES[(place - by) % len(_PLACES)]) for by in (0, 1))
    owner, at = spans(starts[:-1], lengths[long])
    shortened = own[at] - own[starts[owner]] + moved[starts[owner + 1]] - moved[at + 1]
    return np.r_[np.diff(own[starts]), shortened], np.r_[long, long[owner]]


def _sorted(hashes: Ints, items: Ints) -> Keys:
    order = np.argsort(hashes)
    return Keys(hashes[order], items[order].astype(np.int32))


def _pairs_sharing_key(parts: list[Keys], block: Ints) -> list[Ints]:
    """The packed pairs of items of different blocks that share a key."""
    found: list[Ints] = [np.zeros(0, np.int64)]
    for key, item in _in_ranges(parts):
        order = np.argsort(key)
        key, item = key[order], item[order]
        sizes = np.diff(runs(key))
        number = np.repeat(np.arange(len(sizes)), sizes)
        key, item = unpack(np.sort(pack(number, item)[sizes[number] > 1]))
        # Items come in order of block, so each meets those of its key past its own block.
        by_key, by_block = runs(key), runs(pack(key, block[item // 2]))
        start = np.repeat(by_block[1:], np.diff(by_block))
        sizes = np.repeat(by_key[1:], np.diff(by_key)) - start
        tight = np.diff(offsets(sizes)[by_key]) <= _MOST_PAIRS
        mine, theirs = spans(start, sizes * np.repeat(tight, np.diff(by_key)))
        a, b = item[mine], item[theirs]
        found.append(distinct(pack(a // 2, b // 2)[a & b & 1 == 0]))
    return found


def _in_ranges(parts: list[Keys]) -> Iterator[Keys]:
    """All the parts' keys, a range of hashes at a time."""
    count = -(-sum(len(part.hashes) for part in parts) // _SORTED)
    bounds = np.array([k * 2**64 // count - 2**63 for k in range(count)], np.int64)
    ends = [[*np.searchsorted(part.hashes, bounds), len(part.hashes)] for part in parts]
    for k in range(count):
        own = [[c[at[k] : at[k + 1]] for c in part] for part, at in zip(parts, ends, strict=True)]
        yield Keys._make(map(np.concatenate, zip(*own, strict=True)))


def _named(forms: Forms, a: Ints, b: Ints) -> tuple[Sequence[Name], Ints]:
    used, pairs = np.unique(np.concatenate([a, b]), return_inverse=True)
    return forms.names.take(used), pairs.reshape(2, -1)


def _measure(measure: Measure, task: tuple[Sequence[Name], Ints]) -> Floats:
    found = list(task[0])
    left, right = (map(found.__getitem__, side) for side in task[1].tolist())
    return np.fromiter(map(measure, left, right), np.float32)
