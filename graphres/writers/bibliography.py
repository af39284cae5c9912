"""Papers as RIS and BibTeX, each given with the names to write for its authors."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

from graphres.messages import printable
from graphres.records import Paper
from graphres.writers import byline_note

Bibliography = Iterable[tuple[Paper, Sequence[str]]]

_ARTICLE = "JOUR", "article", "journal"
_TYPES = {  # the RIS type, the BibTeX entry and its field for the venue
    "article": _ARTICLE,
    "conference paper": ("CONF", "inproceedings", "booktitle"),
    "chapter": ("CHAP", "incollection", "booktitle"),
    "book": ("BOOK", "book", "series"),
    "thesis": ("THES", "phdthesis", "school"),
    "report": ("RPRT", "techreport", "institution"),
}
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_"}
    # BibTeX counts even escaped braces.
    | {"{": r"\textbraceleft{}", "}": r"\textbraceright{}", "\\": r"\textbackslash{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
)


def _type(paper: Paper) -> tuple[str, str, str]:
    return _TYPES.get(paper.type, _ARTICLE if paper.venue else ("GEN", "misc", "howpublished"))


def _word(paper: Paper) -> str:
    return paper.source_type or paper.type if paper.type == "other" else paper.type


def _places(paper: Paper) -> list[str]:
    linked = (text for mention in paper.mentions for text in mention.affiliations)
    return list(dict.fromkeys((*linked, *paper.addresses)))


def _cited(paper: Paper) -> str:
    """In Scopus's words, which other tools know."""
    return "" if paper.citations is None else f"Cited By: {paper.citations}"


def write_ris(papers: Bibliography, file: IO[bytes]) -> None:
    for paper, authors in papers:
        tags = ((tag, printable(str(value))) for tag, value in _tags(paper, authors) if value)
        lines = [f"{tag}  - {value}\r\n" for tag, value in tags]
        file.write("".join([*lines, "ER  - \r\n\r\n"]).encode())


def _tags(paper: Paper, authors: Sequence[str]) -> Iterator[tuple[str, object]]:
    yield from {"TY": _type(paper)[0], "ID": paper.id}.items()
    names = [*authors, *(f"{group}," for group in paper.groups)]  # a comma marks an organisation
    yield from (("AU", name) for name in names)
    first, _, last = paper.pages.partition("-")
    yield from {"TI": paper.title, "T2": paper.venue, "PY": paper.year}.items()
    yield from {"VL": paper.volume, "IS": paper.issue, "SP": first, "EP": last.lstrip("-")}.items()
    yield from {"DO": paper.doi, "M3": _word(paper), "AB": paper.abstract}.items()
    yield "AN", paper.pmid and f"PMID:{paper.pmid}"  # Zotero takes C2 for a chapter's book's author
    yield from (("KW", word) for word in paper.keywords)
    yield from (("AD", place) for place in _places(paper))
    yield "N1", _cited(paper)
    yield "U5", byline_note.write(paper, "".join(names), _places(paper))


def write_bibtex(papers: Bibliography, file: IO[bytes]) -> None:
    keys: set[str] = set()
    for paper, authors in papers:
        _, entry, venue = _type(paper)
        key = stem = re.sub(r"[^\w:./-]", "_", paper.id, flags=re.ASCII)
        while key.lower() in keys:
            key = f"{stem}-{len(keys)}" if key == stem else key + "-"
        keys.add(key.lower())
        # Without a comma, braces keep a name in one piece.
        people = [_latex(name) if "," in name else f"{{{_latex(name)}}}" for name in authors]
        people += [f"{{{_latex(group)}}}" for group in paper.groups]
        if paper.truncated:
            people.append("others")
        texts = {
            "title": paper.title,
            venue: paper.venue,
            "year": paper.year,
            "volume": paper.volume,
            "number": paper.issue,
            "pages": paper.pages,
            "pmid": paper.pmid,
            "abstract": paper.abstract,
            "note": _cited(paper),
            "keywords": "; ".join(paper.keywords),
            "affiliations": "; ".join(_places(paper)),
        }
        if paper.type not in _TYPES:  # styles print this field, so only if the entry cannot say it
            texts["type"] = _word(paper)
        fields = {"author": " and ".join(people)} | {k: _latex(v or "") for k, v in texts.items()}
        fields["doi"] = re.sub(r"[{}\\]", lambda m: f"%{ord(m[0]):02X}", paper.doi or "")
        fields["graphres"] = byline_note.write(paper, fields["author"], _places(paper))
        # Without an indent, which bibliometrix would take for a part of the field's name.
        body = "".join(f"{name} = {{{value}}},\n" for name, value in fields.items() if value)
        file.write(f"@{entry}{{{key},\n{body}}}\n\n".encode())


def _latex(value: object) -> str:
    return printable(str(value)).translate(_LATEX)
