"""Names of different blocks that may be one person's."""

import re
from functools import lru_cache
from typing import NamedTuple

from graphres.names import customs, tables
from graphres.names.folding import fold
from graphres.names.letters import other_spellings, reconcile
from graphres.names.matching import First, Middle, agreement, compare_given, compatible
from graphres.names.parsing import Name
from graphres.names.parsing.damage import LOST
from graphres.names.spelling import FORMAL, ROMANISED, korean_skeleton, one_typo, skeleton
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


def secondary_keys(name: Name) -> tuple[str, ...]:
    """Keys that a name shares with its variants in other blocks. None looks like a block.

    >>> from graphres.names import parse
    >>> set(secondary_keys(parse("Müller, R."))) >= set(secondary_keys(parse("Mueller, R.")))
    True
    """
    return tuple(sorted(set().union(*own_and_guessed_keys(name))))


def own_and_guessed_keys(name: Name) -> tuple[set[str], set[str]]:
    """The secondary keys, with those apart that take a given name for the surname.

    Two names that both only guess at a key have nothing in common but that given name.
    """
    if not name.surname:
        return set(), set()
    keys, guessed, given = _keys(name), set(customs.turned_keys(name)), name.forenames
    keys.update(customs.keys(name))
    for other in other_spellings(name):
        keys.add(f"{skeleton(other.surname[-1])}/{''.join(other.forenames)[:1]}")
    if len(given) > 1 == len(given[0]) and len(given[-1]) > 2:
        guessed.add(f"{skeleton(given[-1])}/{given[0]}")  # "N. Irazu Beltrán" may be "N. Irazu"
    return keys, guessed - keys


def _keys(name: Name) -> set[str]:
    given, last = name.forenames, name.surname[-1]
    if len(given) == 1 == len(name.surname) and name.family.isalpha() and given[0] not in FORMAL:
        first = given[0]
        if not (name.nickname or first[0] in "ij" or last in ROMANISED):  # most names
            key = f"{skeleton(last)}/{first[0]}"
            return {key, _pair(first, last), _anagram(name)} if len(first) > 1 else {key}
    surnames = {skeleton(token) for token in (*name.surname, *_joined(name))}
    if not given:
        return {*(f"{surname}/" for surname in surnames), _anagram(name)}
    keys = {f"{surname}/{initial}" for initial in _initials(name) for surname in surnames}
    for token in (*given[:2], name.nickname):
        if len(token) > 1:
            keys.update(_pair(form, last) for form in (token, *FORMAL.get(token, ())))
    if len(given[0]) > 1:
        keys.add(_anagram(name))
        keys.update(_pair(given[0], token) for token in given[1:][-2:] if len(token) > 2)
        if last in ROMANISED:
            keys.add(f"{ROMANISED[last]}*{korean_skeleton(given[0])}")
    return keys


def similarity(a: Name, b: Name) -> float:
    """How well two names of different blocks pass for one person's, from 0 (not at all) to 1.

    The numbers rank kinds of variation. They are not probabilities.

    >>> from graphres.names import parse
    >>> similarity(parse("Luu, Khanh Binh"), parse("Binh, Luu Khanh"))
    0.92
    >>> similarity(parse("Wei Wang"), parse("Wei Yang"))
    0.0
    """
    if not (a.surname and b.surname):
        return 0.0
    mine = customs.generation(a)
    if mine and customs.generation(b) not in (mine, "") and not (a.suffix and b.suffix):
        return 0.0
    a, b = reconcile(a, b)
    return max(_as_spellings(a, b), customs.similarity(a, b))


def _as_spellings(a: Name, b: Name) -> float:
    x, y = _forms(a), _forms(b)
    if x.reach.isdisjoint(y.reach):
        if min(len(a.surname), len(b.surname)) > 1 and not one_typo(a.surname[0], b.surname[0]):
            return 0.0  # a slip in the second surname does not make the first ones alike
        return round(slip * _given(a, b), 2) if (slip := _typo_similarity(x.last, y.last)) else 0.0
    may_clash = len(a.surname) + len(b.surname) > 2 or (a.suffix and b.suffix)
    if may_clash and not compatible(a._replace(forenames=()), b._replace(forenames=())):
        return 0.0
    return round(max(_reordered(a, b), _in_order(a, b, x, y)), 2)


@lru_cache(maxsize=1 << 14)
def _forms(name: Name) -> _Forms:
    last = name.surname[-1] if name.surname else ""
    whole = frozenset(map(skeleton, _joined(name)))
    parts = frozenset(map(skeleton, name.surname))
    inner = frozenset(skeleton(token) for token in name.forenames[1:] if len(token) > 2)
    swapped = {_anagram(name), ROMANISED.get(last, last)}
    if name.forenames and len(name.forenames[0]) > 1:
        swapped.add(_pair(name.forenames[0], last))
    return _Forms(whole, parts, inner, whole | parts | inner | swapped, last)


