"""Find the same people in two author lists of one paper."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache

from graphres import names
from graphres.names.letters import reconcile
from graphres.records import Mention

_LETTERS = re.compile("[a-z]+")
_NEAR = 25  # how far from its expected place a name is looked for, in a long list


@lru_cache(maxsize=1 << 14)
def words(name: str) -> tuple[str, ...]:
    """The name's folded words, without titles, degrees and digits."""
    return tuple(_LETTERS.findall(names.fold(names.trim(name))))


# What two mentions may have in common, the surest first.
_KEYS: tuple[Callable[[Mention], Hashable], ...] = (
    lambda m: m.orcid and (m.orcid, names.block(names.parse(m.name))),
    lambda m: m.affiliations and (m.name, m.affiliations),
    lambda m: m.name,
    lambda m: tuple(sorted(words(m.name))),
)


def align(a: Sequence[Mention], b: Sequence[Mention]) -> dict[int, int]:
    """Pair indexes of `a` with indexes of `b`, surest pairs first. Namesakes pair in order."""
    pairs: dict[int, int] = {}
    for key in _KEYS:
        _pair_equal(a, b, pairs, key)
    for alike in (are_compatible, resemble):
        _pair_near(a, b, pairs, alike)
    return pairs


@lru_cache(maxsize=1 << 14)
def are_compatible(a: str, b: str) -> bool:
    """Whether two written names share a surname, and nothing in them shows two people."""
    x, y = reconcile(names.parse(a), names.parse(b))
    return not set(x.surname).isdisjoint(y.surname) and names.compatible(x, y)


def resemble(a: str, b: str) -> bool:
    """Whether two names on one paper differ by a slip, or by where the family name starts."""
    from rapidfuzz.fuzz import ratio

    words_a = words(a)
    words_b = words(b)
    shared = {word for word in words_a if len(word) > 1 and word in words_b}
    if shared:
        rest_a = [word for word in words_a if word not in shared]
        rest_b = [word for word in words_b if word not in shared]
        if not (rest_a and rest_b) or any(_shortens(x, y) for x in rest_a for y in rest_b):
            return True
    if "".join(words_a) == "".join(words_b):
        return bool(words_a)
    name_a = names.parse(a)
    name_b = names.parse(b)
    surnames_alike = ratio("".join(name_a.surname), "".join(name_b.surname)) >= 85
    if surnames_alike and names.compatible(name_a, name_b):
        return True
    return ratio(" ".join(sorted(words_a)), " ".join(sorted(words_b))) >= 88


def _shortens(a: str, b: str) -> bool:
    short, long = sorted((a, b), key=len)
    return long.startswith(short)


def _pair_equal(
    a: Sequence[Mention],
    b: Sequence[Mention],
    pairs: dict[int, int],
    key: Callable[[Mention], Hashable],
) -> None:
    if len(pairs) == min(len(a), len(b)):
        return
    taken = set(pairs.values())
    free = defaultdict(list)
    for j in reversed(range(len(b))):
        value = None if j in taken else key(b[j])
        if value:
            free[value].append(j)
    for i, mention in enumerate(a):
        equals = None if i in pairs else free.get(key(mention))
        if equals:
            pairs[i] = equals.pop()


def _pair_near(
    a: Sequence[Mention],
    b: Sequence[Mention],
    pairs: dict[int, int],
    alike: Callable[[str, str], bool],
) -> None:
    taken = set(pairs.values())
    if len(pairs) == min(len(a), len(b)):
        return
    blocks = defaultdict(list)
    for j, mention in enumerate(b):
        if j not in taken:
            blocks[names.block(names.parse(mention.name))].append(j)
    shift = 0
    for i, mention in enumerate(a):
        if i not in pairs:
            at = i + shift
            near = range(max(at - _NEAR, 0), min(at + _NEAR + 1, len(b)))
            far = blocks[names.block(names.parse(mention.name))][: 4 * _NEAR]
            free = sorted({*near, *far} - taken, key=lambda j: (abs(j - at), j))
            partner = next((j for j in free if alike(mention.name, b[j].name)), None)
            if partner is None:
                continue
            pairs[i] = partner
            taken.add(partner)
        shift = pairs[i] - i
