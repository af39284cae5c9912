"""A written name as its parts."""

import re
from functools import lru_cache
from typing import NamedTuple

from graphres.names.parsing import cjk, order
from graphres.names.parsing.cleaning import clean
from graphres.names.parsing.order import ASIAN, CONNECTORS, DIGRAPHS, PARTICLES, is_initials, key
from graphres.names.parsing.trimming import TRIGGERS, split_at_commas
from graphres.names.syllables import SURNAMES, is_pinyin, is_pinyin_pair, is_syllable
from graphres.names.wordlists import pairs


class Name(NamedTuple):
    """`family` and `given` are as written; the other parts are folded."""

    family: str
    given: str
    suffix: str  # "jr", "iii", or DBLP's "0002"; two that differ tell two people apart
    surname: tuple[str, ...]  # without particles; empty only if the text has no letters
    forenames: tuple[str, ...]  # one letter is an initial; "Xiao-Ming" is ("xiaoming",)
    nickname: str = ""  # as in "Yurong (Grace) Tan"

    @property
    def folded(self) -> tuple[str, tuple[str, ...], tuple[str, ...], str]:
        """The folded parts, which spellings share that differ only in case, accents or layout.

        >>> parse("Jörn Vellmer").folded == parse("VELLMER, JORN").folded
        True
        """
        return self.suffix, self.surname, self.forenames, self.nickname


_SUFFIXES = {"jr": "jr", "jnr": "jr", "junior": "jr", "sr": "sr", "snr": "sr"} | {
    numeral: numeral for numeral in ("ii", "iii", "iv")
}
_ABBREVIATIONS = pairs("abbreviations")
_SPECIAL = TRIGGERS | {"etal"} | _SUFFIXES.keys() | _ABBREVIATIONS.keys() | order.LEADING
_SPECIAL_LAST = _SPECIAL - order.LEADING
_SIMPLE = re.compile(r"(?=.?.?.?[aeiouyAEIOUY])([A-Z][a-z]+) (?=.{0,3}[aeiouy])([A-Z][a-z]+)")
_WORD = r"(?=[A-Za-z]{0,3}[aeiouy])[A-Z][a-z]+"
_SIMPLE_INVERTED = re.compile(rf"(?P<family>{_WORD}), (?P<given>(?:{_WORD}|[A-Z]\.)(?: [A-Z]\.)?)")
_SIMPLE_WITH_INITIAL = re.compile(rf"(?P<given>{_WORD} [A-Z]\.) (?P<family>{_WORD})")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_VOWEL = re.compile("[aeiouy]").search


@lru_cache(maxsize=1 << 18)
def parse(text: str) -> Name:
    """Read a person's name in any common style.

    >>> parse("Akkerhof, J. van den")[:5]
    ('van den Akkerhof', 'J.', '', ('akkerhof',), ('j',))
    >>> parse("Ekholt RA Jr.")[:5]
    ('Ekholt', 'RA', 'jr', ('ekholt',), ('r', 'a'))
    """
    return _parse_simple(text) or _parse(text)


def _parse_simple(text: str) -> Name | None:
    """Most names are two plain words, perhaps with an initial. `_parse` gives the same, slowly."""
    simple = _SIMPLE.fullmatch(text)
    if simple:
        first, last = text.lower().split()
        if first in _SPECIAL or last in _SPECIAL_LAST or not _VOWEL(first):
            return None
        return Name(simple[2], simple[1], "", (last,), (first,))
    simple = _SIMPLE_INVERTED.fullmatch(text) or _SIMPLE_WITH_INITIAL.fullmatch(text)
    if not simple:
        return None
    last = simple["family"].lower()
    forenames = tuple(simple["given"].lower().replace(".", " ").split())
    if forenames[0] in _SPECIAL or last in _SPECIAL_LAST:
        return None
    if len(forenames) > 1 and last in SURNAMES:
        return None
    return Name(simple["family"], simple["given"], "", (last,), forenames)


def block(name: Name) -> str:
    """The last surname token and the first initial, which most spellings of a name share.

    >>> block(parse("Irazu-Beltran, Noel Y.")), block(parse("Kovari"))
    ('beltran n', 'kovari')
    """
    last = name.surname[-1] if name.surname else ""
    return f"{last} {name.forenames[0][0]}" if name.forenames else last


def _parse(text: str) -> Name:
    text, aside, number = clean(text)
    if not text.isascii():
        text = cjk.without_gloss(text)
        characters = cjk.divide(text)
        if characters:
            return _from_characters(*characters, number)
    parts = split_at_commas(text)
    if not parts:
        return Name("", "", number, (), ())
    parts, suffix = _take_suffix(parts)
    letters = "".join(map("".join, parts))
    cased = not (letters.isupper() or letters.islower())
    if len(parts) == 1:
        family, given = order.divide(parts[0], cased)
    else:
        given = [word for part in parts[1:] for word in part]
        family, given = order.redivide(parts[0], given, cased)
    surname = _surname(family)
    nickname = key(aside) if aside.isalpha() and aside.isascii() else ""
    return Name(
        " ".join(family),
        " ".join(given),
        number or suffix,
        surname,
        _forenames(given, surname[-1], cased),
        "" if nickname in TRIGGERS or len(nickname) < 2 else nickname,
    )


def _from_characters(family: str, given: str, number: str) -> Name:
    readings = (cjk.read_surname(family), key(given).replace(" ", ""))
    tokens = tuple(filter(None, readings))  # a few characters have no reading
    return Name(family, given, number, tokens[:1], tokens[1:])


