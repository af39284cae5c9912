"""Turn strings into bags of tokens, weighted by how rare each is."""

import codecs
import string
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import Any, TypeVar

import numpy as np
from anyascii import anyascii

from graphres.evidence.arrays import Ints
from graphres.evidence.background import Background, hashed
from graphres.evidence.bags import Bag, bag

T = TypeVar("T", bound=Hashable)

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
    # anyascii goes letter by letter, so it is given only the runs that need it.
    return text.encode("ascii", "graphres.romanise").translate(_PLAIN).split()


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


def tally(rows: Iterable[Sequence[T]], token: Callable[[T], str]) -> tuple[Bag, list[str]]:
    """A bag of each row's items, and its tokens. `token` runs once for each distinct item."""
    items: defaultdict[T, int] = numbering()
    number = items.__getitem__
    parts, sizes = [], []
    flat: list[int] = []
    for row in rows:
        sizes.append(len(row))
        flat.extend(map(number, row))
        if len(flat) > 1_000_000:
            parts.append(np.array(flat, np.int32))
            flat = []
    parts.append(np.array(flat, np.int32))
    vocabulary: defaultdict[str, int] = numbering()
    names = map(token, items)
    rename = np.array([vocabulary[name] if name else -1 for name in names], np.int32)
    tokens = rename[np.concatenate(parts)]
    owners = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    kept = tokens >= 0
    return bag(owners[kept], tokens[kept], len(sizes), len(vocabulary)), list(vocabulary)


def weigh(
    source: Bag, hashes: Ints, name: str, background: Background, uses: Ints | None = None
) -> Bag:
    """Weigh tokens by inverse document frequency, from 0 to about 1.

    `uses` says how many documents each row stands for. A small corpus is padded with imagined
    documents, so that a word in two papers of three still counts as rare.
    """
    uses = np.ones(len(source.sizes), np.int64) if uses is None else uses
    counts = np.bincount(source.tokens, np.repeat(uses, source.sizes), len(hashes)).astype(np.int64)
    filled = int(uses[source.sizes > 0].sum())
    whole, (rows, total) = background.frequency(name, hashes, counts, filled)
    weight = np.clip(np.log((rows + 500) / (whole + 1)) / 7, 0.02, 1.1)
    chance = (whole + 0.5) / (total + 500 * max(total / max(rows, 1), 1))
    return replace(source, weight=weight.astype(np.float32), chance=chance.astype(np.float32))


def weighted(
    rows: Iterable[Sequence[T]],
    token: Callable[[T], str],
    name: str,
    background: Background,
    uses: Ints | None = None,
) -> tuple[Bag, Ints]:
    """A weighted bag of each row's items, and its tokens' hashes."""
    source, vocabulary = tally(rows, token)
    hashes = hashed(vocabulary)
    return weigh(source, hashes, name, background, uses), hashes


def number(items: Iterable[T]) -> tuple[Ints, list[T]]:
    """Each item's number, and the distinct items."""
    seen: defaultdict[T, int] = numbering()
    return np.fromiter(map(seen.__getitem__, items), np.int32), list(seen)
