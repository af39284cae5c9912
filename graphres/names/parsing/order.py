"""Which words of a name are the family name and which are given names."""

import re
from functools import lru_cache

from graphres.names import tables
from graphres.names.folding import fold
from graphres.names.syllables import (
    SURNAMES,
    is_pair,
    is_pinyin,
    is_pinyin_pair,
    is_syllabic,
    is_syllable,
)
from graphres.names.wordlists import words

PARTICLES = words("particles")
LEADING = words("leading surnames")
CONNECTORS = frozenset("eiy")  # Souza e Silva, Garrell i Guiu, Ramón y Cajal
VIETNAMESE = words("vietnamese surnames")
# Beside these, Bin, De, Do, Le and Van are given names.
ASIAN = SURNAMES | VIETNAMESE
# Initials that stand for one letter of another script, or for one sound.
DIGRAPHS = words("digraphs")
GENERATIONS = words("generations")
BOUND_TO_NEXT = words("bound to the next")
BOUND_TO_LAST = words("bound to the last")

_PREFIXES = ("mc", "mac", "o'", "d'")
_VOWEL = re.compile("[aeiouy]").search
_SYLLABIC_LIQUID = re.compile(r"(?!chr)[a-z]+[lr][a-z]+", re.IGNORECASE).fullmatch
_PATRONYMIC = re.compile(r"(?:[oe]vich|[oe]vych|[oei]vna|ichna|ilich)$").search
_SLAVIC = re.compile(r"...(?:[oe]va?|sk(?:y|i[iy]|a[iy]a)|enko)$").search
_CYRILLIC_SURNAME = re.compile(r"..(?:[ое]ва?|[иы]н|ский|ская|енко|[ую]к)$", re.IGNORECASE).search

# A word as it is looked up in the word lists.
key = lru_cache(maxsize=1 << 17)(fold)


@lru_cache(maxsize=1 << 14)
def is_initials(word: str, cased: bool) -> bool:
    """Whether a word is initials. `cased` says that the name has both cases, so capitals tell."""
    token = key(word)
    letters = token.replace(" ", "")
    if len(letters) > 5:
        return False
    if all(len(piece) == 1 for piece in word.replace(".", "").split("-")):
        return True
    if word.endswith(".") and token in DIGRAPHS:
        return True
    if not word.isupper() and (not word.isascii() or _SYLLABIC_LIQUID(word)):
        return False  # Smrž, Vlk, and scripts that write no vowels
    if " " in token and _VOWEL(token) and (not cased or len(letters) > 3):
        return False
    if not _VOWEL(letters):
        return letters not in ("ng", "lv") or (cased and word.isupper())
    if not word.isupper():
        return False
    if len(letters) <= 2:
        return True
    if len(letters) == 3:
        return cased or not (is_syllable(token) or tables.bearers(token) >= 3)
    return cased and len(letters) == 4 and not _is_known(token)


def divide(name: list[str], cased: bool) -> tuple[list[str], list[str]]:
    """The family and the given words of a name that has no comma."""
    if len(name) == 1:
        return name, []
    cut = _before_initials(name, cased) or _family_first(name, cased)
    if cut:
        return name[:cut], name[cut:]
    cut = len(name) - 1
    if cased and _is_capitals(name[cut]):  # "Ana IRAZU BELTRAN"
        while cut > 1 and _is_capitals(name[cut - 1]):
            cut -= 1
    if cut > 1 and key(name[cut]) in GENERATIONS and len(key(name[cut - 1])) > 2:
        cut -= 1
    if cut > 2 and name[cut - 1] in CONNECTORS and len(key(name[cut - 2])) > 2 and cased:
        cut -= 2
    asian = key(name[-1]) in ASIAN
    while cut > 1 and _belongs_to_family(name[cut - 1], asian, cased):
        cut -= 1
    if cut > 1 and _is_bound(name[cut - 1], name[cut:]):
        cut -= 1
    if cut == 1 and cased and name[0] in PARTICLES and name[1][0].isupper():
        cut = 0  # "van Gogh"
    return name[cut:], name[:cut]


def redivide(family: list[str], given: list[str], cased: bool) -> tuple[list[str], list[str]]:
    """Mend a misplaced comma: "Akkerhof, J. van den", "Filho, João Meireles", "K, Thenmalar"."""
    if all(len(key(word)) == 1 for word in family) or _are_capitals(family, given):
        has_name = any(len(key(word)) > 3 and not is_initials(word, cased) for word in given)
        is_surname = family in (["O"], ["E"]) and is_syllabic(key("".join(given)).replace(" ", ""))
        if has_name and not is_surname:
            return divide(family + given, cased)
    if len(given) == 1 < len(family) and _leads_to_surname(family, given[0], cased):
        return divide(family + given, cased)
    if len(family) == 1 < len(given) and key(family[0]) in GENERATIONS and len(key(given[-1])) > 3:
        family = [given[-1], *family]
        given = given[:-1]
    cut = len(given)
    asian = key(family[-1]) in ASIAN
    while cut > 1 and _belongs_to_family(given[cut - 1], asian, cased):
        cut -= 1
    return given[cut:] + family, given[:cut]


