"""How an author was formed, why two mentions are one, and why two authors are not."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from graphres.library.queries.profiles import Team, profiles, shared_coauthors, teams
from graphres.library.queries.search import AuthorRef, find, summaries
from graphres.library.queries.weighing import Side, Weigher, sides_of
from graphres.library.updates import same_as_tree
from graphres.library.views import Explanation, Step
from graphres.messages import count
from graphres.records import locate
from graphres.resolver.protocol import SURE
from graphres.store import author_store
from graphres.store.author_store import Edge, StoredAuthor
from graphres.store.graph import Graph

if TYPE_CHECKING:
    from graphres.resolver.explanation.comparison import Comparison


def explain(graph: Graph, weigher: Weigher, a: str, b: str | None) -> Explanation:
    """Call it within `Graph.read`."""
    first = find(graph, a)
    second = first if b is None else find(graph, b)
    sides = sides_of(author_store.fetch(graph, {first.author, second.author}), first, second)
    explanation = _account(graph, first, second, sides)
    if len(sides) == 1:
        return explanation
    explanation.sides = [side.mentions for side in sides]
    coauthors = teams(graph, explanation.sides)
    explanation.profiles = profiles(graph, sides, coauthors)
    (comparison,) = weigher.weigh(graph, [(first, second)])
    _add_evidence(explanation, comparison, coauthors)
    return explanation


def _account(
    graph: Graph, first: AuthorRef, second: AuthorRef, sides: Sequence[Side]
) -> Explanation:
    """What the library holds of them."""
    briefs = summaries(graph, list(dict.fromkeys([first.author, second.author])))
    name = f"{briefs[0].name} ({briefs[0].id})"
    if first.author != second.author:
        summary = f"{name} and {briefs[1].name} ({briefs[1].id}) are two authors"
        return Explanation("different", summary, briefs)
    author = sides[0].author
    if first.mention and second.mention and len(sides) == 2:
        path = same_as_tree.path(author.edges, first.mention, second.mention)
        steps = _steps(graph, author, path)
        apart = count(len(steps), "merge")
        summary = f"{first.mention} and {second.mention} are both {name}, {apart} apart."
        return Explanation("same", summary, briefs, steps)
    steps = _steps(graph, author, author.edges)
    how = "has one mention, merged with no other"
    if steps:
        mentions = count(len(author.mentions), "mention")
        how = f"was formed from {mentions} by {count(len(steps), 'merge')}"
    return Explanation("formed", f"{name} {how}.", briefs, steps)


def _add_evidence(explanation: Explanation, found: "Comparison", teams: Sequence[Team]) -> None:
    explanation.probability = found.probability
    explanation.waterfall = dict(found.waterfall)
    explanation.reasons = list(found.reasons)
    explanation.against = list(found.against)
    explanation.scores = dict(found.scores)
    explanation.coauthors = found.coauthors
    explanation.shared = shared_coauthors(found.shared, teams)
    explanation.constraint = found.constraint
    explanation.rule = found.rule
    if explanation.kind != "different":
        return
    odds = f"the evidence gives a probability of {found.probability:.2f} that they are one"
    explanation.summary += f": {found.constraint or odds}."
    explanation.objection = found.constraint
    if not (found.constraint or found.rule) and found.probability < 1 - SURE:
        unlikely = f"they are under {1 - SURE:.0%} likely to be one person"
        explanation.objection = "; ".join([unlikely, *found.against])


class _Citation(NamedTuple):
    title: str
    year: int | None
    venue: str | None


def _steps(graph: Graph, author: StoredAuthor, edges: Sequence[Edge]) -> list[Step]:
    ids = {locate(mention)[0] for edge in edges for mention in (edge.merge.a, edge.merge.b)}
    papers = {id: _Citation(*row) for id, row in graph.pages("titles", ids)}

    def step(edge: Edge) -> Step:
        merge = edge.merge
        a = papers[locate(merge.a)[0]]
        b = papers[locate(merge.b)[0]]
        return Step(
            a=merge.a,
            a_name=author.mentions[merge.a].name,
            a_title=a.title,
            a_year=a.year,
            a_venue=a.venue,
            b=merge.b,
            b_name=author.mentions[merge.b].name,
            b_title=b.title,
            b_year=b.year,
            b_venue=b.venue,
            probability=merge.probability,
            method=merge.method,
            reasons=list(merge.reasons),
            scores=merge.scores,
            run=edge.run,
        )

    return list(map(step, edges))
