"""Put authors into questions: each with its papers, and the namesakes that may have the rest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from graphres.library.audit.authors import IndexedAuthors
from graphres.library.index.snapshot import Index, Namesakes
from graphres.library.views import AuditAuthor
from graphres.records import locate
from graphres.resolver.explanation.comparison import compare
from graphres.resolver.explanation.rivals import Query
from graphres.resolver.protocol import Settings

MOST_NAMESAKES = 500
_RANKED = 30  # namesakes that the model puts in order; the others follow by size
_AT_ONCE = 100  # authors whose namesakes are weighed together


class Case(NamedTuple):
    """All that the question about one author shows."""

    author: AuditAuthor
    namesakes: list[AuditAuthor]
    unlisted: int

    def needs_answer(self) -> bool:
        return len(self.author.papers) > 1 or bool(self.namesakes)


def cases(index: Index, authors: Sequence[int], settings: Settings) -> Iterator[Case]:
    """For some authors, by their numbers in the index."""
    library = IndexedAuthors(index)

    def by_size(author: int) -> tuple[int, str]:
        return -index.authors.sizes.item(author), index.authors.texts[author]

    for start in range(0, len(authors), _AT_ONCE):
        some = authors[start : start + _AT_ONCE]
        namesakes = [library.namesakes(author) for author in some]
        likeliest = _likeliest(library, some, namesakes, settings)
        for author, others, best in zip(some, namesakes, likeliest, strict=True):
            rest = sorted(others.authors.tolist(), key=by_size)
            ordered = list(dict.fromkeys([*best, *rest]))
            listed = list(map(library.described, ordered[:MOST_NAMESAKES]))
            own = library.described(author)
            own_papers = _papers(own)
            # A namesake who appears only beside the author is someone else.
            possible = [other for other in listed if not _papers(other) <= own_papers]
            yield Case(own, possible, unlisted=len(ordered) - len(listed))


def _papers(author: AuditAuthor) -> set[str]:
    return {locate(paper.mention)[0] for paper in author.papers}


def _likeliest(
    library: IndexedAuthors,
    authors: Sequence[int],
    namesakes: Sequence[Namesakes],
    settings: Settings,
) -> list[list[int]]:
    """For each author, the first of its namesakes by the model."""
    index = library.index
    ranked: list[list[int]] = [[] for _ in authors]
    several = [place for place, others in enumerate(namesakes) if len(others.authors) > 1]
    if not several:
        return ranked
    concerned = [np.append(namesakes[place].authors, authors[place]) for place in several]
    view = index.view(index.authors.mentions_of(np.concatenate(concerned)))
    queries = [
        Query(
            mentions=view.numbers_of(library.mentions([authors[place]])),
            namesakes=namesakes[place].authors,
            linked=namesakes[place].linked,
        )
        for place in several
    ]
    compared = compare(view.known, queries, settings, _RANKED)
    for place, comparisons in zip(several, compared, strict=True):
        ranked[place] = [index.authors.numbers[each.author] for each in comparisons if each.author]
    return ranked
