"""Lay a report's figures out as one HTML file, which needs no network and no script."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2

from graphres import names
from graphres.library.people import credits
from graphres.library.people.checks import SURE_PAPER, Check
from graphres.library.report import charts, coauthor_map
from graphres.library.report.figures import Figures, Row
from graphres.library.report.people import Entry, Person
from graphres.messages import count, printable
from graphres.records import Paper

TOP_PEOPLE = 20
LIST_BYTES = 4_200_000
"""The room for all the lists of papers. Where they need more, the longest ones are cut."""

_MARKUP_BYTES = 190  # of an entry, beside its texts
_PERSON_BYTES = 600  # of a list's heading, and the person's row in the table of all staff
_MOST_YEARS = 60  # in the chart; earlier ones share its first column
_MOST_BARS = 12
_MOST_CHECKS = 15  # of each kind
_MOST_DEPARTMENTS = 200
_NAMED = 3  # authors of a paper
_LONGEST_TEXT = 300


class PaperList(NamedTuple):
    person: Person
    anchor: str
    entries: Sequence[Entry]  # the latest, if not all fit


class Citation(NamedTuple):
    """A paper as a list shows it."""

    authors: str
    title: str
    source: str
    doi: str


def render(figures: Figures) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"n": _number, "share": _share, "count": count, "doi": quote}
    citations = {
        id: _citation(paper)
        for id, paper in {e.paper.id: e.paper for p in figures.people for e in p._entries}.items()
    }
    lists = _lists(figures, citations)
    made = date.fromisoformat(figures.made)
    text = environment.get_template("report.html").render(
        report=figures,
        totals=figures.totals,
        made=f"{made.day} {made:%B %Y}",
        version=version("graphres"),
        span=_span(figures.years),
        top_people=figures.people[:TOP_PEOPLE],
        departments=figures.departments[:_MOST_DEPARTMENTS],
        lists=lists,
        anchors={each.person.id: each.anchor for each in lists},
        citations=citations,
        checks=_checks(figures.checks),
        sure_paper=SURE_PAPER,
        map=coauthor_map.draw(figures.people, by_department=bool(figures.departments)),
        map_width=coauthor_map.WIDTH,
        **_charts(figures),
    )
    return text.encode("utf-8", "replace")


def _shown(value: Any) -> Any:
    """Users' text can neither hide nor reverse what follows it."""
    return printable(value) if type(value) is str else value


def _number(value: float | None) -> str:
    """What is unknown stays empty."""
    if value is None:
        return ""
    return f"{value:,}" if isinstance(value, int) else f"{value:,.1f}"


def _share(part: int, whole: int) -> str:
    if not whole:
        return ""
    return "<1%" if 0 < part < whole / 200 else f"{part / whole:.0%}"


def _span(years: Sequence[Row]) -> str:
    dated = [row.name for row in years if row.name]
    if not dated:
        return ""
    return str(dated[0]) if len(dated) == 1 else f"{dated[0]}–{dated[-1]}"


def _charts(figures: Figures) -> dict[str, Any]:
    years = _year_columns({int(row.name): row.papers for row in figures.years if row.name})
    types = [(str(row.name or "not given").capitalize(), row.papers) for row in figures.types]
    departments = [
        (row.department, row.papers)
        for row in figures.departments
        if row.department != credits.NOT_LISTED
    ]
    has_types = any(row.name for row in figures.types)
    return {
        "years_chart": charts.columns(years, "Papers by year") if years else None,
        "years_are_labelled": 0 < len(years) <= charts.MOST_LABELLED,
        "types_chart": charts.bars(types, "Papers by type") if has_types else None,
        "departments_chart": (
            charts.bars(departments[:_MOST_BARS], "Papers by department") if departments else None
        ),
    }


def _year_columns(papers: dict[int, int]) -> list[tuple[str, int]]:
    """With the years between, in which there were none. A lone year needs no chart."""
    if len(papers) < 2:
        return []
    first = max(min(papers), max(papers) - _MOST_YEARS)
    later = [(str(year), papers.get(year, 0)) for year in range(first + 1, max(papers) + 1)]
    early = sum(number for year, number in papers.items() if year <= first)
    return [(f"≤{first}" if first > min(papers) else str(first), early), *later]


def _citation(paper: Paper) -> Citation:
    parsed = [names.parse(mention.name) for mention in paper.mentions[:_NAMED]]
    authors = ", ".join(f"{name.family} {name.given[:1]}".strip() for name in parsed)
    if len(paper.mentions) > _NAMED or paper.truncated:
        authors += " et al"
    where = ", ".join(filter(None, (f"{paper.venue} {paper.volume}".strip(), paper.pages)))
    title = paper.title.rstrip(".") or "Untitled"
    return Citation(_cut(authors), _cut(title), _cut(where), paper.doi or "")


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _lists(figures: Figures, citations: dict[str, Citation]) -> list[PaperList]:
    """In order of name, each with as many papers as there is room for."""
    sizes = {
        id: _MARKUP_BYTES + len("".join((*citation, citation.doi)).encode("utf-8", "replace"))
        for id, citation in citations.items()
    }
    people = figures.people[: LIST_BYTES // (4 * _PERSON_BYTES)]
    by_rank: Counter[int] = Counter()  # the bytes of everyone's first entry, second, and so on
    for person in people:
        for rank, entry in enumerate(person._entries):
            by_rank[rank] += sizes[entry.paper.id]
    needed = [_PERSON_BYTES * len(people)]
    for rank in range(len(by_rank)):
        needed.append(needed[-1] + by_rank[rank])
    most = max(bisect_right(needed, LIST_BYTES) - 1, 0)
    by_name = sorted(people, key=lambda person: (names.parse(person.name).folded, person.id))
    return [PaperList(each, f"p{at}", each._entries[:most]) for at, each in enumerate(by_name, 1)]


def _checks(checks: Sequence[Check]) -> list[tuple[str, int, list[Check]]]:
    """Each kind, with its number and its first ones."""
    by_kind = ((kind, list(same)) for kind, same in groupby(checks, lambda check: check.kind))
    return [(kind, len(same), same[:_MOST_CHECKS]) for kind, same in by_kind]
