"""Web of Science's fields, as its plain text, its tables and its BibTeX have them."""

import re
from collections.abc import Mapping

from graphres.readers import build, bylines, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.records import Paper

CORRESPONDING = re.compile(r" ?\((?:reprint|corresponding)\s+author\),?", re.I)

_IDENTIFIER = re.compile(r"([^;/]{1,200})/\s*([\dA-Z]{1,4}(?:-\s?[\dX]{4}){2,3})")
_HEADERS = {
    "authors": "AU",
    "author full names": "AF",
    "book authors": "BA",
    "book author full names": "BF",
    "group authors": "CA",
    "book group authors": "GP",
    "article title": "TI",
    "source title": "SO",
    "author keywords": "DE",
    "keywords plus": "ID",
    "abstract": "AB",
    "addresses": "C1",
    "reprint addresses": "RP",
    "email addresses": "EM",
    "researcher ids": "RI",
    "orcids": "OI",
    "cited references": "CR",
    "publication year": "PY",
    "early access date": "EA",
    "volume": "VL",
    "issue": "IS",
    "start page": "BP",
    "end page": "EP",
    "document type": "DT",
    "times cited wos core": "TC",
    "times cited all databases": "Z9",
    "doi": "DI",
    "pubmed id": "PM",
    "ut unique wos id": "UT",
    "ut unique id": "UT",
    # In the citation report:
    "title": "TI",
    "corporate authors": "CA",
    "beginning page": "BP",
    "ending page": "EP",
    "total citations": "TC",
    # In bibliometrix's tables:
    "pmid": "PM",
}

# The columns that tell each of its tables.
_LAYOUTS = (
    {"au", "ti", "so"},
    {"au", "af", "ti"},
    {"article title", "author full names"},
    {"article title", "authors", "ut unique id"},  # All Databases
    {"article title", "authors", "ut unique wos id"},
    {"title", "authors", "source title", "total citations", "average per year"},
)


def fits(header: list[str]) -> bool:
    return any(marks.issubset(header) for marks in _LAYOUTS)


def parse_row(row: Mapping[str, str]) -> Paper:
    return parse({tag_of(key): value for key, value in row.items() if value})


def tag_of(column: str) -> str:
    return _HEADERS.get(column, column.upper())


def parse(record: Mapping[str, str]) -> Paper:
    """The paper of a record's values by their tags."""

    def get(*tags: str) -> str:
        return next(filter(None, map(record.get, tags)), "")

    def listed(*tags: str) -> list[str]:
        value = get(*tags)
        items = value.split("\n") if "\n" in value else bylines.outside_brackets(value, ";")
        return list(filter(None, items))

    short = listed("AU", "BA")
    full = listed("AF") if get("AU", "AF") else listed("BF")
    authors = [bylines.family_first(n) for n in (full if len(full) >= len(short) else short)]
    if len(full) == len(short):
        authors = list(map(bylines.divided_like, full, short))
    for author, name in zip(authors, short, strict=False):
        # In old records, all in capitals, "HOLT, IBA" would pass for a given name.
        match = author.name == name and re.fullmatch(r"([^a-z,]+), ([A-Z]{3,4})", name)
        if match:
            author.name = f"{match[1]}, {'.'.join(match[2])}."
    attribute(
        AuthorList(authors, short if len(short) == len(authors) else None),
        addresses=listed("C1"),
        corresponding=re.split(r"(?<=\.); ", get("RP")),
        emails=get("EM"),
        identifiers=f"{get('OI')};{get('RI')}",
    )
    groups = [RawAuthor(name, is_group=True) for name in (*listed("CA"), *listed("GP"))]
    return build.paper(
        [*authors, *groups],
        id=get("UT"),
        title=get("TI"),
        year=get("PY", "EY", "EA"),
        venue=get("SO"),
        doi=get("DI"),
        pmid=fields.pmid(get("PM")) or fields.pmid(get("UT") if "MEDLINE" in get("UT") else ""),
        abstract=get("AB"),
        keywords=[term for tag in ("DE", "ID") for term in get(tag).split(";")],
        references=_references(get("CR")),
        volume=get("VL"),
        issue=get("IS"),
        pages=fields.pages(get("BP"), get("EP")),
        citations=get("TC", "Z9"),
        type=get("DT"),
    )


def _references(text: str) -> list[str]:
    """bibliometrix parts them by bare semicolons, which also stand in old DOIs, as in "CO;2-X"."""
    if "\n" not in text and text.count(";") - text.count(";2-") > 2 * text.count("; "):
        return re.split(";(?!2-)", text)
    return re.split("; |\n", text)


def attribute(
    byline: AuthorList,
    addresses: list[str],
    corresponding: list[str],
    emails: str,
    identifiers: str,
) -> None:
    """Share out the fields in which Web of Science speaks of all authors at once."""
    unnamed = []
    for line in filter(None, map(fields.text, addresses)):
        people, address = _named_address(byline, line)
        for author in people:
            author.affiliations.append(address)
        if not people:
            unnamed.append(address)
    # Older records list the reprint address apart, so a lone other address is not everyone's.
    reprints = [CORRESPONDING.split(fields.text(line), maxsplit=1)[1:] for line in corresponding]
    if unnamed and len(unnamed) == len(addresses):
        unnamed += [
            rest[0].strip(" .") for rest in reprints if rest and _is_elsewhere(rest[0], unnamed)
        ]
    if unnamed:
        byline.share_affiliations(unnamed)

    contacts: list[RawAuthor] = []
    for line in corresponding:
        named, *rest = CORRESPONDING.split(fields.text(line), maxsplit=1)
        if not rest:
            continue
        for contact in filter(None, map(byline.find, named.split(";"))):
            contact.affiliations = contact.affiliations or [rest[0].strip(" .")]
            contact.corresponding = True
            contacts.append(contact)
    all_emails = fields.EMAIL.findall(emails)
    left = byline.give_emails(all_emails)
    if len(all_emails) == len(left) == len({id(author) for author in contacts}) == 1:
        contacts[0].email = left[0]

    for name, value in _IDENTIFIER.findall(identifiers):
        holder = byline.find(name)
        if not holder:
            continue
        orcid = fields.orcid(value)
        if orcid:
            holder.orcid = holder.orcid or orcid
        else:
            holder.ids.append(f"researcherid:{value.replace(' ', '')}")


def _is_elsewhere(address: str, others: list[str]) -> bool:
    employer = address.partition(",")[0].strip().casefold()
    return all(other.partition(",")[0].strip().casefold() != employer for other in others)


def _named_address(byline: AuthorList, line: str) -> tuple[list[RawAuthor], str]:
    """Read "[Ostrel, Mina; Holt, Ib] Univ A", which BibTeX and RIS write without the brackets."""
    if line.startswith("[") and "]" in line:
        listed, _, address = line[1:].partition("]")
        named = listed.split(";")
    else:
        *named, last = line.split(";")
        parts = last.split(",")
        cut = next((n for n in (3, 2, 1) if byline.named(",".join(parts[:n]))), 0)
        if not cut:
            return [], line.strip(" .")
        named.append(",".join(parts[:cut]))
        address = ",".join(parts[cut:])
    # A name that two authors share could be either's.
    return list(filter(None, map(byline.find, named))), address.strip(" .")
