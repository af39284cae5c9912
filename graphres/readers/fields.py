"""Clean the values that every format has: text, years and identifiers."""

import html
import re
import unicodedata
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote

from graphres.readers import limits

EMAIL = re.compile(r"(?<![\w.+%-])[\w.+%'-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,6}")
ORCID = re.compile(r"(?<!\d)(000[09])[- ]?(\d{4})[- ]?(\d{4})[- ]?(\d{3}[\dXx])(?!\d)")
CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_INLINE = re.compile(r"</?(?:\w{1,8}:)?(?:i|b|u|em|strong|su[bp]|inf|scp?|italic|bold|tt)>", re.I)
_BLOCK = re.compile(r"</?(?:(?:jats|mml|ns\d):[\w-]+|p|br|span|div|h\d|title)\b[^<>]{0,300}>", re.I)
_ENTITY = re.compile(r"&#?\w{1,8};")
_LIST_MARK = re.compile(r"[;|\n]")
_DOI = re.compile(r"10\.(?<!\d10\.)\d{1,9}(?:\.\d+)*/[^\s\"]+")
_HYPHENS = str.maketrans(dict.fromkeys("‐‑‒−", "-"))
_GROUPED = re.compile(r"([1-9]\d{0,2}([,.'’ ])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,]0+)?")
_MONTH = (
    r"(?:jan|feb|fev|m[aä]r|mrz|mrt|apr|a[bv]r|ma[yig]|mei|jun|jul|aug|ago|sep|set|o[ck]t|out|nov"
    r"|de[cz]|dic|ene)[a-z]?\.?"
)
# What a spreadsheet makes of the range "3-12".
_DATE = re.compile(
    rf"\d\d?[-./ ]+{_MONTH}(?:[-./ ]+\d{{2,4}})?|{_MONTH}[-./ ]+\d\d"
    r"|\d{4}([-/])\d\d?\1\d\d?(?:[ T]00:00:00)?|\d\d?([/.])\d\d?\2\d{4}|\d\d?月\d\d?日",
    re.I,
)
_PART_WORD = re.compile(r"^(?:(?:v|vol|no|nr|bd)\. ?|(?:vol|volume|no|issue) )(?=\d+$)", re.I)
_YEAR = re.compile(r"(?<!\d)(1[4-9]\d\d|2[01]\d\d)(?:[01]\d[0-3]\d)?(?!\d)")


def text(value: Any) -> str:
    """Plain text on one line, without markup. What is neither text nor a number is empty.

    >>> text("Growth of <i>E. coli</i>  &amp; CO<sub>2</sub>")
    'Growth of E. coli & CO2'
    """
    if not isinstance(value, str):
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return str(value).removesuffix(".0") if is_number else ""
    if "&" in value:
        value = unescape(unescape(value))
    if "<" in value:
        value = _BLOCK.sub(" ", _INLINE.sub("", value))
    if not value.isprintable():
        value = " ".join(_INVISIBLE.sub("", CONTROL.sub(" ", value)).split())
    elif "  " in value:
        value = " ".join(value.split())
    return unicodedata.normalize("NFC", value.strip(" "))


def unescape(value: str) -> str:
    """Resolve complete HTML entities only, so that "R&D" and "&copy" stay."""
    if "&" not in value:
        return value
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value)


def texts(values: Iterable[Any]) -> tuple[str, ...]:
    """The distinct, non-empty texts in their order."""
    cleaned = [text(value)[: limits.TITLE] for value in values]
    return tuple(dict.fromkeys(filter(None, cleaned)))


def split(value: str) -> list[str]:
    """The items of a list of terms, parted by semicolons, bars or lines, or else by commas."""
    value = unescape(value)
    items = _LIST_MARK.split(value)
    return items if len(items) > 1 else value.split(",")


def number(value: Any) -> str:
    """A whole number without what a spreadsheet does to it. Other text stays as it is.

    >>> number("31,000,002"), number("3.1000002E+07"), number("2019.00"), number("3.1E+07")
    ('31000002', '31000002', '2019', '3.1E+07')
    """
    written = unicodedata.normalize("NFKC", text(value)[:200])
    if not written or written.isdecimal():
        return written
    grouped = _GROUPED.fullmatch(written)
    if grouped:
        return re.sub(r"\D", "", grouped[1])
    match = re.fullmatch(r"(\d)[.,](\d+)[Ee]\+?(\d\d?)", written)
    if match and len(match[2]) >= int(match[3]):  # with fewer digits, some are lost
        return match[1] + match[2][: int(match[3])]
    return re.sub(r"^\+?(\d+)(?:[.,]0+)?$", r"\1", written)


def year(value: Any) -> int | None:
    """The year in a number or a date.

    >>> year("2019 Mar-Apr"), year(2019.0), year("20190305"), year("in press")
    (2019, 2019, 2019, None)
    """
    match = _YEAR.search(number(value))
    return int(match[1]) if match else None


