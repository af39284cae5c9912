"""Labels in BibTeX."""

import re
from collections.abc import Iterator

from graphres.names.parsing import latex
from graphres.readers import fields
from graphres.readers.rewriting.cited import as_bibtex_author
from graphres.readers.rewriting.fields import Edit, RecordLabels, Span, edited, items

_FIELD = re.compile(r"([\w-]+)\s*=\s*|%[^\r\n]*")
_SYNTAX = re.compile(r'\\.|[{}",)\r\n]', re.S)
_AND = re.compile(r"\\.|[{}]|\s+and\s+", re.I | re.S)
_LINE = re.compile(r"[^\r\n]+")
_ADDRESS = re.compile(r"(?:[^.]|\.(?![ \t]*[\r\n]))+")


def start_of(text: str, key: str, offset: int) -> int:
    """Where the fields of the next entry with this key start."""
    opening = re.compile(rf"@\w+\s*[{{(]\s*{re.escape(key)}(?:\s*,|(?<=[{{(\s]))").search(
        text, offset
    )
    return opening.end() if opening else offset


def in_entry(text: str, labels: RecordLabels, entry: dict[str, str]) -> list[Edit]:
    """The edits for an entry's text after its key. `entry` has its fields with macros resolved."""
    labels.plain = lambda written: fields.text(latex.plain(written))
    labels.marked = lambda name: re.sub(r"(?=[&%#_$])", r"\\", name)
    values = list(_fields(text))
    wanted = "author" if entry.get("author") else "authors"
    authors = [span for key, span in values if key == wanted]
    if all(_is_literal(text[start:end]) for start, end in authors):
        slots = [slot for start, end in authors for slot in _slots(text, start + 1, end - 1)]
        edits = labels.in_slots(text, slots, " and ")
    else:  # a macro may serve other entries too, so it is spelled out here
        spelled = entry[wanted]
        inner = labels.in_slots(spelled, _slots(spelled, 0, len(spelled)), " and ")
        edits = [(*authors[0], f"{{{edited(spelled, inner)}}}")]
    for key, (start, end) in values:
        value = text[start + 1 : end - 1]
        if key.startswith("correspondence_address"):
            in_value = labels.in_correspondence(value)
        elif key in ("orcid-numbers", "researcherid-numbers"):
            in_value = labels.before_ids(value)
        elif key == "cited-references":
            lines = items(value, _LINE, len(value) - len(value.lstrip("{")))
            in_value = labels.cited.in_wos(value, lines, labels.plain, as_bibtex_author)
        elif key == "references":
            in_value = labels.cited.in_scopus(value, labels.plain)
        else:
            in_value = _in_addresses(value, labels) if key == "affiliation" else []
        edits += [(start + 1 + first, start + 1 + last, new) for first, last, new in in_value]
    return edits


def _in_addresses(text: str, labels: RecordLabels) -> list[Edit]:
    """Web of Science writes "Ostrel, Mina; Holt, Ib, Univ A." on each line."""
    edits = labels.before_addresses(text)
    for start, end in items(text, _ADDRESS):
        last = max(text.rfind(";", start, end) + 1, start)
        _, cut = labels.leading(text, last, end)
        if labels.knows(text[last:cut]):
            edits += labels.in_sublist(text, start, cut)
    return edits


def _fields(text: str) -> Iterator[tuple[str, Span]]:
    """Each field's name, and where its value stands with its braces or quotes."""
    at = 0
    while field := _FIELD.search(text, at):
        if re.search("[})@]", text[at : field.start()]):
            return  # the entry has ended
        at = field.end()
        if field[1]:
            end = _value_end(text, at)
            yield field[1].lower(), (at, at + len(text[at:end].rstrip()))
            at = end


def _value_end(text: str, start: int) -> int:
    depth = 0
    quoted = False
    for mark in _SYNTAX.finditer(text, start):
        if not (depth or quoted) and mark[0] in ",})\r\n":
            is_continued = (
                "#"
                in text[start : mark.start()].rstrip()[-1:] + text[mark.end() :][:80].lstrip()[:1]
            )
            if not is_continued:
                return mark.start()
        depth += (mark[0] == "{") - (mark[0] == "}")
        quoted ^= not depth and mark[0] == '"'
    return len(text)


def _is_literal(value: str) -> bool:
    return value[:1] + value[-1:] in ("{}", '""') and not re.search(r'["}]\s*#|#\s*["{]', value)


def _slots(text: str, start: int, end: int) -> list[Span]:
    """The names between the word "and", outside braces."""
    cuts = [start]
    depth = 0
    for mark in _AND.finditer(text, start, end):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if not depth and mark[0][0].isspace():
            cuts += mark.span()
    whole = re.compile(r".+", re.S)
    pairs = zip(cuts[::2], [*cuts[1::2], end], strict=True)
    return [slot for first, last in pairs for slot in items(text, whole, first, last)]
