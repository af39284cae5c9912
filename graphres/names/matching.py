"""How far the given names of two people with like surnames agree."""

from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from graphres.names import customs, tables
from graphres.names.folding import fold
from graphres.names.letters import reconcile
from graphres.names.parsing import Name
from graphres.names.parsing.order import VIETNAMESE
from graphres.names.spelling import FORMAL, korean_skeleton, one_typo, skeleton
from graphres.names.syllables import (
    SURNAMES,
    is_pair,
    is_pinyin,
    is_pinyin_pair,
    is_syllabic,
    is_syllable,
    splits,
)
from graphres.names.wordlists import words


class First(IntEnum):
    """How two first names agree."""

    CLASH = 0
    TYPO = 1
    INITIAL = 2  # at least one side is an initial, or absent
    VARIANT = 3  # nickname, short form or transliteration
    EQUAL = 4


class Middle(IntEnum):
    """How two lists of middle names agree."""

    CLASH = 0  # also for suffixes that differ
    ABSENT = 1
    ONE_SIDED = 2
    INITIAL = 3
    EQUAL = 4


class Agreement(NamedTuple):
    """Each is 0 for a clash. After a clash of first names, `middle` is not looked at: ABSENT."""

    first: First
    middle: Middle


Tokens = tuple[str, ...]

_CLASH, _TYPO, _INITIAL, _VARIANT, _EQUAL = First  # looking up a member is slow
_ABSENT = Middle.ABSENT
_DIFFERENT = Agreement(First.CLASH, Middle.ABSENT)
_KOREAN = words("korean surnames")
_TYPICAL = {surname: "kim" if surname in _KOREAN else "wang" for surname in SURNAMES}
_FEMININE = ("ina", "ine", "ette", "etta", "ella", "elle", "ique", "ica", "iana", "anna", "anne")
_NONE: frozenset[str] = frozenset()
_ESTABLISHED = 3  # bearers that make a given name a name of its own, and no slip for another


def compatible(a: Name, b: Name) -> bool:
    """Whether no given name, first surname or suffix shows two people. Not transitive."""
    first, middle = agreement(a, b)
    return first > 0 and middle > 0


def agreement(a: Name, b: Name) -> Agreement:
    """Grade first and middle names. First surnames that differ clash as middle names.

    >>> from graphres.names import parse
    >>> agreement(parse("Chris J. Moss"), parse("Moss, Christopher John"))
    Agreement(first=<First.VARIANT: 3>, middle=<Middle.INITIAL: 3>)
    """
    if a.surname == b.surname and len(a.surname) == 1 and not (a.suffix or b.suffix):
        text = f"{a.family}{b.family}{a.given}{b.given}"
        if text.isascii() and "-" not in text and a.surname[0] not in VIETNAMESE:
            # Most pairs. All that then matters of the surname is whether it is Chinese or Korean.
            return _plain(a.forenames, b.forenames, _TYPICAL.get(a.surname[0], ""))
    return _agreement(a, b)


@lru_cache(maxsize=1 << 16)
def _plain(x: Tokens, y: Tokens, surname: str) -> Agreement:
    """The agreement of two lists of given names, which recur under many surnames."""
    return _given_names(Name("", "", "", (surname,), x), Name("", "", "", (surname,), y))


def _agreement(a: Name, b: Name) -> Agreement:
    a, b = reconcile(a, b)
    given = _given_names(a, b)
    if not (given.first and given.middle):
        is_vietnamese = a.surname == b.surname and not VIETNAMESE.isdisjoint(a.surname)
        if is_vietnamese and max(customs.vietnamese(a, b), customs.vietnamese(b, a)) > 0.8:
            return Agreement(_VARIANT, Middle.INITIAL)
    elif _first_surnames_differ(a, b) or _first_surnames_differ(b, a):
        return Agreement(given.first, Middle.CLASH)
    return given


