"""The index of one revision of a library."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from graphres.evidence.encoding import excerpts
from graphres.evidence.encoding.corpus import Corpus, encode
from graphres.evidence.encoding.excerpts import Source
from graphres.evidence.encoding.statistics import CorpusStatistics, load_statistics
from graphres.library.index.segment import Encoded, Segment
from graphres.packed import PackedPapers
from graphres.progress import Progress, silent
from graphres.records import Mention, Paper, locate
from graphres.resolver.explanation.known import UNRESOLVED, KnownAuthors
from graphres.sparse.arrays import Ints, Mask, distinct
from graphres.sparse.lazy import lazy

NO_LABEL = UNRESOLVED


@dataclass
class Labels:
    """A label, such as an author's id, for each mention that has one."""

    of: Ints  # by mention: the label's number, or `NO_LABEL`
    texts: list[str]  # some may be in use no longer

    @classmethod
    def none(cls, mentions: int) -> Self:
        return cls(np.full(mentions, NO_LABEL, np.int32), [])

    @lazy
    def numbers(self) -> dict[str, int]:
        return dict(zip(self.texts, range(len(self.texts)), strict=True))

    @lazy
    def sizes(self) -> Ints:
        """By label, its mentions."""
        return np.bincount(self.of + 1, minlength=len(self.texts) + 1)[1:]

    def mentions_of(self, labels: Ints) -> Ints:
        is_wanted = np.zeros(len(self.texts) + 1, bool)  # the last stands for `NO_LABEL`
        is_wanted[labels] = True
        return np.flatnonzero(is_wanted[self.of])

    def among(self, mentions: Ints) -> Ints:
        """The distinct labels of some mentions."""
        labels = distinct(self.of[mentions])
        return labels[labels != NO_LABEL]

    def changed(self, mentions: Sequence[int], texts: Sequence[str | None]) -> "Labels":
        """A copy in which these mentions have these labels."""
        known = self.numbers
        new = [text for text in dict.fromkeys(texts) if text is not None and text not in known]
        if new:
            known = known | dict(zip(new, range(len(known), len(known) + len(new)), strict=True))
        copy = Labels(self.of.copy(), self.texts + new)
        copy.of[list(mentions)] = [NO_LABEL if text is None else known[text] for text in texts]
        copy.numbers = known
        return copy

    def renumbered(self, earlier: Ints) -> "Labels":
        """For other mentions, given the number that each had, or -1."""
        copy = Labels(np.append(self.of, np.int32(NO_LABEL))[earlier], self.texts)
        copy.numbers = self.numbers
        return copy


class Namesakes(NamedTuple):
    """The authors that a person could be."""

    authors: Ints
    linked: Ints  # those of them that have one of the person's identifiers

    def without(self, authors: Sequence[int]) -> "Namesakes":
        return Namesakes(np.setdiff1d(self.authors, authors), np.setdiff1d(self.linked, authors))


class View(NamedTuple):
    """A small corpus cut from the index."""

    known: KnownAuthors
    mentions: Ints  # the index's number of each of its own; those of an outside paper follow

    def numbers_of(self, mentions: Ints) -> Ints:
        """Its own numbers for some mentions of the index."""
        return np.searchsorted(self.mentions, mentions)


