"""Read the cells of a row as a paper, given which columns hold what."""

import ast
import re
from collections.abc import Mapping
from datetime import date, timedelta
from functools import partial

from graphres.readers import build, bylines, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.databases import openalex, wos
from graphres.readers.formats.tables.columns import Layout
from graphres.records import Paper

Row = Mapping[str, str]

_NUMBERS = re.compile(r" ?\(\d+(?:, ?\d+)*\)")
_ADDRESS_NUMBER = re.compile(r"(?:^|; ?)\((\d+)\) ")
_FIRST_DAY = date(1899, 12, 30)  # from which spreadsheets count
_NAMES_FIRST = re.compile(r"(?:^|(?<=\.) ?,? ?|; )[(\[]([^()\[\]]{3,5000})[)\]] ")
_OPENALEX_AUTHOR = re.compile(r"\s*(?:\S*openalex\.org/A\d+|A\d{7,})\s*")


def cell(row: Row, layout: Layout, field: str) -> str:
    return ";".join(unlisted(row.get(column, "")) for column in layout.get(field, ()))


def paper(row: Row, layout: Layout, authors: list[RawAuthor]) -> Paper:
    """The paper that a row describes, by these authors."""
    get = partial(cell, row, layout)
    terms = [unlisted(row.get(column, "")) for column in layout.get("keywords", ())]
    title = row.get(layout["title"][0], "") if "title" in layout else ""
    pmid_is_id = "id" not in layout and fields.pmid(get("pmid"))
    return build.paper(
        authors,
        id=pmid_is_id or openalex.short_id(get("id")),
        title=title or row.get("original title"),  # Embase has only that until it is translated
        year=_year(get("year")),
        venue=get("venue"),
        doi=get("doi"),
        pmid=get("pmid"),
        abstract=get("abstract"),
        keywords=[term for listed in terms for term in fields.split(listed)],
        references=map(openalex.short_id, re.split(r"[;|\n]", get("references"))),
        volume=get("volume"),
        issue=get("issue"),
        pages=fields.pages(get("pages"), get("last_page")),
        citations=get("citations"),
        type=get("type"),
    )


def _year(text: str) -> int | None:
    """A date that lost its format in a spreadsheet is a count of days."""
    if re.fullmatch(r"[1-5]\d{4}(?:\.\d+)?", text):
        return (_FIRST_DAY + timedelta(days=float(text))).year
    return fields.year(text)


def one_author(row: Row, layout: Layout) -> RawAuthor:
    """The author of a row that has one."""
    get = partial(cell, row, layout)
    author = build.person(get("family"), f"{get('given')} {get('middle')}")
    if not author.is_person and get("authors"):
        author = RawAuthor(get("authors"))
    author.affiliations = re.split("[;|]", fields.unescape(get("affiliation")))
    author.email = get("email")
    author.orcid = get("orcid")
    author.corresponding = fields.is_yes(get("corresponding"))
    mark_corresponding(AuthorList([author]), get("corresponding"))
    author.ids = _ids("openalex", get("openalex")) + _ids("scopus", get("scopus"))
    return author


def all_authors(row: Row, layout: Layout, inverted: bool = False) -> list[RawAuthor]:
    """The authors of a row that lists them, each with their part of the other lists."""
    written = cell(row, layout, "authors")
    places = cell(row, layout, "affiliation")
    numbered = _numbered(written, places, inverted)
    if numbered:
        authors = numbered
    elif len(layout["authors"]) > 1:  # "Author 1", "Author 2", ...
        authors = [RawAuthor(row.get(column, "")) for column in layout["authors"]]
    else:
        authors = bylines.split(written, inverted)
    byline = AuthorList(authors)

    def in_step(field: str) -> list[tuple[RawAuthor, str]]:
        text = fields.unescape(cell(row, layout, field))
        parts = re.split(r"\|" if "|" in text else "[;\n]", text)
        if len(layout.get(field, ())) > 1:
            parts = [row.get(column, "") for column in layout[field]]
        elif not parts[-1].strip() and (len(parts) == len(authors) + 1 or written.endswith(";")):
            parts.pop()  # the last separator ends an item, as in CNKI's lists, and starts none
        return list(zip(authors, parts, strict=True)) if len(parts) == len(authors) else []

    if _lists_institutions_flat(row, layout):
        _attribute_flattened(byline, places.split("|"))
    elif not numbered and not _attribute_named(byline, places):
        for author, place in in_step("affiliation"):
            author.affiliations = place.split(";")
        byline.share_affiliations(re.split("[;|\n]", fields.unescape(places)))
    emails = cell(row, layout, "email")
    left = byline.give_emails(fields.EMAIL.findall(emails))
    for author, email in in_step("email"):
        if email.strip() in left:
            author.email = author.email or email
    wos.attribute(byline, [], [], "", cell(row, layout, "orcid"))  # "Ostrel, Mina/0000-..."
    if not any(author.orcid for author in authors):
        for author, orcid in in_step("orcid"):
            author.orcid = orcid
    for scheme in ("openalex", "scopus"):
        for author, value in in_step(scheme):
            author.ids += _ids(scheme, value)
    for author, flag in in_step("corresponding"):
        author.corresponding = fields.is_yes(flag)
    mark_corresponding(byline, cell(row, layout, "corresponding"))
    byline.move_emails()
    return authors


