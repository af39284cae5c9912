"""The spelling to show for an author."""

import re
from collections import Counter
from collections.abc import Iterable

from graphres.names.matching import First, compare_given
from graphres.names.parsing import Name, parse
from graphres.names.parsing.damage import LOST
from graphres.names.parsing.trimming import trim
from graphres.names.spelling import skeleton

_ACCENTED = re.compile("[\u00c0-\u024f\u0300-\u036f\u1e00-\u1eff]")
_DAMAGED = re.compile(r"[&<?*´\\{\ufffd]|\d(?<!0\d{3})\b|Ã[^A-Z ]|\bnull\b")


def fullest(names: Iterable[str]) -> str:
    """The best of one person's spellings, trimmed to the name: undamaged, usual, then full.

    Proper case and accents decide between equals. The order of `names` does not matter, and with
    no names it is "".

    >>> fullest(["Vellmer, J.", "Vellmer, J.", "VELLMER, JORN", "Vellmer, Jorn", "Vellmer, Jörn"])
    'Vellmer, Jörn'
    """
    names = list(names)
    trimmed = set(map(trim, set(names)))
    if len(trimmed) < 2:
        return trimmed.pop() if names else ""
    parsed = {text: parse(text) for text in trimmed}
    plain = [_plain_rank(text, name) for text, name in parsed.items()]
    best = max(plain)
    if plain.count(best) == 1:  # as for a first name beside its initial
        return list(parsed)[plain.index(best)]
    counts = Counter(map(trim, names))
    firsts = {name.forenames[0] for name in parsed.values() if name.forenames}
    readings: Counter[tuple[str, ...]] = Counter()
    for text, name in parsed.items():
        readings[_reading(name)] += counts[text]
    full = (name for text, name in parsed.items() if all(_plain_rank(text, name)))
    usual = max((readings[_reading(name)] for name in full), default=0)

    surnames: Counter[str] = Counter()
    for text, name in parsed.items():
        # A comma shows which word the surname is, where the parser can only guess.
        surnames.update(dict.fromkeys(map(skeleton, name.surname), counts[text] + ("," in text)))

    def rank(text: str) -> tuple[int | str, ...]:
        name = parsed[text]
        tokens = name.forenames + name.surname
        first = name.forenames[0] if name.forenames else ""
        borne = max((surnames[skeleton(token)] for token in name.surname), default=0)
        return (
            *_plain_rank(text, name),
            3 * borne > max(surnames.values(), default=0),  # not turned round, nor a rare typo
            3 * readings[_reading(name)] > usual,  # not a stray form, however long
            len({token for token in tokens if len(token) > 1}),
            len(first) > 1 and not any(_is_short_for(first, other) for other in firsts),
            not _DAMAGED.search(text),
            len(tokens),
            readings[_reading(name)],
            not (name.family.isupper() or text.islower()),
            bool(_ACCENTED.search(text)),
            counts[text],
            "," in text,
            len(text),
            text,
        )

    return max(counts, key=rank)


def _plain_rank(text: str, name: Name) -> tuple[bool, bool, bool]:
    """Whether it is undamaged, is not one name doubled, and has a first name."""
    first = name.forenames[0] if name.forenames else ""
    return LOST not in text, len(first) < 5 or (first,) != name.surname, len(first) > 1


def _reading(name: Name) -> tuple[str, ...]:
    return tuple(map(skeleton, name.forenames + name.surname))


def _is_short_for(short: str, full: str) -> bool:
    shorter = len(skeleton(short)) + 1 < len(skeleton(full))
    return shorter and compare_given(short, full) is First.VARIANT
