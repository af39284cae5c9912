"""A corpus whose authors have been found, against which profiles can be compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from graphres.evidence.encoding.coauthors import CoauthorIndex, by_profile
from graphres.evidence.encoding.corpus import Corpus
from graphres.sparse.arrays import Ints, compact, distinct, spans
from graphres.sparse.lazy import lazy

UNRESOLVED = -1  # the author of a mention that no run has seen


@dataclass
class KnownAuthors:
    """The corpus may be an excerpt, but it holds every mention of the authors to be compared."""

    corpus: Corpus
    author: Ints  # by mention
    claims: Mapping[str, str]  # persons, by mention id
    # By author, and of the whole library:
    ids: Sequence[str]
    sizes: Ints

    @lazy
    def coauthors(self) -> CoauthorIndex:
        """Coauthors as the authors that they are. A mention without one stands alone."""
        is_resolved = self.author != UNRESOLVED
        authors, node = compact(self.author[is_resolved], len(self.ids))
        alone = int((~is_resolved).sum())
        nodes = np.empty(len(self.author), np.int32)
        nodes[is_resolved] = node
        nodes[~is_resolved] = len(authors) + np.arange(alone)
        sizes = np.concatenate([self.sizes[authors], np.ones(alone, int)])
        return by_profile(nodes, sizes, int(self.sizes.sum()))

    @lazy
    def _by_author(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.author, kind="stable")
        return order, self.author[order]

    def mentions_of(self, authors: Ints) -> list[Ints]:
        order, in_order = self._by_author
        starts = np.searchsorted(in_order, authors, "left").tolist()
        ends = np.searchsorted(in_order, authors, "right").tolist()
        return [order[start:end] for start, end in zip(starts, ends, strict=True)]

    def with_coauthors(self, authors: Ints) -> set[str]:
        """The ids of some authors, and of all who are on their papers."""
        corpus = self.corpus
        papers = distinct(corpus.paper[np.concatenate(self.mentions_of(authors))])
        _, mentions = spans(corpus.columns.starts[papers], corpus.team[papers])
        return set(filter(None, self.author_ids_of(mentions)))

    def author_ids_of(self, mentions: Ints) -> list[str | None]:
        authors = self.author[mentions].tolist()
        return [None if author == UNRESOLVED else self.ids[author] for author in authors]
