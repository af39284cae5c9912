"""The names and places that each address may hold, and which of its words they take."""

from typing import NamedTuple

import numpy as np

from graphres.register import index as ix
from graphres.register.matching import kernels
from graphres.register.matching.words import Pieces
from graphres.sparse.arrays import Floats, Ints, Mask, offsets

_MOST_GAPS = 4  # words of the address that stand within a name and are not of it
_USUAL_COUNT = 200  # alignments a piece, for which room is made at first


class Alignments(NamedTuple):
    """In order of piece. All but `missing` are sets of the piece's words."""

    piece: Ints
    name: Ints
    matched: Ints
    abbreviated: Ints
    misspelt: Ints
    missing: Ints  # of the name's terms
    swaps: Ints  # how often a term stands before the one that it follows in the name

    def take(self, rows: Ints | Mask) -> "Alignments":
        numbers = np.flatnonzero(rows) if rows.dtype == bool else rows  # once, for all columns
        return Alignments(*(column[numbers] for column in self))


class Places:
    """The cities, regions and countries that the pieces name."""

    def __init__(self, index: ix.Index, pieces: Pieces, named: Alignments) -> None:
        self._names = index.names
        kind = index.names.kind[named.name]
        self._named = {each: named.take(kind == each) for each in (ix.CITY, ix.REGION, ix.COUNTRY)}
        self._count = len(pieces.address)
        self.words = self.of_kind(ix.CITY, ix.REGION, ix.COUNTRY)
        sets = pieces.sets
        others = sets["all"] & ~(self.words | sets["number"] | sets["short"])
        # Places in a part that has nothing else, or at the very end, say where the address is.
        in_plain_part = ~whole_parts(others, sets["opens_part"], sets["all"])
        self.stated = self.words & (in_plain_part | ~up_to_last(others))

    def of_kind(self, *kinds: int) -> Ints:
        """For each piece, the words that name such a place."""
        words = np.zeros(self._count, np.int64)
        for kind in kinds:
            np.bitwise_or.at(words, self._named[kind].piece, self._named[kind].matched)
        return words

    def called(self, kind: int, piece: Ints, place: Ints) -> Ints:
        """For each piece and place, the words that name it."""
        return self._words(kind, self._names.owner, piece, place)

    def within(self, kind: int, piece: Ints, country: Ints) -> Ints:
        """For each piece and country, the words that name a place of this kind in it."""
        return self._words(kind, self._names.country, piece, country)

    def _words(self, kind: int, keys: Ints, piece: Ints, wanted: Ints) -> Ints:
        named = self._named[kind]
        starts = offsets(np.bincount(named.piece, minlength=self._count))
        return kernels.words_with_key(piece, wanted, starts, keys[named.name], named.matched)


def find_candidates(index: ix.Index, pieces: Pieces) -> tuple[Alignments, Places]:
    every = _align(index, pieces)
    kind = index.names.kind[every.name]
    is_run = (span(every.matched) == every.matched) & (every.swaps == 0)
    places = Places(index, pieces, every.take((kind >= ix.CITY) & is_run))

    named = every.take((kind < ix.ACRONYM) | ((kind == ix.ACRONYM) & is_run))
    core = without_stated(named.matched, places.stated[named.piece])
    is_compact = size(span(core) & ~named.matched) <= _MOST_GAPS
    sets = pieces.sets
    says_little = sets["number"] | sets["unit"] | sets["organisation"] | sets["company"]
    # A postal code or a city alone is no name, unless it is all that there is.
    says_little = says_little | np.where(places.stated == sets["all"], 0, places.stated)
    is_inexact = (named.missing | named.abbreviated | named.misspelt) != 0
    is_whole = ~is_inexact & (size(named.matched) > 1)
    is_telling = named.matched & ~says_little[named.piece] != 0
    has_kind = named.matched & sets["organisation"][named.piece] != 0
    is_told_by_place = has_kind & (named.matched & places.stated[named.piece] != 0)
    exact = named.matched & ~named.abbreviated
    is_name = (is_telling | is_whole | is_told_by_place) & (exact != 0)
    countries = places.of_kind(ix.COUNTRY) & places.stated
    own_country = places.within(ix.COUNTRY, named.piece, index.names.country[named.name])
    is_abroad = (countries[named.piece] != 0) & (own_country == 0)
    is_acronym = index.names.kind[named.name] == ix.ACRONYM
    is_weak_acronym = is_acronym & (
        named.matched & ~(sets["short"] | sets["lower_case"])[named.piece] == 0
    )
    is_doubly_wrong = is_abroad & (is_inexact | is_weak_acronym)
    return named.take(is_compact & is_name & ~is_doubly_wrong), places


def _align(index: ix.Index, pieces: Pieces) -> Alignments:
    room = _USUAL_COUNT * len(pieces.address) + 1
    while True:
        table = np.empty((room, kernels.COLUMNS), np.int64)
        count = kernels.align(pieces.words, index.vocabulary, index.names, table)
        if count < room:
            return Alignments(*table[:count].T)
        room = count + 1


def without_stated(matched: Ints, stated: Ints) -> Ints:
    """A name's words but for those of a city, which may stand far off: "Univ Texas, X, Austin"."""
    core = matched & ~stated
    return np.where(core == 0, matched, core)


def size(words: Ints) -> Floats:
    return np.bitwise_count(words).astype(np.float32)


def first(words: Ints) -> Ints:
    return words & -words


def last(words: Ints) -> Ints:
    return (up_to_last(words) + 1) >> 1


def up_to_last(words: Ints) -> Ints:
    for shift in (1, 2, 4, 8, 16, 32):
        words = words | words >> shift
    return words


def span(words: Ints) -> Ints:
    """All words from the first of these to the last.

    >>> bin(span(np.array(0b10100)))
    '0b11100'
    """
    return up_to_last(words) & -first(words)


def whole_parts(words: Ints, opens_part: Ints, every: Ints) -> Ints:
    """All words of the parts that these are in.

    >>> bin(whole_parts(np.array(0b001000), np.array(0b100101), np.array(0b111111)))
    '0b11100'
    """
    joined_to_previous = every & ~opens_part
    joined_to_next = joined_to_previous >> 1
    for shift in (1, 2, 4, 8, 16, 32):
        words = words | (words << shift) & joined_to_previous | (words >> shift) & joined_to_next
        joined_to_previous = joined_to_previous & joined_to_previous << shift
        joined_to_next = joined_to_next & joined_to_next >> shift
    return words
