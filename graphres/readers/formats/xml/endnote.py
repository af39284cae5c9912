"""EndNote XML, which Zotero and Mendeley also write. Its fields are those of RIS."""

from collections.abc import Iterator

from graphres.readers.formats.tagged import ris
from graphres.readers.formats.tagged.records import Tagged
from graphres.readers.formats.xml.stream import records, text
from graphres.readers.source import Source
from graphres.records import Paper

_AS_RIS = {
    "contributors/authors/author": "AU",
    "auth-address": "AD",
    "titles/title": "TI",
    "periodical/full-title": "JF",
    "titles/secondary-title": "T2",
    "dates/year": "PY",
    "dates/pub-dates/date": "DA",
    "volume": "VL",
    "number": "IS",
    "issue": "IS",
    "pages": "SP",
    "electronic-resource-num": "DO",
    "abstract": "AB",
    "keywords/keyword": "KW",
    "accession-num": "AN",
    "label": "ID",
    "notes": "N1",
    "urls//url": "UR",
    "remote-database-name": "DB",
    "remote-database-provider": "DP",
}


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "EndNote XML"
    return ris.papers(source, _records)


def _records(source: Source) -> Iterator[tuple[int, Tagged]]:
    for line, record in records(source, ("record",)):
        tags = [("TY", [kind.get("name", "")]) for kind in record.iterfind("ref-type")]
        for path, tag in _AS_RIS.items():
            for element in record.iterfind(path):
                # A value is cut into a <style> for each font, and space between those is layout.
                value = "".join(map(text, element.iterfind("style"))) or text(element)
                lines = value.splitlines() if tag in ("AD", "KW", "N1") else [value]
                tags += [(tag, [" ".join(written.split())]) for written in lines]
        yield line, Tagged(tags)
