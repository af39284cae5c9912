"""Taking away what is written beside a name: titles, degrees, roles, dates, marks and notes."""

import re
from functools import lru_cache

from graphres.names import tables
from graphres.names.origins import ORIGINS, classify
from graphres.names.parsing.damage import LOST, mend
from graphres.names.parsing.groups import has_group_word
from graphres.names.parsing.order import PARTICLES, is_forename, key
from graphres.names.wordlists import phrases, words

LONGEST = 300  # characters that are read; no person's name is longer

Parts = list[list[str]]  # the words between a name's commas

_TITLES = words("titles")
_DOTTED_TITLES = words("dotted titles")
_ADDRESSES = words("titles before two names")
_FURTHER_TITLES = words("titles after a title")
_DEGREES = words("degrees")
_LIKELY = words("likely degrees")
_POSSIBLE = words("possible degrees")
_SOCIETIES = words("memberships")
_GRADES = words("grades of membership")
_ROLES = words("roles")
_SHORT_ROLES = words("short roles")
_PADDING = words("padding")
_BEHALF = phrases("on behalf of")
_OTHERS = "|".join(sorted(map(re.escape, phrases("and others")), key=len, reverse=True))
TRIGGERS = frozenset[str]().union(
    *(_TITLES, _DOTTED_TITLES, _ADDRESSES, _DEGREES, _LIKELY, _POSSIBLE, _SOCIETIES, _GRADES),
    *(_ROLES, _SHORT_ROLES, _PADDING, ["null"]),
)
"""A plain name without any of these words has nothing to trim."""

_LETTERS = re.compile(r"[A-Za-zà-öø-ÿ .,'-]*").fullmatch
_CAPITALISED = re.compile(
    r"(?:[A-Z][a-z]+,? )(?:[A-Z]\. |[A-Z][a-z]+ )*[A-Z](?:[a-z]+|\.)"
).fullmatch
_ASCII_WORDS = re.compile("[a-z]+").findall
_DOTTED_NOTE = re.compile(r" \w+\.\w|Ph\.|\. Sc|[ ,][a-h]$").search
_SPELLED_DEGREE = re.compile(r"\b(?:Ph\. D\b|[BMD]\. (?:Sc|Phil|Eng)\b|(?<=, )M\. D\.(?=,))")
_PHRASES = {max(key(phrase).split(), key=len) for phrase in _BEHALF | phrases("and others")}
_TELLING = TRIGGERS | {word for word in _PHRASES if len(word) > 1}
_NOTE_WORDS = _TELLING | {"etal", "orcid"}
_LATIN_WORD = rf"[A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ{LOST}-]{{2,}}"
_ONLY_WORDS = re.compile(rf"{_LATIN_WORD}(?:,? {_LATIN_WORD})*").fullmatch
_KEYS = re.compile(r"::.*|\$\$?[0-9a-zA-Z].*|[^\s@]+@[^\s@]+\.\w+|https?://\S+|(?i:orcid)\W.*")
_ASIDE = re.compile(r" ?[(\[（【]((?:[^()\[\]（）【】]|\([^()]*\))*)(?:[)\]）】]|$)")
_DATE_WORD = "|".join(words("words of life dates"))
_DATES = re.compile(rf"(?:\b(?:{_DATE_WORD})\.? ?)?-?\b(?:1\d|20)\d\d\b[?\ufffd]?(?: ?-\.*)?\.?")
_MARKS = re.compile(
    r"[*∗⁎⋆★†‡§¶‖#✉☯^+¹²³⁰-⁹ᵃ-ᶻʰ-ʸ①-⑳]+|(?<![\d-])(?!0\d{3}\b|[234](?:nd|rd|th)\b)\d[\dX-]*[a-z]?\b"
)
_ROLE_IN_CHARACTERS = re.compile(r"(?<=\w\w)[ ,]*(?:主编|主編|编著|編著)$|(?<=\w\w) [著编編译訳]$")
_MORE = re.compile(
    rf"(?:^|[ ,;]+|(?<=[\u4e00-\u9fff]{{2}})(?=等))[\[(]?(?:{_OTHERS}|(?i:et\.? ?al))\.?[\])]?,?$"
    r"|(?<=\w) ?(?:…|\.\.\.)$"  # as Google Scholar cuts a list
)
_ONLY_MORE = re.compile(
    r"[\[(]?(?:and |& )?(?:others|\.\.\.|…|et\.?,? al|al\.?, et)\.?[\])]?,?", re.I
)
_GLUED_TITLE = re.compile(r"(?<=[a-zçğ]\.)(?=[^\W\d_]{2})")


