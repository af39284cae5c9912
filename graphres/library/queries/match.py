"""Rank the library's authors for the mentions of an outside paper."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from graphres import names
from graphres.library.index.cache import IndexCache
from graphres.library.options import library_options
from graphres.library.queries.search import summaries
from graphres.library.views import AuthorSummary, Candidate, Match
from graphres.records import Mention, Paper
from graphres.resolver.protocol import Settings
from graphres.store.graph import Graph

if TYPE_CHECKING:
    from graphres.library.index.snapshot import Index
    from graphres.resolver.explanation.comparison import Comparison


_FEWEST = 5  # candidates that a verdict is drawn from
_SURE = 0.9
_NOT_OF_PAPERS = {"prior", "names", "rivals"}  # parts of a waterfall
_TELLING = math.log(2)  # evidence that doubles the odds; a near year alone gives less


class _Offer(NamedTuple):
    """A candidate, and its probability without any credit for being the only one.

    That is None if nothing speaks for it but a like name, or a surname and an initial.
    """

    candidate: Candidate
    merit: float | None


def match(graph: Graph, indexes: IndexCache, paper: Paper, top: int) -> list[Match]:
    """Call it within `Graph.read`."""
    settings = library_options(graph.state(), ensemble=True).settings()
    compared = _compare(indexes.current(graph), paper, settings, top)
    ids = {each.author for comparisons in compared for each in comparisons if each.author}
    authors = {author.id: author for author in summaries(graph, sorted(ids))}
    ranked = [
        [_offer(mention, authors[each.author], each, len(own) == 1) for each in own if each.author]
        for mention, own in zip(paper.mentions, compared, strict=True)
    ]
    chosen = _choose(ranked, settings.strictness)
    return [
        Match(
            paper=paper.id,
            title=paper.title,
            position=mention.position,
            name=mention.name,
            author_id=chosen.get(i),
            candidates=[offer.candidate for offer in ranked[i][:top]],
            unsure=_is_unsure(chosen.get(i), ranked[i][:_FEWEST]),
        )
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


def _offer(
    mention: Mention, author: AuthorSummary, comparison: "Comparison", is_alone: bool
) -> _Offer:
    from graphres.resolver.explanation import phrases
    from graphres.resolver.explanation.reasons import NEGLIGIBLE

    candidate = Candidate(
        author=author,
        probability=comparison.probability,
        constraint=comparison.constraint,
        reasons=list(comparison.reasons),
        scores=comparison.scores,
        coauthors=comparison.coauthors,
        against=list(comparison.against),
    )
    parts = comparison.waterfall
    strongest = max((parts[part] for part in parts.keys() - _NOT_OF_PAPERS), default=0.0)
    if not (comparison.rule or comparison.coauthors or strongest >= _TELLING):
        name = names.parse(mention.name)
        spellings = list(map(names.parse, author.aliases))
        if not any(names.block(name) == names.block(other) for other in spellings):
            return _Offer(candidate, merit=None)
        if max(strongest, parts.get("names", 0)) < NEGLIGIBLE:
            if not any(_is_same_full_name(name, other) for other in spellings):
                return _Offer(candidate, merit=None)
            # The model takes that much for granted, so it has given no such reason.
            candidate.reasons.insert(0, phrases.same_name(mention.name, is_rare=False))
    if is_alone and parts.get("rivals", 0) > 0:
        odds = math.exp(sum(parts.values()) - parts["rivals"])
        return _Offer(candidate, odds / (1 + odds))
    return _Offer(candidate, comparison.probability)


def _is_same_full_name(a: names.Name, b: names.Name) -> bool:
    is_full = bool(a.forenames) and len(a.forenames[0]) > 1
    return is_full and (a.surname, a.forenames[:1]) == (b.surname, b.forenames[:1])


def _choose(ranked: Sequence[Sequence[_Offer]], threshold: float) -> dict[int, str]:
    """The likeliest author of each mention. Two mentions of one paper are two people."""
    chosen: dict[int, str] = {}
    eligible = [
        (offer.candidate, i)
        for i, offers in enumerate(ranked)
        for offer in offers
        if offer.merit is not None and offer.merit >= threshold and not offer.candidate.constraint
    ]
    for candidate, i in sorted(eligible, key=lambda each: -each[0].probability):
        if i not in chosen and candidate.author.id not in chosen.values():
            chosen[i] = candidate.author.id
    return chosen


def _is_unsure(author_id: str | None, offers: Sequence[_Offer]) -> bool:
    """Whether the verdict has less than `_SURE` of the odds, among all authors and "new"."""
    odds: dict[str | None, float] = {None: 1.0}
    for candidate in (offer.candidate for offer in offers if not offer.candidate.constraint):
        odds[candidate.author.id] = candidate.probability / max(1 - candidate.probability, 1e-9)
    return odds.get(author_id, 0.0) < _SURE * sum(odds.values())