def _take_suffix(parts: list[list[str]]) -> tuple[list[list[str]], str]:
    """The parts without a "Jr." or its like, and that suffix."""
    for place, part in enumerate(parts):
        word = part[-1]
        suffix = _SUFFIXES.get(key(word))
        if not suffix or (place == 0 and len(part) == 1):
            continue
        rest = list(filter(None, [*parts[:place], part[:-1], *parts[place + 1 :]]))
        others = [other for part in rest for other in part if key(other) not in PARTICLES]
        if word in ("Jr", "Jr.", "jr.", "Sr."):
            return rest, suffix
        # "Ma JR" and "Irazu Beltran, IV" end in initials; "Ana C. Junior" and "Naoki Ii" in names.
        only_given = place == 1 and len(parts) == 2 and len(part) == 1
        if only_given and not (len(others) > 1 and word == "III"):
            continue
        if len(others) > 1 and not (len(word) > 4 and len(parts) == 1 and len(key(part[-2])) == 1):
            return rest, suffix
    return parts, ""


def _surname(family: list[str]) -> tuple[str, ...]:
    """The folded words of a family name, without particles, and with "Mc" joined to its name."""
    tokens = [_ABBREVIATIONS.get(token, token) for word in family for token in key(word).split()]
    if len(tokens) > 1 and family[-1][1:] == "." and len(tokens[-2]) > 3:
        tokens.pop()  # "Olmedo G., Rocío" cuts the second surname short
    if len(tokens) == 1:
        return (tokens[0],)
    joined = "".join(tokens)
    if joined in SURNAMES:  # Ou-Yang
        return (joined,)
    kept = []
    prefix = ""
    for token in tokens[:-1]:
        if token in ("mc", "mac", "o") or (token == "d" and "d." not in family):
            prefix = token
        elif token not in PARTICLES and len(token) > 1:
            kept.append(prefix + token)
            prefix = ""
    return (*kept, prefix + tokens[-1])


def _forenames(given: list[str], surname: str, cased: bool) -> tuple[str, ...]:
    tokens: list[str] = []
    asian = surname in ASIAN
    for place, word in enumerate(given):
        token = key(word)
        if place and (order.is_particle(word, asian, cased) or (cased and word in CONNECTORS)):
            continue
        if token == "md" and (word.istitle() or (len(given) > 1 and len(given[-1]) > 3)):
            tokens.append(token)  # Muhammad
        elif token in _ABBREVIATIONS and word.istitle():
            tokens.append(_ABBREVIATIONS[token])
        elif word in ("Ma.", "Ma") and not asian and _is_maria(given, place):
            tokens.append("maria")
        elif len(token) < 8 and is_initials(word, cased) and not _is_word(word, surname, cased):
            tokens += _initials(word)
        else:
            tokens += _pieces(word, surname)
    if len(tokens) > 1 and surname in SURNAMES:
        return _join_syllables(tokens)
    return _join_bound(tokens) if len(tokens) > 1 else tuple(tokens)


def _is_maria(given: list[str], place: int) -> bool:
    """Beside another given name, "Ma." is María, and so is "Ma" unless that name is Chinese."""
    others = [key(word) for word in given[:place] + given[place + 1 :] if len(key(word)) > 2]
    return bool(others) and (given[place] == "Ma." or not all(map(is_pinyin, others)))


def _join_bound(tokens: list[str]) -> tuple[str, ...]:
    """Abdul Rahman and Nour Eddine are one name each."""
    joined = tokens[:1]
    for token in tokens[1:]:
        if len(token) > 1 and joined[-1] in order.BOUND_TO_NEXT:
            joined[-1] += token
        elif token in order.BOUND_TO_LAST and len(joined[-1]) > 1:
            if joined[-1] in PARTICLES and len(joined) > 1:
                joined.pop()
            joined[-1] += "eddin"
        else:
            joined.append(token)
    return tuple(joined)


def _is_word(word: str, surname: str, cased: bool) -> bool:
    """Whether short capitals are a syllable, as in "LI, NA", and not initials."""
    token = key(word)
    return surname in SURNAMES and is_pinyin(token) and (not cased or len(token) > 2)


def _initials(word: str) -> list[str]:
    if not word.isascii():  # one letter can fold to several: Ж is "zh"
        return [token[0] for token in map(key, word) if token]
    token = key(word)
    if token == "wm" and word.istitle():
        return ["w"]
    if token in DIGRAPHS and (word.istitle() or (word.islower() and word.endswith("."))):
        return [token[0]]
    return list(token.replace(" ", ""))


def _pieces(word: str, surname: str) -> list[str]:
    """The given names in one written word: two in "Jean-Luc", but one in "Xiao-Ming"."""
    if word[1:].islower() and word.isalpha():
        return key(word).split()
    pieces = key(_CAMEL.sub(" ", word)).split()
    if len(pieces) < 2:
        return pieces
    if surname in SURNAMES and len(pieces) == 2 and "." not in word:
        # Hyphenated, even one vowel is a syllable: "I-Hsuan", "Su-A".
        if all(piece in "aeiou" or is_syllable(piece) for piece in pieces):
            return ["".join(pieces)]
    elif all(map(is_pinyin, pieces)) and is_pinyin_pair("".join(pieces)):
        return ["".join(pieces)]
    return pieces


def _join_syllables(tokens: list[str]) -> tuple[str, ...]:
    for i in range(len(tokens) - 1):
        if is_syllable(tokens[i]) and is_syllable(tokens[i + 1]):
            return (*tokens[:i], tokens[i] + tokens[i + 1], *tokens[i + 2 :])
    return tuple(tokens)
