"""Turn strings into bags of tokens, weighted by how rare each is."""

import codecs
import string
from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count, filterfalse, islice
from typing import Any, TypeVar

import numpy as np
from anyascii import anyascii

from graphres.evidence.encoding.statistics import CorpusStatistics, hashed
from graphres.sparse import kernels
from graphres.sparse.arrays import Ints, distinct, offsets
from graphres.sparse.bags import Bag, bag, ones

T = TypeVar("T", bound=Hashable)
Tally = tuple[Bag, list[str]]  # and the token that each number stands for

_NONE = np.zeros(0, np.int32)
_TABLE = 1 << 18  # cells
_LINES = 16_000  # texts that are split together
_PLAIN = bytes(
    ord(chr(code).lower()) if chr(code) in string.ascii_letters + string.digits else 32
    for code in range(256)
)
_STOP_TEXT = """a about also an and are as at be been between but by can for from has have how in
into is it its not of on or our over such than that the their these this through to under use used
using via was we were what when which while with
com da das de del des do dos du e el em en et la le les na no para por um uma un une y
der die fur im mit und von zur"""
_STOP = frozenset(_STOP_TEXT.split())
_GENERIC = (b"univ", b"dept", b"depart", b"inst", b"school", b"facult", b"college", b"cent")
_ENDINGS = ("ations", "ation", "ings", "ing", "ies", "ed", "es", "s", "e", "y")


def numbering() -> defaultdict[T, int]:
    """A mapping that gives each new key the next number."""
    return defaultdict(count().__next__)


def _romanise(error: Any) -> tuple[str, int]:
    return anyascii(error.object[error.start : error.end]), error.end


codecs.register_error("graphres.romanise", _romanise)


def words(text: str) -> list[bytes]:
    """
    >>> words("Müller-Lyer's illusion")
    [b'muller', b'lyer', b's', b'illusion']
    """
    return _plain(text).split()


def _plain(text: str) -> bytes:
    # anyascii goes letter by letter, so it is given only the runs that need it.
    return text.encode("ascii", "graphres.romanise").translate(_PLAIN)


@lru_cache(maxsize=1 << 15)
def stem(word: bytes) -> str:
    """A crude stem that does little harm in any language; empty for a word that says nothing.

    >>> [stem(word) for word in words("The parsing of 12 parses")]
    ['', 'pars', '', '', 'pars']
    """
    text = word.decode()
    if len(text) < 2 or text in _STOP or text.isdigit():
        return ""
    for ending in _ENDINGS:
        if text.endswith(ending) and len(text) - len(ending) > 3:
            return text[: -len(ending)][:7]
    return text[:7]


@lru_cache(maxsize=1 << 15)
def place_word(word: bytes) -> str:
    """As `stem`, but letters and numbers tell places apart, and "University" does not."""
    if len(word) == 1 or word.isdigit():
        return word.decode()
    return "" if word.startswith(_GENERIC) else stem(word)


def place(text: str) -> str:
    """An affiliation without its spelling details.

    >>> place("Univ. of Brill 2") == place("University Brill-2") != place("University Brill 3")
    True
    """
    return " ".join(filter(None, (place_word(w) or stem(w)[:3] for w in words(text))))


def outlet(text: str) -> str:
    """A venue without its spelling details, years and editions.

    >>> outlet("Proc. of the 12th Soil Workshop, 2019")
    'proc soil worksho'
    """
    return " ".join(filter(None, (stem(word) for word in words(text) if not word[:1].isdigit())))


def tally(rows: Iterable[Sequence[T]], token: Callable[[T], str]) -> Tally:
    """A bag of each row's items, and its tokens. `token` runs once for each distinct item."""
    items: defaultdict[T, int] = numbering()
    sizes: list[int] = []
    flat = array("i")
    for row in rows:
        sizes.append(len(row))
        flat.extend(map(items.__getitem__, row))
    vocabulary: defaultdict[str, int] = numbering()
    rename = np.array([vocabulary[name] if name else -1 for name in map(token, items)], np.int32)
    tokens = rename[np.array(flat, np.int32)]
    return _kept(np.array(sizes, np.int64), tokens, len(vocabulary)), list(vocabulary)


