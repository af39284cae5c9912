"""Addresses as arrays of words, each with the register's terms that it may stand for.

A set of an address's words is one integer, with a bit for each position. An address that has
more words than there are bits is cut into several pieces.
"""

import html
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from graphres.affiliations.terms import KINDS, UNIT, WORD, terms_of_word
from graphres.register.index import COUNTRY_COUNT, NONE, Vocabulary
from graphres.sparse.arrays import Floats, Ints, offsets

MOST_WORDS = 62
_SEPARATOR = r"[,;:()\[\]/|\n，；、]|\s[-–—]\s"
_TOKENS = re.compile(rf"{WORD}|{_SEPARATOR}").findall
_IS_SEPARATOR = re.compile(_SEPARATOR).match
_SPLIT = re.compile(f"({_SEPARATOR})").split
_NOISE = re.compile(r"#(?:TAB|N|R)#|<[^<>]{1,40}>|(?<![^\s,;])[^\s,;@]*@\S+|https?://\S+")
_GLUED = re.compile(
    r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{4})"
).split  # as in "UniversityBasel"
_MOST_EXPANSIONS = 300  # of an abbreviation; a beginning that more terms share says too little
_UNKNOWN_WEIGHT = 11.8
_COMMON_WEIGHT = 7.0  # a word that more names have is taken to be written out
_RARE_WEIGHT = 10.0  # a rarer word may be a misspelling, even if some name has it

# What is known of a token, as bits.
FLAGS = (
    "separator",
    "joiner",  # such as "of"
    "organisation",
    "university",
    "company",
    "hospital",
    "school",
    "institute",
    "center",
    "laboratory",
    "unit",
    "number",
    "capitals",
    "lower_case",
    "contracted",
    "short",
)
FLAG = {name: 1 << at for at, name in enumerate(FLAGS)}
_ALIKE = {"clinic": "hospital", "polyclinic": "hospital", "college": "school"}
_KIND_FLAGS = {
    term: FLAG["unit" if kind == UNIT else "organisation"] | FLAG.get(_ALIKE.get(term, term), 0)
    for term, kind in KINDS.items()
} | {"company": FLAG["company"]}


class Words(NamedTuple):
    """A row for each word that has a term."""

    starts: Ints  # of each piece's words
    term: Ints
    near: Ints  # the term that it may be a misspelling of
    first_expansion: Ints  # the range of the terms that it may abbreviate
    last_expansion: Ints
    weight: Floats
    locality: Floats
    part: Ints  # how many separators precede it in its address


class Pieces(NamedTuple):
    address: Ints
    words: Words
    sets: dict[str, Ints]  # the words with each flag, "all", "opens_part" and "follows_joiner"


def cleaned(address: str) -> str:
    """Without markup, e-mail addresses and links."""
    if "&" in address:
        address = html.unescape(address)
    if "@" in address or "#" in address or "<" in address or "://" in address:
        return _NOISE.sub(" ", address)
    return address


def written(address: str, first: int, last: int) -> str:
    """The text of a range of an address's parts."""
    text = cleaned(address)
    parts_and_separators = _SPLIT(text, last + 1)
    return " ".join("".join(parts_and_separators[2 * first : 2 * last + 1]).split()).strip(" .")