def _first_surnames_differ(a: Name, b: Name) -> bool:
    """Olmedo García is not Barrantes García, nor is Meireles Filho Carvalhal Filho."""
    if len(a.surname) < 2 or a.surname[-1:] != b.surname[-1:]:
        return False
    # Without a comma, a first surname reads as the last middle name.
    theirs = b.surname[:-1] or b.forenames[1:][-1:]
    if not theirs or (len(b.surname) == 1 and (len(theirs[0]) < 4 or tables.bearers(theirs[0]))):
        return False
    pairs = [(x, y) for x in a.surname[:-1] for y in b.forenames[1:] + b.surname[:-1]]
    pairs += [(x, y) for x in a.forenames[1:] for y in theirs]
    return not any(
        x in y or y in x or skeleton(x) == skeleton(y) or one_typo(x, y)
        for x, y in pairs
        if min(len(x), len(y)) > 1 or x[0] == y[0]
    )


def _given_names(a: Name, b: Name) -> Agreement:
    x = a.forenames
    y = b.forenames
    if not (x and y):
        return Agreement(_INITIAL, _with_suffixes(_middle(x[1:], y[1:], ""), a, b))
    surname = _asian_surname(a, b)
    first = compare_given(x[0], y[0], surname)
    if len(x) == 1 == len(y):
        return Agreement(first, _with_suffixes(_ABSENT, a, b)) if first else _DIFFERENT
    if first is not _EQUAL and x[0][0] == y[0][0]:
        regrouped = _regroup(x, y, surname)
        if regrouped:
            first, x, y = regrouped
        else:
            first, y, x = _regroup(y, x, surname) or (first, y, x)
    if not first:
        return _DIFFERENT
    # Without a comma, the first half of a compound surname reads as a middle name.
    mine = tuple(token for token in x[1:] if token not in b.surname[:-1] or token in y)
    theirs = tuple(token for token in y[1:] if token not in a.surname[:-1] or token in x)
    if len(mine) == 1 < len(theirs) and "-" in b.given:
        theirs = _without_second_halves(theirs, b)
    elif len(theirs) == 1 < len(mine) and "-" in a.given:
        mine = _without_second_halves(mine, a)
    return Agreement(first, _with_suffixes(_middle(mine, theirs, surname), a, b))


def _without_second_halves(middle: Tokens, name: Name) -> Tokens:
    """A hyphenated middle name is one name: "S.-Y." may be Shu, but not Yang."""
    halves = {fold(half) for word in name.given.split()[1:] for half in word.split("-")[1:]}
    return (middle[0], *(token for token in middle[1:] if token not in halves))


def compare_given(x: str, y: str, surname: str = "") -> First:
    """How two given names agree. `surname` is their bearer's, if it is Chinese or Korean."""
    if len(x) == 1 or len(y) == 1:
        return _INITIAL if x[0] == y[0] else _CLASH
    if x == y:
        return _EQUAL
    if x in FORMAL and not FORMAL[x].isdisjoint(FORMAL.get(y, _NONE)):
        return _VARIANT
    if skeleton(x) == skeleton(y) and not (surname and is_syllabic(x) and is_syllabic(y)):
        return _VARIANT
    if surname in _KOREAN and korean_skeleton(x) == korean_skeleton(y):
        return _CLASH if _are_pinyin(x, y) else _VARIANT
    if x[0] != y[0]:
        return _CLASH
    if not surname and len(x) > 5 and _by_ear(x) == _by_ear(y):
        return _TYPO
    if x[-1] == y[-1] and _is_typo(x, y, surname):
        return _TYPO
    if x[1] == y[1] and (_is_short_for(x, y, surname) or _is_short_for(y, x, surname)):
        return _VARIANT
    return _CLASH


def _by_ear(token: str) -> str:
    """Elisabeth and Elizabeth sound alike, and in Spanish so do Willian and William."""
    return token[:-1].replace("z", "s") + token[-1].replace("z", "s").replace("m", "n")


def _asian_surname(a: Name, b: Name) -> str:
    if a.surname == b.surname:
        return a.surname[-1] if a.surname and a.surname[-1] in SURNAMES else ""
    return min(SURNAMES.intersection(a.surname[-1:] + b.surname[-1:]), default="")


