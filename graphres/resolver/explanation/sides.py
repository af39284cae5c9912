"""What the papers on one side of a comparison say, and which coauthors two sides share."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.corpus import Corpus
from graphres.institutions.usual import unify
from graphres.records import Mention, Paper
from graphres.resolver.explanation.known import KnownAuthors
from graphres.sparse.arrays import Ints, distinct, find, spans
from graphres.sparse.lazy import lazy

_WORD = re.compile(r"[^\W\d_]{4,}")


@lru_cache(maxsize=2**15)
def stem(word: str) -> str:
    """Empty for a word that says nothing."""
    return terms.stem(names.fold(word).encode())


@dataclass
class Side:
    """Some mentions that are taken for one person."""

    corpus: Corpus
    numbers: Ints

    @lazy
    def papers(self) -> list[Paper]:
        """One for each mention."""
        return list(self.corpus.papers.pick(self.corpus.paper[self.numbers]))

    @lazy
    def mentions(self) -> list[Mention]:
        places = self.numbers - self.corpus.columns.starts[self.corpus.paper[self.numbers]]
        return [paper.mentions[at] for paper, at in zip(self.papers, places.tolist(), strict=True)]

    @lazy
    def spellings(self) -> Counter[str]:
        return Counter(mention.name for mention in self.mentions)

    @lazy
    def rarity(self) -> float:
        """-log10 of the share of the world's researchers who bear its fullest name."""
        forms = self.corpus.forms
        fullest = forms.ranked[forms.rank[self.corpus.form[self.numbers]].max()]
        return -float(forms.commonness[fullest].sum())

    @lazy
    def title_words(self) -> Counter[str]:
        """How often its titles and keywords use each word."""
        texts = [text for paper in self.papers for text in (paper.title, *paper.keywords)]
        return Counter(_WORD.findall(" ".join(texts).lower()))

    @lazy
    def addresses(self) -> list[str]:
        """The latest first."""
        pairs = zip(self.papers, self.mentions, strict=True)
        dated = [(-(paper.year or 0), mention) for paper, mention in pairs if mention.affiliations]
        dated.sort(key=lambda entry: entry[0])
        return [text for _, mention in dated for text in mention.affiliations]

    @lazy
    def venues(self) -> dict[str, str]:
        """Each as it is written, by its form without details of spelling."""
        written = dict.fromkeys(paper.venue for paper in self.papers if paper.venue)
        return {_outlet(venue): venue for venue in written}

    @lazy
    def years(self) -> set[int]:
        return {paper.year for paper in self.papers if paper.year}

    @property
    def has_coauthors(self) -> bool:
        return bool((self.corpus.team[self.corpus.paper[self.numbers]] > 1).any())


_outlet = lru_cache(maxsize=2**13)(terms.outlet)


class CoauthorPair(NamedTuple):
    name: str
    ids: tuple[str | None, str | None]  # the author on each side; two if only the names are alike

    @property
    def is_one_author(self) -> bool:
        return self.ids[0] == self.ids[1] or None in self.ids


@dataclass
class Sides:
    """The two sides of a comparison."""

    first: Side
    second: Side
    shared: list[CoauthorPair]

    @lazy
    def institutions(self) -> tuple[list[str], list[str]]:
        """Each side's, the latest first, spelled alike on both."""
        known = unify(self.first.addresses + self.second.addresses)

        def named(side: Side) -> list[str]:
            return list(dict.fromkeys(known[text].institution or text for text in side.addresses))

        return named(self.first), named(self.second)

    @lazy
    def years_apart(self) -> int | None:
        """The years between two careers: 0 if they overlap, None if one is undated."""
        mine = self.first.years
        theirs = self.second.years
        if not mine or not theirs:
            return None
        return max(min(mine) - max(theirs), min(theirs) - max(mine), 0)


def between(known: KnownAuthors, first: Side, second: Side) -> Sides:
    own = distinct(np.concatenate([first.numbers, second.numbers]))
    mine = _team(known, first, own)
    theirs = _team(known, second, own)
    at, is_shared = find(theirs.people, mine.people)
    together = np.minimum(mine.papers[is_shared], theirs.papers[at[is_shared]])
    closest = mine.where(is_shared).by(together)
    shared = [
        CoauthorPair(known.corpus.columns.name(mention), (id, id))
        for mention, id in zip(closest.tolist(), known.author_ids_of(closest), strict=True)
    ]
    only_theirs = theirs.where(~find(mine.people, theirs.people)[1])
    shared += _alike(known, mine.where(~is_shared), only_theirs)
    shared.sort(key=lambda coauthor: not coauthor.is_one_author)
    return Sides(first, second, shared)


class _Team(NamedTuple):
    """A side's coauthors."""

    people: Ints  # sorted numbers, the same for one person on both sides
    mention: Ints  # the first of each
    papers: Ints  # with this side

    def where(self, keep: np.ndarray) -> "_Team":
        return _Team(self.people[keep], self.mention[keep], self.papers[keep])

    def by(self, papers: Ints) -> Ints:
        """Their mentions, those with the most of these papers first."""
        return self.mention[np.lexsort((self.mention, -papers))]


def _team(known: KnownAuthors, side: Side, own: Ints) -> _Team:
    corpus = known.corpus
    papers = corpus.paper[side.numbers]
    _, others = spans(corpus.columns.starts[papers], corpus.team[papers])
    others = others[~find(own, others)[1]]
    # Until a mention has an author, its spelling stands for the person.
    author = known.author[others]
    person = np.where(author >= 0, author, -1 - corpus.columns.spelling[others])
    people, first, papers_together = np.unique(person, return_index=True, return_counts=True)
    return _Team(people, others[first], papers_together)


def _alike(known: KnownAuthors, mine: _Team, theirs: _Team) -> list[CoauthorPair]:
    """Pairs of coauthors, one of each side, who are not known to be one but have like names."""
    corpus = known.corpus
    block = corpus.coauthors.blocks.node
    mine = mine.where(find(distinct(block[theirs.mention]), block[mine.mention])[1])
    if not len(mine.people):
        return []
    theirs = theirs.where(find(distinct(block[mine.mention]), block[theirs.mention])[1])
    unpaired = defaultdict(list)
    for mention in theirs.by(theirs.papers).tolist():
        unpaired[block.item(mention)].append((mention, corpus.columns.name(mention)))
    pairs = []
    for mention in mine.by(mine.papers).tolist():
        name = corpus.columns.name(mention)
        namesakes = unpaired[block.item(mention)]
        for other, other_name in namesakes:
            if names.compatible(names.parse(name), names.parse(other_name)):
                namesakes.remove((other, other_name))
                id, other_id = known.author_ids_of(np.array([mention, other]))
                pairs.append(CoauthorPair(name if id else other_name, (id, other_id)))
                break
    return pairs
