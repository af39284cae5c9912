"""BibTeX and BibLaTeX, with the extra fields that Scopus and Web of Science write."""

import re
from collections.abc import Iterator
from functools import partial

from bibtexparser.middlewares.names import split_multiple_persons_names

from graphres import names
from graphres.names import tables
from graphres.names.parsing import latex
from graphres.readers import build, bylines, fields, limits
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.bibtex import journals
from graphres.readers.formats.bibtex.entries import is_braced, outside_braces, read_entries
from graphres.readers.formats.databases import scopus, wos
from graphres.readers.slots import FileNames
from graphres.readers.source import Source
from graphres.records import Paper

_VENUES = ("journal", "journaltitle", "booktitle", "eventtitle", "school", "institution")
_ADDRESS_END = re.compile(r"(?<=\.)\s*\n")
_EXTENDED_FORM = re.compile(r"(?:^|,)\s*(?:family|given)\s*=")  # of a name, in BibLaTeX
_SUFFIX = re.compile(r"(?:Jr|Sr|Jnr)\.?|II|III|IV", re.I)


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "BibTeX"
    entries = list(read_entries(source))
    parents = {entry["ID"].lower(): entry for _, entry in entries}
    for _, entry in entries:
        parent_id = entry.get("crossref", "").strip().lower()
        if parent_id and parent_id in parents:
            parent = parents[parent_id]
            entry.setdefault("booktitle", parent.get("booktitle") or parent.get("title", ""))
            entry.setdefault("year", parent.get("year") or parent.get("date", ""))
    known = FileNames(lambda: (name for _, entry in entries for name in _unbraced_names(entry)))
    return source.papers(entries, partial(parse, known=known))


def parse(entry: dict[str, str], known: FileNames) -> Paper:
    def get(*keys: str) -> str:
        """The first of these fields that has a value, as plain text."""
        for key in keys:
            if entry.get(key):
                return latex.plain(entry[key])
        return ""

    authors = _authors(entry, known)
    is_wos = "unique-id" in entry or entry["ID"].startswith(("WOS:", "ISI:"))
    if is_wos:
        addresses = _ADDRESS_END.split(get("affiliation"))
        wos.attribute(
            AuthorList(authors),
            addresses=[line for line in addresses if not wos.CORRESPONDING.search(line)],
            corresponding=[line for line in addresses if wos.CORRESPONDING.search(line)],
            emails=get("author-email"),
            identifiers=f"{get('orcid-numbers')}\n{get('researcherid-numbers')}",
        )
    else:
        byline = AuthorList(authors)
        byline.share_affiliations(get("affiliation", "affiliations").split(";"))
        scopus.attribute_correspondence(
            byline, get("correspondence_address", "correspondence_address1")
        )
    terms = ("author_keywords", "keywords", "keyword", "keywords-plus")
    is_indexed = is_wos or get("source") == "Scopus"  # others use `type` for a thesis or a report
    is_pubmed = get("eprinttype").lower() in ("pmid", "pubmed")
    cited = get("cited-references").split("\n") if is_wos else scopus.references(get("references"))
    paper = build.paper(
        authors,
        id=entry["ID"],
        title=": ".join(filter(None, (get("title"), get("subtitle")))),
        year=get("year", "date"),
        venue=journals.of_macro(entry.get("journal", "")) or get(*_VENUES),
        doi=fields.doi(re.sub(r"[{}\\]", "", entry.get("doi", "")))
        or fields.linked_doi(get("url")),
        pmid=get("pmid", "pubmed_id") or (get("eprint") if is_pubmed else None),
        abstract=get("abstract"),
        keywords=[term for key in terms for term in fields.split(" ".join(get(key).split()))],
        references=[work.strip().removesuffix(".") for work in cited],
        volume=get("volume"),
        issue=get("number", "issue"),
        pages=get("pages"),
        citations=get("times-cited", "citations") or scopus.times_cited(get("note")),
        type=get("document_type") or (get("type") if is_indexed else "") or entry["TYPE"],
    )
    if "graphres" not in entry:
        return paper
    places = list(filter(None, get("affiliations").split("; ")))
    return build.with_noted_byline(paper, entry["graphres"], entry.get("author", ""), places)


def _written_names(entry: dict[str, str]) -> list[str]:
    field = " ".join((entry.get("author") or entry.get("authors", "")).split())
    if is_braced(field) and " and " in field:
        inner = split_multiple_persons_names(field[1:-1])
        if field.count(",") > 1 or all(_looks_personal(latex.plain(name)) for name in inner):
            return inner  # a whole list in double braces
    return split_multiple_persons_names(field)


def _unbraced_names(entry: dict[str, str]) -> list[str]:
    return [latex.plain(name) for name in _written_names(entry) if not is_braced(name)]


def _authors(entry: dict[str, str], known: FileNames) -> list[RawAuthor]:
    byline = _written_names(entry)
    return [author for name in byline for author in _author(name, byline, known)]


def _author(name: str, byline: list[str], known: FileNames) -> list[RawAuthor]:
    name = name.strip(" ,")
    parts = [latex.plain(part) for part in outside_braces(name, ",")]
    text = latex.plain(name)
    if is_braced(name):
        return [RawAuthor(text, is_group=not (_looks_personal(text) or known.has_person(text)))]
    if "=" in text and _EXTENDED_FORM.search(text):
        named = {k.strip(): v.strip() for k, _, v in (part.partition("=") for part in parts)}
        family = f"{named.get('prefix', '')} {named.get('family', '')}"
        return [build.person(family, named.get("given"), named.get("suffix"))]
    words = outside_braces(name, " ")
    several = known.several(text, byline) if len(words) == len(text.split()) else []
    if several:
        return several
    if ";" in fields.unescape(text):
        return bylines.split(text)
    if len(parts) == 1:
        if len(words) > 1 and " " in words[-1] and is_braced(words[-1]):
            return [build.person(latex.plain(words[-1]), latex.plain(" ".join(words[:-1])))]
        return [RawAuthor(text)]
    if len(parts) == 2:
        return [RawAuthor(text) if _SUFFIX.fullmatch(parts[1]) else build.person(*parts)]
    if len(parts) == 3 and _SUFFIX.fullmatch(parts[2]):
        return [build.person(*parts)]
    if len(parts) == 3 and (_SUFFIX.fullmatch(parts[1]) or parts[1][:1].islower()):
        return [build.person(parts[0], parts[2], parts[1])]
    if (len(parts) == 3 and " " not in parts[0]) or names.trim(text).count(",") < 2:
        return [RawAuthor(text)]
    return bylines.split(text)  # commas where "and" belongs


def _looks_personal(name: str) -> bool:
    """Braces mark an organisation, but also shield people's names from BibTeX's styles."""
    if not names.is_person(name[: limits.NAME]):
        return not names.is_group(name[: limits.NAME])
    has_initial = bool(re.search(r"(?:^|[ .])[A-Z]\.(?: |$)", name)) and len(name.split()) <= 4
    if has_initial or name.count(",") == 1 or not re.search("[A-Za-z]", name):
        return True
    words = name.split()
    first = names.fold(words[0].partition("-")[0])
    return 2 <= len(words) <= 4 and names.is_forename(first) and tables.bearers(first) >= 3
