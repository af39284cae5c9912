"""What a run did to authors, told by name."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from graphres import writers
from graphres.library.queries import browse
from graphres.library.queries.search import summaries
from graphres.library.views import Change
from graphres.messages import count, listed
from graphres.store.graph import Graph
from graphres.writers.text import Table

TOPICS = ("joined", "parted", "new", "gained", "lost", "renamed")
"""What can happen to a person, in the order in which it needs a look."""

_TITLES_TOLD = 2  # in a sentence; the table has the ids of all papers
_NAMES_TOLD = 5


@dataclass(slots=True)
class Told:
    """One change, as a row."""

    change: str  # one of `TOPICS`
    author_id: str
    name: str
    gained: int
    lost: int
    others: str | None  # the people whom it was joined with or parted from
    why: str | None
    paper_ids: str | None  # of the papers gained
    summary: str


def told(graph: Graph, run: str | None) -> list[Told]:
    """By topic, the largest changes first. An author who was joined is told with the survivor."""
    changes = browse.changes(graph, run)
    names = {change.author: change.name for change in changes}
    shown = {id for change in changes for id in change.papers[:_TITLES_TOLD]}
    titles = {id: _cited(title, year) for id, (title, year, _) in graph.pages("titles", shown)}
    # A run's record has ids alone for authors that it left as they were.
    unnamed = {id for change in changes for id in change.others} - names.keys()
    names |= {author.id: author.name for author in summaries(graph, sorted(unnamed))}
    rows = []
    for change in changes:
        topic = _topic(change)
        if topic is None:
            continue
        others = [f"{names.get(id, 'an earlier author')} ({id})" for id in change.others]
        papers = [titles[id] for id in change.papers[:_TITLES_TOLD] if titles.get(id)]
        row = Told(
            change=topic,
            author_id=change.author,
            name=change.name,
            gained=change.gained,
            lost=change.lost,
            others="; ".join(others) or None,
            why=change.why or None,
            paper_ids="; ".join(change.papers) or None,
            summary=" ".join(_sentences(change, topic, others, papers)),
        )
        rows.append(row)
    return sorted(rows, key=lambda row: (TOPICS.index(row.change), -row.gained, row.name))


def export(rows: Sequence[Told], path: str | Path) -> None:
    columns = [each.name for each in fields(Told)]
    writers.write_tables(path, {"Changes": Table(columns, map(astuple, rows))})


def _topic(change: Change) -> str | None:
    if change.kind == "retired":
        return None if change.others else "lost"
    if change.kind != "changed":
        return {"new": "new", "split": "parted", "merged": "joined"}[change.kind]
    if change.gained:
        return "gained"
    return "lost" if change.lost else "renamed"


def _sentences(change: Change, topic: str, others: list[str], titles: list[str]) -> Iterator[str]:
    who = f"{change.name} ({change.author})"
    gained = count(change.gained, "paper")
    if len(others) > _NAMES_TOLD:
        others = [*others[:_NAMES_TOLD], f"{len(others) - _NAMES_TOLD} more"]
    some = ", ".join(titles) + (" and more" if change.gained > len(titles) else "")
    which = f": {some}" if titles else ""
    if topic == "joined":
        yield f"{who} was joined with {listed(others)}, and gained {gained}."
    elif topic == "parted":
        yield f"{who} was parted from {listed(others)}, with {gained}{which}."
    elif topic == "new":
        yield f"{who} is new, with {gained}{which}."
    elif topic == "gained":
        givers = f", taking over from {listed(others)}" if others else ""
        yield f"{who} gained {gained}{givers}{which}."
    elif topic == "renamed":
        yield f"{who} is now shown under this name."
    if change.lost:
        yield f"{who if topic == 'lost' else 'They also'} lost {count(change.lost, 'paper')}."
    if change.why:
        yield f"Why: {change.why}."


def _cited(title: str | None, year: int | None) -> str:
    if not title:
        return ""
    short = title if len(title) <= 60 else title[:59].rstrip() + "…"
    return f'"{short}" ({year})' if year else f'"{short}"'
