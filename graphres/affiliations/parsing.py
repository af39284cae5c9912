"""An affiliation string as institutions, city and country."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from graphres.affiliations import names
from graphres.affiliations.names import EMPLOYER, UNIVERSITY, Part, part
from graphres.affiliations.places import cities, cities_by_terms, countries, words
from graphres.affiliations.terms import terms


class Address(NamedTuple):
    """A part that the string does not give is ""."""

    institution: str  # as written
    city: str
    country: str  # in English
    key: str  # the same for an institution's abbreviations and word orders, within a country


NOWHERE = Address("", "", "", "")
_LONGEST = 500  # characters of one address
_MOST_ADDRESSES = 20  # in one string
_US = "United States"

# "X University" and "University of X" are two institutions for these, and one for most.
_ORDERED = {"washington", "miami", "york", "victoria", "newcastle"}
# The universities of these states are several, each known by its campus.
_WITH_CAMPUSES = """California, California State, State New York, Texas, Wisconsin, Massachusetts,
Illinois, Maryland, Colorado, Nebraska, North Carolina, Missouri, Alabama, Nevada"""
_SYSTEMS = {frozenset(terms(f"university {state}")) for state in _WITH_CAMPUSES.split(",")}
_DIRECTIONS = {"N": "North", "S": "South", "E": "East", "W": "West", "So": "Southern"}
_DIRECTION = re.compile(r"\b(?:[NSEW]|So)\b\.?(?= [A-Z][a-z])")
_NOISE = re.compile(
    r"\([^()]*\)|(?:Electronic address|E-?mail):?|\S+@\S+|(?:https?://)?ror\.org/\w+"
)
_STATE_CODES = """AL AK AZ AR CA CO CT DC DE FL GA HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT
NE NV NH NJ NM NY NC ND OH OK OR PA RI SC SD TN TX UT VT VA WA WV WI WY"""
_STATE = re.compile(
    rf"\b(?:{'|'.join(_STATE_CODES.split())}|Washington|Georgia|New York)( \d{{5}}(?:-\d{{4}})?)?$"
).search
_CODE = re.compile(r"\S*\d\S*|\b[A-Z]{1,3}\b\.?|\bCedex\b")
_LEGAL_FORM = re.compile(r"(?i)(?:\W*\b(?:co|ltd|inc|llc|limited|corp|gmbh|plc|ag|pty)\b)+\W*")
_IN_TOWN = re.compile(r"(?<=[a-z]) in [A-Z]\w+$")
# Web of Science shortens words without a full stop, leaves out "of", and has its own countries.
_SHORTENED = re.compile(
    r"(?i)\b(?:Univ|Dept|Inst|Ist|Ctr|Hosp|Natl|Sch|Fac|Div|Lab|Res|Sci|Biol|Med|Coll|Acad|Fed)\b(?!\.)"
    r"|\d USA$|England$|Peoples R China$"
).search
_SPELT_OUT = re.compile(r"\b(?:of|and|for|für|University|Department|Institute)\b").search


@lru_cache(maxsize=1 << 16)
def parse(text: str) -> Address:
    """The employer in one affiliation, in the style of any of the large databases.

    >>> parse("Lund Univ, Dept Chem, S-22100 Lund, Sweden")[:]
    ('Lund Univ', 'Lund', 'Sweden', 'lund university, Sweden')
    """
    return _read(text[:_LONGEST].partition(";")[0])[0]


def parse_all(text: str) -> tuple[Address, ...]:
    """As `parse`, with the other employers that the string names. There is at least one."""
    pieces = text.split(";", _MOST_ADDRESSES)[:_MOST_ADDRESSES]
    read = (address for piece in pieces for address in _read(piece[:_LONGEST]))
    return tuple(dict.fromkeys(address for address in read if address != NOWHERE)) or (NOWHERE,)


@lru_cache(maxsize=1 << 16)
def _read(text: str) -> tuple[Address, ...]:
    if "(" in text or "@" in text or "ror.org" in text:
        text = _NOISE.sub("", text)
    parts = _parts(text)
    if not parts:
        return (NOWHERE,)
    country = _country(parts)
    is_employer_first = bool(_SHORTENED(text.strip(" ."))) and not _SPELT_OUT(text)
    chosen = _employers(parts, country, is_employer_first)
    after = chosen[0] + 1 if chosen and parts[chosen[0]].rank > 0 else 1
    city = _city(parts[after:], country)
    if not city and (len(parts[-1].terms) > 5 or (len(parts) == 1 and country)):
        city = _city_at_end(parts[-1], country)
    addresses = []
    for at in chosen:
        name = names.employer_in(parts[at], len(parts) == 1 and bool(country)).text
        if parts[at].rank > 1:
            name = _IN_TOWN.sub("", name)
        if parts[at].rank or not city or terms(city) != terms(_CODE.sub("", name)):
            addresses.append(located(_with_campus(name, parts[at + 1 :], country), city, country))
    return tuple(addresses) or (Address("", city, country, ""),)


@lru_cache(maxsize=1 << 16)
def located(name: str, city: str, country: str) -> Address:
    """The address of an institution whose name and place are known."""
    named = name_terms(name)
    is_system = country == _US and frozenset(named) in _SYSTEMS
    if city and (names.is_nondescript(named) or is_system):
        named += terms(city)
        name = f"{name}, {city}"
    if not named:
        return Address("", city, country, "")
    stems = named if _ORDERED.intersection(named) and len(named) < 3 else sorted(named)
    return Address(name, city, country, f"{' '.join(stems)}, {country}")


def is_spelt_out(name: str) -> bool:
    """
    >>> is_spelt_out("Brill University"), is_spelt_out("Brill Univ."), is_spelt_out("BU")
    (True, False, False)
    """
    return not _SHORTENED(name.replace(".", "")) and not name.partition(",")[0].isupper()


def name_terms(name: str) -> tuple[str, ...]:
    """Those that count in a key: not its legal form, nor its own acronym."""
    spelt = _DIRECTION.sub(lambda short: _DIRECTIONS[short[0].rstrip(".")], name)
    named = terms(names.without_acronym(spelt))
    return tuple(term.lstrip("0") or term for term in named if term != "company")


def _parts(text: str) -> list[Part]:
    """The text cut at its commas, except those within a name."""
    pieces: list[str] = []
    for piece in map(str.strip, text.split(",")):
        if pieces and _LEGAL_FORM.fullmatch(piece) and piece != "CO":
            pieces[-1] += f", {piece}"
            continue
        if len(pieces) > 1 and piece.startswith(("and ", "& ")) and " " not in pieces[-1]:
            piece = f"{pieces.pop()}, {piece}"  # "National Heart, Lung, and Blood Institute"
        if pieces and _continues(pieces[-1], piece):
            piece = f"{pieces.pop()}, {piece}"
        pieces.append(piece)
    return [each for each in map(part, pieces) if each.terms]


def _continues(before: str, piece: str) -> bool:
    """Whether a piece ends a list that the one before it began, as "Lung and Blood Institute"."""
    _, _, rest = piece.partition(" ")
    if not rest.startswith("and ") or " and " in before:
        return False
    first = part(before)
    second = part(piece)
    if first.rank:
        return not second.rank and " of " in before
    return second.rank > 0 and not names.NATIONAL.isdisjoint(first.terms)


def _country(parts: list[Part]) -> str:
    """The country that the address ends with."""
    last = parts[-1]
    folded = words(last.text)
    if last.rank > 0 and len(folded) <= 5:
        return ""
    country = _ending(folded, countries())
    before = words(_CODE.sub("", parts[-2].text)) if len(parts) > 1 else ()
    if country == "China" and _ending(before, countries()) in ("Hong Kong", "Macao"):
        return _ending(before, countries())
    state = _STATE(last.text) if country in ("", "Georgia") else None
    if state and not before:
        before = words(last.text[: state.start()])
    if state and (state[1] or before in cities(_US)):
        return _US
    if country == "Georgia" and before and before not in cities(country):
        return _US if "university" in parts[0].terms and "georgia" in parts[0].terms else country
    return country


def _ending(folded: tuple[str, ...], table: Mapping[tuple[str, ...], str]) -> str:
    """The longest entry that the words end with."""
    sizes = range(min(len(folded), 7), 0, -1)
    return next((table[folded[-size:]] for size in sizes if folded[-size:] in table), "")


def _employers(parts: Sequence[Part], country: str, is_employer_first: bool) -> list[int]:
    """The numbers of the parts that name an employer, the main one first."""
    named = [at for at, each in enumerate(parts) if each.rank > 0]
    universities = [at for at in named if parts[at].rank == UNIVERSITY]
    first = parts[0]
    if is_employer_first and first.rank >= 0 and not _is_place(first, country):
        stands_alone = first.is_acronym or (first.rank > 1 and _is_distinct(first))
        if not universities or universities[0] == 0 or stands_alone:
            return [0, *(at for at in universities if at and _is_distinct(parts[at]))]
    if universities:
        return [at for at in universities if _is_distinct(parts[at])] or universities[:1]
    # "College of Medicine, Mayo Clinic": a name of its own beats a higher kind.
    distinct = [at for at in named if _is_distinct(parts[at])]
    acronyms = [at for at, each in enumerate(parts[:-2]) if each.is_acronym and not each.rank]
    if distinct:
        return [max(distinct, key=lambda at: (min(parts[at].rank, EMPLOYER + 1), at))]
    if acronyms and not _is_place(parts[acronyms[0]], country):
        return acronyms[:1]
    if named:
        return [max(named, key=lambda at: parts[at].rank)]
    if len(parts) == 1 and country and len(first.terms) > 6:
        return [0] if names.employer_in(first, True) != first else []
    for at, each in enumerate(parts):
        is_last = at and at >= len(parts) - (2 if country else 0)  # these tell the place
        if not each.rank and not is_last and not _is_place(each, country):
            return [at]
        if each.is_street or not each.rank:
            break
    return []


def _is_distinct(each: Part) -> bool:
    is_of_a_subject = each.terms[0] in ("school", "center", "laboratory") and " " in each.text
    is_subunit = is_of_a_subject and each.text.split()[1] in ("of", "for")
    return not is_subunit and not names.is_nondescript(each.terms)


def _is_place(each: Part, country: str) -> bool:
    plain = _without_codes(each.text)
    if words(each.text) in countries() or not any(map(str.isalpha, each.text)):
        return True
    is_postcode = plain.text != each.text and any(term.isdigit() for term in each.terms)
    is_city = bool(country) and plain.terms in cities_by_terms(country)
    return is_city or words(plain.text) in countries() or (is_postcode and len(plain.terms) < 2)


def _with_campus(name: str, following: Sequence[Part], country: str) -> str:
    """A state's university with the campus that follows it, which need not be its city."""
    if country not in ("", _US) or frozenset(name_terms(name)) not in _SYSTEMS or not following:
        return name
    campus = _without_codes(following[0].text)
    if following[0].rank or campus.terms not in cities_by_terms(_US):
        return name
    return f"{name}, {campus.text}"