@lru_cache(maxsize=1 << 17)
def trim(text: str) -> str:
    """A person's name alone, undamaged, and otherwise as it was written.

    >>> trim("Priv.-Doz. Dr. med. Selma Harrowgate, MD, PhD (Harnwick University)")
    'Selma Harrowgate'
    >>> trim("Pellam, Renske, 1931-2004, author."), trim("De Souza, MD")
    ('Pellam, Renske', 'De Souza, MD')
    """
    text = text[:LONGEST]
    if _is_bare(text):
        return text
    text = " ".join(mend(text).split())
    if _ONLY_WORDS(text) and _NOTE_WORDS.isdisjoint(key(text).split()):
        return text  # accents kept it from being bare, and there is nothing to take away
    bare = _ASIDE.sub(_unless_nickname, _KEYS.sub("", text))
    bare = _MARKS.sub(" ", _DATES.sub("", _before_group(without_others(bare)[0])))
    parts = _parts(_ROLE_IN_CHARACTERS.sub("", bare))
    parts = _without_padding(_without_titles(_without_tail(parts)))
    return ", ".join(map(" ".join, parts)) if parts and parts != _parts(text) else text


def without_others(text: str) -> tuple[str, bool]:
    """The text without a closing "et al." in any language, and whether it had one.

    >>> without_others("Ostrel M u.a."), without_others("al., et")
    (('Ostrel M', True), ('', True))
    """
    if len(text) < 16 and _ONLY_MORE.fullmatch(text.strip()):
        return "", True
    ending = _MORE.search(text, max(len(text) - 24, 0))
    return (text[: ending.start()], True) if ending else (text, False)


def is_appendage(text: str, name: str) -> bool:
    """Whether what follows a name and a comma only says more of it, as a degree or a date does."""
    if _is_bare(text):
        return False
    is_society = text.isupper() and key(text) in _SOCIETIES
    if " " in name and (is_society or _GRADES.issuperset(key(text).split())):
        return True
    return trim(f"{name}, {text}") == trim(name)


def split_at_commas(text: str) -> Parts:
    """The words between the commas, without those that have no letter or digit."""
    parts = []
    for part in text.split(","):
        kept = list(filter(key, part.split()))
        if kept:
            parts.append(kept)
    return parts


def _is_bare(text: str) -> bool:
    """Whether a text surely has no damage, and nothing beside the name."""
    if _CAPITALISED(text) and ". Sc" not in text:  # most names; the long way gives the same
        return _TELLING.isdisjoint(text.lower().replace(",", "").replace(".", "").split())
    if not _LETTERS(text) or "  " in text or _DOTTED_NOTE(text):
        return False
    tokens = _ASCII_WORDS(text.lower()) if text.isascii() and "'" not in text else key(text).split()
    return _TELLING.isdisjoint(tokens)


def _parts(text: str) -> Parts:
    """As `split_at_commas`, with "Dr.Ostrel" as two words and "Ph. D." as one."""
    if "." in text:
        text = _GLUED_TITLE.sub(" ", text)
        text = _SPELLED_DEGREE.sub(lambda degree: degree[0].replace(" ", ""), text)
    return split_at_commas(text.replace("，", ","))


def _token(word: str) -> str:
    return key(word).replace(" ", "")


def _unless_nickname(aside: re.Match[str]) -> str:
    """What replaces a remark in brackets: nothing, unless it is a nickname or all there is."""
    word = aside[1]
    before = aside.string[: aside.start()]
    after = aside.string[aside.end() :]
    is_name = word.isalpha() and word.istitle() and key(word) not in TRIGGERS
    if is_name and ("," in before or after[:2].strip().isalpha()) and not has_group_word(word):
        return aside[0]
    return " " if key(before + after) else aside[0]


def _before_group(text: str) -> str:
    """The person of "Karl Vossberg for the MARSH Investigators"."""
    spelled = text.split()
    for at in range(2, len(spelled) - 1):
        rest = key(" ".join(spelled[at:]))
        openings = [phrase for phrase in _BEHALF if rest.startswith(phrase)]
        is_link = any(" " in phrase or rest.startswith(f"{phrase} ") for phrase in openings)
        if is_link and (has_group_word(rest) or rest.startswith("on behalf")):
            person = " ".join(spelled[:at])
            return text if has_group_word(person) else person
    return text