def _are_pinyin(x: str, y: str) -> bool:
    """Yang, Han and Song are Chinese too, and in pinyin Bing is not Ping."""
    return all(is_pinyin(token) or is_pinyin_pair(token) for token in (x, y))


def _is_short_for(short: str, full: str, surname: str) -> bool:
    if len(short) < 3 or len(full) - len(short) < 3 or not full.startswith(short):
        return False
    if full[len(short) :] in _FEMININE or is_pinyin_pair(full):
        return False
    if surname and short not in FORMAL and (is_syllable(short) or is_pair(short)):
        return False
    is_nickname = bool(FORMAL.get(short, _NONE) - {short})
    if (
        len(short) > 3
        and not is_nickname
        and tables.bearers(short) > 20 * tables.bearers(full) + 50
    ):
        return False  # José is a name of its own, and hardly ever Josemar
    return len(short) > 3 or short[-1] not in "aeiou"


def _is_typo(x: str, y: str, surname: str) -> bool:
    if min(len(x), len(y)) < 5 or not one_typo(x, y):
        return False
    if is_pinyin_pair(x) and is_pinyin_pair(y):
        return False
    if surname and is_syllabic(x) and is_syllabic(y):
        return False
    # Long names a letter longer or shorter, such as Oliver and Olivier, get confused anyway.
    if len(x) != len(y) and min(len(x), len(y)) > 5:
        return True
    return min(tables.bearers(x), tables.bearers(y)) < _ESTABLISHED


def _regroup(x: Tokens, y: Tokens, surname: str) -> tuple[First, Tokens, Tokens] | None:
    """Line up a first name that `x` writes as one word and `y` as two."""
    if len(y) < 2 or len(x[0]) == 1:
        return None
    whole = x[0]
    head, tail = y[:2]
    if whole == head + tail:  # "Maryann" and "Mary Ann"; "Jo" and "JO" read as initials
        first = _EQUAL if len(head) > 1 and len(tail) > 1 else _INITIAL
        return first, x, (whole, *y[2:])
    if len(head) > 1 and len(tail) > 1:
        return None
    if surname or is_pinyin_pair(whole):
        for start, end in _readings(whole):
            if (head == start or len(head) == 1) and (tail == end or tail == end[0]):
                return _INITIAL, (start, end, *x[1:]), y
    if surname and len(head) == 1 == len(tail) and is_pair(whole):
        # "X. L." is not Xiaoming, unless L. is a further name.
        return _INITIAL, (*splits(whole)[0], *x[1:]) if x[1:] else (whole, "?"), y
    return None


def _readings(token: str) -> tuple[tuple[str, str], ...]:
    """The two-syllable readings of a word whose second syllable can give an initial."""
    readings = splits(token)
    if token[0] in "aeiou" and is_syllable(token[1:]):  # "I-Hsuan"
        readings += ((token[0], token[1:]),)
    if token[-1] in "aeiou" and is_syllable(token[:-1]):  # "Su-A"
        readings += ((token[:-1], token[-1]),)
    return readings


def _middle(x: Tokens, y: Tokens, surname: str) -> Middle:
    if not (x and y):
        return Middle.ONE_SIDED if x or y else Middle.ABSENT
    shorter, longer = sorted((x, y), key=len)
    unmatched = iter(longer)
    level = Middle.INITIAL
    for token in shorter:  # it must be a subsequence of the longer list
        grades = (compare_given(token, other, surname) for other in unmatched)
        grade = next(filter(None, grades), _CLASH)
        if not grade:
            return Middle.EQUAL if "".join(x) == "".join(y) else Middle.CLASH
        if grade > _INITIAL:
            level = Middle.EQUAL
    return level


def _with_suffixes(middle: Middle, a: Name, b: Name) -> Middle:
    if a.suffix and b.suffix and a.suffix != b.suffix:
        comparable = a.suffix.isdigit() == b.suffix.isdigit()
        if comparable and {a.suffix, b.suffix} != {"jr", "ii"}:
            return Middle.CLASH
    return middle
