"""An index read by author: each one's papers, and the namesakes that may have the rest."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from graphres import names
from graphres.evidence.encoding.statistics import hashed
from graphres.library.index.snapshot import Index, Namesakes
from graphres.library.views import AuditAuthor, AuditPaper
from graphres.records import Mention, Paper, mention_id
from graphres.sparse.arrays import Ints, distinct, offsets, spans

_COAUTHORS = 10  # that are shown of a paper
_LARGEST_TEAM = 30  # in which sharing a coauthor still means something


class IndexedAuthors:
    """Authors, mentions and papers are numbered as in the index."""

    def __init__(self, index: Index) -> None:
        self.index = index
        self._by_author = np.argsort(index.authors.of, kind="stable")
        unresolved = len(self._by_author) - index.authors.sizes.sum()
        self._author_starts = offsets(index.authors.sizes) + unresolved
        self._teams = np.concatenate([index.base.papers.teams, index.recent.papers.teams])
        self._paper_starts = offsets(self._teams)
        self._paper = lru_cache(maxsize=1000)(self._read_paper)
        self.described = cache(self._describe)

    def mentions(self, authors: Ints | list[int]) -> Ints:
        places = spans(self._author_starts[authors], self.index.authors.sizes[authors])[1]
        return self._by_author[places]

    def namesakes(self, author: int) -> Namesakes:
        """Those that a run would compare it with, and its coauthors' coauthors of its initial."""
        people = [person for _, person in self._authorships(author)]
        # "Wang, Y." among the papers of Yang Wang is no reason to list every Yu and Yi.
        full = names.fullest(person.name for person in people)
        if _has_first_name(full):
            people = [p if _has_first_name(p.name) else replace(p, name=full) for p in people]
        alike = self.index.namesakes(people)
        # A garbled given name hides a paper from every run, but not from its coauthors.
        circle = self._bylines(self.mentions(self._coauthors(author)))
        near = self.index.authors.among(self._in_blocks(circle, people))
        return Namesakes(np.union1d(alike.authors, near), alike.linked).without([author])

    def _coauthors(self, author: int) -> Ints:
        together = self.index.authors.among(self._bylines(self.mentions([author])))
        return together[together != author]

    def _bylines(self, mentions: Ints) -> Ints:
        """All mentions on the papers of these, but for those of large teams."""
        papers = distinct(self._papers_of(mentions))
        papers = papers[self._teams[papers] <= _LARGEST_TEAM]
        return spans(self._paper_starts[papers], self._teams[papers])[1]

    def _papers_of(self, mentions: Ints) -> Ints:
        return np.searchsorted(self._paper_starts, mentions, "right") - 1

    def _in_blocks(self, mentions: Ints, people: list[Mention]) -> Ints:
        """Those with the surname of one of these people, and one of that person's initials."""
        parsed = {names.parse(person.name) for person in people}
        keys = hashed(
            {
                names.block(name._replace(forenames=(given,)))
                for name in parsed
                for given in name.forenames
            }
        )
        kept: list[Ints] = [np.zeros(0, np.int64)]
        first = 0
        for segment in self.index.encoded():
            corpus = segment.corpus
            own = mentions[(mentions >= first) & (mentions < first + len(corpus.paper))]
            if len(own):
                blocks = corpus.forms.block[corpus.form[own - first]]
                kept.append(own[np.isin(blocks, segment.source.blocks.numbers(keys))])
            first += len(corpus.paper)
        return np.concatenate(kept)

    def _describe(self, author: int) -> AuditAuthor:
        papers = [_listed(paper, person) for paper, person in self._authorships(author)]
        papers.sort(key=lambda paper: (paper.year or 0, paper.mention))
        name = names.fullest(paper.name for paper in papers)
        return AuditAuthor(self.index.authors.texts[author], name, papers)

    def _authorships(self, author: int) -> Iterator[tuple[Paper, Mention]]:
        mentions = self.mentions([author])
        papers = self._papers_of(mentions)
        places = mentions - self._paper_starts[papers]
        for number, place in zip(papers.tolist(), places.tolist(), strict=True):
            paper = self._paper(number)
            yield paper, paper.mentions[place]

    def _read_paper(self, number: int) -> Paper:
        base = self.index.base.papers
        return base[number] if number < len(base) else self.index.recent.papers[number - len(base)]


def _has_first_name(name: str) -> bool:
    forenames = names.parse(name).forenames
    return bool(forenames) and len(forenames[0]) > 1


def _listed(paper: Paper, person: Mention) -> AuditPaper:
    coauthors = [other.name for other in paper.mentions[: _COAUTHORS + 1] if other is not person]
    return AuditPaper(
        mention=mention_id(paper.id, person.position),
        name=person.name,
        title=paper.title,
        year=paper.year,
        venue=paper.venue,
        doi=paper.doi,
        affiliations=list(person.affiliations),
        orcid=person.orcid,
        email=person.email,
        coauthors=coauthors[:_COAUTHORS],
    )
