"""Some papers of a library, encoded together, with the tables that find a person among them."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from graphres import names
from graphres.evidence.encoding.corpus import Corpus, encode
from graphres.evidence.encoding.excerpts import Source
from graphres.evidence.encoding.forms import identity
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed, long_hashes
from graphres.packed import PackedPapers
from graphres.progress import Progress, silent
from graphres.records import Mention
from graphres.resolver.blocking.cross_block import FormPairs
from graphres.resolver.blocking.keys import identifier_keys
from graphres.sparse.arrays import Ints, distinct, offsets, spans
from graphres.sparse.lazy import lazy

_NAMES_REMEMBERED = 20_000


class Multimap(NamedTuple):
    """Numbers by key. A key may have several."""

    keys: Ints  # sorted
    values: Ints

    @classmethod
    def of(cls, keys: Ints, values: Ints) -> Self:
        order = np.argsort(keys, kind="stable")
        return cls(keys[order], values[order].astype(np.int32))

    def get(self, keys: Ints) -> Ints:
        wanted = keys.astype(self.keys.dtype)  # or numpy would convert the whole table
        starts = np.searchsorted(self.keys, wanted, "left")
        ends = np.searchsorted(self.keys, wanted, "right")
        return self.values[spans(starts, ends - starts)[1]]


class Lookups(NamedTuple):
    forms_by_key: Multimap  # by the hashes of their secondary keys
    mentions_by_form: Multimap
    mentions_by_identifier: Multimap

    @classmethod
    def of(cls, corpus: Corpus) -> Self:
        identified = corpus.columns.identified
        people = map(corpus.mentions.__getitem__, identified.tolist())
        every_form = np.arange(len(corpus.forms.block))
        return cls(
            _keyed(map(names.secondary_keys, corpus.forms.names), every_form, hashed),
            Multimap.of(corpus.form, np.arange(len(corpus.form))),
            _keyed(map(identifier_keys, people), identified, long_hashes),
        )


def _keyed(
    keys: Iterable[Iterable[str]], items: Ints, hashing: Callable[[Iterable[str]], Ints]
) -> Multimap:
    """Each item under the hashes of its keys."""
    sizes = []

    def counted() -> Iterator[list[str]]:
        for own in map(list, keys):
            sizes.append(len(own))
            yield own

    hashes = hashing(chain.from_iterable(counted()))
    return Multimap.of(hashes, np.repeat(items, np.array(sizes, int)))


@dataclass
class Encoded:
    """The costly part of a segment."""

    source: Source
    lookups: Lookups
    similar: FormPairs | None = None  # the like names of different blocks, if a run found them
    _like: dict[str, Ints] = field(default_factory=dict)

    @classmethod
    def of(cls, corpus: Corpus, similar: FormPairs | None = None) -> Self:
        return cls(Source(corpus), Lookups.of(corpus), similar)

    @property
    def corpus(self) -> Corpus:
        return self.source.corpus

    def bearers(self, name: str) -> Ints:
        """The mentions whose names could be those of a person called so."""
        forms = self._like.get(name)
        if forms is None:
            if len(self._like) > _NAMES_REMEMBERED:
                self._like = {}
            forms = self._like[name] = self._like_forms(names.parse(name))
        return self.lookups.mentions_by_form.get(forms)

    def _like_forms(self, name: names.Name) -> Ints:
        forms = self.corpus.forms
        block = self.source.blocks.numbers(hashed([names.block(name)])).astype(forms.block.dtype)
        start = int(np.searchsorted(forms.block, block[0], "left"))
        end = int(np.searchsorted(forms.block, block[0], "right"))
        keyed = distinct(self.lookups.forms_by_key.get(hashed(names.secondary_keys(name))))
        elsewhere = keyed[(keyed < start) | (keyed >= end)]
        in_block = np.arange(start, end)
        # A name that the corpus has was compared with its block when that was encoded.
        first = forms.first[start:end]
        could_equal = in_block[(first < 0) | (first == hashed(name.forenames[:1] or [""]))]
        for form, other in zip(could_equal.tolist(), forms.names.pick(could_equal), strict=True):
            if identity(other) == identity(name):
                return np.concatenate([forms.compatible.row(form), self._alike(name, elsewhere)])
        return self._alike(name, np.concatenate([in_block, elsewhere]))

    def _alike(self, name: names.Name, forms: Ints) -> Ints:
        others = self.corpus.forms.names.pick(forms)
        return forms[np.array([names.alike(name, other) for other in others], bool)]

    def holders(self, person: Mention) -> Ints:
        """The mentions that have one of a person's identifiers."""
        return self.lookups.mentions_by_identifier.get(long_hashes(identifier_keys(person)))


@dataclass
class Segment:
    """Its papers are in order of id, and never change. They are encoded only when needed."""

    papers: PackedPapers
    encoded: Encoded | None = None
    folder: str | None = None  # among the index's, once it has been saved

    @lazy
    def starts(self) -> Ints:
        """Each paper's first mention, and then the number of mentions."""
        return offsets(self.papers.teams)

    @property
    def mention_count(self) -> int:
        return self.starts.item(-1)

    def number_of(self, paper_id: str) -> int | None:
        ids = self.papers.ids
        number = bisect_left(ids, paper_id)
        return number if number < len(ids) and ids[number] == paper_id else None

    def mentions_on(self, papers: Ints) -> Ints:
        return spans(self.starts[papers], self.papers.teams[papers])[1]

    def encode(self, statistics: CorpusStatistics | None, progress: Progress = silent) -> Encoded:
        if self.encoded is None:
            self.encoded = Encoded.of(encode(self.papers, statistics, progress=progress))
        return self.encoded