@dataclass
class Index:
    """Mentions are numbered through `base` and then through `recent`.

    Once encoded, nothing in it changes, so threads may read it while the library moves on.
    """

    revision: str
    background: str | None  # the stamp of the library's statistics, None before its first run
    statistics: bytes  # those of the last whole run
    base: Segment  # the papers as that run saw them
    is_measured: bool  # whether that run encoded `base` itself, and measured the statistics on it
    is_live: Mask  # by paper of `base`: whether the library still has it just so
    recent: Segment  # the papers that were added or corrected since
    authors: Labels
    claims: Labels  # persons
    digests: Ints  # by author: of its stored rows, where a run left one and nothing has touched it

    def papers(self) -> PackedPapers:
        """All of the library's, in order of id."""
        live = self.base.papers.take(np.flatnonzero(self.is_live))
        if not len(self.recent.papers):
            return live
        return PackedPapers.joined([live, self.recent.papers]).by_id()

    def whole(self) -> Encoded | None:
        """The papers encoded for a whole run, if they are still just those of the last one."""
        kept = self.base.encoded
        if not (kept and self.is_measured and self.is_live.all()) or len(self.recent.papers):
            return None
        statistics = CorpusStatistics(self._statistics.arrays).for_run()
        corpus = replace(kept.corpus, statistics=statistics)
        return Encoded(Source(corpus), kept.lookups, kept.similar)

    def mention_count(self) -> int:
        return int(self.base.papers.teams[self.is_live].sum()) + self.recent.mention_count

    def mentions_on(self, paper_id: str) -> range:
        """In order of position. There are none if the library has no such paper."""
        number = self.recent.number_of(paper_id)
        if number is not None:
            first, end = self.recent.starts[number : number + 2] + self.base.mention_count
            return range(first, end)
        number = self.base.number_of(paper_id)
        if number is None or not self.is_live[number]:
            return range(0)
        return range(*self.base.starts[number : number + 2])

    def numbers_of(self, mention_ids: Iterable[str]) -> Ints:
        """The sorted numbers of mentions that the library has."""
        numbers = []
        for paper_id, position in map(locate, mention_ids):
            on_paper = self.mentions_on(paper_id)
            numbers.append(on_paper[self._positions(on_paper).index(position)])
        return np.array(sorted(numbers), np.int64)

    def _positions(self, mentions: range) -> list[int]:
        base, recent = self.encoded()
        shift = self.base.mention_count
        if mentions.start < shift:
            return list(base.corpus.columns.position[mentions.start : mentions.stop].tolist())
        own = slice(mentions.start - shift, mentions.stop - shift)
        return list(recent.corpus.columns.position[own].tolist())

    def encoded(self, progress: Progress = silent) -> tuple[Encoded, Encoded]:
        """Both segments. Only a library that has had a run has the statistics for this."""
        base = self.base.encoded
        if base is None:
            base = self.base.encode(self._statistics, progress)
            # Encoding adds what the statistics of an older format lack.
            self.statistics = base.corpus.statistics.dump()
        return base, self.recent.encode(self._statistics, progress)

    @property
    def _statistics(self) -> CorpusStatistics:
        return load_statistics(self.statistics)

    def namesakes(self, people: Iterable[Mention]) -> Namesakes:
        """For a person who is known by these mentions, which need not be the library's."""
        people = list(people)
        spellings = {person.name for person in people}
        identified = {(p.orcid, p.email, tuple(p.source_ids)): p for p in people}.values()
        bearers: list[Ints] = [np.zeros(0, np.int64)]
        holders: list[Ints] = [np.zeros(0, np.int64)]
        for segment, shift in zip(self.encoded(), (0, self.base.mention_count), strict=True):
            if len(segment.corpus.paper):
                bearers += [segment.bearers(name) + shift for name in spellings]
                holders += [segment.holders(person) + shift for person in identified]
        linked = self.authors.among(np.concatenate(holders))
        return Namesakes(self.authors.among(np.concatenate(bearers + holders)), linked)

    def view(self, mentions: Ints, outside: Paper | None = None) -> View:
        """The papers of some sorted mentions, and perhaps one that the library does not have.

        Only these mentions and those of that paper can be compared; the others are coauthors.
        """
        base, recent = self.encoded()
        shift = self.base.mention_count
        in_base = mentions < shift
        selections = [excerpts.select(base.source, mentions[in_base])]
        numbers = selections[0].mentions
        if self.recent.mention_count:
            selections.append(excerpts.select(recent.source, mentions[~in_base] - shift))
            numbers = np.concatenate([numbers, selections[-1].mentions + shift])
        author = self.authors.of[numbers]
        if outside:
            every = np.arange(len(outside.mentions))
            selections.append(excerpts.select(Source(encode([outside], self._statistics)), every))
            author = np.concatenate([author, np.full(len(every), UNRESOLVED, np.int32)])
        corpus = excerpts.excerpt(selections, self._statistics)
        claims = self._claims(corpus, numbers)
        known = KnownAuthors(corpus, author, claims, self.authors.texts, self.authors.sizes)
        return View(known, numbers)

    def _claims(self, corpus: Corpus, numbers: Ints) -> dict[str, str]:
        person = self.claims.of[numbers]
        claimed = np.flatnonzero(person != NO_LABEL)
        persons = map(self.claims.texts.__getitem__, person[claimed].tolist())
        return dict(zip(corpus.columns.ids(claimed), persons, strict=True))
