"""The loops that run once a candidate name, compiled by numba. Sets of words are bits."""

import numpy as np

from graphres.register.index import ACRONYM, NONE, Names, Vocabulary
from graphres.register.matching.words import Words
from graphres.sparse.arrays import Floats, Ints
from graphres.sparse.kernels import compiled

# The columns of what `align` fills.
PIECE, NAME, MATCHED, ABBREVIATED, MISSPELT, MISSING, SWAPS = range(7)
COLUMNS = 7
# What an address must have of a name that it does not have whole. Shares are of its weight.
_LEAST_SHARE = 0.5  # without the terms that only say where the organisation is
_SAFE_SHARE = 0.62  # with them, unless the name fills a part of the address or lacks only them
_TELLING_WEIGHT = 6.0  # of one term, unless the name fills a part
_SLACK = 3  # words by which a term may stand further from the rarest than the name is long
_PART_DISTANCE = 3  # in words: a word of another part counts as so much further away
_INEXACT_DISTANCE = 2


@compiled
def align(words: Words, vocabulary: Vocabulary, names: Names, out: Ints) -> int:
    """Fill a row of `out` for each name that a piece has enough of, and count them.

    Rows that do not fit are counted all the same.
    """
    having = np.zeros(len(vocabulary.weight), np.int64)  # the words that may stand for each term
    marked = np.empty(len(vocabulary.weight), np.int32)
    seen_in = np.full(len(names.kind), NONE, np.int32)
    listed = np.empty(len(names.kind), np.int32)
    count = 0
    for piece in range(len(words.starts) - 1):
        marks = _mark(words, piece, having, marked)
        size = 0
        for term in marked[:marks]:
            for row in range(vocabulary.starts[term], vocabulary.starts[term + 1]):
                name = vocabulary.name[row]
                if having[vocabulary.partner[row]] and seen_in[name] != piece:
                    seen_in[name] = piece
                    listed[size] = name
                    size += 1
        own = slice(words.starts[piece], words.starts[piece + 1])
        word_term = words.term[own]
        word_near = words.near[own]
        word_part = words.part[own]
        size = _sift(listed[:size], names, having, word_part)
        for name in listed[:size]:
            filled = out[min(count, len(out) - 1)]
            filled[PIECE] = piece
            filled[NAME] = name
            terms = names.terms[names.starts[name] : names.starts[name + 1]]
            _place(terms, vocabulary.weight, having, word_term, word_near, word_part, filled)
            is_exact = not filled[ABBREVIATED] | filled[MISSPELT] | filled[MISSING]
            count += is_exact or names.kind[name] < ACRONYM
        for term in marked[:marks]:
            having[term] = 0
    return count


@compiled
def _sift(listed: Ints, names: Names, having: Ints, part: Ints) -> int:
    """Move the names that are worth aligning to the front of the list, and count them."""
    parts = np.zeros(len(part), np.int64)  # the words of each word's part
    for word in range(len(part)):
        for other in range(len(part)):
            if part[word] == part[other]:
                parts[word] |= 1 << other
    kept = 0
    for name in listed:
        first = names.starts[name]
        size = names.starts[name + 1] - first
        anchors = 0
        rarest = 0.0
        for at in range(first, first + size):
            if having[names.terms[at]] and names.term_weight[at] > rarest:
                anchors = having[names.terms[at]]
                rarest = names.term_weight[at]
        nearby = anchors
        for _ in range(size + _SLACK):
            nearby |= nearby << 1 | nearby >> 1
        taken = 0
        present = absent = absent_places = 0.0
        for at in range(size):
            is_place = names.local[name] >> at & 1
            options = having[names.terms[first + at]] & (-1 if is_place else nearby)
            taken |= options
            if options:
                present += names.term_weight[first + at]
            elif is_place:
                absent_places += names.term_weight[first + at]
            else:
                absent += names.term_weight[first + at]
        if absent or absent_places:
            if names.kind[name] >= ACRONYM or present < _LEAST_SHARE * (present + absent):
                continue
            own_part = parts[_lowest(anchors)]
            is_safe = not absent or present >= _SAFE_SHARE * names.weight[name]
            if own_part & ~taken and not (is_safe and rarest >= _TELLING_WEIGHT):
                continue
        listed[kept] = name
        kept += 1
    return kept


