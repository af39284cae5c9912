"""Tell a file's format by its content. A format's module is imported only when it is needed."""

import re
from collections.abc import Iterator
from importlib import import_module

from graphres.readers.formats.json.documents import ASIDE
from graphres.readers.source import Source, Unreadable
from graphres.records import Paper

# A format is known by its module, whose `read` takes a `Source` and yields papers.
_BINARY = {b"PK\x03\x04": "tables.xlsx", b"\xd0\xcf\x11\xe0": "tables.xlsx", b"%PDF-": "pdf"}
_REFUSED = {
    b"{\\rtf": "an RTF document: export the records as RIS or BibTeX",
    b"7z\xbc\xaf": "a 7z archive: unpack it first",
    b"Rar!": "a RAR archive: unpack it first",
    b"PAR1": "a Parquet file: read it with pandas and pass the DataFrame, or save it as CSV",
    b"SQLite format": "a database: export the records as RIS or BibTeX",
    b"version https://git-lfs": "a Git LFS pointer, not the file itself: run `git lfs pull`",
}
# The format whose mark comes first wins, since an abstract may quote another.
_TEXT = {
    "bibtex": r"^[ \t]*@[A-Za-z]+[ \t]*[{(]",
    "tagged.ris": r"(?i)^[ \t]*TY[ \t\xa0]{1,3}-(?:\s|$)",
    "tagged.medline": r"^[ \t]*(?:PMID ?- |OWN ?- ERIC)",
    "tagged.wos": r"^(?:FN .*\n\s{0,9}VR |PT [A-Z] *\n\s{0,9}[A-Z][A-Z\d] )",
    "tagged.refworks": r"^RT[ \t]+\w.*\n\s{0,9}[A-Z][A-Z\d][ \t]",
    "tagged.endnote": r"^%0 \w.*\n%\w ",
    "tagged.cochrane": r"^Record #\d+ of \d+\s+[A-Z]{2,3}: ",
    "tagged.cnki": r"^(?:\{Reference Type\}|SrcDatabase-来源库|Title-题名) ?[:：]",
}
_XML = {
    "xml.pubmed": r"<(?:Pubmed(?:Book)?Article|MedlineCitation)",
    "xml.endnote": r"<record>\s*<(?:database|source-app|rec-number|ref-type|contributors|titles)\b",
    "xml.dblp": r"<dblp|<(?:article|inproceedings)\s[^<>]{0,200}\bmdate=",
    "xml.marc": r"<(?:\w+:)?(?:control|data)field\s[^<>]{0,100}\btag=",
}
_HEADER = re.compile(r'(?:[\w "()/.-]{0,40}[,;\t]){0,40}"?authors?"?[,;\t\n]', re.I)
_JSON = re.compile(r'\{\s*["}]|\[\s*(?:[{\[\]]|null\s*[,\]])|\{[^\n]*\n\s*\{"')


def read(source: Source) -> Iterator[Paper]:
    """The file's records, by the reader of its format."""
    return import_module(f"graphres.readers.formats.{detect(source)}").read(source)


def detect(source: Source) -> str:
    """The module that reads this file."""
    start = source.start
    for magic, name in _BINARY.items():
        if start.lstrip().startswith(magic):
            return name
    for magic, what in _REFUSED.items():
        if start.startswith(magic):
            raise Unreadable(f"this is {what}")
    if start[257:262] == b"ustar":
        raise Unreadable("this is a tar archive: unpack it first")
    head = source.head.lstrip()
    if not head:
        raise Unreadable("the file is empty")
    if len(re.findall("[\x00-\x08]", head[:2000])) > 5:
        raise Unreadable("not text, nor any format that graphres reads")
    if _JSON.match(ASIDE.sub("", head[:10_000]).lstrip()):
        return "json.documents"
    marked = _first_marked(_TEXT, head)
    if re.match(r"<[?!A-Za-z]", head) and not (marked and "<pre" in head[:500]):
        marked = _first_marked(_XML, head)
        if marked:
            return marked
        if re.search(r"<(?:!doctype )?html|^(?:<(?:meta|style)\b|<table[ >])", head[:1000], re.I):
            return "tables.html"
        raise Unreadable(
            "XML, but not of PubMed, DBLP, EndNote or MARC: export it as RIS or BibTeX"
        )
    if marked and not _HEADER.match(head):
        return marked
    has_records = re.search(r'^\{".*"authors" ?:', head[:20_000], re.M)
    return "json.documents" if has_records else "tables.csv"


def _first_marked(marks: dict[str, str], head: str) -> str:
    """The format whose mark comes first in the text, or ""."""
    first_format = ""
    first_start = len(head)
    for name in sorted(marks):
        mark = re.search(marks[name], head, re.M)
        if mark and mark.start() < first_start:
            first_format = name
            first_start = mark.start()
    return first_format
