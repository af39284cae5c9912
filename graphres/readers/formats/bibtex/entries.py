"""The syntax of BibTeX: from a file's lines to each entry's fields."""

import logging
import re
from collections.abc import Iterator
from functools import lru_cache

from bibtexparser.model import Entry, ParsingFailedBlock, String
from bibtexparser.splitter import Splitter

from graphres.readers import limits
from graphres.readers.source import Malformed, Source, too_long

logging.getLogger("bibtexparser").addHandler(logging.NullHandler())  # the report says it better

_START = re.compile(r"\s*@\w+\s*[{(]")
_COMMENT = re.compile(r'^\s*%.*|(?<=[}",])[ \t]*%[^{}"]*$')
_NO_KEY = re.compile(r"^(\s*@(?!string)\w+\s*[{(])(?=\s*[\w-]+\s*=)", re.I)
_NO_COMMA = re.compile(r"""(?<=[}"\d])[ \t]*\n(?=[ \t]*[\w-]+[ \t]*=[ \t]*[{"\d])""")
_RUN_ON = re.compile(r"""[}"]\s+[\w-]+\s*=\s*[{"\d]""")
_BRACE = re.compile(r"[{}](?<!\\.)")
_NOT_PAPERS = {"xdata", "set", "ieeetranbstctl", "control"}

# Text that neither opens nor closes a group, and that cannot be the start of another entry.
_PLAIN = r"[^{}@]++|(?<=\\)[{}]|@(?!\w*[ \t]*[{(])"
_INNERMOST_GROUP = rf"\{{(?:{_PLAIN})*+\}}"
_INNER_GROUP = rf"\{{(?:{_PLAIN}|{_INNERMOST_GROUP})*+\}}"
_BRACED_VALUE = re.compile(rf"(=(?<!\\=) *)(\{{(?:{_PLAIN}|{_INNER_GROUP})*+\}})")
_TOKEN = re.compile("\0[0-9]+\0")


class _Outline:
    """An entry's text with a short token in place of each value in braces.

    bibtexparser stops at every comma and line break, and most of those lie inside values. It
    reads the outline much faster than the text.
    """

    def __init__(self, text: str) -> None:
        self._values: dict[str, str] = {}  # by token, with their braces
        pieces = _BRACED_VALUE.split(text)  # other text, "=", a value, other text, and so on
        for at in range(2, len(pieces), 3):
            token = f"\0{at}\0"
            self._values[token] = pieces[at]
            pieces[at] = token
        self.text = "".join(pieces)
        # Between quotes, braces do not count; and a second entry needs its true line number.
        if '"' in self.text or self.text.count("@") > 1 or "\0" in text:
            self._values = {}
            self.text = text

    def value(self, part: str, macros: dict[str, str]) -> str:
        """The text of a field whose value is this part of the outline."""
        if part in self._values:
            return self._values[part][1:-1]
        if self._values:
            part = _TOKEN.sub(lambda token: self._values[token[0]], part)
        return _value(part, macros)


def read_entries(source: Source) -> Iterator[tuple[int, dict[str, str]]]:
    """Each entry's line and fields.

    The fields' names are in lower case. The entry's key is under "ID", and its type under "TYPE".
    """
    macros: dict[str, str] = {}
    for line, chunk in _chunks(source):
        outline = _Outline(_with_key(chunk))
        for block in Splitter(outline.text).split().blocks:
            place = line + (block.start_line or 0)
            if isinstance(block, ParsingFailedBlock):
                if block.ignore_error_block is None:  # worse than a repeated key or field
                    _report(block, source, place)
                    continue
                block = block.ignore_error_block
            try:
                if isinstance(block, String):
                    macros[block.key.lower()] = outline.value(block.value, macros)
                elif isinstance(block, Entry) and block.entry_type.lower() not in _NOT_PAPERS:
                    yield place, _fields(block, outline, macros)
            except Malformed as error:
                source.skip(place, str(error))