def _without_tail(parts: Parts) -> Parts:
    """Drop roles, memberships, degrees and footnote letters from the end."""
    had_degree = False
    while sum(map(len, parts)) > 1:
        size = sum(map(len, parts))
        *before, (*others, word) = parts
        rest = [*before, others] if others else before
        token = _token(word)
        if token in _SOCIETIES and word.isupper() and key(rest[-1][-1]) in _GRADES:
            while sum(map(len, rest)) > 2 and key(rest[-1][-1]) in _GRADES:
                rest = list(filter(None, [*rest[:-1], rest[-1][:-1]]))
        elif size > 2 and _is_degree(word, rest, not others, had_degree):
            had_degree = True
        elif not (size > 2 and _is_note(word, rest, not others)):
            break
        parts = rest
    if len(parts) == 2 and len(parts[0]) > 1 and _token(parts[0][-1]) in _DEGREES | {"md"}:
        is_degree = not parts[0][-1].istitle() and not parts[0][0].isupper()
        return [parts[0][:-1], parts[1]] if is_degree else parts  # "Harrowgate PhD, Selma"
    return parts


def _is_note(word: str, name: Parts, after_comma: bool) -> bool:
    token = _token(word)
    if token in _ROLES or (token in ("dr", "prof") and not word.isupper()):
        return True
    if not word.islower() or all(other.islower() for part in name for other in part):
        return token in _SHORT_ROLES and after_comma and len(name) > 1 and word.endswith(".")
    if len(word) == 1:  # a footnote's letter, unless it is a syllable or an initial
        return word in "abcdefgh" and len(name[0]) > 1 and len(name[0][0]) > 2
    return token in _SHORT_ROLES and (after_comma or word.endswith("."))


def _is_degree(word: str, name: Parts, after_comma: bool, before_degree: bool) -> bool:
    token = _token(word)
    if token in _DEGREES:
        return len(token) > 3 or not word.isupper() or after_comma or len(name) == 1
    if (token not in _LIKELY and token not in _POSSIBLE) or word.rstrip(".")[1:].islower():
        return False
    if len(name) > 1:  # in "Ostrel, Mina MD" they may be middle initials
        return after_comma or (before_degree and token in _LIKELY) or len(name) > 2
    first = key(name[0][0])
    last = key(name[0][-1])
    if first in PARTICLES and not is_forename(first):
        return False
    is_whole = is_forename(first) or any("." in other for other in name[0][:-1])
    if token in _POSSIBLE:
        return before_degree or (after_comma and is_whole and not _is_iberian(last))
    if before_degree or is_whole:
        return True
    if not after_comma or first in tables.surnames():
        return False
    return not _is_iberian(last) or (len(token) > 2 and not _is_iberian(first))


def _is_iberian(surname: str) -> bool:
    return ORIGINS[classify([surname]).argmax()] == "iberian"


def _without_titles(parts: Parts) -> Parts:
    has_comma = len(parts) > 1
    kept = []
    for place, part in enumerate(parts):
        at = 0
        while at < len(part) - 1 and _is_title(part[at:], at > 0, has_comma):
            at += 1
        # Before a comma stands a surname, unless a dot shows otherwise.
        is_surname = has_comma and not place and at and "." not in part[at - 1]
        kept.append(part if is_surname else part[at:])
    return kept


def _is_title(rest: list[str], follows_title: bool, has_comma: bool) -> bool:
    word = rest[0]
    tokens = key(rest[0]).split()
    if word == "PD":
        return key(rest[1]) == "dr"
    if word.isupper() and len(word) <= 4 and word not in ("PROF", "DR."):
        return False  # "DR Smith" has initials
    known = _TITLES | _DOTTED_TITLES if word.endswith(".") or follows_title else _TITLES
    if follows_title and not word.endswith(".") and word.istitle():
        return tokens[0] in _TITLES or tokens == ["uyesi"]  # "Dr. Nat Ostrel"
    if tokens[0] in known or (follows_title and tokens[0] in _FURTHER_TITLES):
        is_short_name = word.islower() and "." not in word and len(rest) + has_comma < 3
        return not is_short_name and (known | _FURTHER_TITLES).issuperset(tokens)
    return tokens[0] in _ADDRESSES and len(rest) + has_comma > 2


def _without_padding(parts: Parts) -> Parts:
    kept = [
        [word for word in part if word != "null" and key(word) not in _PADDING] for part in parts
    ]
    kept = list(filter(None, kept))
    # "null" in lower case is also how a lower-cased export writes the surname Null.
    return parts if not kept or (len(kept) == 1 and len(kept[0][0].rstrip(".")) == 1) else kept
