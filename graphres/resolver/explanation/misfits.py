"""Papers that are unlike their author's others, whatever the model made of the name."""

from collections import defaultdict

import numpy as np
from scipy.sparse import csr_array

from graphres.affiliations import parse
from graphres.evidence.encoding.corpus import Corpus
from graphres.sparse.arrays import Floats, Ints, Mask, cut, distinct, find, pack, runs
from graphres.sparse.bags import Bag

_BATCH = 20_000  # mentions
_YEARS = 10  # between a paper and the nearest other
_UNRELATED = 0.1  # the cosine of topics


def misfits(corpus: Corpus, labels: Ints) -> dict[int, tuple[str, ...]]:
    """By mention, in what it differs: its subject or years, and more, with nothing to tie it."""
    mentions = np.flatnonzero(np.bincount(labels)[labels] > 1)
    mentions = mentions[np.argsort(labels[mentions], kind="stable")]
    starts, found = runs(labels[mentions]), dict[int, tuple[str, ...]]()
    for part in cut(np.diff(starts), _BATCH):
        found |= _among(corpus, labels, mentions[starts[part.start] : starts[part.stop]])
    return found


def _among(corpus: Corpus, labels: Ints, mentions: Ints) -> dict[int, tuple[str, ...]]:
    author, papers = np.unique(labels[mentions], return_inverse=True)[1], corpus.paper[mentions]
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
    unlike = np.array(list(aspects.values()))
    odd = (unlike[:2].any(axis=0) & (unlike.sum(axis=0) > 1)) & ~(
        with_coauthors | in_place | in_venue
    )
    found = np.flatnonzero(odd)
    if len(placed := found[elsewhere[found]]):  # other addresses may be of the same institution
        found = np.setdiff1d(found, placed[_in_institution(corpus, mentions, author, placed)])
    return {
        mentions.item(k): tuple(name for name, holds in aspects.items() if holds[k])
        for k in found.tolist()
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
    own = distinct(pack(owner, token))
    owner, keys = own >> 32, pack(author[own >> 32], own & 0xFFFFFFFF)
    ordered = np.sort(keys)
    shared = (
        np.bincount(owner, find(ordered[1:][ordered[1:] == ordered[:-1]], keys)[1], len(rows)) > 0
    )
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
