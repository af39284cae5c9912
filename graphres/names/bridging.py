"""Names of different blocks that may be one person's."""

import re
from functools import lru_cache
from typing import NamedTuple

from graphres.names import tables
from graphres.names.folding import fold
from graphres.names.matching import First, Middle, agreement, compatible, likeness
from graphres.names.parsing import Name
from graphres.names.spelling import FORMAL, ROMANISED, korean_skeleton, one_slip, skeleton
from graphres.names.syllables import SURNAMES, is_syllable

_SLAVIC = re.compile(r"..(?:[oe]va?|in|ski|skaia|enko|uk)$").search
_FEMININE = re.compile(r"(?:(?<=[oe]v)a|(?<=sk)(?:aia|a))$")
_GIVEN = {First.TYPO: 0.6, First.INITIAL: 0.88, First.VARIANT: 0.75, First.EQUAL: 1.0}
_ESTABLISHED = 2e-5  # the share of researchers that makes a surname no slip for another


class _Forms(NamedTuple):
    whole: frozenset[str]  # skeletons of the surname as one word, with and without particles
    parts: frozenset[str]  # and of each of its words
    inner: frozenset[str]  # of middle names, which may be the first half of a surname
    reach: frozenset[str]  # two names that share none of these differ by a slip at best
    last: str


def bridges(name: Name) -> tuple[str, ...]:
    """Keys that a name shares with its variants in other blocks. None looks like a block.

    >>> from graphres.names import parse
    >>> bridges(parse("Müller, R.")) == bridges(parse("Mueller, R."))
    True
    """
    if not name.surname:
        return ()
    forms, given = _forms(name), name.forenames
    keys = {f"={_letters(name)}"} if not given or len(given[0]) > 1 else set()
    if not given:
        return tuple(sorted(keys | {f"{surname}/" for surname in forms.whole}))
    initials = {given[0][0]} | {formal[0] for formal in FORMAL.get(given[0], ())}
    if len(given) > 1 and len(given[0]) == 1 < len(given[1]):
        initials.add(given[1][0])
    if given[0][0] in "ijy" and _is_slavic(name):
        initials.add("y")
    keys.update(
        f"{surname}/{initial}" for surname in forms.whole | forms.parts for initial in initials
    )
    if len(given[-1]) > 2 and len(given) > 1 and len(given[0]) > 1:
        keys.add(_pair(skeleton(given[0]), skeleton(given[-1])))
    called = [token for token in (*given[:3], name.nickname) if len(token) > 1]
    for token in called:
        for form in {token, *FORMAL.get(token, ())}:
            keys.add(_pair(skeleton(form), skeleton(forms.last)))
    if len(given[0]) > 1 and forms.last in ROMANISED:
        keys.add(_pair(korean_skeleton(given[0]), ROMANISED[forms.last] + "*"))
    return tuple(sorted(keys))


def kinship(a: Name, b: Name) -> float:
    """How well two names of different blocks pass for one person's, from 0 (not at all) to 1.

    The numbers rank kinds of variation. They are not probabilities.

    >>> from graphres.names import parse
    >>> kinship(parse("Luu, Khanh Binh"), parse("Binh, Luu Khanh"))
    0.92
    >>> kinship(parse("Wei Wang"), parse("Wei Yang"))
    0.0
    """
    x, y = _forms(a), _forms(b)
    if x.reach.isdisjoint(y.reach):
        return round(slip * _given(a, b), 2) if (slip := _slip(x.last, y.last)) else 0.0
    if not compatible(a._replace(forenames=()), b._replace(forenames=())):
        return 0.0
    return round(max(_reordered(a, b), _in_order(a, b, x, y)), 2)


@lru_cache(maxsize=1 << 17)
def _forms(name: Name) -> _Forms:
    last = name.surname[-1] if name.surname else ""
    joined = {"".join(name.surname)}
    if name.family.isascii() or len(name.family) > 2:  # a Han or Hangul surname has its reading
        joined.add(fold(name.family).replace(" ", ""))
    whole = frozenset(map(skeleton, joined))
    parts = frozenset(map(skeleton, name.surname))
    inner = frozenset(skeleton(token) for token in name.forenames[1:] if len(token) > 2)
    swapped = {f"={_letters(name)}", ROMANISED.get(last, last)}
    if name.forenames and len(name.forenames[0]) > 1:
        swapped.add(_pair(skeleton(name.forenames[0]), skeleton(last)))
    return _Forms(whole, parts, inner, whole | parts | inner | swapped, last)


def _pair(a: str, b: str) -> str:
    return f"{a}+{b}" if a < b else f"{b}+{a}"


def _words(name: Name) -> list[str]:
    """Full words only, with the particles that reordering may turn into names: Van, Le."""
    written = fold(name.family).split() if " " in name.family else name.surname
    return [token for token in (*name.forenames, *written) if len(token) > 1]


