"""Each field of a mention as a bag of its own: the papers compare field by field."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from rapidfuzz.distance import JaroWinkler
from rapidfuzz.process import cdist, cpdist
from scipy.sparse import csr_array

from graphres.evidence.encoding import terms
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed
from graphres.names import Name
from graphres.records import Mention, Paper
from graphres.sparse.arrays import Floats, Ints, distinct, pack, runs, spans, unpack
from graphres.sparse.bags import Bag, Overlap, Pairs, bag, overlap, pool

_LONGEST = 1200  # characters of a field that count
_CLOSE = 0.9  # Jaro-Winkler similarity from which soft TF-IDF takes two words for one
_TEXTS: dict[str, Callable[[Paper, Mention, Name], str]] = {
    "name": lambda paper, mention, name: " ".join(name.surname + name.forenames),
    "given": lambda paper, mention, name: " ".join(name.forenames),
    "affiliation": lambda paper, mention, name: " ".join(mention.affiliations),
    "title": lambda paper, mention, name: paper.title,
    "venue": lambda paper, mention, name: paper.venue,
    "abstract": lambda paper, mention, name: paper.abstract,
    "keywords": lambda paper, mention, name: " ".join(paper.keywords),
    "groups": lambda paper, mention, name: " ".join(paper.groups),
}


@dataclass
class Column:
    """A bag with a row for each distinct value of a field."""

    row: Ints  # by mention
    values: Bag
    rename: Ints | None = None  # from the bag's tokens to those that are weighted
    vocabulary: Sequence[str] = ()

    def pool(self, starts: Ints, mentions: Ints) -> Bag:
        rename = () if self.rename is None else (self.rename,)
        return pool(self.values, starts, self.row[mentions], *rename)

    def overlap(self, pairs: Pairs) -> tuple[Overlap, Floats]:
        """What pairs of mentions share, and how many tokens the two hold in all."""
        used, places = _localise(pairs, len(self.row))
        held = self.pool(np.arange(len(used) + 1), used)
        if not len(held.tokens):
            missing = np.full(len(pairs.large), np.nan, np.float32)
            return Overlap(*[missing] * len(Overlap._fields)), missing
        sizes = held.sizes.astype(np.float32)
        return overlap(held, held, places), sizes[places.large] + sizes[places.small]

    def cosine(self, pairs: Pairs) -> Floats:
        """TF-IDF cosine; NaN where either value is empty."""
        return self.overlap(pairs)[0].cosine

    def soft_cosine(self, pairs: Pairs) -> Floats:
        """Soft TF-IDF (Bilenko et al. 2003): a word also counts for its nearest misspelling."""
        exact, near = self._spread
        a, b, at = _distinct(self.row[pairs.large], self.row[pairs.small])
        cosine = np.minimum(exact[a].multiply(near[b]).sum(axis=1), 1).astype(np.float32)
        cosine[(self.values.sizes[a] == 0) | (self.values.sizes[b] == 0)] = np.nan
        return cosine[at]

    @cached_property
    def _spread(self) -> tuple[csr_array, csr_array]:
        """Unit rows, and the same with each weight lent to the words that are close."""
        rows = self.values.owners()
        tokens = self.values.tokens
        weight = self.values.weight[tokens]
        weight = weight / np.sqrt(np.bincount(rows, weight**2))[rows]
        shape = len(self.values.sizes), len(self.vocabulary)
        close = _close(self.vocabulary)
        entry, at = spans(close.indptr[tokens], np.diff(close.indptr)[tokens])
        cell = pack(rows[entry], close.indices[at])
        order = np.lexsort((-close.data[at], cell))
        best = order[runs(cell[order])[:-1]]
        near = csr_array((weight[entry[best]] * close.data[at[best]], unpack(cell[best])), shape)
        return csr_array((weight, (rows, tokens)), shape), near


class Fields:
    """The columns of the mentions in focus, each built on first use."""

    def __init__(self, corpus: Corpus, mentions: Ints) -> None:
        self.corpus = corpus
        self._mentions = mentions
        self._columns: dict[str, Column] = {}
        short = corpus.coauthors.blocks
        every = np.arange(len(corpus.paper))
        self.coauthors = Column(every, short.weigh(corpus.coauthors_of(every)), short.node)
        self.journal = Column(corpus.venue.row[corpus.paper], corpus.venue.whole)
        self.references = Column(corpus.paper, corpus.references)
        self.bearer = np.zeros(len(corpus.forms.names), np.int32)  # a mention of each form
        self.bearer[corpus.form[mentions]] = mentions

    def words(self, field: str) -> Column:
        """By stemmed word."""
        return self._column(field, "stems", lambda texts: _words(texts, terms.stem))

    def spellings(self, field: str) -> Column:
        """By word as written."""
        return self._column(field, "spellings", lambda texts: _words(texts, bytes.decode))

    def grams(self, field: str, sizes: Sequence[int] = (2, 3, 4)) -> Column:
        """By run of letters."""
        return self._column(field, f"grams{sizes}", lambda texts: _grams(texts, sizes))

    def _column(
        self, field: str, kind: str, split: Callable[[list[str]], tuple[Bag, Ints, list[str]]]
    ) -> Column:
        name = f"{field} {kind}"
        if name not in self._columns:
            corpus = self.corpus
            mentions = self._mentions
            owners = (corpus.paper[mentions], mentions, corpus.form[mentions])
            paper_at = lru_cache(1)(corpus.papers.__getitem__)  # each read builds the paper
            places, texts = terms.number(
                _TEXTS[field](paper_at(p), corpus.mentions[m], corpus.forms.names[f])
                for p, m, f in zip(*(side.tolist() for side in owners), strict=True)
            )
            row = np.full(len(corpus.paper), len(texts), np.int32)
            row[mentions] = places
            values, hashes, vocabulary = split([text[:_LONGEST] for text in (*texts, "")])
            statistics = corpus.statistics
            if statistics.frozen and not any(key.startswith(name) for key in statistics.arrays):
                statistics = CorpusStatistics()  # the last full run was another method's
            uses = np.bincount(places, minlength=len(texts) + 1)
            values = terms.idf_weight(values, hashes, name, statistics, uses)
            self._columns[name] = Column(row, values, None, vocabulary)
        return self._columns[name]


def by_form(
    corpus: Corpus, pairs: Pairs, measure: Callable[[Ints, Ints], dict[str, Floats]]
) -> dict[str, Floats]:
    """Measure pairs of mentions by their names, once for each distinct pair of forms."""
    a, b, at = _distinct(corpus.form[pairs.large], corpus.form[pairs.small])
    return {name: np.asarray(values, np.float32)[at] for name, values in measure(a, b).items()}


def jaro_winkler(left: list[str], right: list[str]) -> Floats:
    """Of each two strings; NaN where either is empty."""
    similarity = cpdist(left, right, scorer=JaroWinkler.normalized_similarity, dtype=np.float32)
    similarity[[not (x and y) for x, y in zip(left, right, strict=True)]] = np.nan
    return similarity


def forename(corpus: Corpus, forms: Ints, place: int) -> list[str]:
    """The first (0) or second (1) given name of each form, or ""."""
    return ["".join(corpus.forms.names[f].forenames[place : place + 1]) for f in forms.tolist()]


def years_apart(corpus: Corpus, pairs: Pairs) -> Floats:
    a, b = (corpus.year[corpus.paper[side]] for side in pairs)
    return np.abs(a - b)


def _distinct(a: Ints, b: Ints) -> tuple[Ints, Ints, Ints]:
    keys = pack(a, b)
    starts = runs(keys)  # pairs come sorted by name, so most repeats are neighbours
    seen = distinct(keys[starts[:-1]])
    return *unpack(seen), np.repeat(np.searchsorted(seen, keys[starts[:-1]]), np.diff(starts))


def _localise(pairs: Pairs, count: int) -> tuple[Ints, Pairs]:
    """The mentions that the pairs hold, and the pairs as places among those."""
    place = np.zeros(count, np.int32)
    place[pairs.large] = place[pairs.small] = 1
    used = np.flatnonzero(place)
    place[used] = np.arange(len(used))
    return used, Pairs(place[pairs.large], place[pairs.small])


def _words(texts: Iterable[str], token: Callable[[bytes], str]) -> tuple[Bag, Ints, list[str]]:
    values, vocabulary = terms.tally(map(terms.words, texts), token)
    return values, hashed(vocabulary), vocabulary


def _grams(texts: Sequence[str], sizes: Sequence[int]) -> tuple[Bag, Ints, list[str]]:
    """Up to four ASCII letters fit in 32 bits, so a gram is its own hash."""
    padded = [b" %b " % b" ".join(words) if (words := terms.words(t)) else b"" for t in texts]
    letters = np.frombuffer(b"".join(padded), np.uint8).astype(np.uint32)
    owner = np.repeat(np.arange(len(texts), dtype=np.int32), list(map(len, padded)))
    code: Ints = letters
    rows = []
    codes = []
    for size in range(2, max(sizes) + 1):
        code = code[:-1] << 8 | letters[size - 1 :]
        if size in sizes:
            whole = owner[: len(code)] == owner[size - 1 :]
            rows.append(owner[: len(code)][whole])
            codes.append(code[whole])
    every = np.concatenate(codes)
    hashes = distinct(every)
    tokens = np.searchsorted(hashes, every)
    return bag(np.concatenate(rows), tokens, len(texts), len(hashes)), hashes, []


def _close(words: Sequence[str]) -> csr_array:
    """The similarity of the words that are close. Only those that begin alike are tried."""
    start = terms.number(word[:2] for word in words)[0]
    order = np.argsort(start, kind="stable")
    cells = [(np.zeros(0), order[:0], order[:0])]
    for group in np.split(order, runs(start[order])[1:-1]):
        alike = [words[k] for k in group.tolist()]
        for first in range(0, len(alike), 1000):
            scorer = JaroWinkler.normalized_similarity
            similarity = cdist(
                alike[first : first + 1000], alike, scorer=scorer, score_cutoff=_CLOSE
            )
            a, b = np.nonzero(similarity)
            cells.append((similarity[a, b], group[a + first], group[b]))
    values, a, b = map(np.concatenate, zip(*cells, strict=True))
    return csr_array((values, (a, b)), (len(words), len(words)))
