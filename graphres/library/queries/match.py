"""Rank the library's authors for the mentions of an outside paper."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from graphres.library.index.cache import IndexCache
from graphres.library.options import library_options
from graphres.library.queries.search import summaries
from graphres.library.views import AuthorSummary, Candidate, Match
from graphres.records import Paper
from graphres.resolver.protocol import Settings
from graphres.store.graph import Graph

if TYPE_CHECKING:
    from graphres.library.index.snapshot import Index
    from graphres.resolver.explanation.comparison import Comparison


_FEWEST = 5  # candidates that a verdict is drawn from


def match(graph: Graph, indexes: IndexCache, paper: Paper, top: int) -> list[Match]:
    """Call it within `Graph.read`."""
    settings = library_options(graph.state(), ensemble=True).settings()
    compared = _compare(indexes.current(graph), paper, settings, top)
    ids = {each.author for comparisons in compared for each in comparisons if each.author}
    authors = {author.id: author for author in summaries(graph, sorted(ids))}
    ranked = [
        [_candidate(authors[each.author], each) for each in comparisons if each.author]
        for comparisons in compared
    ]
    chosen = _choose(ranked, settings.strictness)
    return [
        Match(paper.id, paper.title, mention.position, mention.name, chosen.get(i), ranked[i][:top])
        for i, mention in enumerate(paper.mentions)
    ]


def _compare(
    index: "Index", paper: Paper, settings: Settings, top: int
) -> list[list["Comparison"]]:
    import numpy as np

    from graphres.resolver.explanation.comparison import compare
    from graphres.resolver.explanation.rivals import Query

    if not index.statistics or not paper.mentions:  # without a run there are no authors
        return [[] for _ in paper.mentions]
    namesakes = [index.namesakes([mention]) for mention in paper.mentions]
    authors = np.concatenate([each.authors for each in namesakes])
    if not len(authors):
        return [[] for _ in paper.mentions]
    view = index.view(index.authors.mentions_of(authors), outside=paper)
    queries = [
        Query(np.array([number]), each.authors, each.linked)
        for number, each in enumerate(namesakes, len(view.mentions))
    ]
    # The verdict may need the second best, so it must not depend on how few are asked for.
    return compare(view.known, queries, settings, max(top, _FEWEST))


def _candidate(author: AuthorSummary, comparison: "Comparison") -> Candidate:
    return Candidate(
        author=author,
        probability=comparison.probability,
        constraint=comparison.constraint,
        reasons=list(comparison.reasons),
        scores=comparison.scores,
        coauthors=comparison.coauthors,
        against=list(comparison.against),
    )


def _choose(ranked: Sequence[Sequence[Candidate]], threshold: float) -> dict[int, str]:
    """The likeliest author of each mention. Two mentions of one paper are two people."""
    chosen: dict[int, str] = {}
    offers = [(c, i) for i, candidates in enumerate(ranked) for c in candidates if not c.constraint]
    for candidate, i in sorted(offers, key=lambda offer: -offer[0].probability):
        free = i not in chosen and candidate.author.id not in chosen.values()
        if free and candidate.probability >= threshold:
            chosen[i] = candidate.author.id
    return chosen