@compiled
def _mark(words: Words, piece: int, having: Ints, marked: Ints) -> int:
    """Note each word under the terms that it may stand for; list and count those terms."""
    marks = 0
    for word in range(words.starts[piece], words.starts[piece + 1]):
        first = words.first_expansion[word]
        for turn in range(-2, words.last_expansion[word] - first):
            term = (
                first + turn if turn >= 0 else words.near[word] if turn == -1 else words.term[word]
            )
            if term == NONE:
                continue
            if not having[term]:
                marked[marks] = term
                marks += 1
            having[term] |= 1 << (word - words.starts[piece])
    return marks


@compiled
def _place(
    terms: Ints,
    weight: Floats,
    having: Ints,
    word_term: Ints,
    word_near: Ints,
    word_part: Ints,
    filled: Ints,
) -> None:
    """Give each term of a name a word of its own, all as close together as they can be.

    Each word that the name's rarest term may be is tried as the anchor.
    """
    rarest = NONE
    for at in range(len(terms)):
        if having[terms[at]] and (rarest == NONE or weight[terms[at]] > weight[terms[rarest]]):
            rarest = at
    least_cost = 1 << 30
    anchors = having[terms[rarest]]
    while anchors:
        anchor = _lowest(anchors)
        anchors &= anchors - 1
        matched = abbreviated = misspelt = missing = swaps = cost = 0
        previous = NONE
        for at in range(len(terms)):
            options = 1 << anchor if at == rarest else having[terms[at]] & ~matched & ~(1 << anchor)
            best = NONE
            least = 1 << 10
            while options:
                word = _lowest(options)
                options &= options - 1
                distance = abs(word - anchor - at + rarest)
                distance += _PART_DISTANCE * abs(word_part[word] - word_part[anchor])
                if word_term[word] != terms[at]:
                    distance += _INEXACT_DISTANCE
                if distance < least:
                    best = word
                    least = distance
            cost += least
            if best == NONE:
                missing |= 1 << at
                continue
            matched |= 1 << best
            if word_near[best] == terms[at]:
                misspelt |= 1 << best
            elif word_term[best] != terms[at]:
                abbreviated |= 1 << best
            swaps += best < previous
            previous = best
        # Of two that are as close, the one that leaves less of its part, and then the later.
        cost *= 64
        for word in range(len(word_part)):
            cost += word_part[word] == word_part[anchor] and not matched >> word & 1
        if cost <= least_cost:
            least_cost = cost
            filled[MATCHED] = matched
            filled[ABBREVIATED] = abbreviated
            filled[MISSPELT] = misspelt
            filled[MISSING] = missing
            filled[SWAPS] = swaps


@compiled
def _lowest(bits: int) -> int:
    position = 0
    while not bits >> position & 1:
        position += 1
    return position


@compiled
def weigh(sets: Ints, starts: Ints, weight: Floats) -> tuple[Floats, Floats]:
    """The total and the greatest weight in each set, whose bits count from its start."""
    total = np.zeros(len(sets), np.float32)
    greatest = np.zeros(len(sets), np.float32)
    for row in range(len(sets)):
        bits = sets[row]
        at = starts[row]
        while bits:
            if bits & 1:
                total[row] += weight[at]
                greatest[row] = max(greatest[row], weight[at])
            bits >>= 1
            at += 1
    return total, greatest


@compiled
def words_with_key(piece: Ints, wanted: Ints, starts: Ints, keys: Ints, sets: Ints) -> Ints:
    """For each piece and key, the union of the piece's sets that have this key."""
    union = np.zeros(len(piece), np.int64)
    for row in range(len(piece)):
        for at in range(starts[piece[row]], starts[piece[row] + 1]):
            if keys[at] == wanted[row]:
                union[row] |= sets[at]
    return union
