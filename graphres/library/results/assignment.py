"""The author of each mention as arrays, from which a `Result` is made when it is asked for."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from graphres import packed, readers
from graphres.library.views import AuthorSummary
from graphres.names import fullest, trim
from graphres.packed import PackedValues
from graphres.records import Paper
from graphres.resolver import ids
from graphres.sparse.arrays import Floats, Ints, compact, cut, pack, runs, unpack
from graphres.workers import Workers

if TYPE_CHECKING:
    from graphres.evidence.encoding.columns import Columns

Row = tuple[str, int, str, str | None, str | None, float | None]
_MANY = 400_000  # authors, from which their ids and names are packed
_BATCH = 20_000  # mentions, or spellings


@dataclass
class Assignment:
    papers: Sequence[Paper]  # as they were read
    columns: "Columns"
    # By mention:
    author: Ints
    confidence: Floats
    # By author:
    ids: Sequence[str]
    names: Sequence[str]
    on_rows: Callable[[int, int], None] | None = None  # told how far `rows` has come

    def attribute(self, name: str) -> Any:
        """One of `Result`'s."""
        if name == "papers":
            return list(self.papers)
        if name == "authors":
            return dict(zip(self.ids, self.names, strict=True))
        mentions = self.columns.ids()
        if name == "confidence":
            return confidence_of(mentions, self.confidence.tolist())
        return dict(zip(mentions, packed.pick(self.ids, self.author), strict=True))

    def rows(self) -> Iterator[Row]:
        """Those of `Result.rows`. Only a paper of several records has to be built for them."""
        starts, after = self.columns.starts, 0
        parts = []
        for paper in (*self.columns.joined.tolist(), len(starts) - 1):
            parts.append(map(self._plain, _batches(starts.item(after), starts.item(paper))))
            parts.append(map(self._joined, [paper] * (paper < len(starts) - 1)))
            after = paper + 1
        return chain.from_iterable(chain.from_iterable(parts))

    def _plain(self, rows: slice) -> Iterator[Any]:
        columns, author = self.columns, self.author[rows]
        if self.on_rows:
            self.on_rows(rows.start, len(self.author))
        return zip(
            columns.paper_ids(rows),
            columns.position[rows].tolist(),
            columns.names(rows),
            packed.pick(self.ids, author),
            packed.pick(self.names, author),
            self.confidence[rows].tolist(),
            strict=True,
        )

    def _joined(self, paper: int) -> Iterator[Any]:
        own = {row[1]: row[3:] for row in self._plain(slice(*self.columns.starts[paper:][:2]))}
        for *written, target in readers.rows(self.columns.papers[paper]):
            yield *written, *own.get(target, (None, None, None))

    def most_prolific(self, limit: int) -> list[AuthorSummary]:
        found = []
        for author in np.argsort(-np.bincount(self.author), kind="stable")[:limit].tolist():
            own = np.flatnonzero(self.author == author)
            counts = Counter(self.columns.names(own))
            aliases = sorted(counts, key=lambda name: (-counts[name], name))
            papers = len(set(self.columns.paper[own].tolist()))
            found.append(AuthorSummary(self.ids[author], self.names[author], aliases, papers))
        return sorted(found, key=lambda author: (-author.papers, author.id))


def _batches(start: int, end: int) -> Iterator[slice]:
    return (slice(at, min(at + _BATCH, end)) for at in range(start, end, _BATCH))


def number_authors(labels: Sequence[int]) -> Ints:
    """By mention, its author's number, from 0."""
    return compact(np.asarray(labels, np.int32), len(labels))[1]


def assign(
    papers: Sequence[Paper],
    columns: "Columns",
    labels: Sequence[int],
    confidence: Sequence[float],
    workers: Workers,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> Assignment:
    """Give the authors of a first run their ids and names."""
    author = number_authors(labels)
    waits = [workers.start(_fullest, *task) for task in _spellings(columns, author)]
    found: Sequence[str] = ids.first_ids(columns.ids(), author.data)

    def named() -> Iterator[str]:
        for done in range(total := len(waits)):
            progress(done, total)
            yield from waits.pop(0)()

    hold: Any = PackedValues.of if len(found) > _MANY else list
    found = hold(found)
    return Assignment(papers, columns, author, np.asarray(confidence), found, hold(named()))


def _spellings(columns: "Columns", author: Ints) -> Iterator[tuple[Sequence[str], Ints, Ints]]:
    """For runs of authors: their distinct spellings with counts, and each author's start."""
    keys = pack(author, columns.spelling)
    keys.sort()
    starts = runs(keys)
    owner, spelling = unpack(keys[starts[:-1]])
    del keys
    counts, starts = np.diff(starts), runs(owner)
    for part in cut(np.diff(starts), _BATCH):
        rows = slice(*(own := starts[part.start : part.stop + 1])[[0, -1]])
        yield packed.take(columns.spellings, spelling[rows]), counts[rows], own - own[0]


def _fullest(spellings: Sequence[str], counts: Ints, starts: Ints) -> list[str]:
    texts, times = list(spellings), counts.tolist()
    return [
        trim(texts[a]) if b - a == 1 else fullest(chain(*map(repeat, texts[a:b], times[a:b])))
        for a, b in pairwise(starts.tolist())
    ]


def confidence_of(mentions: Iterable[str], confidence: Sequence[float]) -> dict[str, float]:
    # One float object for each of the thousand values, not one for each of a million mentions.
    shared = {value: round(value, 3) for value in set(confidence)}
    return dict(zip(mentions, map(shared.__getitem__, confidence), strict=True))
