"""Names of different blocks that may be one person's."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from graphres.names import customs, tables
from graphres.names.folding import fold
from graphres.names.letters import other_spellings, reconcile
from graphres.names.matching import First, Middle, agreement, compare_given, compatible
from graphres.names.parsing import Name, block
from graphres.names.parsing.damage import LOST
from graphres.names.spelling import FORMAL, ROMANISED, korean_skeleton, one_typo, skeleton
from graphres.names.syllables import SURNAMES, is_syllable

_SLAVIC = re.compile(r"..(?:[oe]va?|in|ski|skaia|enko|uk)$").search
_FEMININE = re.compile(r"(?:(?<=[oe]v)a|(?<=sk)(?:aia|a))$")
_GIVEN = {First.TYPO: 0.6, First.INITIAL: 0.88, First.VARIANT: 0.75, First.EQUAL: 1.0}
_ESTABLISHED = 2e-5  # the share of researchers that makes a surname no slip for another


class _Words(NamedTuple):
    """A name's folded words, without initials."""

    given: Sequence[str]
    family: Sequence[str]

    def in_order(self) -> list[str]:
        return [*self.given, *self.family]


class _Forms(NamedTuple):
    """What two surnames are compared by."""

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
    keys = _keys(name)
    keys.update(customs.keys(name))
    for other in other_spellings(name):
        keys.add(f"{skeleton(other.surname[-1])}/{''.join(other.forenames)[:1]}")
    guessed = set(customs.turned_keys(name))
    given = name.forenames
    if len(given) > 1 and len(given[0]) == 1 and len(given[-1]) > 2:
        guessed.add(f"{skeleton(given[-1])}/{given[0]}")  # "N. Irazu Beltrán" may be "N. Irazu"
    guessed -= keys
    return keys, guessed


def _keys(name: Name) -> set[str]:
    """Keys of four kinds: "surname/initial", "word+word", "=letters" and "surname*given"."""
    last = name.surname[-1]
    surnames = name.surname
    if len(surnames) > 1 or not name.family.isalpha():
        surnames = (*surnames, *_joined(name))
    if not name.forenames:
        return {_anagram(name), *(f"{skeleton(surname)}/" for surname in surnames)}

    keys = set()
    for initial in _initials(name):
        for surname in surnames:
            keys.add(f"{skeleton(surname)}/{initial}")
    for token in (*name.forenames[:2], name.nickname):
        if len(token) > 1:
            keys.add(_pair(token, last))
            for formal in FORMAL.get(token, ()):
                keys.add(_pair(formal, last))
    first = name.forenames[0]
    if len(first) > 1:
        keys.add(_anagram(name))
        for middle in name.forenames[1:][-2:]:
            if len(middle) > 2:
                keys.add(_pair(first, middle))
        if last in ROMANISED:
            keys.add(f"{ROMANISED[last]}*{korean_skeleton(first)}")
    return keys


def alike(a: Name, b: Name) -> bool:
    """Whether two names could be one person's, so that a run would compare them."""
    if a == b:
        return True
    return compatible(a, b) if block(a) == block(b) else similarity(a, b) > 0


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
    """How well the two pass for one name that was respelt, reordered or mistyped."""
    x = _forms(a)
    y = _forms(b)
    if x.reach.isdisjoint(y.reach):
        if min(len(a.surname), len(b.surname)) > 1 and not one_typo(a.surname[0], b.surname[0]):
            return 0.0  # a slip in the second surname does not make the first ones alike
        slip = _typo_similarity(x.last, y.last)
        return round(slip * _given(a, b), 2) if slip else 0.0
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
    given = name.forenames
    first = given[0]
    initials = {first[0]}
    for formal in FORMAL.get(first, ()):
        initials.add(formal[0])
    if len(first) == 1 and len(given) > 1 and len(given[1]) > 1:
        initials.add(given[1][0])  # "J. Robert" goes by Robert
    if first[0] in "ij" and _is_slavic(name):
        initials.add("y")
    return initials


def _pair(a: str, b: str) -> str:
    """A key of two words, whichever comes first."""
    a = skeleton(a)
    b = skeleton(b)
    return f"{a}+{b}" if a < b else f"{b}+{a}"


def _words(name: Name) -> _Words:
    """Full given and family words, with the particles that reordering may make names: Van, Le."""
    return _Words(_full_words(name.given, name.forenames), _full_words(name.family, name.surname))


def _full_words(written: str, tokens: Sequence[str]) -> Sequence[str]:
    words = tokens if written.isalpha() else fold(written).split()
    if len(words) == 1 and len(words[0]) > 1:
        return words
    return [word for word in words if len(word) > 1]


def _anagram(name: Name) -> str:
    """A key that no reordering, joining or splitting of a name's words changes."""
    given = _full_words(name.given, name.forenames)
    family = _full_words(name.family, name.surname)
    return "=" + "".join(sorted("".join(given) + "".join(family)))


def _is_slavic(name: Name) -> bool:
    last = name.surname[-1]
    return last not in SURNAMES and bool(_SLAVIC(skeleton(last)))


def _reordered(a: Name, b: Name) -> float:
    """The same words in another order, or cut at other places."""
    if a.surname == b.surname and a.forenames[:1] == b.forenames[:1]:
        return 0.0
    if any(name.forenames and len(name.forenames[0]) == 1 for name in (a, b)):
        return 0.0
    my_initials = {token for token in a.forenames if len(token) == 1}
    their_initials = {token for token in b.forenames if len(token) == 1}
    if my_initials and their_initials and my_initials.isdisjoint(their_initials):
        return 0.0
    x = _words(a)
    y = _words(b)
    same = sorted(map(skeleton, x.in_order())) == sorted(map(skeleton, y.in_order()))
    if not (x.family and y.family and (same or _regroups(x, y) or _regroups(y, x))):
        return 0.0
    if a.surname == b.surname:  # only the given names changed places
        return 0.7 if sorted(x.given) == sorted(y.given) else 0.0
    if SURNAMES.issuperset(a.surname + b.surname) and len(x.given) == len(y.given):
        return 0.6  # Yang Li and Li Yang are both everyday names
    return 0.92


def _regroups(x: _Words, y: _Words) -> bool:
    """Whether the words of `x`, turned round and joined, give the two parts of `y`."""
    words = x.in_order()
    given = "".join(y.given)
    family = "".join(y.family)
    if sum(map(len, words)) != len(given) + len(family):
        return False
    turns = (words[i:] + words[:i] for i in range(len(words)))
    return any(
        "".join(turn[:cut]) == given and "".join(turn[cut:]) == family
        for turn in turns
        for cut in range(len(turn))
    )


def _in_order(a: Name, b: Name, x: _Forms, y: _Forms) -> float:
    """How alike the surnames are, times how alike the given names are."""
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
    mine = x.parts | x.inner
    theirs = y.parts | y.inner
    if x.parts <= theirs or y.parts <= mine:  # one has a further surname
        shared = mine & theirs
        a = _without(a, shared)
        b = _without(b, shared)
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
    """How well the given names pass for one person's."""
    x = a.forenames
    y = b.forenames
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
    given = a.forenames
    called = b.forenames[0]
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