def mark_corresponding(byline: AuthorList, text: str) -> None:
    """Read a list of names, each of which may have its address after it."""
    for entry in bylines.outside_brackets(fields.unescape(text).replace("|", ";"), ";"):
        parts = entry.partition("(")[0].split(",")
        # "Holt, Ib, Univ A" has two parts of a name, and "I. Holt, Univ A" has one.
        names = (",".join(parts[:size]).strip() for size in (2, 1))
        author = next(filter(None, map(byline.find, filter(None, names))), None)
        if author:
            author.corresponding = True


def _numbered(written: str, places: str, inverted: bool) -> list[RawAuthor]:
    """Compendex's authors, "Holt, Ib (1, 2)", with its addresses, "(1) Univ A; (2) Univ B"."""
    if not places.startswith("(1) ") or not _NUMBERS.search(written):
        return []
    pieces = _ADDRESS_NUMBER.split(fields.unescape(places))
    addresses = dict(zip(pieces[1::2], pieces[2::2], strict=True))
    authors = []
    for entry in written.split(";"):
        numbers = re.findall(r"\d+", " ".join(_NUMBERS.findall(entry)))
        for author in bylines.split(_NUMBERS.sub("", entry).strip() + ";", inverted):
            author.affiliations = [addresses[number] for number in numbers if number in addresses]
            authors.append(author)
    if authors:
        authors[0].possible_addresses = list(addresses.values())
    return authors


def _lists_institutions_flat(row: Row, layout: Layout) -> bool:
    """Whether they are OpenAlex's, under its dotted header or its plain one."""
    if layout.get("affiliation") in (["institution"], ["institutions"]):
        return "openalex.org/" in cell(row, layout, "openalex")
    return layout.get("affiliation") == ["authorships institutions display name"]


def _attribute_flattened(byline: AuthorList, places: list[str]) -> None:
    """OpenAlex lists all authors' institutions in a row, with a blank for an author who has none.

    So the second need not be the second author's.
    """
    blanks = places.count("")
    if not blanks:
        byline.share_affiliations(places)
    elif blanks == len(byline.authors) - 1 and any(places):
        first = next(at for at, place in enumerate(places) if place)
        byline.authors[first].affiliations = places


def _attribute_named(byline: AuthorList, text: str) -> bool:
    """Read addresses that start with their authors in brackets, as in Embase."""
    pieces = _NAMES_FIRST.split(text)
    has_named = False
    for listed, address in zip(pieces[1::2], pieces[2::2], strict=True):
        for name in listed.split(";"):
            author = byline.find(fields.EMAIL.sub("", name).strip(" ,"))
            if author:
                author.affiliations.append(address.strip(" .,;"))
                author.email = author.email or fields.email(name)
                has_named = True
    return has_named


def _ids(scheme: str, value: str) -> list[str]:
    if scheme == "openalex":
        return openalex.author_ids(value) if _OPENALEX_AUTHOR.fullmatch(value) else []
    return [f"{scheme}:{value.strip()}"] if value.strip().isdigit() else []


def unlisted(value: str) -> str:
    """A Python or JSON list, as pandas writes one into a cell, as a list with bars."""
    if not (value.startswith(("['", '["', "[{", "[]")) and value.endswith("]")):
        return value
    try:
        items = ast.literal_eval(re.sub(r"(?<=[:,] )(?:null|nan)\b", "None", value[:1_000_000]))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return value
    named = (item.get("name") if isinstance(item, dict) else item for item in items)
    return "|".join(map(fields.text, named)) + "|"
