"""MEDLINE text, which PubMed saves as "PubMed format" and as .nbib, and ERIC without PMIDs."""

import re
from collections.abc import Iterator

from graphres.readers import build, bylines
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.tagged import records
from graphres.readers.source import Source
from graphres.records import Paper

TAG_LINE = re.compile(r"(?:<pre>| {0,3})([A-Z]{2,4}) {0,2}-(?: (.*))?$")
_SUFFIX = re.compile(r"([^,]*, .*) (Jr|Sr|2nd|3rd|[4-9]th|II|III|IV)")


def read(source: Source) -> Iterator[Paper]:
    is_eric = not re.search(r"PMID ?- ", source.head)
    source.report.format = "ERIC" if is_eric else "MEDLINE"
    return source.papers(records.records(source, TAG_LINE, "OWN" if is_eric else "PMID"), _parse)


def _parse(record: records.Tagged) -> Paper:
    authors = _authors(record)
    byline = AuthorList(authors)
    byline.move_emails()
    byline.share_out_common_address()
    dois = [v for v in record.values("AID", "LID") if v.endswith("[doi]") or "doi.org/" in v]
    headings = [heading.replace("*", "").partition("/")[0] for heading in record.values("MH")]
    return build.paper(
        [*authors, *(RawAuthor(name, is_group=True) for name in record.values("CN"))],
        id=record.first("PMID", "OID"),
        title=record.first("TI", "BTI", "TT"),
        year=record.first("DP"),
        venue=record.first("JT", "TA", "BTI"),
        doi=next(iter(dois), None),
        pmid=record.first("PMID"),
        abstract=record.first("AB", "OAB"),
        keywords=[*(term.lstrip("*") for term in record.values("OT")), *headings],
        volume=record.first("VI"),
        issue=record.first("IP"),
        pages=record.first("PG"),
        type=";".join(record.values("PT")),
    )


def _authors(record: records.Tagged) -> list[RawAuthor]:
    """AD and AUID belong to the name above them, which may be an editor's or an investigator's."""
    authors: list[RawAuthor] = []
    current: RawAuthor | None = None
    previous = ""
    early = []
    for tag, lines in record.fields:
        value = " ".join(lines)
        if tag == "FAU" or (tag == "AU" and previous != "FAU"):
            current = _full(value) if tag == "FAU" else bylines.family_first(value)
            authors.append(current)
        elif tag == "AU" and current and "," not in current.name:
            current.name = bylines.divided_like(current.name, value).name
        elif tag in ("FED", "ED", "FIR", "IR", "CN"):
            current = None
        elif tag == "AD" and current:
            current.affiliations.append(value)
        elif tag == "AD" and not authors and previous not in ("ED", "FED", "CN"):
            early.append(value)
        elif tag == "AUID" and current and "ORCID" in value.upper():
            current.orcid = value
        previous = tag if tag != "AD" else previous
    if authors and early:  # before 2014 there was one address, the first author's
        authors[0].affiliations += early
    return authors


def _full(name: str) -> RawAuthor:
    match = _SUFFIX.fullmatch(name)
    return RawAuthor(f"{match[1]}, {match[2]}" if match else name, is_person=", " in name)
