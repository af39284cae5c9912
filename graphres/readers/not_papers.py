"""Tell what a table, a JSON record or a PDF seems to be, if it is plainly not of papers."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

# The columns that mark each table that graphres writes.
_OWN_TABLES = {
    "authors table": {"author id", "label", "spellings"},
    "institutions table": {"institution id", "spellings"},
    "affiliations table": {"mention", "institution id"},
    "countries table": {"country", "fractional papers"},
    "roster": {"staff id", "author id"},
}
_OF_PAPERS = {"doi", "pmid", "abstract", "references", "volume", "pages", "venue"}
_ANY_NAME = re.compile(r"(?:full |researcher )?names?|researcher")
_PHONE = re.compile(r"\b(?:(?:tele)?(?:phone|fon)|tel|mobile?|fax|extension|ext|durchwahl)\b")
_OF_PEOPLE = re.compile(
    r"\b(?:staff|employee|personnel|department|dept|faculty|unit|room|office|job|role|rank|grade"
    r"|salary|fte|birth|gender|h index|abteilung|raum)\b"
)
_JOB = re.compile(
    r"\b(?:dr|prof\w*|mr|mrs|ms|mx|lecturer|reader|postdoc\w*|fellow|researcher|scientist|student"
    r"|candidate|assistant|associate|technician|engineer|manager|director|head|dean|chair|officer"
    r"|librarian|secretary|administrator|coordinator|analyst)\b",
    re.I,
)
_PACKAGE_KEYS = {"version", "dependencies", "devdependencies", "require", "scripts", "license"}
_PAPER_KEYS = {"title", "doi", "pmid", "venue", "journal", "year", "abstract", "paper_id", "issued"}

_SCHOLARLY = re.compile(r"\b(?:a ?b ?s ?t ?r ?a ?c ?t|doi|key ?words|introduction|arxiv)\b", re.I)
# What a kind of document calls itself in a heading, and phrases of which it has several.
_DOCUMENTS = {
    "an invoice or a receipt": (
        "invoice|receipt|quotation|purchase order|rechnung|factur[ae]|fattura|faktura|factuur",
        "invoice|amount due|total due|sub-?total|vat|iban|bill(?:ed)? to|unit price|qty|mwst",
    ),
    "a CV": (
        "curriculum vitae|cv|r[eé]sum[eé]|lebenslauf",
        "date of birth|work experience|nationality|skills|employment",
    ),
    "a letter": ("cover letter", "dear|sincerely|regards|yours faithfully"),
    "an agenda or minutes": ("agenda|minutes", "attendees|apologies|any other business"),
    "a ticket, a certificate or a contract": (
        "boarding pass|ticket|certificate|contract|agreement|payslip|bank statement",
        "hereby|signature|booking reference|passenger|account number",
    ),
}


def table(
    header: Collection[str], layout: Mapping[str, list[str]], rows: Sequence[Mapping[str, str]]
) -> str | None:
    """What a table seems to be. `layout` has each field's columns, and `rows` are its first."""
    for name, marks in _OWN_TABLES.items():
        if marks.issubset(header):
            return f"the {name} that graphres writes"
    has_phones = any(map(_PHONE.search, header))
    has_staff_columns = any(map(_OF_PEOPLE.search, header))
    is_about_people = has_phones or has_staff_columns
    is_any_name = "authors" not in layout or _ANY_NAME.fullmatch(layout["authors"][0])
    if not (is_about_people or is_any_name) or _names_papers(layout, rows, is_about_people):
        return None
    if has_phones:
        return "a phone list"
    if has_staff_columns or layout.keys() & {"affiliation", "email", "orcid", "family", "title"}:
        return "a staff list, which `graphres roster` reads"
    return "a list of names"


def without_authors(header: Collection[str], layout: Mapping[str, list[str]]) -> str | None:
    """The same for a table in which no authors were found, as they may only be oddly headed."""
    has_people = any(_PHONE.search(name) or _OF_PEOPLE.search(name) for name in header)
    if layout.keys() & {*_OF_PAPERS, "title", "year"} or not (has_people or "authors" in layout):
        return None
    return table(header, layout, [])


def _names_papers(
    layout: Mapping[str, list[str]], rows: Sequence[Mapping[str, str]], is_about_people: bool
) -> bool:
    def cells(field: str) -> list[str]:
        return [row[name] for name in layout.get(field, ()) for row in rows if row.get(name)]

    if any(cells(field) for field in _OF_PAPERS if layout.get(field) != ["source"]):
        return True
    ids = cells("id")
    if ids and (layout["id"] not in (["id"], ["key"]) or 2 * len(set(ids)) <= len(ids)):
        return True  # a paper's id, or one that groups the rows
    titles = cells("title")
    jobs = sum(_is_job(title, is_about_people) for title in titles)
    return 2 * jobs < len(titles)


def _is_job(title: str, is_about_people: bool) -> bool:
    """Whether a cell under "Title" is a person's and not a paper's.

    >>> _is_job("Senior Lecturer", False), _is_job("The role of the head in early drawings", True)
    (True, False)
    """
    words = title.split()
    return (len(words) <= 7 and bool(_JOB.search(" ".join(words[:3])))) or (
        is_about_people and len(words) <= 2 and title.isascii()
    )


def json_record(record: Mapping[Any, Any]) -> str | None:
    """What a JSON object with a `name` seems to be."""
    keys = {str(key).lower() for key in record}
    if "name" in keys and keys & _PACKAGE_KEYS and not keys & (_PAPER_KEYS - {"title"}):
        return "the description of a software package"
    if keys & _PAPER_KEYS or "authors" in keys:
        return None
    if "name" in keys and keys & {"email", "phone", "department", "affiliation", "orcid"}:
        return "an entry of a list of people"
    return None


def pdf(lines: Sequence[str]) -> str | None:
    """What a document seems to be, by the lines of its first page."""
    page = " ".join(lines)
    if _SCHOLARLY.search(page):
        return None
    for kind, (heading, phrases) in _DOCUMENTS.items():
        headed = re.compile(rf"(?:\w+ )?(?:{heading})\b(?:\W+(?:no|nr|number|\S*\d\S*))*\W*", re.I)
        met = {phrase.lower() for phrase in re.findall(rf"\b(?:{phrases})\b", page, re.I)}
        if len(met) >= 2 or any(headed.fullmatch(line) for line in lines if len(line) < 40):
            return kind
    return None
