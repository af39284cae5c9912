"""Narrow results to the papers of some years and types."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from graphres.errors import InputError
from graphres.messages import count, listed
from graphres.readers import document_types

Years = int | str | range | tuple[int, int] | None
Types = str | Iterable[str] | None

_SPAN = re.compile(r"([0-9]{4})?\s*([-–])?\s*([0-9]{4})?")
_TYPE_NAMES = {re.sub(r"[\W_]", "", name): name for name in document_types.TYPES}


@dataclass(slots=True)
class LeftOut:
    """What a filter did with the papers. Each is counted once, under the first that holds."""

    kept: int = 0
    other: int = 0  # of another year or type
    no_year: int = 0
    no_type: int = 0

    @property
    def papers(self) -> int:
        return self.kept + self.other + self.no_year + self.no_type


@dataclass(frozen=True)
class PaperFilter:
    """It is false if it lets every paper pass."""

    first_year: int | None = None
    last_year: int | None = None
    types: tuple[str, ...] = ()

    @classmethod
    def of(cls, years: Years = None, types: Types = None) -> "PaperFilter":
        """
        >>> print(PaperFilter.of("2019-2023", ["Article, review"]))
        years 2019 to 2023, types article and review
        """
        return cls(*_span(years), _types(types))

    def __bool__(self) -> bool:
        return self.asks_year or bool(self.types)

    def __str__(self) -> str:
        parts = []
        if self.asks_year:
            parts.append(f"{'year' if self.first_year == self.last_year else 'years'} {self.span}")
        if self.types:
            parts.append(f"{'types' if self.types[1:] else 'type'} {listed(self.types)}")
        return ", ".join(parts)

    @property
    def asks_year(self) -> bool:
        return self.first_year is not None or self.last_year is not None

    @property
    def span(self) -> str:
        """The years in words."""
        if self.first_year == self.last_year:
            return str(self.first_year or "")
        if self.first_year and self.last_year:
            return f"{self.first_year} to {self.last_year}"
        return f"from {self.first_year}" if self.first_year else f"up to {self.last_year}"

    def overlaps(self, first: int | None, last: int | None) -> bool:
        """Whether a span of years, perhaps open at an end, meets the filter's."""
        too_early = last and self.first_year and last < self.first_year
        too_late = first and self.last_year and first > self.last_year
        return not (too_early or too_late)

    def passes(self, year: int | None, type: str | None, tally: LeftOut | None = None) -> bool:
        """Whether a paper is kept. It is also counted in the `tally`."""
        tally = tally or LeftOut()
        kind = document_types.normal(type or "")
        if not self.overlaps(year, year) or (kind and self.types and kind not in self.types):
            tally.other += 1
        elif self.asks_year and not year:
            tally.no_year += 1
        elif self.types and not kind:
            tally.no_type += 1
        else:
            tally.kept += 1
            return True
        return False

    def account(self, tally: LeftOut) -> str:
        """For users: how many papers were kept, and how many could not be judged."""
        unjudged = []
        if self.asks_year:
            unjudged.append(f"{tally.no_year:,} for want of a year")
        if self.types:
            unjudged.append(f"{tally.no_type:,} for want of a type")
        kept = f"kept {tally.kept:,} of {count(tally.papers, 'paper')}"
        return f"The filter ({self}) {kept}, and left out {listed(unjudged)}."


def _span(years: Years) -> tuple[int | None, int | None]:
    if years is None:
        return None, None
    if isinstance(years, range) and years.step == 1:
        years = years.start, years.stop - 1
    text = "-".join(map(str, years)) if isinstance(years, tuple | list) else str(years).strip()
    match = _SPAN.fullmatch(text)
    first, dash, last = match.groups() if match else (None, None, None)
    if not (first or last) or (last and not dash) or "0000" in (first, last):
        raise InputError(f"--years takes a year or a span, as in 2023 or 2019-2023, not {text!r}.")
    if first and last and first > last:
        raise InputError(f"--years {text} ends before it begins.")
    last = last if dash else first
    return int(first) if first else None, int(last) if last else None


def _types(types: Types) -> tuple[str, ...]:
    given = [types] if isinstance(types, str) else list(types or ())
    chosen = []
    for word in (part.strip() for text in given for part in re.split("[,;]", str(text))):
        kind = _TYPE_NAMES.get(re.sub(r"[\W_]", "", word.lower()))
        if kind is None:  # perhaps a source's word for one
            kind = document_types.normal(word)
            if kind in ("", document_types.OTHER):
                known = ", ".join(document_types.TYPES)
                raise InputError(f"There is no type {word!r}. Use {known}.")
        chosen.append(kind)
    return tuple(dict.fromkeys(chosen))
