"""An affiliation string as institution, city and country."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from graphres.affiliations.places import cities, countries, words


class Address(NamedTuple):
    """A part that the string does not give is ""."""

    institution: str  # as written
    city: str
    country: str  # in English
    key: str  # the same for an institution's abbreviations and word orders, within a country


# A generic word in any language or abbreviation, its stem, and how surely it marks an employer
# rather than a unit of one.
_GENERIC = (
    ("univ(?:ers.*)?|uniw.*|uniber.*|yliopisto|egyetem|univerz.*", "univ", 5),
    ("pol[iy]te[ck].*|hochschule", "polytech", 4),
    ("inc|ltd|gmbh|corp|corporation|company|llc|plc", "", 3),
    ("acad(?:em.*)?|akadem.*", "acad", 3),
    ("h?osp(?:it.*|edale)?|hopital|hop|[ck]lini[ck](?:um)?", "hosp", 3),
    ("ins?t|ins?titu.*|istituto", "inst", 3),
    ("coll|college|council|foundation|fdn|museum|agency|observ(?:ator.*)?", None, 3),
    ("sch|school|ecole|escuela|escola", "school", 2),
    ("ctr|cent(?:er|re|ro|rum)|zentrum", "center", 2),
    ("labs?|laborat.*|minist.*", None, 1),
    ("dept?|depart.*|dipart.*|fac|facul.*|div|division|unit|group|grp|grupo|section", "dept", -9),
    ("tech|techn[io].*|tecn[io].*", "tech", 0),
    ("natl|na[tcz]ional.*", "natl", 0),
    ("sci|sciences?|ciencias?", "sci", 0),
    ("med|medic(?:al|ine|ina)", "med", 0),
    ("res|research", "res", 0),
    ("fed|federal", "fed", 0),
    ("engn|engineering", "engn", 0),
    ("calif|california", "calif", 0),
    ("of|the|and|for|at|in|de|del|della|degli|di|da|do|la|le|du|des|der|fur|zu|y|e|studi", "", 0),
)
_KIND = re.compile("|".join(f"({pattern})" for pattern, _, _ in _GENERIC)).fullmatch
_STEMS = {"college": "coll", "fdn": "foundation", "laboratory": "lab", "observatory": "observ"}
# "X University" and "University of X" are two institutions for these, and one for most.
_ORDERED = {"washington", "miami", "york", "victoria", "newcastle"}
_NOISE = re.compile(r"\([^()]*\)|(?:Electronic address|E-?mail):?|\S+@\S+")
_STATE = re.compile(r"\b[A-Z]{2}(?: \d{5}(?:-\d{4})?)$").search
_CODE = re.compile(r"\S*\d\S*|\b[A-Z]{1,3}\b\.?|\bCedex\b")
# Without commas, only a university's name is regular enough to be cut out.
_UNIVERSITY = re.compile(
    r"\w+ University of (?:Science and )?Technology"
    r"|(?:(?:Technical|City|Medical|National|State) )?University of "
    r"(?:(?:Hong|New|(?:South|North|West|East)(?:ern)?) )?\w+(?: and \w+)?"
    r"|\w+ (?:(?:Normal|Medical|State|National|Tech\w*|Poly\w*|Jiao ?[Tt]ong) )?University(?! of)"
    r"|\w+ (?:Institute of Technology|Academy of Sciences)"
).search
_UNIT = re.compile(  # after an institution's name
    r"(?:(?<=\w University)|(?<=Business School)) (?:School|Faculty|Cent(?:er|re)|Department)\b.*"
    r"|(?<=[a-z]) in [A-Z]\w+$"
)


class _Part(NamedTuple):
    text: str
    words: tuple[str, ...]
    stems: tuple[str, ...]
    rank: int  # as an institution's name; 0 with no generic word, negative for a department


@lru_cache(maxsize=1 << 16)
def parse(text: str) -> Address:
    """Read one affiliation, in the style of any of the large databases.

    >>> parse("Aarhus Univ, Dept Chem, DK-8000 Aarhus, Denmark")[:]
    ('Aarhus Univ', 'Aarhus', 'Denmark', 'aarhus univ, Denmark')
    """
    text = text[:500].partition(";")[0]
    if "(" in text or "@" in text:
        text = _NOISE.sub("", text)
    parts = [part for part in map(_part, text.split(",")) if part.words]
    if not parts:
        return Address("", "", "", "")
    last = parts[-1]
    country = ""
    if not last.rank or len(last.words) > 5:
        country, size = _ending(last.words, countries())
        country = country or ("United States" if _STATE(last.text) else "")
        parts[-1] = last._replace(words=last.words[: len(last.words) - size])
    ranks = [part.rank for part in parts]
    at = ranks.index(max(ranks))
    city = _city(parts[at + 1 :] if parts[at].rank > 0 else parts[1:], country)
    best = parts[at]
    if len(best.words) > 7 or (len(parts) == 1 and country and best.rank <= 0):
        city = city or _ending(best.words, cities(country))[0]
    university = _UNIVERSITY(best.text) if len(best.words) > 7 else None
    if university:
        best = _part(university[0])
    if best.rank > 1:
        best = _part(_UNIT.sub("", best.text))
    if best.rank < 0 or not best.words or (not best.rank and city and city in best.text):
        return Address("", city, country, "")
    stems = best.stems if _ORDERED.intersection(best.stems) else sorted(best.stems)
    return Address(best.text, city, country, f"{' '.join(stems)}, {country}")


@lru_cache(maxsize=1 << 16)
def _part(text: str) -> _Part:
    text = " ".join(text.split()).strip(" .")
    folded = words(text)
    if not folded:
        return _Part(text, (), (), 0)
    stems, ranks = zip(*map(_kind, folded), strict=True)
    is_unit = min(ranks) < 0 and max(ranks) < 4
    return _Part(text, folded, tuple(filter(None, stems)), -1 if is_unit else max(ranks))


@lru_cache(maxsize=1 << 16)
def _kind(word: str) -> tuple[str, int]:
    """A word's stem and its rank, as `_GENERIC` gives them."""
    match = _KIND(word)
    if not match:
        return word, 0
    _, stem, rank = _GENERIC[(match.lastindex or 0) - 1]
    return _STEMS.get(word, word) if stem is None else stem, rank


def _ending(folded: tuple[str, ...], table: Mapping[tuple[str, ...], str]) -> tuple[str, int]:
    """The entry that the words end with, and how many of them it takes."""
    for size in range(min(len(folded), 5), 0, -1):
        if folded[-size:] in table:
            return table[folded[-size:]], size
    return "", 0


def _city(parts: list[_Part], country: str) -> str:
    """The first known city, since a province follows it; else the last part that is no street."""
    plain = [part for part in parts if not part.rank and part.words and part.text != country]
    known = cities(country)
    unknown = ""
    for part in plain:
        name = _without_codes(part.text)
        city = known.get(part.words) or known.get(name.words)
        if city:
            return city
        if 0 < len(name.words) < 4 and name.words not in countries() and country:
            unknown = name.text
    return unknown


@lru_cache(maxsize=1 << 16)
def _without_codes(text: str) -> _Part:
    return _part(_CODE.sub("", text))
