"""Guess which column of a table holds what."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from graphres.errors import InputError

_ALSO_FILLED = {
    "affiliation": ("affiliations", "addresses", "ror_ids"),
    "openalex": ("source_ids",),
    "scopus": ("source_ids",),
    "pages": ("locator",),
}
# The headers that each field goes by, likeliest first.
_HEADERS = {
    "authors": """author full names, authors, author s, author names,
        authorships raw author name, authorships author display name, author list,
        list of authors, all authors, authors primary, primary authors, author, author name,
        creators, creator, contributors, dc contributor author, dc creator, byline, af, au,
        autoren, autor, autores, autor es, auteurs, auteur, auteur s, autori, full name, names,
        name, researcher, researcher name, 作者, author 作者, авторы, yazarlar, autorzy,
        forfattere""",
    "family": "family name, last name, surname, family, author last name, author surname, last",
    "given": """given name, given names, first name, first names, forename, forenames, given,
        author first name, first, initials""",
    "middle": "middle name, middle names, middle initial",
    "position": "position, author position, author order, author seq, author rank, author number",
    "id": """paper id, publication id, article id, work id, document id, record id, pub id,
        reference id, lens id, eid, ut, id, key, citation key, bibtex key, accession number""",
    "title": """title, article title, paper title, document title, item title, title primary,
        primary title, publication title, display name, dc title, ti, titel, titre, titulo,
        titolo, paper, article, 题名, 标题, 篇名, 论文题目, title 题名, название""",
    "year": """year, publication year, pub year, year published, published year,
        year of publication, py, publication date, date published, date of publication,
        pub date, published, date, dc date issued, dc issued, issued, jahr, annee, ano, anno,
        年份, 年, year 年, 发表年份, 出版年, pubtime 发表时间, 发表时间, год""",
    "venue": """venue, journal, source title, journal title, journal name, journal book,
        periodical full, periodical abbrev, dc relation ispartof, dc relation journal,
        dc source, publication title, primary location source display name, container title,
        source title anthology title, anthology title, publication name, publication,
        book title, secondary title, title secondary, conference, conference name, so, source,
        zeitschrift, revue, revista, source 文献来源, 文献来源, 刊名, 期刊, 期刊名称""",
    "doi": "doi, item doi, doi link, doi url, dc identifier doi, di, doi doi",
    "pmid": "pmid, pubmed id, medline pmid, ids pmid",
    "abstract": """abstract, abstract note, summary, dc description abstract, dc abstract, ab,
        resumen, summary 摘要, 摘要""",
    "keywords": """keywords, author keywords, keyword, mesh terms, index keywords, manual tags,
        tags, subjects, keywords display name, dc subject, de, keyword 关键词, 关键词""",
    "references": "references, cited references, referenced works, cr",
    "affiliation": """affiliations, affiliation, author affiliations, authors affiliations,
        author affiliation, author addresses, author address,
        authorships raw affiliation strings, institutions, institution,
        authorships institutions display name, organisation, organization, university,
        addresses, c1, organ 单位, organ 机构, 作者单位, 单位, 机构""",
    "email": "email, emails, email address, email addresses, author email, author emails, mail",
    "orcid": "orcid, orcids, orcid id, orcid ids, author orcid, authorships raw orcid",
    "corresponding": """corresponding authors, corresponding author, corresponding,
        is corresponding, authorships is corresponding, reprint author, correspondence address""",
    "openalex": "authorships author id, openalex author id, openalex author ids, author ids",
    "scopus": "scopus author id, scopus author ids",
    "volume": "volume, vol, journal volume, biblio volume, volume 卷, 卷",
    "issue": "issue, issue number, journal issue, biblio issue, period 期, 期",
    "pages": """pages, start page, first page, page start, beginning page, pagination, page info,
        biblio first page, pagecount 页码, page 页码, 页码""",
    "last_page": "end page, last page, page end, ending page, other pages, biblio last page",
    "citations": """cited by, times cited, citations, citation count, cited by count, cites,
        citing works count, article citation count, number of citations, total citations,
        times cited wos core, times cited all databases, citations count, citedby count,
        num citations, n citation, zitationen, citas, citacoes, 被引, 被引频次, 被引次数, tc""",
    "type": """document type, publication type, item type, content type, reference type, type,
        dc type, dt""",
}
_SYNONYMS = {"author": "authors", "name": "authors", "journal": "venue", "paper_id": "id"}
_SYNONYMS |= {"affiliations": "affiliation"}
_ALIASES = {
    field: [re.sub(r"\s", "", header) for header in headers.split(",")]
    for field, headers in _HEADERS.items()
}
_DUBLIN_CORE = re.compile(r"^dc(?:terms)?\.([\w.]+)(?:\[.*\])?$")  # DSpace adds a language
_NUMBERED = re.compile(r"(author|affiliation|email|orcid) ?(\d{1,4})(?: name)?")

Layout = dict[str, list[str]]
"""Each field's columns. Only keywords and numbered columns ("Author 2") have several."""