def _joined(name: Name) -> tuple[str, ...]:
    """The surname as one word, without and with its particles."""
    if name.family.replace(LOST, "").isalpha():
        return ("".join(name.surname),)
    return "".join(name.surname), fold(name.family).replace(" ", "")


def _initials(name: Name) -> set[str]:
    """The initials that a name's bearer may be listed under."""
    first, *middle = name.forenames
    initials = {first[0], *(formal[0] for formal in FORMAL.get(first, ()))}
    if middle and len(first) == 1 < len(middle[0]):
        initials.add(middle[0][0])
    if first[0] in "ij" and _is_slavic(name):
        initials.add("y")
    return initials


def _pair(a: str, b: str) -> str:
    a, b = skeleton(a), skeleton(b)
    return f"{a}+{b}" if a < b else f"{b}+{a}"


def _words(name: Name) -> tuple[list[str], list[str]]:
    """Full given and family words, with the particles that reordering may make names: Van, Le."""
    given = name.forenames if name.given.isalpha() else fold(name.given).split()
    family = name.surname if name.family.isalpha() else fold(name.family).split()
    return [word for word in given if len(word) > 1], [word for word in family if len(word) > 1]


def _anagram(name: Name) -> str:
    """A key that no reordering, joining or splitting of a name's words changes."""
    given, family = _words(name)
    return "=" + "".join(sorted("".join(given + family)))


def _is_slavic(name: Name) -> bool:
    last = name.surname[-1]
    return last not in SURNAMES and bool(_SLAVIC(skeleton(last)))


def _reordered(a: Name, b: Name) -> float:
    """The same words in another order, or cut at other places."""
    if a.surname == b.surname and a.forenames[:1] == b.forenames[:1]:
        return 0.0
    if any(name.forenames and len(name.forenames[0]) == 1 for name in (a, b)):
        return 0.0
    mine, theirs = ({token for token in name.forenames if len(token) == 1} for name in (a, b))
    if mine and theirs and mine.isdisjoint(theirs):
        return 0.0
    x, y = _words(a), _words(b)
    same = sorted(map(skeleton, x[0] + x[1])) == sorted(map(skeleton, y[0] + y[1]))
    if not (x[1] and y[1] and (same or _regroups(x, y) or _regroups(y, x))):
        return 0.0
    if a.surname == b.surname:  # only the given names changed places
        return 0.7 if sorted(x[0]) == sorted(y[0]) else 0.0
    # Yang Li and Li Yang are both everyday names.
    return 0.6 if SURNAMES.issuperset(a.surname + b.surname) and len(x[0]) == len(y[0]) else 0.92


def _regroups(x: tuple[list[str], list[str]], y: tuple[list[str], list[str]]) -> bool:
    """Whether the words of `x`, turned round and joined, give the two parts of `y`."""
    words, given, family = x[0] + x[1], "".join(y[0]), "".join(y[1])
    turns = (words[i:] + words[:i] for i in range(len(words)))
    return any(
        "".join(turn[:cut]) == given and "".join(turn[cut:]) == family
        for turn in turns
        for cut in range(len(turn))
    )


def _in_order(a: Name, b: Name, x: _Forms, y: _Forms) -> float:
    if not x.last or not y.last:
        return 0.0
    if x.last == y.last:
        return _given(a, b)
    if not x.whole.isdisjoint(y.whole):
        return 0.96 * _given(a, b)
    if skeleton(x.last) == skeleton(y.last):  # as if they were equal, so first surnames can clash
        respelt = b._replace(surname=(*b.surname[:-1], x.last))
        return 0.96 * _given(a, respelt)
    if ROMANISED.get(x.last, x.last) == ROMANISED.get(y.last, y.last):
        full = agreement(a, b).first > First.INITIAL
        return (0.9 if ROMANISED[x.last] == "lv" else 0.7) * _given(a, b) if full else 0.0
    mine, theirs = x.parts | x.inner, y.parts | y.inner
    if x.parts <= theirs or y.parts <= mine:  # one has a further surname
        shared = mine & theirs
        a, b = _without(a, shared), _without(b, shared)
        if not x.parts.isdisjoint(y.parts):
            return 0.78 * _given(a, b)
        # That a middle name is a surname is a guess, and bears no second one.
        if not compatible(a, b):
            return 0.0
        return (0.7 if len(a.forenames) == len(b.forenames) else 0.55) * _given(a, b)
    return _typo_similarity(x.last, y.last) * _given(a, b)


def _without(name: Name, surnames: frozenset[str]) -> Name:
    """The name less those middle names that proved to be surnames, and all that follow them."""
    for place, token in enumerate(name.forenames):
        if place and skeleton(token) in surnames:
            return name._replace(forenames=name.forenames[:place])
    return name


def _typo_similarity(x: str, y: str) -> float:
    if len(x) < 5 or len(y) < 5 or not one_typo(x, y):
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
    if len(called) > 1 and a.nickname and compare_given(a.nickname, called) > First.INITIAL:
        return 0.85
    if len(given) > 1 and len(given[1]) > 1 and len(b.forenames) < len(given):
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