def doi(value: Any) -> str | None:
    """The first DOI in a text or a URL, bare and in lower case.

    >>> doi("https://doi.org/10.1000/AB%2F1.")
    '10.1000/ab/1'
    """
    if not isinstance(value, str) or "10." not in value:
        return None
    match = _DOI.search(text(unquote(value) if "%" in value else value))
    if not match or len(match[0]) > limits.IDENTIFIER:
        return None
    bare = match[0].lower().replace("\\_", "_").rstrip(".,;")
    for opening, closing in ("[]", "()", "{}"):
        if bare[-1] == closing and bare.count(closing) > bare.count(opening):
            bare = bare[:-1].rstrip(".,;")  # the bracket belongs to the text around the DOI
    is_only_prefix = bare.endswith("/") and bare.count("/") == 1
    return None if is_only_prefix else bare


def pmid(value: Any) -> str | None:
    """A PubMed id, from a number or its URL."""
    pattern = r"(?:pmid:? ?|medline:|https?://\S*pubmed\S*/)?([1-9][0-9]{0,8})/?"
    match = re.fullmatch(pattern, number(value), re.I)
    return match[1] if match else None


def orcid(value: Any) -> str | None:
    """The ORCID in a text or a URL, bare. The all-zero placeholder is none.

    >>> orcid("http://orcid.org/000000021825009x")
    '0000-0002-1825-009X'
    """
    if not isinstance(value, str):
        return None
    match = ORCID.search(value) or re.search(r"\b(\d{4})-(\d{4})-(\d{4})-(\d{3}[\dXx])\b", value)
    bare = "-".join(match.groups()).upper() if match else ""
    return bare if bare.strip("0-") else None


def email(value: Any) -> str | None:
    """The first e-mail address in a text, in lower case."""
    match = EMAIL.search(value) if isinstance(value, str) and "@" in value else None
    return match[0].lower().lstrip("'.") if match else None


def references(values: Iterable[Any]) -> tuple[str, ...]:
    """Cited works, each as its DOI where it shows one."""
    return texts(doi(value) or value for value in values)


def locator(volume: Any, issue: Any, pages: Any) -> str:
    """Where in its venue a paper stands. Parts that are not plain numbers are left out.

    >>> locator("12", "Suppl 2", "pp. 101--108")
    '12::101'
    """
    first_page = re.split(r"\s*[-–—,]", _page(pages))[0]
    parts = [part_number(volume), part_number(issue), first_page]
    parts = [part.lstrip("0") if re.fullmatch("[0-9]{1,9}", part) else "" for part in parts]
    return ":".join(parts) if any(parts) else ""


def part_number(value: Any) -> str:
    """A volume or an issue without the word for it.

    >>> part_number("v. 40"), part_number("No.3"), part_number("Suppl 2")
    ('40', '3', 'Suppl 2')
    """
    return _PART_WORD.sub("", text(value)[:40])


def linked_doi(url: Any) -> str | None:
    """The DOI of a doi.org link. Other links hold DOIs with more path after them."""
    return doi(url) if isinstance(url, str) and "doi.org/" in url else None


def bare_doi(value: Any) -> str | None:
    """The DOI of a field that holds nothing else, or of a doi.org link."""
    is_bare = isinstance(value, str) and re.match(r"(?:doi:? ?)?10\.", value, re.I)
    return doi(value) if is_bare else linked_doi(value)


def pages(first: Any, last: Any = "") -> str:
    """A range of pages, from a whole range or from its ends.

    >>> pages("pp. 101--108"), pages(101, 108), pages("e7", "e7")
    ('101-108', '101-108', 'e7')
    """
    start = re.sub(r" ?[-–—]+ ?", "-", _page(first)).strip("-")
    end = _page(last)
    if not re.search(r"\d|^[ivxlc-]+$", start, re.I):
        return ""  # "n/a", "No Pagination Specified"
    return f"{start}-{end}" if start and end not in ("", start, "+") and "-" not in start else start


def _page(value: Any) -> str:
    """A page or a range. One that a spreadsheet turned into a date is unknown."""
    written = text(value)[:40].removeprefix("pp. ")
    if not written.isascii():
        written = written.translate(_HYPHENS)
    return "" if _DATE.fullmatch(written) else written


def count(value: Any) -> int | None:
    """A number of citations. What is not a whole number is unknown, and not zero.

    >>> count("1,204"), count("1.204,00"), count(0), count(""), count("n/a")
    (1204, 1204, 0, None, None)
    """
    written = number(value)
    return int(written) if re.fullmatch("[0-9]{1,9}", written) else None


def is_yes(value: str) -> bool:
    """Whether a cell that holds a flag has it set."""
    return value.strip().lower() in ("true", "yes", "y", "1", "x")