def _city(parts: Sequence[Part], country: str) -> str:
    """The first known city, since a province follows it; else the likeliest other part."""
    known = cities_by_terms(country)
    unknown: list[tuple[bool, str]] = []  # whether it has a postcode, and its name
    for each in parts:
        if each.rank > 0 or (each.rank and not each.is_street):
            continue
        name = _without_codes(each.text)
        city = known.get(each.terms) or known.get(name.terms)
        if city and (each is not parts[-1] or words(each.text) not in countries() or not unknown):
            return city
        is_short = 0 < len(name.terms) < 4 and len(name.text) > 3
        if is_short and not each.is_street and not _ending(words(name.text), countries()):
            unknown.append((name.text != each.text, name.text))
    with_postcode = [name for has_code, name in unknown if has_code]
    return (with_postcode or [name for _, name in unknown])[-1] if unknown and country else ""


def _city_at_end(last: Part, country: str) -> str:
    """In an address without commas, the city before the country."""
    folded = words(last.text)
    for size in range(1, 5):
        if countries().get(folded[-size:]) == country:
            return _ending(folded[:-size], cities(country))
    return ""


@lru_cache(maxsize=1 << 16)
def _without_codes(text: str) -> Part:
    return part(_CODE.sub("", text) if not text.isupper() else re.sub(r"\S*\d\S*", "", text))
