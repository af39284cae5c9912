"""What one comma-separated part of an address is, and which of its words name an institution."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from graphres.affiliations.places import DATA
from graphres.affiliations.terms import KINDS, UNIT, WORD, terms, terms_of_word

# How surely a term marks an employer rather than a unit of one.
UNIVERSITY = 5
EMPLOYER = 3
RANKS = {
    "university": UNIVERSITY,
    **dict.fromkeys(["polytechnic", "hochschule"], 4),
    **dict.fromkeys(["company", "academy", "hospital", "polyclinic", "institute"], EMPLOYER),
    **dict.fromkeys(["college", "council", "foundation", "museum", "agency"], EMPLOYER),
    **dict.fromkeys(["observatory", "clinic"], EMPLOYER),
    **dict.fromkeys(["school", "center", "police", "bureau"], 2),
    **dict.fromkeys(["laboratory", "ministry", "society", "association", "organisation"], 1),
}
HOSPITALS = frozenset({"hospital", "clinic", "polyclinic"})
NATIONAL = frozenset(
    terms(
        """national federal royal american australian austrian belgian brazilian british canadian
        chinese china czech danish dutch european finnish french german hungarian indian italian
        japan japanese korea korean netherlands norwegian polish russian spanish swedish swiss"""
    )
)
# Many towns have one of these under the same name.
_LOCAL = HOSPITALS | {"university", "institute", "school", "center", "laboratory", "college"}
_SUBUNITS = frozenset({"institute", "school", "center", "laboratory", "college"})
_SCHOOL_SUBJECTS = frozenset(map(terms, ["medical", "business", "law", "dental", "graduate"]))
_ACCOMPANYING = frozenset({"of", "at", "der", "des", "de", "da", "del", "della", "an"})

_WORDS = re.compile(WORD).finditer
_ELIDED = re.compile(r"^[a-z]+['’](?=[A-Z])")  # the article of "dell'Emilia"
_STREET = re.compile(
    r"^(?:\d+[A-Za-z]?(?:[-/]\d+)* (?!(?:Hosp|Mil|Affil))|(?:P\.? ?O\.? )?Box\b|POB\b|Postfach"
    r"|(?:Via|Viale|Piazza|Rue|Rua|Calle|Av|Ave|Avda|Avenida|[Uu]l|Ciudad|Cidade|Campus)\b)"
    r"|\b(?:Avenue|Ave|Road|Rd|Street|St|Drive|Dr|Blvd|Boulevard|Way|Lane|Park|Pk|Pkwy|Station|Stn"
    r"|Sq|Square|Pl|Place|Town|Bldg|Building)\.?(?: [NSEW]{1,2}| \d\S*)?$"
    r"|(?:str|strasse|straße|gasse|weg|platz|vej|parken|straat|laan|gatan)\b\.? ?\d"
).search
_LEADING = re.compile(
    r"^(?:(?:From|from|and|[Cc]/o|Present address:?) (?:the )?|\d+(?=[A-Z][a-z]))"
)
# Without commas, only a university's name is regular enough to be cut out.
_UNIVERSITY = re.compile(
    r"[\w'’]+ University of (?:\w+ and )?(?:Technology|Telecommunications|Medical Sciences)"
    r"|(?:(?:Technical|City|Medical|National|State|Chinese) )?University of "
    r"(?:(?:Electronic )?Science and Technology(?: of)? )?"
    r"(?:(?:Hong|New|San|(?:South|North|West|East)(?:ern)?) )*\w+(?: and \w+)?"
    r"|(?:(?:Hong|New|East|South|North|Central|National) )?[\w'’-]+ "
    r"(?:(?:Normal|Medical|State|National|Agricultural|Tech\w*|Poly\w*|Jiao ?[Tt]ong) )?"
    r"University(?! of)"
    r"|\w+ (?:Institute of Technology|Academy of Sciences)"
).search


class Part(NamedTuple):
    text: str
    terms: tuple[str, ...]
    rank: int  # as an institution's name: 0 if no term tells, negative for a unit or a street
    is_street: bool = False

    @property
    def is_acronym(self) -> bool:
        return self.text.isupper() and self.text.isalpha() and 2 < len(self.text) < 7


@lru_cache(maxsize=1 << 16)
def part(text: str) -> Part:
    text = _LEADING.sub("", " ".join(text.split()).strip(" .:"))
    named = terms(text)
    rank = max((RANKS.get(term, 0) for term in named), default=0)
    if not rank and any(term.endswith("amt") for term in named):  # a German authority
        rank = RANKS["bureau"]
    if len(named) < 6 and _STREET(text) and "company" not in named:
        return Part(text, named, -1, is_street=True)
    if rank <= EMPLOYER and any(KINDS.get(term) == UNIT for term in named):
        is_employer = "company" in named or ("hospital" in named and KINDS.get(named[0]) != UNIT)
        rank = rank if is_employer else -1
    return Part(text, named, rank)


@lru_cache(maxsize=1 << 16)
def is_common(term: str) -> bool:
    """Whether a term tells what an institution does, and not which one it is."""
    whole, beginnings = _common()
    return term in KINDS or term in whole or term.startswith(beginnings)


@cache
def _common() -> tuple[frozenset[str], tuple[str, ...]]:
    lines = (DATA / "common.txt").read_text("utf-8").splitlines()
    words = [word for line in lines if not line.startswith("#") for word in line.split()]
    whole = frozenset(term for word in words if word[-1] != "*" for term in terms(word))
    return whole, tuple(word[:-1] for word in words if word[-1] == "*")


def is_nondescript(named: tuple[str, ...]) -> bool:
    """Whether only its city or its parent tells which institution has this name.

    >>> is_nondescript(terms("Inst Legal Med")), is_nondescript(terms("Swiss Inst Legal Med"))
    (True, False)
    """
    own = [term for term in named if term not in NATIONAL]
    if _LOCAL.isdisjoint(own) or not all(map(is_common, own)):
        return False
    # India and Switzerland have several national institutes of technology.
    return len(own) == len(named) or own in (
        ["institute", "technology"],
        ["university", "hospital"],
    )


def initials(text: str) -> str:
    """Those of the words that count.

    >>> initials("Swiss Institute of Bioinformatics")
    'sib'
    """
    counted = (_ELIDED.sub("", word[0]) for word in _WORDS(text) if terms_of_word(word[0]))
    return "".join(word[0] for word in counted).lower()


def without_acronym(text: str) -> str:
    """A name without its own acronym before or after it.

    >>> without_acronym("SIB Swiss Inst Bioinformat"), without_acronym("ETH Zurich")
    ('Swiss Inst Bioinformat', 'ETH Zurich')
    """
    first, _, after = text.partition(" ")
    before, _, last = text.rpartition(" ")
    for acronym, rest in ((first, after), (last, before)):
        if len(acronym) > 2 and acronym.isupper() and initials(rest).startswith(acronym.lower()):
            return rest.strip(" -")
    return text


def employer_in(whole: Part, is_whole_address: bool) -> Part:
    """A part without the units that it names before or after a university."""
    if "university" not in whole.terms:
        is_run_on = is_whole_address and len(whole.terms) > 6
        found = _UNIVERSITY(whole.text) if is_run_on else None
        return part(found[0]) if found else whole
    words = list(_WORDS(whole.text))
    kinds = [terms_of_word(word[0]) for word in words]
    at = next(n for n, each in enumerate(kinds) if "university" in each)
    start = _start_of_university(words, kinds, at)
    end = _end_of_university(kinds, start, at)
    owners = (word for word in words[at:end] if word[0].endswith(("'s", "’s")))
    owner = next(owners, None) if end < len(words) else None
    if owner:  # "Brill University's Holt Institute"
        return part(whole.text[words[start].start() : owner.end() - 2])
    stop = len(whole.text) if end == len(words) else words[end].start()
    cut = part(whole.text[words[start].start() : stop].rstrip(" -/"))
    has_unit = any(_is_subunit(each) for each in kinds[start:at])
    is_run_on = is_whole_address and end == len(words) and len(words) - start > 7
    is_hospital = not HOSPITALS.isdisjoint(cut.terms)
    if (has_unit and len(cut.terms) > 4 and not is_hospital) or is_run_on:
        found = _UNIVERSITY(cut.text)
        return part(found[0]) if found else cut
    return cut


def _is_subunit(named: tuple[str, ...]) -> bool:
    return any(term in _SUBUNITS or KINDS.get(term) == UNIT for term in named)


def _start_of_university(words: list[re.Match[str]], kinds: list[tuple[str, ...]], at: int) -> int:
    """In "Institut für Chemie der Freien Universität Brill", the number of the fifth word."""
    is_possessed = any(word[0] == "der" for word in words[1:at])
    is_center = words[0][0].lower().endswith("zentrum")
    if not at or not (is_possessed or is_center or any(map(_is_subunit, kinds[:at]))):
        return 0
    if any(not HOSPITALS.isdisjoint(each) for each in kinds[:at]):
        return 0
    if words[at - 1][0].lower().endswith("zentrum"):
        return at
    for n in range(at - 1, max(at - 5, 0), -1):
        is_last = n == at - 1 and not kinds[n]
        if is_last or (words[n][0] in ("the", *_ACCOMPANYING) and words[n][0] != "of"):
            return n + 1
    return 0


def _end_of_university(kinds: list[tuple[str, ...]], start: int, at: int) -> int:
    """In "Brill University School of Medicine", the number of the third word."""
    for n in range(at + 1, len(kinds)):
        before = [term for each in kinds[start:n] for term in each]
        if _is_subunit(kinds[n]) and not all(map(is_common, before)):
            is_medical = kinds[n - 1] == ("medicine",)
            if kinds[n] == ("center",) and is_medical:
                break  # a hospital
            if kinds[n] == ("college",) and n == len(kinds) - 1 and not is_medical:
                break  # a university college
            has_subject = n - 1 > at and kinds[n - 1] in _SCHOOL_SUBJECTS
            return n - 1 if has_subject else n
    return len(kinds)