def _leads_to_surname(before: list[str], last: str, cased: bool) -> bool:
    """Whether a comma stands inside "Albrecht von, Quelm", as some databases have it."""
    if key(before[-1]) not in PARTICLES or key(before[0]) in ASIAN or is_initials(last, cased):
        return False
    return tables.bearers(key(before[0])) >= 1 and not is_forename(key(last))


def is_forename(token: str) -> bool:
    """Whether a word is much likelier a given name than a surname."""
    bearers = tables.bearers(token)
    return len(token) > 1 and bearers >= 1 and bearers > 3e5 * tables.surnames().get(token, 0)


def _are_capitals(family: list[str], given: list[str]) -> bool:
    """Whether the family name is a few initials run together, as in "KR, Thenmalar"."""
    word = family[0]
    is_short = len(family) == 1 and len(word) <= 3 and word.isascii() and word.isupper()
    return is_short and key(word) not in ASIAN and not _VOWEL(key(word)) and given[0].istitle()


def _is_bound(word: str, family: list[str]) -> bool:
    """Whether a word belongs to the surname after it: Abdel Rahman, Zein El Dine."""
    tokens = [token for token in key(" ".join(family)).split() if token not in PARTICLES]
    is_tail = len(tokens) == 1 and tokens[0] in BOUND_TO_LAST and len(key(word)) > 2
    return is_tail or key(word) in BOUND_TO_NEXT


def is_particle(word: str, asian: bool, cased: bool) -> bool:
    if key(word) not in PARTICLES:
        return cased and word in ("'t", "v.", "d.")
    if cased and word.isupper():
        return False
    return not asian or (cased and word.islower() and word in ("van", "von", "de", "den", "der"))


def _belongs_to_family(word: str, asian: bool, cased: bool) -> bool:
    if word in ("v.", "d."):  # as likely a careless initial
        return False
    return is_particle(word, asian, cased) or word.lower() in _PREFIXES or word == "EL"


def _before_initials(name: list[str], cased: bool) -> int:
    """Where the initials of "Torvane GF" or "Pellow R. T." start; 0 for another style."""
    cut = len(name)
    while cut and is_initials(name[cut - 1], cased):
        cut -= 1
    if cut == len(name):
        return 0
    if cut == 0:  # "LI XM", "J WU", "XM LI"
        return int(len(key(name[0])) > 1 and key(name[-1]) not in ASIAN)
    if len(key(name[0])) == 1 and name[0] not in ("O", "D"):
        return 0  # "T OKA"
    if cut == len(name) - 1 and _is_short_surname(name, cased):
        return 0
    return cut


def _is_short_surname(name: list[str], cased: bool) -> bool:
    """Tell "Wei XU" from "Torvane MA"."""
    last = key(name[-1])
    first = key(name[0]).replace(" ", "")
    if len(last) == 1 or "." in name[-1]:
        return False
    if len(last) > 2:
        common = last in ASIAN or tables.surnames().get(last, 0) > 5e-5
        return common or (not cased and bool(_VOWEL(last)) and tables.bearers(first) >= 20)
    if last not in ASIAN or (cased and first in LEADING | {"lee"}):
        return False
    return is_pinyin(first) or is_pinyin_pair(first) or (last in ("wu", "xu", "yu") and not cased)


def _family_first(name: list[str], cased: bool) -> int:
    """How many leading words are the family name, where the name itself shows it."""
    first = key(name[0])
    last = key(name[-1])
    if cased and name[0].isupper() and not name[-1].isupper():
        if len(first) <= 3:  # "LIU Yang", but "JK Smith" and "MA Torvane"
            return int(first in ASIAN and (is_pinyin_pair(last) or len(first) == 3))
        if _is_capitals(name[0]):
            return next(i for i, word in enumerate(name) if i and not _is_capitals(word))
    if len(name) == 2 and first in LEADING and last not in SURNAMES:
        pieces = last.split()
        # "Do-yun" is a given name; "Lee-Chen" may be a double surname.
        if len(pieces) == 2 and not (name[-1].istitle() and SURNAMES.issuperset(pieces)):
            return int(all(map(is_syllable, pieces)) and is_pair("".join(pieces)))
        return int(len(last) > 5 and first not in ("kim", "park") and is_pinyin_pair(last))
    cyrillic = "\u0400" <= name[0][0] <= "\u04ff"
    if len(name) == 3 and _PATRONYMIC(last) and not _PATRONYMIC(key(name[1])):
        return int(len(key(name[1])) > 2 and (cyrillic or _is_slavic_surname(first)))
    if cyrillic and len(name) == 2 and _CYRILLIC_SURNAME(name[0]):
        return int(not _CYRILLIC_SURNAME(name[1]) and _is_slavic_surname(first))
    return 0


def _is_slavic_surname(token: str) -> bool:
    return bool(_SLAVIC(token)) and tables.bearers(token) < 3


def _is_capitals(word: str) -> bool:
    return word.isupper() and len(word) > 3 and "." not in word and not is_initials(word, True)


def _is_known(token: str) -> bool:
    return is_syllable(token) or token in tables.surnames() or token in tables.forenames()
