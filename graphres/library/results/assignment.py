"""The author of each mention as arrays, from which every table and export is made."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from graphres.library.results.roles import Byline, Roles
from graphres.library.results.totals import Totals, totals
from graphres.library.views import AuthorSummary
from graphres.packed import PackedPapers, PackedValues
from graphres.readers.deduplication.identity import rows as record_rows
from graphres.records import Mention, Paper, mention_id
from graphres.sparse.arrays import Floats, Ints, cut, offsets

Row = tuple[str, int, str, str | None, str | None, float | None]
Assigned = tuple[str, str, float] | tuple[None, None, None]
"""A mention's author id, that author's name, and the confidence."""

UNRESOLVED = -1  # in `Assignment.author`
_NO_AUTHOR = None, None, None
_BATCH = 20_000  # mentions


class Authorship(NamedTuple):
    """One mention of an author."""

    paper: Paper
    mention: Mention
    confidence: float
    byline: Byline


@dataclass
class Assignment:
    """Mentions are numbered paper by paper, and the papers are in order of id."""

    papers: PackedPapers
    # By mention:
    author: Ints
    confidence: Floats
    # By author:
    ids: PackedValues[str]
    names: PackedValues[str]
    on_progress: Callable[[int, int], None] | None = None  # told how many mentions were walked

    @classmethod
    def of(
        cls,
        papers: Sequence[Paper],
        author_of: Mapping[str, str],
        confidence: Mapping[str, float],
        names: Mapping[str, str],
    ) -> "Assignment":
        """From mappings by mention id, and the names by author id."""
        papers = sorted(papers, key=attrgetter("id"))
        number = {id: at for at, id in enumerate(names)}
        authors = []
        confidences = []
        for mention in _mention_ids(papers):
            author = author_of.get(mention)
            authors.append(number[author] if author else UNRESOLVED)
            confidences.append(confidence[mention] if author else 0.0)
        return cls(
            papers=PackedPapers.of(papers),
            author=np.array(authors, np.int32),
            confidence=np.array(confidences),
            ids=PackedValues.of(names),
            names=PackedValues.of(names.values()),
        )

    def resolved(self) -> int:
        """How many mentions have an author."""
        return int(np.count_nonzero(self.author != UNRESOLVED))

    def of_papers(self, is_kept: Sequence[bool]) -> "Assignment":
        """The same for some of the papers. The authors keep their numbers."""
        papers = np.array(is_kept, bool)
        mentions = np.repeat(papers, self.papers.teams)
        return replace(
            self,
            papers=self.papers.take(np.flatnonzero(papers)),
            author=self.author[mentions],
            confidence=self.confidence[mentions],
        )

    def walk(self) -> Iterator[tuple[Paper, list[Assigned]]]:
        """Each paper, with the author of each of its mentions."""
        teams = self.papers.teams
        starts = offsets(teams)
        papers = iter(self.papers)
        for part in cut(teams, _BATCH):
            if self.on_progress:
                self.on_progress(starts.item(part.start), len(self.author))
            assigned = self._assigned(slice(starts[part.start], starts[part.stop]))
            for paper in islice(papers, part.stop - part.start):
                yield paper, list(islice(assigned, len(paper.mentions)))

    def _assigned(self, mentions: slice) -> Iterator[Assigned]:
        author = self.author[mentions]
        is_resolved = author != UNRESOLVED
        resolved = zip(
            self.ids.pick(author[is_resolved]),
            self.names.pick(author[is_resolved]),
            self.confidence[mentions][is_resolved].tolist(),
            strict=True,
        )
        return (next(resolved) if has else _NO_AUTHOR for has in is_resolved.tolist())

    def rows(self) -> Iterator[Row]:
        """Those of `Result.rows`."""
        for paper, assigned in self.walk():
            pairs = zip(paper.mentions, assigned, strict=True)
            if not paper.records:  # as most papers, which are then spared the dict
                for mention, (id, shown, confidence) in pairs:
                    yield paper.id, mention.position, mention.name, id, shown, confidence
                continue
            by_position = {mention.position: author for mention, author in pairs}
            for record, position, name, target in record_rows(paper):
                id, shown, confidence = by_position.get(target, _NO_AUTHOR)
                yield record, position, name, id, shown, confidence

    def authorships(self) -> dict[str, list[Authorship]]:
        """Each author's mentions, by author id."""
        by_author = defaultdict(list)
        for paper, assigned in self.walk():
            byline = Byline.of(paper)
            for mention, author in zip(paper.mentions, assigned, strict=True):
                if author[0] is not None:
                    by_author[author[0]].append(Authorship(paper, mention, author[2], byline))
        return by_author

    def author_of(self) -> dict[str, str]:
        """The author id of each resolved mention, by its id."""
        ids = list(self.ids)
        pairs = zip(_mention_ids(self.papers), self.author.tolist(), strict=True)
        return {mention: ids[author] for mention, author in pairs if author != UNRESOLVED}

    def confidence_of(self) -> dict[str, float]:
        """The confidence of each resolved mention, by its id."""
        is_resolved = self.author != UNRESOLVED
        pairs = zip(_mention_ids(self.papers), is_resolved.tolist(), strict=True)
        mentions = (mention for mention, has_author in pairs if has_author)
        return confidence_by_id(mentions, self.confidence[is_resolved].tolist())

    def most_prolific(self, limit: int) -> list[AuthorSummary]:
        """The authors with most mentions, those with most papers first."""
        starts = offsets(self.papers.teams)
        sizes = np.bincount(self.author[self.author != UNRESOLVED])
        summaries = []
        for author in np.argsort(-sizes, kind="stable")[:limit].tolist():
            own = []
            for number in np.flatnonzero(self.author == author).tolist():
                at = int(np.searchsorted(starts, number, "right")) - 1
                paper = self.papers[at]
                mention = paper.mentions[number - starts[at]]
                sure = self.confidence.item(number)
                own.append(Authorship(paper, mention, sure, Byline.of(paper)))
            total = totals_of(own)
            name = self.names[author]
            summaries.append(AuthorSummary(self.ids[author], name, total.aliases, total.papers))
        return sorted(summaries, key=lambda summary: (-summary.papers, summary.id))


def papers_of(own: Iterable[Authorship]) -> list[Paper]:
    """An author's papers, each once."""
    return list({each.paper.id: each.paper for each in own}.values())


def roles_on_papers(own: Iterable[Authorship]) -> Iterator[Roles]:
    """An author's roles on each paper. One who is named twice on it has both shares."""
    for _, same_paper in groupby(own, lambda each: each.paper.id):
        named = list(same_paper)
        yield named[0].byline.roles(*(each.mention.position for each in named))


def totals_of(own: Sequence[Authorship]) -> Totals:
    return totals([each.mention for each in own], [paper.citations for paper in papers_of(own)])


def confidence_by_id(mentions: Iterable[str], confidence: Sequence[float]) -> dict[str, float]:
    # One float object for each of the thousand values, not one for each of a million mentions.
    shared = {value: round(value, 3) for value in set(confidence)}
    return dict(zip(mentions, map(shared.__getitem__, confidence), strict=True))


def _mention_ids(papers: Iterable[Paper]) -> Iterator[str]:
    return (mention_id(paper.id, m.position) for paper in papers for m in paper.mentions)
