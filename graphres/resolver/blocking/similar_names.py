"""Find the forms of different blocks that may be one person's."""

import math
from collections.abc import Callable, Iterator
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
from graphres.packed import PackedValues
from graphres.progress import Progress, silent
from graphres.resolver import history
from graphres.resolver.blocking.candidates import ordered
from graphres.resolver.blocking.cross_block import UNLIKE, FormPairs
from graphres.sparse.arrays import (
    Floats,
    Ints,
    Mask,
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

_STAGE = "finding similar names"
_MOST_PAIRS = 2000  # pairs of forms that one key may bring together; a looser key says nothing
NAMES_AT_ONCE = 12_000  # forms, or pairs of them, in one task
_MANY_PAIRS = 200  # of two blocks' forms
KEYS_AT_ONCE = 1_000_000  # that are sorted together
_PLACES = np.frombuffer(shake_128(b"places").digest(8 * 64), "<i8")


Measure = Callable[[Name, Name], float]


class Keys(NamedTuple):
    """Hashes of keys, each with a form or a block that has it."""

    hashes: Ints  # sorted
    items: Ints
    is_guess: Mask  # whether the item only might have the key; two guesses make no pair

    def where(self, keep: Ints | slice) -> "Keys":
        return Keys._make(column[keep] for column in self)


class _Blocks(NamedTuple):
    """Whole blocks, whose keys a worker makes."""

    names: PackedValues[Name]
    starts: Ints  # each block's first form, among all that are searched, and the last one's end
    first_block: int


class _NamePairs(NamedTuple):
    """Pairs that a worker compares."""

    names: PackedValues[Name]
    sides: Ints  # two rows of places among the names


def search(
    corpus: Corpus, present: Ints, workers: Workers, progress: Progress = silent
) -> FormPairs:
    """Among the `present` forms, which are sorted."""
    pairs = distinct(np.concatenate(list(_candidates(corpus, present, workers, progress))))
    a, b = (side.astype(np.int32) for side in unpack(pairs))
    del pairs
    similarity = _compared(corpus.forms, a, b, workers, names.similarity, progress)
    alike = FormPairs(a, b, similarity).where(np.flatnonzero(similarity > 0))
    return FormPairs.join([alike, _under_one_id(corpus, present)])


def _under_one_id(corpus: Corpus, present: Ints) -> FormPairs:
    """The forms of different blocks to which a source gives one author id."""
    held = corpus.source_ids
    ids, form = unpack(distinct(pack(held.tokens, corpus.form[held.owners()])))
    is_present = marked(present, len(corpus.forms.block))[form]
    keys = _sorted(ids[is_present].astype(np.int64), form[is_present], np.zeros(is_present.sum()))
    a, b = unpack(np.concatenate(_pairs_sharing_key([keys], corpus.forms.block)))
    return FormPairs(a.astype(np.int32), b.astype(np.int32), np.full(len(a), UNLIKE, np.float32))


def _candidates(
    corpus: Corpus, present: Ints, workers: Workers, progress: Progress
) -> Iterator[Ints]:
    """Pairs of forms that share a key, or whose surnames differ by a letter: a number for each."""
    forms = corpus.forms
    block = forms.block[present]
    starts = runs(block)
    form_keys: list[Keys] = []
    block_keys: list[Keys] = []
    for of_forms, of_blocks in workers.map(_keys, _batches(forms, present, starts)):
        progress(_STAGE, len(form_keys) * NAMES_AT_ONCE // 2, len(present))
        form_keys.append(of_forms)
        block_keys.append(of_blocks)
    for pairs in _pairs_sharing_key(form_keys, block):
        yield pack(*map(present.take, unpack(pairs)))
    near_blocks = _pairs_sharing_key(block_keys, np.arange(len(starts)))
    del form_keys, block_keys
    x, y = unpack(distinct(np.concatenate(near_blocks)))

    # Chang and Zhang are no slips for each other, and their blocks are the largest.
    sizes = np.diff(starts)
    large = np.flatnonzero(sizes[x] * sizes[y] > _MANY_PAIRS)
    a = present[starts[x[large]]]
    b = present[starts[y[large]]]
    unlike = large[_compared(forms, a, b, workers, _surnames_similarity, silent) == 0]
    x = np.delete(x, unlike)
    y = np.delete(y, unlike)
    bearers = _Bearers(corpus)
    for part in cut(sizes[x] * sizes[y], KEYS_AT_ONCE // 10):
        a, b = map(present.take, product(starts, sizes, x[part], y[part])[1:])
        # A typo in the surname needs equal first names, or an initial and something in common.
        by_initial = (forms.first[a] < 0) | (forms.first[b] < 0)
        yield pack(a, b)[(forms.first[a] == forms.first[b]) & ~by_initial]
        yield bearers.connected(a[by_initial], b[by_initial])
        progress(_STAGE, 1, 2)


def _batches(forms: Forms, present: Ints, starts: Ints) -> Iterator[_Blocks]:
    for blocks in cut(np.diff(starts), NAMES_AT_ONCE):
        own = starts[blocks.start : blocks.stop + 1]
        yield _Blocks(forms.names.take(present[own[0] : own[-1]]), own, blocks.start)


class _Bearers:
    """Each form's mentions."""

    def __init__(self, corpus: Corpus) -> None:
        count = len(corpus.forms.block)
        self._corpus = corpus
        self._mentions = np.argsort(corpus.form).astype(np.int32)
        self._starts = offsets(history.sizes(corpus.form, count))
        self._identified = marked(corpus.form[corpus.columns.identified], count)

    def connected(self, a: Ints, b: Ints) -> Ints:
        """Those pairs that share a coauthor or may share a source's id: a number for each."""
        forms = distinct(np.r_[a, b])
        sizes = self._starts[forms + 1] - self._starts[forms]
        lists = self._corpus.coauthors_of(self._mentions[spans(self._starts[forms], sizes)[1]])
        coauthors = self._corpus.coauthors.aliases.pool(lists, offsets(sizes))
        pairs = ordered(np.searchsorted(forms, a), np.searchsorted(forms, b), sizes)
        low = forms[np.minimum(*pairs)]
        high = forms[np.maximum(*pairs)]
        keep = (common(coauthors, pairs) > 0) | (self._identified[low] & self._identified[high])
        return pack(low, high)[keep]


def _compared(
    forms: Forms, a: Ints, b: Ints, workers: Workers, measure: Measure, progress: Progress
) -> Floats:
    parts = [slice(at, at + NAMES_AT_ONCE) for at in range(0, len(a), NAMES_AT_ONCE)]
    tasks = (_named(forms, a[part], b[part]) for part in parts)
    similarity = np.empty(len(a), np.float32)
    for part, own in zip(parts, workers.map(partial(_measure, measure), tasks), strict=True):
        progress(_STAGE, len(a) + part.start, 2 * len(a))
        similarity[part] = own
    return similarity


def _named(forms: Forms, a: Ints, b: Ints) -> _NamePairs:
    used, places = np.unique(np.concatenate([a, b]), return_inverse=True)
    return _NamePairs(forms.names.take(used), places.reshape(2, -1))


def _measure(measure: Measure, pairs: _NamePairs) -> Floats:
    parsed = list(pairs.names)
    left, right = (map(parsed.__getitem__, side) for side in pairs.sides.tolist())
    return np.fromiter(map(measure, left, right), np.float32)


def _surnames_similarity(a: Name, b: Name) -> float:
    return names.similarity(*(Name(n.surname[-1], "", "", n.surname[-1:], ()) for n in (a, b)))


def _keys(blocks: _Blocks) -> tuple[Keys, Keys]:
    """The secondary keys of some blocks' forms, and the blocks' own keys."""
    parsed = list(blocks.names)
    first_form = blocks.starts[0]
    lists = list(chain.from_iterable(map(own_and_guessed_keys, parsed)))  # two for each form
    form, is_guess = np.divmod(np.repeat(np.arange(len(lists)), list(map(len, lists))), 2)
    of_forms = _sorted(long_hashes(chain.from_iterable(lists)), form + first_form, is_guess)
    heads = (blocks.starts[:-1] - first_form).tolist()
    deletions, block = _deletion_keys([names.block(parsed[head]) for head in heads])
    return of_forms, _sorted(deletions, block + blocks.first_block, np.zeros(len(block)))


def _deletion_keys(blocks: list[str]) -> tuple[Ints, Ints]:
    """Hashes that two blocks share if their surnames differ by one letter, and each one's block."""
    lengths = np.array([len(block.partition(" ")[0]) for block in blocks], np.int64)
    long = np.flatnonzero(lengths >= 5)
    texts = [blocks[k].encode() for k in long.tolist()]
    sizes = np.fromiter(map(len, texts), np.int64)
    starts = offsets(sizes)
    letters = np.frombuffer(b"".join(texts), np.uint8)
    _, place = spans(np.zeros_like(sizes), sizes)
    # A text's hash is the sum of its letters, each times a number for its place. Running sums, of
    # the letters in their places and one place to the left, give the hash without any one letter.
    own = offsets(letters * _PLACES[place % len(_PLACES)])
    moved = offsets(letters * _PLACES[(place - 1) % len(_PLACES)])
    owner, at = spans(starts[:-1], lengths[long])
    shortened = own[at] - own[starts[owner]] + moved[starts[owner + 1]] - moved[at + 1]
    return np.r_[np.diff(own[starts]), shortened], np.r_[long, long[owner]]


def _sorted(hashes: Ints, items: Ints, is_guess: np.ndarray) -> Keys:
    return Keys(hashes, items.astype(np.int32), is_guess.astype(bool)).where(np.argsort(hashes))


def _pairs_sharing_key(parts: list[Keys], block: Ints) -> list[Ints]:
    """The pairs of items of different blocks that share a key: a number for each."""
    pairs: list[Ints] = [np.zeros(0, np.int64)]
    for keys in _in_ranges(parts):
        order = np.argsort(keys.hashes)
        sizes = np.diff(runs(keys.hashes[order]))
        key = np.repeat(np.arange(len(sizes)), sizes)
        is_shared = sizes[key] > 1
        key = key[is_shared]
        shared = keys.where(order[is_shared])
        shared = shared.where(np.argsort(pack(key, shared.items)))
        # Items come in order of block, so each meets those of its key past its own block.
        by_key = runs(key)
        by_block = runs(pack(key, block[shared.items]))
        start = np.repeat(by_block[1:], np.diff(by_block))
        sizes = np.repeat(by_key[1:], np.diff(by_key)) - start
        tight = np.diff(offsets(sizes)[by_key]) <= _MOST_PAIRS
        mine, theirs = spans(start, sizes * np.repeat(tight, np.diff(by_key)))
        both_guess = shared.is_guess[mine] & shared.is_guess[theirs]
        pairs.append(distinct(pack(shared.items[mine], shared.items[theirs])[~both_guess]))
    return pairs


def _in_ranges(parts: list[Keys]) -> Iterator[Keys]:
    """All the parts' keys, a range of hashes at a time."""
    count = math.ceil(sum(len(part.hashes) for part in parts) / KEYS_AT_ONCE)
    bounds = np.array([k * 2**64 // count - 2**63 for k in range(count)], np.int64)
    ends = [[*np.searchsorted(part.hashes, bounds), len(part.hashes)] for part in parts]
    for k in range(count):
        own = [part.where(slice(at[k], at[k + 1])) for part, at in zip(parts, ends, strict=True)]
        yield Keys._make(map(np.concatenate, zip(*own, strict=True)))