def outside_braces(text: str, separator: str, quotes: bool = False) -> list[str]:
    """Split at a separator, except inside braces and, with `quotes`, inside quotes."""
    if separator not in text:
        return [text.strip()]
    parts = []
    start = 0
    depth = 0
    is_quoted = False
    for mark in re.finditer(rf'[{{}}"{separator}](?<!\\.)', text):
        if mark[0] == "{":
            depth += 1
        elif mark[0] == "}":
            depth -= 1
        elif depth:
            continue
        elif mark[0] == '"':
            is_quoted = quotes and not is_quoted
        elif not is_quoted:
            parts.append(text[start : mark.start()].strip())
            start = mark.end()
    return [*parts, text[start:].strip()]


def is_braced(text: str) -> bool:
    """Whether one pair of braces holds it all, other than those of an accent."""
    if not (text.startswith("{") and text.endswith("}")):
        return False
    depth = 0
    for brace in _BRACE.finditer(text):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return brace.end() == len(text)
    return False


def _with_key(chunk: str) -> str:
    """Give an entry that starts with its first field an empty key."""
    start = _NO_KEY.match(chunk)
    return f"{start[0]},{chunk[start.end() :]}" if start else chunk


def _report(block: ParsingFailedBlock, source: Source, place: int) -> None:
    if (block.raw or "").lower().startswith(("@comment", "@preamble")):
        return
    if "end of file" in getattr(block.error, "abort_reason", ""):
        cause = "a brace or a quote is never closed"
    else:
        cause = "a comma, a brace or an = is missing or out of place"
    source.skip(place, f"not valid BibTeX ({cause})")


def _fields(entry: Entry, outline: _Outline, macros: dict[str, str]) -> dict[str, str]:
    if not entry.fields:
        raise Malformed("the entry has no fields")
    values = {"ID": entry.key, "TYPE": entry.entry_type}
    for field in entry.fields:
        key = _field_name(field.key)
        value = outline.value(field.value, macros)
        if key in values and key in ("author", "keywords"):  # one a line, as some publishers write
            if value != values[key]:
                values[key] += (" and " if key == "author" else "; ") + value
        else:
            values[key] = values.get(key) or value
    return values


@lru_cache(maxsize=256)
def _field_name(written: str) -> str:
    """Stray words may stand before it."""
    return "".join(written.lower().split()[-1:])


def _chunks(source: Source) -> Iterator[tuple[int, str]]:
    """The text from each entry's start to the next, so that one fault costs one entry."""
    lines: list[str] = []
    first_line = 0
    size = 0
    depth = 0
    for number, line in enumerate(source.lines(), 1):
        start = _START.match(line) if "@" in line else None
        if start:
            yield first_line, "".join(lines)
            lines = []
            first_line = number
            size = 0
            depth = 1 if start[0].endswith("(") else 0  # a brace is counted below
        if not first_line:
            continue
        if depth <= 1:  # outside any value
            if "%" in line or not line.endswith("\n"):
                line = _COMMENT.sub("", line.rstrip("\n")) + "\n"
            if lines and depth == 1 and _lacks_comma(lines[-1], line):
                lines[-1] = lines[-1].rstrip() + ",\n"
        if "{" in line or "}" in line:
            depth += line.count("{") - line.count("}") - line.count("\\{") + line.count("\\}")
        lines.append(line)
        size += len(line)
        if size > limits.RECORD:
            raise too_long(first_line)
    yield first_line, "".join(lines)


def _lacks_comma(line: str, next_line: str) -> bool:
    """Whether one field ends and the next begins with no comma between them."""
    return not line.endswith(",\n") and bool(_NO_COMMA.search(line[-200:] + next_line[:200]))


def _value(written: str, macros: dict[str, str]) -> str:
    """A field's text: without its delimiters, and with macros and # resolved."""
    pieces = []
    for piece in outside_braces(written, "#", quotes=True):
        if "=" in piece and _RUN_ON.search(piece) and not is_braced(piece):
            raise Malformed("not valid BibTeX (a comma between two fields is missing)")
        if piece[:1] + piece[-1:] in ("{}", '""'):
            pieces.append(piece[1:-1])
        else:
            pieces.append(macros.get(piece.lower(), piece))
    if sum(map(len, pieces)) > len(written) + limits.MIB // 8:
        raise Malformed("its macros expand past the limit of 128 KiB")
    return "".join(pieces)
