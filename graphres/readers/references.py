"""Read cited references as Web of Science and Scopus write them, and find the papers they mean."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from graphres import names
from graphres.readers import fields
from graphres.readers.deduplication.identity import is_generic, plain
from graphres.readers.deduplication.matching import venues_agree
from graphres.records import Paper, citable_keys, cited_key

# "Holt IB, 2010, PEAT SCI, V12, P101, DOI 10.5555/a"
_WOS = re.compile(r"([^,;]{1,80}), (\d{4}), ([^,]*)(.*)")
_WOS_AUTHOR = re.compile(r"(.+?)((?: (?:[A-Z][. -]{0,2}){1,4})?)")
_WOS_VOLUME = re.compile(r", V(\w+)")
_WOS_PAGE = re.compile(r", [Pp]([A-Za-z]{0,2}\d\w*)")
# "Holt, I.B., Title (2010) Peat Sci, 12 (3), pp. 101-110", and since 2023
# "Holt I.B., Title, Peat Sci, 12, 3, pp. 101-110, (2010)"
SCOPUS_AUTHOR = re.compile(r"([^,;()\d]{2,60}?),? ((?:[^\W\d_]{1,2}\.[-‐ ]?){1,5})(?=[,;])")
_SCOPUS_YEAR = re.compile(r"\((1[5-9]\d\d|20\d\d)\)")
_SCOPUS_PAGE = re.compile(r"\bpp?\. (\w+)")
_SCOPUS_NUMBER = re.compile(r"[\d-]+(?: \(.*\))?\.?|pp?\. .*")


class Reference(NamedTuple):
    """A cited work. What its text does not tell is empty."""

    family: str  # of the first author, with the given name where the text has that in full
    initials: str
    year: int
    source: str
    volume: str
    page: str


def parse(text: str) -> Reference | None:
    """The parts of a reference in either style.

    >>> parse("Holt IB, 2010, PEAT SCI, V12, P101")
    Reference(family='Holt', initials='IB', year=2010, source='PEAT SCI', volume='12', page='101')
    >>> parse("Holt I.B., Orsk P., Bogs, Peat Sci, 12, 3, pp. 101-110, (2010)")[1:]
    ('IB', 2010, 'Peat Sci', '12', '101')
    """
    return _parse_wos(text) or _parse_scopus(text)


def is_wos(text: str) -> bool:
    return bool(_WOS.match(text))


def _parse_wos(text: str) -> Reference | None:
    parts = _WOS.match(text)
    author = parts and _WOS_AUTHOR.fullmatch(parts[1])
    if not (parts and author):
        return None
    volume, page = (_first(pattern, parts[4]) for pattern in (_WOS_VOLUME, _WOS_PAGE))
    return Reference(author[1], _capitals(author[2]), int(parts[2]), parts[3], volume, page)


def _parse_scopus(text: str) -> Reference | None:
    author = SCOPUS_AUTHOR.match(text)
    years = list(_SCOPUS_YEAR.finditer(text))
    if not (author and years):
        return None
    year = years[-1]
    after = text[year.end() :].strip(" ,.")
    if after:
        source, *numbers = after.split(", ")
    else:
        parts = text[author.end() : year.start()].strip(" ,;").split(", ")
        numbers = []
        while len(parts) > 1 and _SCOPUS_NUMBER.fullmatch(parts[-1]):
            numbers.insert(0, parts.pop())
        source = parts[-1]
    volume = re.match(r"\d*", "".join(numbers[:1]))
    page = _first(_SCOPUS_PAGE, ", ".join(numbers))
    initials = _capitals(author[2])
    return Reference(author[1], initials, int(year[1]), source, volume[0] if volume else "", page)


def _first(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.search(text)
    return match[1] if match else ""


def _capitals(text: str) -> str:
    return "".join(filter(str.isupper, text))


def first_page(paper: Paper) -> str:
    return paper.pages.partition("-")[0]


class _Target(NamedTuple):
    """What a reference is compared with."""

    number: int  # among the papers
    doi: str | None
    title: str  # plain; empty if it is too short or common to tell
    venue: str
    volume: str
    page: str
    initial: str


class Catalogue:
    """Some papers, to be looked up by the references that cite them."""

    def __init__(self, papers: Sequence[Paper]) -> None:
        self._by_key: dict[str, int] = {}
        self._by_author: dict[tuple[int | None, str], list[_Target]] = defaultdict(list)
        for index, paper in enumerate(papers):
            for key in citable_keys(paper):
                self._by_key.setdefault(key, index)
            if paper.mentions:
                self._add(index, paper)

    def _add(self, index: int, paper: Paper) -> None:
        written = [
            paper.mentions[0].name,
            *(n for record in paper.records for n in record.names[:1]),
        ]
        spellings = [names.parse(name) for name in written]
        is_telling = len(paper.title) > 10 and not is_generic(paper.title)
        target = _Target(
            number=index,
            doi=paper.doi,
            title=plain(paper.title) if is_telling else "",
            venue=paper.venue or paper.title,
            volume=paper.volume.lower(),
            page=first_page(paper).lower(),
            initial=plain(spellings[0].given)[:1],
        )
        years = {paper.year, *(record.original.year for record in paper.records if record.original)}
        for family in {plain(name.family) for name in spellings}:
            for year in years:
                self._by_author[year, family].append(target)

    def find(self, text: str, *, any_page: bool = False) -> int | None:
        """The index of the paper that a reference cites.

        With `any_page`, another paper of its author, year and venue will do, if there is only one.
        """
        doi = fields.doi(text)
        known = self._by_key.get(cited_key(doi or text))
        reference = parse(text) if known is None else None
        if not reference:
            return known
        # Web of Science spells some given names out: "Holt Ib".
        families = {plain(reference.family), plain(reference.family.rpartition(" ")[0])}
        targets = [
            target
            for family in sorted(families)
            for target in self._by_author.get((reference.year, family), ())
            if not (doi and target.doi)
        ]
        if not targets:
            return None
        words = plain(text)
        volume = reference.volume.lower()
        page = reference.page.lower()
        same_place = [t for t in targets if page and (t.volume, t.page) == (volume, page)]
        same_title = [t for t in targets if t.title and t.title in words]
        if same_place or same_title:
            return (same_place or same_title)[0].number
        alike = [
            target
            for target in targets
            if _agree(plain(reference.initials)[:1], target.initial)
            and reference.source
            and venues_agree(reference.source, target.venue)
            and (any_page or (_agree(volume, target.volume) and _agree(page, target.page)))
        ]
        return alike[0].number if len(alike) == 1 and is_wos(text) else None


def _agree(a: str, b: str) -> bool:
    return not (a and b) or a == b
