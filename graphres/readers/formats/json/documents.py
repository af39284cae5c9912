"""The values in JSON Lines and in JSON documents."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import IO, Any

import orjson

from graphres.readers import limits
from graphres.readers.formats.json.records import LISTS, parse_all, unwrapped
from graphres.readers.source import Malformed, Source, Unreadable, bounded_lines
from graphres.records import Paper

ASIDE = re.compile(r"^(?:```|//|#).*", re.M)  # a fence or a comment, which people put around JSON
_FAULTS = {
    "property name": "a key in double quotes is missing, or a comma is too many",
    "delimiter": "a comma, a colon or a closing bracket is missing",
    "Unterminated": "a quote is never closed",
    "escape": "a backslash stands alone",
}
_UNEXPECTED = "a value is missing or misspelt"
_SMALL = 4 * limits.MIB  # up to here a document is parsed whole, which tells the line of a fault
_DECODER = json.JSONDecoder(parse_constant=lambda _: None, strict=False)  # Python writes NaN
_NOT_BLANK = re.compile(r"[^\s\x00\x1a]")


def read(source: Source) -> Iterator[Paper]:
    if _has_lines(source):
        source.report.format = "JSON Lines"
        return parse_all(source, _lines(source, _raw_lines(source), 1))
    source.report.format = "JSON"
    with source.open() as file:
        if len(file.read(_SMALL + 1)) <= _SMALL:
            return parse_all(source, _document(source))
    from graphres.readers.formats.json.stream import values

    return parse_all(source, values(source))


def read_lines(source: Source, part: IO[bytes], first: int) -> Iterator[Paper]:
    """A part of a file that `has_byte_lines`, from the line of that number on."""
    return parse_all(source, _lines(source, bounded_lines(part, first), first))


def has_byte_lines(source: Source) -> bool:
    """Whether lines can be read as bytes, which spares decoding and a pass to find the encoding."""
    is_plain = source.marked_encoding in (None, "utf-8") and b"\n" in source.start.rstrip()
    return is_plain and _has_lines(source)


def _has_lines(source: Source) -> bool:
    first, *others = [line.strip() for line in ASIDE.sub("", source.head).strip().split("\n", 50)]
    if not others and len(source.head) > 1 << 16:  # one long record, or a whole document
        wrapper = rf'\[|\{{.{{0,2000}}?"(?:{"|".join(LISTS)})" ?: ?\['
        return not re.match(wrapper, first)
    if first.startswith("[") or first.endswith(("{", "[")):
        return False
    return any(map(_is_object, [first, *others[:3]])) or (len(others) < 2 and first.endswith("}"))


def _is_object(line: str) -> bool:
    return line.startswith("{") and line.endswith("}") and line.count("{") == line.count("}")


def _lines(source: Source, lines: Iterable[bytes | str], first: int) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(lines, first):
        try:
            yield number, orjson.loads(line)
        except orjson.JSONDecodeError:
            try:
                yield from ((number, value) for value in _second_try(source, line))
            except Malformed as error:
                source.skip(number, str(error))


def _raw_lines(source: Source) -> Iterator[bytes | str]:
    if not has_byte_lines(source):
        yield from source.lines()
        return
    with source.open() as file:
        yield from bounded_lines(file)


def _second_try(source: Source, line: bytes | str) -> list[Any]:
    """Allow what orjson does not: blank lines, other encodings, and Python's NaN."""
    if isinstance(line, bytes):
        try:
            line = line.decode()
        except UnicodeDecodeError:
            try:
                line = line.decode(source.encoding)  # type: ignore[union-attr]
            except UnicodeDecodeError:
                raise Malformed(f"not {source.encoding} text, unlike the other lines") from None
    line = line.strip("\ufeff\x1a\x1e \t\r\n").removesuffix(",")
    if not line or ASIDE.match(line):
        return []
    try:
        return list(_values(line))
    except Unreadable as error:
        raise Malformed(str(error)) from None


def _document(source: Source) -> Iterator[tuple[str, Any]]:
    values = _values(ASIDE.sub("", "".join(source.lines())))
    records = (record for value in values for record in unwrapped(value))
    return ((f"record {number}", record) for number, record in enumerate(records, 1))


def _values(text: str) -> Iterator[Any]:
    """The values in a text, of which there are several where answers were appended."""
    at = 0
    while start := _NOT_BLANK.search(text, at):
        try:
            value, at = _DECODER.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            fault = next((said for mark, said in _FAULTS.items() if mark in error.msg), _UNEXPECTED)
            cause = f"{fault}, at column {error.colno}"
            raise Unreadable(f"not valid JSON ({cause})", error.lineno) from None
        except RecursionError:
            raise Unreadable(f"nested deeper than the limit of {limits.NESTING} levels") from None
        except ValueError:
            raise Unreadable("not valid JSON (a number is too long)") from None
        yield value