def tally_words(texts: Iterable[str], token: Callable[[bytes], str]) -> Tally:
    """`tally` of each text's `words`, several times faster."""
    vocabulary: defaultdict[str, int] = numbering()
    known: dict[bytes, int] = {}
    parts = [bag(_NONE, _NONE, 0, 0)]
    remaining = iter(texts)
    while lines := list(map(_plain, islice(remaining, _LINES))):
        ends, numbers, seen = _split(b"\n".join([*lines, b""]), len(lines))
        for word in filterfalse(known.__contains__, seen):
            name = token(word)
            known[word] = vocabulary[name] if name else -1
        tokens = np.fromiter(map(known.__getitem__, seen), np.int32).take(numbers)
        parts.append(_kept(np.diff(ends), tokens, 0))
    equal = ones(len(vocabulary))
    sizes = np.concatenate([part.sizes for part in parts])
    tokens = np.concatenate([part.tokens for part in parts])
    return Bag(offsets(sizes), tokens, equal[:0], equal, equal), list(vocabulary)


def _split(text: bytes, lines: int) -> tuple[Ints, Ints, list[bytes]]:
    """Where each line's words end, every word's number, and the distinct words."""
    most = len(text) // 2 + 1
    numbers = np.empty(most, np.int32)
    firsts = np.empty((most, 2), np.int32)  # where each distinct word first starts and ends
    ends = np.zeros(lines + 1, np.int64)
    # Words repeat, so a table that fits the processor's cache is tried first.
    for cells in (min(2 << most.bit_length(), _TABLE), 4 << most.bit_length()):
        table = np.zeros(cells, np.int32)
        seen = kernels.split(np.frombuffer(text, np.uint8), table, numbers, firsts, ends)
        if seen >= 0:  # or the table was too small
            break
    return ends, numbers[: ends[-1]], [text[a:b] for a, b in firsts[:seen].tolist()]


def _kept(sizes: Ints, tokens: Ints, width: int) -> Bag:
    """Rows of so many tokens each, less the tokens that are -1."""
    owners = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    return bag(owners[tokens >= 0], tokens[tokens >= 0], len(sizes), width)


def keyed(tallied: Tally) -> Bag:
    """A tally's bag with its tokens in order of hash, as they are in any other part of a corpus.

    Tokens that share their 32-bit hash count as one: some 116 pairs among a million tokens.
    """
    source, vocabulary = tallied
    hashes = hashed(vocabulary)
    keys = distinct(hashes)
    tokens = np.searchsorted(keys, hashes)[source.tokens]
    return replace(bag(source.owners(), tokens, source.height, len(keys)), keys=keys)


def count_documents(source: Bag, uses: Ints | None = None) -> tuple[Ints, int]:
    """How many documents hold each token, and how many hold any. A row stands for `uses`."""
    sizes = np.diff(source.indptr)
    if uses is None:
        return np.bincount(source.tokens, None, len(source.weight)), int(np.count_nonzero(sizes))
    counts = np.bincount(source.tokens, np.repeat(uses, sizes), len(source.weight))
    return counts.astype(np.int64), int(uses[sizes > 0].sum())


def idf_weight(
    source: Bag, hashes: Ints, name: str, stats: CorpusStatistics, uses: Ints | None = None
) -> Bag:
    """Weigh tokens by inverse document frequency, from 0 to about 1.

    A small corpus is padded with imagined documents, so that a word in two papers of three still
    counts as rare.
    """
    whole, (rows, total) = stats.frequency(name, hashes, *count_documents(source, uses))
    weight = np.clip(np.log((rows + 500) / (whole + 1)) / 7, 0.02, 1.1)
    frequency = (whole + 0.5) / (total + 500 * max(total / max(rows, 1), 1))
    return replace(source, weight=weight.astype(np.float32), frequency=frequency.astype(np.float32))


def number(items: Iterable[T]) -> tuple[Ints, list[T]]:
    """Each item's number, and the distinct items."""
    seen: defaultdict[T, int] = numbering()
    return np.fromiter(map(seen.__getitem__, items), np.int32), list(seen)
