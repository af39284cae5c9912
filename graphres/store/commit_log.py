"""What each commit touched, so that a copy of a part of the library can follow it cheaply.

A *revision* names one state of a library's data. A commit that changes data makes a new one, and
logs which revision it came from. A copy that cannot trace its own revision to the present one,
as after a restore or a write by an older graphres, must be made anew.
"""

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import orjson

from graphres.records import locate
from graphres.store.graph import Graph

Statement = tuple[str, dict[str, Any]]

_KEPT = 1000  # entries; a copy that is further behind is made anew
_PRUNED_EVERY = 100


@dataclass
class Touched:
    """What some commits may have changed."""

    papers: set[str] = field(default_factory=set)  # added, corrected or removed
    bylines: set[str] = field(default_factory=set)  # papers whose mentions' authors or claims
    authors: set[str] = field(default_factory=set)
    doubts: bool = False
    everything: bool = False
    commits: int = 0  # that were logged

    def add(self, other: "Touched") -> None:
        self.papers.update(other.papers)
        self.bylines.update(other.bylines)
        self.authors.update(other.authors)
        self.doubts |= other.doubts
        self.everything |= other.everything


def _on_papers(mentions: Iterable[str]) -> set[str]:
    return {locate(mention)[0] for mention in mentions}


def _authors(rows: Any) -> Touched:
    mentions = (member[0] for _, members in rows for member in members)
    return Touched(bylines=_on_papers(mentions), authors={values["id"] for values, _ in rows})


def _first_mentions(rows: Any) -> Touched:
    return Touched(bylines=_on_papers(row[0] for row in rows))


def _decisions(rows: Any) -> Touched:
    return Touched(authors={id for row in rows for id in row["values"].get("touched") or ()})


_BY_ROWS: dict[str, Callable[[Any], Touched]] = {
    "add_papers": lambda rows: Touched(papers={row[0]["id"] for row in rows}),
    "update_papers": lambda rows: Touched(papers={row["values"]["id"] for row in rows}),
    "unlink_papers": lambda rows: Touched(papers=set(rows)),
    "add_authors": _authors,
    "update_authors": _authors,
    "drop_authors": lambda rows: Touched(authors=set(rows)),
    "unlink_mentions": lambda rows: Touched(bylines=_on_papers(rows)),
    "add_merges": _first_mentions,
    "drop_merges": _first_mentions,
    "set_claims": _first_mentions,
    "put_decisions": _decisions,
}
_OF_DOUBTS = {
    *("add_doubts", "drop_doubts", "drop_doubts_within", "drop_doubts_between", "rename_doubts"),
    *("set_background", "add_run"),
}
# No copy holds what these write, or they only ever go with a statement above that tells it.
_UNSEEN = {
    *("set_state", "add_step", "drop_step", "finish_run", "add_changes"),
    *("add_venues", "add_institutions", "add_affiliations", "add_citations", "add_resemblances"),
    *("put_institutions", "set_parents", "place_papers"),
    *("drop_institutions", "drop_unnamed_institutions", "put_institution_decisions"),
    *("drop_papers", "drop_mentions", "rename_papers", "rename_mentions"),
    *("add_coauthors", "shift_coauthors", "retire", "revive", "set_former"),
    "date_coauthors",
    *("touch_authors", "touch_decisions", "settle_authors", "settle_decisions", "settle_papers"),
    *("add_audit", "add_audited", "answer_audited"),
    *("link_decisions", "add_absent", "drop_absent", "touch_mentions", "touch_claimed"),
    *("put_load", "drop_load", "put_records", "unlink_records"),
    *("rename_records", "withdraw_records", "forget_removed"),
    *("note_damage", "note_doubled", "clear_damage", "drop_damage"),
}


def touched_by(batch: Iterable[Statement]) -> Touched:
    """A statement that is not listed here, as those of migrations, may have changed anything."""
    touched = Touched()
    for name, parameters in batch:
        if name in _UNSEEN or not parameters.get("rows", True):
            continue
        if name in _BY_ROWS:
            touched.add(_BY_ROWS[name](parameters["rows"]))
        elif name in _OF_DOUBTS:
            touched.doubts = True
        else:
            return Touched(everything=True)
    return touched


def revision(state: Mapping[str, Any]) -> str:
    """That of a library whose own node is `state`."""
    if state.get("logged") == state["tick"]:
        return str(state["revision"])
    # The importer or an older graphres wrote last, and logged nothing.
    return f"tick {state['tick']} after {state.get('background')}"


def entry(touched: Touched, state: Mapping[str, Any], tick: int) -> list[Statement]:
    """The statements that end the commit of this `tick`, which began on `state`."""
    previous = revision(state)
    values = {"tick": tick, "logged": tick, "revision": previous}
    statements: list[Statement] = [("set_state", {"values": values})]
    if touched == Touched():
        return statements
    number = state.get("commits", 0) + 1
    values.update(revision=secrets.token_hex(8), commits=number)
    logged = {
        "number": number,
        "previous": previous,
        "revision": values["revision"],
        "touched": orjson.dumps(touched, default=sorted).decode(),
    }
    statements.append(("log_commit", {"values": logged}))
    if number % _PRUNED_EVERY == 0:
        statements.append(("prune_commits", {"before": number - _KEPT}))
    return statements


def touched_since(graph: Graph, then: str | None) -> Touched:
    """What has been touched since a revision. Call it within `Graph.read`, or as the writer."""
    now = revision(graph.state())
    if then == now:
        return Touched()
    entries = graph.column("commits_since", revision=then) if then else []
    if not _lead_to(entries, then, now):
        return Touched(everything=True)
    touched = Touched(commits=len(entries))
    for each in entries:
        touched.add(Touched(**orjson.loads(each["touched"])))
    return touched


def _lead_to(entries: Sequence[Mapping[str, Any]], start: str | None, end: str) -> bool:
    reached = start
    for each in entries:
        if each["previous"] != reached:
            return False
        reached = each["revision"]
    return reached == end
