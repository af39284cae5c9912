"""A table's column of citation counts, where the whole column may settle how a cell is meant."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from graphres.messages import count
from graphres.readers import fields
from graphres.readers.source import Place, Source, in_words

Rows = Iterator[tuple[Place, dict[str, str]]]

_SAMPLE = 2000  # rows
_THREE_ZEROS = re.compile(r"(\d+)[.,]000")  # twelve thousand, or twelve with three decimals
_SURELY_DECIMAL = re.compile(r"(?:0|\d{4,})[.,]000")
_UNKNOWN = "?"  # and not a blank, which Scopus writes for a zero


def checked(source: Source, column: str, rows: Rows) -> Rows:
    """The rows, with a warning about counts that cannot be read or could be read in two ways."""
    top = list(islice(rows, _SAMPLE))
    values = {row.get(column, "") for _, row in top}
    numbers = [value for value in values if fields.count(value) is not None]
    all_have_zeros = all(map(_THREE_ZEROS.fullmatch, numbers))
    are_decimals = any(map(_SURELY_DECIMAL.fullmatch, numbers)) or (
        all_have_zeros and len(numbers) > 2
    )
    unclear = 0
    example = ""
    for place, row in chain(top, rows):
        value = row.get(column, "")
        zeros = _THREE_ZEROS.fullmatch(value)
        if zeros and are_decimals:
            row[column] = zeros[1]
        elif (zeros and all_have_zeros) or _is_unreadable(value):
            unclear += 1
            example = example or f"{in_words(place)} has {value[:30]!r}"
            row[column] = _UNKNOWN
        yield place, row
    if unclear:
        source.report.warnings.append(
            f"{example} under {column!r}, which is ambiguous as a number of citations, so "
            f"{count(unclear, 'count is', 'counts are')} left unknown. Write whole numbers "
            "without separators, as in 1200"
        )


def _is_unreadable(value: str) -> bool:
    return bool(re.match(r"\W{0,2}\d", value)) and fields.count(value) is None
