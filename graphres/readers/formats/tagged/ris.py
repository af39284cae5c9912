"""RIS, as reference managers and databases each write it."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from graphres.readers import build, fields
from graphres.readers.attribution import AuthorList, without_emails
from graphres.readers.build import RawAuthor
from graphres.readers.formats.databases import scopus
from graphres.readers.formats.tagged import records
from graphres.readers.formats.tagged.records import Tagged
from graphres.readers.slots import FileNames
from graphres.readers.source import Source
from graphres.records import Paper

TAG_LINE = re.compile(r"\s*([A-Za-z][A-Za-z\d])(?: {2,3}|\t|(?<![a-z]) )-(?:\s+(.*))?$")
NAMED_ADDRESS = re.compile(
    r"([^:]{3,80}): |((?:[^\W\d]\.[ -]?)+ [^,]{2,40}), |([^,]{2,40}, [^,]{1,40}), (?=\S+@\S+$)"
)
_ORCID_OF = re.compile(r"([^;/]{3,200}); ORCID: \S*?(\d{4}-[\dX-]{14})")
_GLOBAL_ID = re.compile(rf"WOS:\w+|{scopus.EID.pattern}")


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "RIS"
    return papers(source, lambda source: records.records(source, TAG_LINE, "TY", "ER"))


def papers(
    source: Source, find: Callable[[Source], Iterable[tuple[int, Tagged]]]
) -> Iterator[Paper]:
    """The papers of any format whose records `find` gives under the tags of RIS."""

    def every_name() -> Iterator[str]:
        return (
            name for _, record in find(source.unreported()) for name in record.lines("AU", "A1")
        )

    return source.papers(find(source), partial(parse, known=FileNames(every_name)))


def parse(record: Tagged, known: FileNames) -> Paper:
    authors = _authors(record, known)
    byline = AuthorList(authors)
    _attribute_addresses(byline, record.lines("AD"))
    for name, orcid in _ORCID_OF.findall(";".join(record.values("AI"))):
        author = byline.find(name.strip(" ,"))
        if author:
            author.orcid = orcid
    notes = scopus.notes(record.values("N1"))
    scopus.attribute_correspondence(byline, notes.get("Correspondence Address", ""))
    for email in fields.EMAIL.findall(notes.get("Accession Number", "")):  # EBSCO's one note
        owner = byline.owner(email)
        if owner:
            owner.email = owner.email or email
    byline.move_emails()
    links = record.lines("UR", "L2", "L3", "LK")
    dois = [*map(fields.doi, record.values("DO", "DI", "M3")), *map(fields.bare_doi, links)]
    dois += map(fields.bare_doi, record.values("L1", "M1", "N1"))
    global_id = _GLOBAL_ID.search(" ".join([*record.values("AN"), *links]))
    paper = build.paper(
        authors,
        id=record.first("ID") or (global_id and global_id[0]),
        title=record.first("TI", "T1", "CT", "BT"),
        year=next(filter(None, map(fields.year, record.values("PY", "Y1", "DA"))), None),
        venue=record.first("JF", "T2", "JO", "BT", "JA", "J2", "J1"),
        doi=next(filter(None, dois), None),
        pmid=_pmid(record, links),
        abstract=" ".join(record.values("AB") or record.values("N2")),
        keywords=[term for line in record.lines("KW") for term in line.split(";")],
        references=[*scopus.references(notes.get("References", "")), *record.lines("CR")],
        volume=record.first("VL"),
        issue=record.first("IS"),
        pages=fields.pages(record.first("SP"), record.first("EP")),
        citations=scopus.times_cited(" ".join(record.values("N1"))),
        type=_type(record),
    )
    labels = "".join(record.lines("AU"))
    return build.with_noted_byline(paper, record.first("U5"), labels, record.lines("AD"))


def _type(record: Tagged) -> str:
    """Scopus files everything in a journal under JOUR, and tells its kind in M3."""
    is_scopus = record.first("DB").lower() == "scopus"
    return (record.first("M3") if is_scopus else "") or record.first("TY")


def _authors(record: Tagged, known: FileNames) -> list[RawAuthor]:
    """A2 to A4 are editors and translators. OpenAlex puts each author's C1 right after them."""
    repeated = set(record.lines("AU")) >= set(record.lines("A1"))
    wanted = ("AU",) if repeated else ("AU", "A1")
    authors: list[RawAuthor] = []
    byline = record.lines(*wanted)
    previous = ""
    for tag, lines in record.fields:
        if tag in wanted:
            authors += [author for line in lines if line for author in _named(line, byline, known)]
            previous = "AU"
        elif tag == "C1" and previous == "AU" and authors:
            authors[-1].affiliations.append(" ".join(lines))
        else:
            previous = tag
    if len(authors) > 1 and not any(author.affiliations for author in authors[:-1]):
        authors[-1].affiliations.clear()  # a custom field that happens to follow the list
    return authors


def _named(line: str, byline: list[str], known: FileNames) -> list[RawAuthor]:
    several = known.several(line, byline)
    if several:
        return several
    line = line.rstrip(";；") if "&" not in line else line
    if line.endswith(",") and line.count(",") == 1 and " " in line:  # EndNote's mark of a group
        return [RawAuthor(line[:-1], is_group=True)]
    parts = line.split(",")
    is_divided = len(parts) in (2, 3) and "(" not in line
    return [build.person(*parts) if is_divided else RawAuthor(line)]


def _attribute_addresses(byline: AuthorList, addresses: list[str]) -> None:
    """Ovid and Embase start an address with the name of its author."""
    unnamed = []
    for address in addresses:
        label = NAMED_ADDRESS.match(address)
        author = label and byline.find(label[1] or label[2] or label[3])
        if not author:
            label = re.match("([^,]+, [^,]+), ", address)
            author = label and next(iter(byline.named(label[1])), None)
        if label and author:
            place, emails = without_emails(address[label.end() :])
            author.affiliations.append(place)
            author.email = author.email or next(iter(emails), None)
        elif not byline.find(without_emails(address)[0][:80]) or "@" not in address:
            unnamed.append(address)
    byline.share_affiliations(unnamed)
    byline.give_emails(fields.EMAIL.findall(" ".join(unnamed)))


def _pmid(record: Tagged, links: list[str]) -> str | None:
    labelled = " ".join(record.values("C3", "N1", "AN", "M1", "U2"))
    match = re.search(r"(?:PMID|PUBMED|MEDLINE):? ?(\d+)", labelled)
    if match:
        return match[1]
    database = " ".join(record.values("DB", "DP")).lower()
    numbers = [link for link in links if "pubmed" in link]
    if database.startswith(("pubmed", "nlm", "medline", "ovid medline")):
        numbers += record.values("AN")
    elif database == "scopus":
        numbers += record.values("C2")
    return next(filter(None, map(fields.pmid, numbers)), None)