class Lexicon(dict[str, tuple[int, ...]]):
    """Gives a token's rows in a table that grows, so that each token is looked up once."""

    def __init__(self, terms: list[str], vocabulary: Vocabulary) -> None:
        self._terms = terms
        self._vocabulary = vocabulary
        self._weight = vocabulary.weight.tolist()
        self._rows: list[tuple[int, int, int, int, int]] = []
        self._table = np.empty((0, 5), np.int32)

    def read(self, addresses: Sequence[str]) -> Pieces:
        rows_of = self.__getitem__
        rows = [list(chain.from_iterable(map(rows_of, _TOKENS(cleaned(a))))) for a in addresses]
        new_rows = np.array(self._rows[len(self._table) :], np.int32).reshape(-1, 5)
        self._table = np.concatenate([self._table, new_rows])
        table = self._table[np.fromiter(chain.from_iterable(rows), np.int32)]
        sizes = np.array(list(map(len, rows)), np.int64)
        return _pieces(table, sizes, self._vocabulary)

    def __missing__(self, token: str) -> tuple[int, ...]:
        first = len(self._rows)
        self._rows.extend(self._describe(token))
        self[token] = tuple(range(first, len(self._rows)))
        return self[token]

    def _describe(self, token: str) -> Iterator[tuple[int, int, int, int, int]]:
        if _IS_SEPARATOR(token):
            yield NONE, NONE, 0, 0, FLAG["separator"]
            return
        token_terms = terms_of_word(token)
        if not token_terms:
            yield NONE, NONE, 0, 0, FLAG["joiner"]
        for term in token_terms:
            at = bisect_left(self._terms, term)
            is_known = at < len(self._terms) and self._terms[at] == term
            may_be_glued = not token.istitle() and (not is_known or len(token) > len(term) + 1)
            if may_be_glued and len(_GLUED(token)) > 1:
                yield from chain.from_iterable(map(self._describe, _GLUED(token)))
                return
            first = last = at + is_known
            near = NONE
            weight = self._weight[at] if is_known else _UNKNOWN_WEIGHT
            if term.isalpha() and term not in KINDS:
                if len(term) > 2 and weight > _COMMON_WEIGHT:
                    last = bisect_left(self._terms, term + "~", first)
                if len(term) > 4 and weight > _RARE_WEIGHT:
                    near = self._nearest(term)
            if last - first > _MOST_EXPANSIONS:
                last = first
            yield at if is_known else NONE, near, first, last, _flags(token, term)

    def _nearest(self, term: str) -> int:
        """The commonest other term that begins alike and is a slip or an inflection away."""
        first = bisect_left(self._terms, term[:3])
        last = bisect_left(self._terms, term[:3] + "~", first)
        close = process.extract(
            term, self._terms[first:last], scorer=OSA.distance, score_cutoff=1 + (len(term) > 8)
        )
        others = [first + at for _, distance, at in close if distance]
        return min(others, key=self._weight.__getitem__, default=NONE)


def _flags(token: str, term: str) -> int:
    flags = _KIND_FLAGS.get(term, 0)
    if term.isdigit():
        flags |= FLAG["number"]
    if token.islower():
        flags |= FLAG["lower_case"]
    elif not token.istitle() and token[1:] != token[1:].lower():
        flags |= FLAG["capitals"]
    if len(token) + 2 < len(term):
        flags |= FLAG["contracted"]
    if len(term) < 3 and term.isascii():  # an ideograph says as much as a word
        flags |= FLAG["short"]
    return flags


def _pieces(table: Ints, sizes: Ints, vocabulary: Vocabulary) -> Pieces:
    """Drop separators and joiners from the rows of all addresses, and note where they stood."""
    flags = table[:, 4]
    address = np.repeat(np.arange(len(sizes)), sizes)
    separators = offsets(np.sign(flags & FLAG["separator"]))
    part = separators[:-1] - separators[offsets(sizes)[address]]
    follows_joiner = np.roll(flags, 1) & FLAG["joiner"] > 0

    is_word = flags & (FLAG["separator"] | FLAG["joiner"]) == 0
    term, near, first_expansion, last_expansion, flags = np.ascontiguousarray(table[is_word].T)
    address = address[is_word]
    part = part[is_word]
    is_first = np.diff(address, prepend=-1) > 0
    opens_part = is_first | (np.diff(part, prepend=0) > 0)
    starts = _piece_starts(np.append(np.flatnonzero(is_first), len(address)), opens_part)
    position = np.arange(len(address)) - np.repeat(starts[:-1], np.diff(starts))

    def as_set(holds: np.ndarray) -> Ints:
        return np.add.reduceat(holds.astype(np.int64) << position, starts[:-1])

    sets = {name: as_set(flags & bit > 0) for name, bit in FLAG.items()}
    sets["all"] = (1 << np.diff(starts)) - 1
    sets["opens_part"] = as_set(opens_part) | 1
    sets["follows_joiner"] = as_set(follows_joiner[is_word] & ~opens_part)
    weight = np.where(term == NONE, np.float32(_UNKNOWN_WEIGHT), vocabulary.weight[term])
    locality = np.where(term == NONE, np.float32(np.log(COUNTRY_COUNT)), vocabulary.locality[term])
    words = Words(starts, term, near, first_expansion, last_expansion, weight, locality, part)
    return Pieces(address[starts[:-1]], words, sets)


def _piece_starts(address_starts: Ints, opens_part: np.ndarray) -> Ints:
    """A long address is cut at the last separator that leaves a piece short enough."""
    cuts = []
    for long in np.flatnonzero(np.diff(address_starts) > MOST_WORDS):
        start = address_starts[long]
        while address_starts[long + 1] - start > MOST_WORDS:
            openings = np.flatnonzero(opens_part[start + 1 : start + MOST_WORDS + 1])
            start += openings[-1] + 1 if len(openings) else MOST_WORDS
            cuts.append(start)
    return np.union1d(address_starts, np.array(cuts, np.int64))
