"""CNKI's own tagged texts: NoteExpress, which Wanfang also writes, and its custom export.

Both are RIS under other tags.
"""

import re
from collections.abc import Iterator

from graphres.readers.formats.tagged import records, ris
from graphres.readers.source import Source
from graphres.records import Paper

_NOTE_EXPRESS = re.compile(r"\{([^{}]{1,40})\} ?[:：] *(.*)")  # {Title}: ...
_CUSTOM = re.compile(
    r"([A-Za-z]{2,20})-(?:[\u4e00-\u9fff]{1,10}|DOI) ?[:：] *(.*)"
)  # Title-题名: ...
_AS_RIS = {
    "REFERENCE TYPE": "TY", "TITLE": "TI", "AUTHOR": "AU", "AUTHOR ADDRESS": "AD", "ORGAN": "AD",
    "JOURNAL": "JF", "SOURCE": "JF", "SECONDARY TITLE": "T2", "YEAR": "PY", "DATE": "DA",
    "PUBTIME": "DA", "VOLUME": "VL", "ISSUE": "IS", "PERIOD": "IS", "PAGES": "SP", "PAGE": "SP",
    "PAGECOUNT": "SP", "KEYWORDS": "KW", "KEYWORD": "KW", "ABSTRACT": "AB", "SUMMARY": "AB",
    "DOI": "DO", "URL": "UR",
}  # fmt: skip


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "NoteExpress" if _is_note_express(source) else "CNKI"
    return ris.papers(source, _records)


def _is_note_express(source: Source) -> bool:
    return "{Reference Type}" in source.head


def _records(source: Source) -> Iterator[tuple[int, records.Tagged]]:
    if _is_note_express(source):
        tagged = records.records(source, _NOTE_EXPRESS, "REFERENCE TYPE")
    else:
        start = "SRCDATABASE" if "SrcDatabase-" in source.head else "TITLE"
        tagged = records.records(source, _CUSTOM, start)
    for line, record in tagged:
        renamed = record.renamed(_AS_RIS)
        for tag, lines in renamed.fields:
            if tag == "AD":  # "1.Univ A；2.Univ B"
                places = re.split("[;；]", " ".join(lines))
                lines[:] = [re.sub(r"^\d\d?\. ?", "", place.strip()) for place in places]
        yield line, renamed
