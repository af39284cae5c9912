"""The records of a large JSON document, one at a time."""

import io
from collections.abc import Iterator
from typing import Any

import ijson

from graphres.readers import limits
from graphres.readers.formats.json.records import LISTS, WRAPPERS
from graphres.readers.source import Source, Unreadable, too_long

Event = tuple[str, Any]

_OPENS = ("start_map", "start_array")
_CLOSES = ("end_map", "end_array")


class _Utf8:
    """The file as UTF-8, which notices when one record grows past the limit."""

    def __init__(self, text: io.TextIOWrapper) -> None:
        self.text = text
        self.unparsed = 0

    def read(self, size: int) -> bytes:
        # The parser rescans an unfinished string after every read, so reads grow with it.
        chunk = self.text.read(max(size, self.unparsed) if size else 0)
        self.unparsed += len(chunk)
        if self.unparsed > limits.RECORD:
            raise too_long("")
        return chunk.replace("\ufeff", " ").encode()


def values(source: Source) -> Iterator[tuple[str, Any]]:
    with source.open() as file:
        stream = _Utf8(io.TextIOWrapper(file, source.encoding))
        events = ijson.basic_parse(stream, multiple_values=True)
        number = 0
        try:
            for value in (value for event in events for value in _records(event, events, 0)):
                number += 1
                stream.unparsed = 0
                yield f"record {number}", value
        except (ijson.JSONError, ValueError, ArithmeticError) as error:
            cause = "it ends early" if "EOF" in str(error) else "the record is damaged"
            raise Unreadable(f"not valid JSON ({cause})", f"record {number + 1}") from error


def _records(event: Event, events: Iterator[Event], depth: int) -> Iterator[Any]:
    """Walk into lists and wrappers, and build only what lies inside them."""
    if event[0] == "start_array" and depth < 4:
        while (item := next(events))[0] != "end_array":
            yield from _records(item, events, depth + 1)
    elif event[0] == "start_map" and depth < 4:
        record: dict[str, Any] = {}
        wraps = False
        while (key := next(events))[0] != "end_map":
            first = next(events)
            holders = {"start_map": WRAPPERS, "start_array": LISTS}.get(first[0], ())
            if key[1] in holders and not _is_record(record):
                wraps = True
                yield from _records(first, events, depth + 1)
            else:
                record[key[1]] = _built(first, events)
        if not wraps:
            yield record
    else:
        yield _built(event, events)


def _is_record(partial: dict[str, Any]) -> bool:
    return not partial.keys().isdisjoint(("title", "authors", "author", "DOI", "doi"))


def _built(event: Event, events: Iterator[Event]) -> Any:
    builder = ijson.ObjectBuilder()
    depth = 0
    while True:
        name, value = event
        builder.event(name, value if name != "number" or type(value) is int else float(value))
        depth += (name in _OPENS) - (name in _CLOSES)
        if depth == 0:
            return builder.value
        if depth > limits.NESTING:
            raise Unreadable(f"nested deeper than the limit of {limits.NESTING} levels")
        event = next(events)
