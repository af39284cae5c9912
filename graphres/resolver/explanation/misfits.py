"""Papers that are unlike their author's others, whatever the model made of the name."""

from collections import defaultdict

import numpy as np
from scipy.sparse import csr_array

from graphres.affiliations import parse
from graphres.evidence.encoding.corpus import Corpus
from graphres.sparse.arrays import Floats, Ints, Mask, cut, distinct, pack, repeated, runs, unpack
from graphres.sparse.bags import Bag

_BATCH = 20_000  # mentions
_YEARS = 10  # between a paper and the nearest other
_UNRELATED = 0.1  # the cosine of topics


def misfits(corpus: Corpus, labels: Ints) -> dict[int, tuple[str, ...]]:
    """The mentions that do not fit their authors, each with the aspects in which it differs.

    A misfit differs in subject or year and in one more aspect, and shares no coauthor, workplace
    or venue with its author's other mentions.
    """
    mentions = np.flatnonzero(np.bincount(labels)[labels] > 1)
    mentions = mentions[np.argsort(labels[mentions], kind="stable")]
    starts = runs(labels[mentions])
    aspects: dict[int, tuple[str, ...]] = {}
    for part in cut(np.diff(starts), _BATCH):
        aspects |= _among(corpus, labels, mentions[starts[part.start] : starts[part.stop]])
    return aspects


def _among(corpus: Corpus, labels: Ints, mentions: Ints) -> dict[int, tuple[str, ...]]:
    _, author = np.unique(labels[mentions], return_inverse=True)
    papers = corpus.paper[mentions]
    coauthors = corpus.coauthors.blocks
    with_coauthors, without = _shares(
        corpus.coauthors_of(mentions), np.arange(len(mentions)), author, coauthors.node
    )
    in_place, elsewhere = _shares(corpus.workplace.whole, corpus.workplace.row[mentions], author)
    in_venue, _ = _shares(corpus.venue.whole, corpus.venue.row[papers], author)
    aspects = {
        "subject": _cosines(corpus.topics[papers], author) < _UNRELATED,
        "year": _gaps(corpus.year[papers], author) >= _YEARS,
        "coauthors": without,
        "place": elsewhere,
    }
    in_several = np.sum(list(aspects.values()), axis=0) > 1
    is_tied = with_coauthors | in_place | in_venue
    odd = np.flatnonzero((aspects["subject"] | aspects["year"]) & in_several & ~is_tied)
    placed = odd[elsewhere[odd]]
    if len(placed):  # other addresses may be of the same institution
        odd = np.setdiff1d(odd, placed[_in_institution(corpus, mentions, author, placed)])
    return {
        mentions.item(k): tuple(name for name, holds in aspects.items() if holds[k])
        for k in odd.tolist()
    }


def _in_institution(corpus: Corpus, mentions: Ints, author: Ints, asked: Ints) -> list[bool]:
    """For those of the mentions that are `asked`, whether another of the author's is there."""
    places: dict[int, dict[int, set[frozenset[str]]]] = defaultdict(dict)  # by author and mention
    for k in np.flatnonzero(np.isin(author, author[asked])).tolist():
        keys = (parse(text).key for text in corpus.mentions[mentions[k]].affiliations)
        places[author.item(k)][k] = {
            frozenset(key.partition(", ")[0].split()) for key in keys if key
        }

    def is_shared(k: int) -> bool:
        """One name may be another with a faculty or a city added."""
        each = places[author.item(k)]
        others = {words for other, own in each.items() if other != k for words in own}
        return any(mine <= theirs or theirs <= mine for mine in each[k] for theirs in others)

    return list(map(is_shared, asked.tolist()))


def _shares(bag: Bag, rows: Ints, author: Ints, rename: Ints | None = None) -> tuple[Mask, Mask]:
    """Whether a mention shares a token with its author's others, and whether it fails to."""
    owner, at = bag.entries(rows)
    token = bag.tokens[at] if rename is None else rename[bag.tokens[at]]
    owner, token = unpack(distinct(pack(owner, token)))
    shared = np.bincount(owner, repeated(pack(author[owner], token)), len(rows)) > 0
    has = bag.sizes_of(rows) > 0
    return shared, has & ~shared & (np.bincount(author, has)[author] > 1)


def _cosines(topics: Floats, author: Ints) -> Floats:
    """Of each paper's topics with the sum of its author's others; NaN where one has no text."""
    member = csr_array((np.ones(len(author), np.float32), (author, np.arange(len(author)))))
    others = (member @ topics)[author] - topics
    lengths = np.linalg.norm(topics, axis=1) * np.linalg.norm(others, axis=1)
    return np.einsum("ij,ij->i", topics, others) / np.where(lengths > 1e-4, lengths, np.nan)


def _gaps(years: Floats, author: Ints) -> Floats:
    """The years from each paper to its author's nearest other; NaN without two dates."""
    order = np.lexsort((years, author))
    steps = np.where(np.diff(author[order]) == 0, np.diff(years[order]), np.nan)
    gaps = np.empty(len(years))
    gaps[order] = np.fmin(np.r_[np.nan, steps], np.r_[steps, np.nan])
    return gaps
