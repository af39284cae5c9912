"""Papers as Web of Science's plain text, which bibliometrix, VOSviewer and CiteSpace read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import IO, NamedTuple

from graphres.messages import printable
from graphres.records import Mention, Paper, own_id
from graphres.writers import byline_note

BYLINE_TAG = "GB"  # our own, which other tools pass over
_HEADER = "FN Clarivate Analytics Web of Science\nVR 1.0\n"  # by which tools know the format
_PUBLICATION_TYPES = {"book": "B", "chapter": "B", "conference paper": "C"}
_DOCUMENT_TYPES = {
    "conference paper": "Proceedings Paper",
    "chapter": "Article; Book Chapter",
    "editorial": "Editorial Material",
}
# bibliometrix stops at a file in which no record has one of these, so the first has them all.
# An empty CR would stop it too.
_REQUIRED = ("AU", "TI", "SO", "DE", "ID", "AB", "C1", "RP", "TC", "PY")


class Entry(NamedTuple):
    """A paper, and the spellings by which the file's references and records find each other."""

    paper: Paper
    labels: Sequence[str]  # for each mention, as "Family, Given"
    short_names: Sequence[str]  # the same as "Family, GI"
    source: str  # the venue, as references spell it
    references: Sequence[str]


def write_wos(entries: Iterable[Entry], file: IO[bytes]) -> None:
    file.write(_HEADER.encode())
    ids: set[str] = set()
    required: Sequence[str] = _REQUIRED
    for entry in entries:
        lines = []
        for tag, value in [*_fields(entry), ("UT", _unique_id(entry.paper, ids))]:
            items = [_line(item) for item in (value if isinstance(value, list) else [value])]
            if any(items) or tag in required:
                lines.append(f"{tag} " + "\n   ".join(filter(None, items)))
        file.write("\n".join([*lines, "ER\n\n"]).encode())
        required = ()
    file.write(b"EF\n")


def _line(value: object) -> str:
    return "" if value is None else " ".join(printable(str(value)).split())


def _fields(entry: Entry) -> Iterator[tuple[str, object]]:
    """Each tag with its value, or with a list of them that get a line each."""
    paper = entry.paper
    people = list(zip(entry.labels, paper.mentions, strict=True))
    first_page, _, last_page = paper.pages.partition("-")
    kind = paper.source_type if paper.type == "other" else paper.type.title()
    yield "PT", _PUBLICATION_TYPES.get(paper.type, "J")
    yield "AU", list(entry.short_names)
    yield "AF", list(entry.labels)
    yield "CA", list(paper.groups)
    yield "TI", paper.title
    yield "SO", paper.venue.upper()
    yield "DT", _DOCUMENT_TYPES.get(paper.type, kind)
    yield "DE", "; ".join(paper.keywords)
    yield "ID", ""  # Keywords Plus, which are among the keywords above
    yield "AB", paper.abstract
    yield "C1", _addresses(entry)
    yield "RP", "; ".join(_corresponding(entry))
    yield "EM", "; ".join(mention.email for _, mention in people if mention.email)
    yield "OI", "; ".join(f"{label}/{mention.orcid}" for label, mention in people if mention.orcid)
    yield "CR", list(entry.references)
    yield "NR", len(entry.references) or None
    yield "TC", paper.citations
    yield "J9", entry.source
    yield "PY", paper.year
    yield "VL", paper.volume
    yield "IS", paper.issue
    yield "BP", first_page
    yield "EP", last_page
    yield "DI", paper.doi
    yield "PM", paper.pmid
    yield BYLINE_TAG, _byline_note(entry)


def _byline_note(entry: Entry) -> str:
    """Without the affiliations, which C1 tells."""
    mentions = tuple(Mention(mention.name, mention.position) for mention in entry.paper.mentions)
    return byline_note.write(replace(entry.paper, mentions=mentions), "".join(entry.labels), [])


def _addresses(entry: Entry) -> list[str]:
    """Each address after the authors who are at it, if those are known."""
    people = defaultdict(list)
    for label, mention in zip(entry.labels, entry.paper.mentions, strict=True):
        for address in dict.fromkeys(map(_address, mention.affiliations)):
            people[address].append(label)
    linked = [f"[{'; '.join(labels)}] {address}" for address, labels in people.items()]
    return [*linked, *(text for text in map(_address, entry.paper.addresses) if text not in people)]


def _corresponding(entry: Entry) -> Iterator[str]:
    for name, mention in zip(entry.short_names, entry.paper.mentions, strict=True):
        if mention.corresponding:
            address = f", {_address(mention.affiliations[0])}" if mention.affiliations else "."
            yield f"{name} (corresponding author){address}"


def _address(text: str) -> str:
    """Tools take a dot or a semicolon for the end of an address, and brackets for its authors."""
    bare = re.sub(r"[\[\].]", "", text.replace(";", ","))
    return f"{bare.strip(' ,')}."


def _unique_id(paper: Paper, taken: set[str]) -> str:
    """Web of Science's own if the paper has one. Tools drop a record whose id they have seen."""
    own = (own_id(record.id) for record in paper.records)
    wanted = next((id for id in own if id.startswith("WOS:")), paper.id)
    id = wanted
    while id.upper() in taken:
        id = f"{wanted}-{len(taken)}" if id == wanted else f"{id}-"
    taken.add(id.upper())
    return id