def normal(header: str) -> str:
    """
    >>> normal(" Author(s) ID"), normal("Título")
    ('author s id', 'titulo')
    """
    bare = unicodedata.normalize("NFKD", header[:200].lower().strip())
    bare = _DUBLIN_CORE.sub(r"dc.\1", bare)
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", bare)))


def checked(columns: Mapping[str, str] | None) -> dict[str, str]:
    """The user's choice of columns, under the fields' own names."""
    chosen = {}
    for field, header in (columns or {}).items():
        name = _SYNONYMS.get(field.strip().lower(), field.strip().lower())
        if name not in _HEADERS:
            raise InputError(
                f"--column takes FIELD=HEADER, and {field!r} is not one of {', '.join(_HEADERS)}"
            )
        chosen[name] = header
    return chosen


def guess(header: list[str], chosen: Mapping[str, str]) -> Layout:
    """The layout of a header in normal form."""
    layout = {field: [normal(name)] for field, name in chosen.items() if normal(name) in header}
    free = {
        name.replace(" ", ""): name for name in reversed(header) if [name] not in layout.values()
    }
    for field, aliases in _ALIASES.items():
        present = [alias for alias in aliases if alias in free]
        if present and field not in layout:
            layout[field] = [free.pop(a) for a in (present if field == "keywords" else present[:1])]
    for field in ("authors", "affiliation", "email", "orcid"):
        kind = field.removesuffix("s")
        matches = [
            match for match in map(_NUMBERED.fullmatch, header) if match and match[1] == kind
        ]
        if len(matches) > 1 and field not in layout:
            layout[field] = [match[0] for match in sorted(matches, key=lambda m: int(m[2]))]
    if "authors" in chosen and "family" not in chosen:
        layout.pop("family", None)
    return layout


def guesses(written: list[str]) -> dict[str, str | None]:
    """For every field, the first of the headers as `written` that is taken for it."""
    as_written = {normal(cell): cell for cell in reversed(written)}
    layout = guess(list(map(normal, written)), {})
    return {field: as_written[layout[field][0]] if field in layout else None for field in _HEADERS}


@lru_cache(maxsize=16)
def of_export(header: tuple[str, ...]) -> Layout:
    """The layout of a database's own header."""
    return guess(list(header), {})


def names_authors(layout: Layout) -> bool:
    """Whether a row is a header of records. A lone "Name" may head a list of anything."""
    if "authors" not in layout:
        return "family" in layout and len(layout) > 1
    return len(layout) > 1 or layout["authors"][0].startswith("author")


def fields_of(layout: Layout) -> set[str]:
    """The fields of papers and mentions that these columns fill."""
    return {*layout, *(field for name in layout for field in _ALSO_FILLED.get(name, ()))}