def _letters(name: Name) -> str:
    return "".join(sorted("".join(_words(name))))


def _is_slavic(name: Name) -> bool:
    last = name.surname[-1]
    return last not in SURNAMES and bool(_SLAVIC(skeleton(last)))


def _reordered(a: Name, b: Name) -> float:
    """The same words in another order, or cut at other places."""
    if a.surname == b.surname and a.forenames[:1] == b.forenames[:1]:
        return 0.0
    if any(name.forenames and len(name.forenames[0]) == 1 for name in (a, b)):
        return 0.0
    x, y = _words(a), _words(b)
    if len(x) + len(y) < 3:
        return 0.0
    mine, theirs = ({token for token in name.forenames if len(token) == 1} for name in (a, b))
    if mine and theirs and mine.isdisjoint(theirs):
        return 0.0
    if sorted(map(skeleton, x)) != sorted(map(skeleton, y)) and _turns(x).isdisjoint(_turns(y)):
        return 0.0
    # Yang Li and Li Yang are both everyday names.
    return 0.6 if {a.surname[-1], b.surname[-1]} <= SURNAMES and len(x) == len(y) == 2 else 0.92


def _turns(tokens: list[str]) -> set[str]:
    return {"".join(tokens[i:] + tokens[:i]) for i in range(len(tokens))}


def _in_order(a: Name, b: Name, x: _Forms, y: _Forms) -> float:
    if not x.last or not y.last:
        return 0.0
    if x.last == y.last:
        return _given(a, b)
    if not x.whole.isdisjoint(y.whole) or skeleton(x.last) == skeleton(y.last):
        return 0.96 * _given(a, b)
    if ROMANISED.get(x.last, x.last) == ROMANISED.get(y.last, y.last):
        full = agreement(a, b).first > First.INITIAL
        return (0.9 if ROMANISED[x.last] == "lv" else 0.7) * _given(a, b) if full else 0.0
    mine, theirs = x.parts | x.inner, y.parts | y.inner
    if x.parts <= theirs or y.parts <= mine:  # one has a further surname
        shared = mine & theirs
        factor = 0.7 if x.parts.isdisjoint(y.parts) else 0.78
        return factor * _given(_without(a, shared), _without(b, shared))
    return _slip(x.last, y.last) * _given(a, b)


def _without(name: Name, surnames: frozenset[str]) -> Name:
    """The name less those middle names that proved to be surnames, and all that follow them."""
    for place, token in enumerate(name.forenames):
        if place and skeleton(token) in surnames:
            return name._replace(forenames=name.forenames[:place])
    return name


def _slip(x: str, y: str) -> float:
    if len(x) < 5 or len(y) < 5 or not one_slip(x, y):
        return 0.0
    if (x in SURNAMES or y in SURNAMES) and is_syllable(x) and is_syllable(y):
        return 0.0
    if _FEMININE.sub("", x) == _FEMININE.sub("", y) or {x[-3:], y[-3:]} == {"ski", "ska"}:
        return 0.0  # Ivanov and Ivanova are likelier married than one
    shares = tables.surnames()
    return 0.25 if min(shares.get(x, 0), shares.get(y, 0)) > _ESTABLISHED else 0.56


def _given(a: Name, b: Name) -> float:
    x, y = a.forenames, b.forenames
    if not (x and y):
        return 0.3 if x or y else 0.7
    first, middle = agreement(a, b)
    if not first:
        return max(_known_as(a, b), _known_as(b, a))
    if middle is Middle.CLASH:
        return 0.0
    return 0.97 if first is First.VARIANT and _respelt(x[0], y[0]) else _GIVEN[first]


def _respelt(x: str, y: str) -> bool:
    return skeleton(x) == skeleton(y) or korean_skeleton(x) == korean_skeleton(y)


def _known_as(a: Name, b: Name) -> float:
    """How well the first name of `b` passes for another name of `a`."""
    given, called = a.forenames, b.forenames[0]
    if len(called) > 1 and a.nickname and likeness(a.nickname, called) > First.INITIAL:
        return 0.85
    if len(given) > 1 and len(given[1]) > 1:
        first, middle = agreement(a._replace(forenames=given[1:]), b)
        if middle and first > First.INITIAL:
            return 0.75 if len(given[0]) == 1 else 0.55
        if middle and first is First.INITIAL and len(given[0]) == 1:
            return 0.35
    if len(called) == 1 and compatible(a._replace(forenames=(called, *given[1:])), b):
        if {called, given[0][0]} <= set("ijy") and _is_slavic(a):
            return 0.5 if given[0][1:2] in ("", "u", "a") else 0.0
        if any(formal[0] == called for formal in FORMAL.get(given[0], ())):
            return 0.35
    return 0.0
