"""How `COAUTHOR` edges change as mentions get other authors."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

from graphres.library.results import coauthors
from graphres.records import locate
from graphres.store.paper_store import Bylines

Byline = Collection[str | None]  # the author of each mention of a paper


class Rewritten(NamedTuple):
    """The bylines of papers that are replaced in the same transaction as their authors."""

    old: Sequence[Byline] = ()
    new: Sequence[Byline] = ()

    def dating(self) -> list[tuple[str, dict[str, Any]]]:
        """To run after the papers are replaced, since their years may have changed too."""
        return dating(coauthors.count_by_id([*self.old, *self.new]))


class CoauthorShifts:
    """Follows papers' bylines from batch to batch, since each must leave the edges right."""

    def __init__(self, stored: Bylines) -> None:
        self._stored = stored
        self._moved: Bylines = {}

    def move(self, moves: Mapping[str, str], rewritten: Rewritten) -> Counter[tuple[str, str]]:
        """Give these mentions these authors, and return the papers that each pair gains."""
        by_paper: Bylines = defaultdict(dict)
        for mention, author in moves.items():
            by_paper[locate(mention)[0]][mention] = author
        old = list(rewritten.old)
        new = list(rewritten.new)
        for paper, moved in by_paper.items():
            byline = self._moved.get(paper) or self._stored[paper]
            self._moved[paper] = byline | moved
            old.append(byline.values())
            new.append(self._moved[paper].values())
        gains = coauthors.count_by_id(new)
        gains.subtract(coauthors.count_by_id(old))
        return gains


def statement_rows(
    gains: Mapping[tuple[str, str], int], new: Set[str], dropped: Set[str]
) -> dict[str, list[Any]]:
    """By statement. A new author has no edges yet to look for, and a dropped one's go with it."""
    created = defaultdict(list)
    shifted = []
    for (a, b), papers in gains.items():
        if a in dropped or b in dropped or not papers:
            continue
        if a in new or b in new:
            created[a].append([b, papers])
        else:
            shifted.append([a, b, papers])
    return {"add_coauthors": list(created.items()), "shift_coauthors": shifted}


def dating(
    pairs: Iterable[tuple[str, str]], few_papers: Set[str] = frozenset()
) -> list[tuple[str, dict[str, Any]]]:
    """What gives these pairs' edges their years, once their papers and mentions are written.

    It reads all papers of one author of each pair: of one with `few_papers`, where there is one.
    """
    others = defaultdict(list)
    for a, b in pairs:
        if b in few_papers:
            others[b].append(a)
        else:
            others[a].append(b)
    parameters = {"rows": list(others.items()), "most": coauthors.MOST_COAUTHORS}
    return [("date_coauthors", parameters)] if others else []
