"""Trying other options must not pass ids from author to author.

A run that changes the options notes, on the mentions of the authors it changes, which id they had.
Later such runs hand out ids by those notes, and one that returns to the first options drops them.
"""

from collections.abc import Mapping
from typing import Any

from graphres.library.updates.diff import AuthorDiff, Statements
from graphres.store.graph import Graph, chunks
from graphres.store.writer import set_state


def give_ids(
    graph: Graph, diff: AuthorDiff, state: Mapping[str, Any], options: str, lost: Mapping[str, str]
) -> tuple[Statements, list[Statements]]:
    """Give the authors of a full run their ids, and return what it must write first and last.

    `lost` holds further ids that are not their present authors' to keep.
    """
    last_options = state.get("options", options)
    first_options = state.get("first_options")
    if first_options and last_options == options:  # the same trial goes on
        diff.give_ids(graph, lost)
        return [], []
    former = {m: id for author in diff.before.values() for m, id in author.former.items()}
    diff.give_ids(graph, former | dict(lost))
    first_options = first_options or last_options
    notes: Mapping[str, str | None]
    if options == first_options:
        first_options = None
        notes = dict.fromkeys(former)
    else:
        notes = _new_notes(diff, former)
    pages = chunks(list(notes.items()), 20_000)
    return [set_state(first_options=first_options)], [[("set_former", {"rows": p})] for p in pages]


def _new_notes(diff: AuthorDiff, former: Mapping[str, str]) -> dict[str, str]:
    """The present id of each mention whose author changes for the first time."""
    noted = set(former.values())
    after = {author.id: set(author.mentions) for author in diff.after}
    return {
        mention: id
        for id, author in diff.before.items()
        if id not in noted and author.mentions.keys() != after.get(id)
        for mention in author.mentions
        if mention not in former
    }
