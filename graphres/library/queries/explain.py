"""How an author was formed, why two mentions are one, and why two authors are not."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from graphres.library.curation.constraints import DecisionConstraints, describe
from graphres.library.queries import keys, shortlist
from graphres.library.queries.profiles import profiles, shared_coauthors, teams
from graphres.library.queries.scoring import StatisticsCache, version
from graphres.library.queries.search import AuthorRef, find, summaries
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

Weighing = Callable[[], "Comparison"]
"""A comparison whose input has been read, so that making it holds up no writer."""


class _Side(NamedTuple):
    id: str
    author: StoredAuthor
    mentions: list[str]  # all of the author's, or those on one side of a cut


def explain(graph: Graph, cache: StatisticsCache, a: str, b: str | None) -> Explanation:
    def gather() -> tuple[Explanation, Weighing | None, list]:
        first = find(graph, a)
        second = first if b is None else find(graph, b)
        found, sides = _account(graph, first, second)
        if not sides:
            return found, None, []
        coauthors = teams(graph, found.sides)
        found.profiles = profiles(graph, sides, coauthors)
        return found, weighing(graph, cache, a, b or a, sides), coauthors

    explanation, weigh, coauthors = graph.read(gather)
    if weigh is None:
        return explanation
    found = weigh()
    explanation.probability, explanation.waterfall = found.probability, dict(found.waterfall)
    explanation.reasons, explanation.against = list(found.reasons), list(found.against)
    explanation.scores, explanation.coauthors = dict(found.scores), found.coauthors
    explanation.shared = shared_coauthors(found.shared, coauthors)
    explanation.constraint, explanation.rule = found.constraint, found.rule
    if explanation.kind == "different":
        odds = f"the evidence gives a probability of {found.probability:.2f} that they are one"
        explanation.summary += f": {explanation.constraint or odds}."
        explanation.objection = found.constraint
        if not (found.constraint or found.rule) and found.probability < 1 - SURE:
            unlikely = f"they are under {1 - SURE:.0%} likely to be one person"
            explanation.objection = "; ".join([unlikely, *found.against])
    return explanation


def _account(graph: Graph, first: AuthorRef, second: AuthorRef) -> tuple[Explanation, list[_Side]]:
    """What the library holds of them, and the two sides to compare, if there are two."""
    sides = _sides(graph, first, second)
    briefs = summaries(graph, list(dict.fromkeys([first.author, second.author])))
    one, name = sides[0].author, f"{briefs[0].name} ({briefs[0].id})"
    if first.author != second.author:
        summary = f"{name} and {briefs[1].name} ({briefs[1].id}) are two authors"
        found = Explanation("different", summary, briefs)
    elif first.mention and second.mention and len(sides) == 2:
        steps = _steps(graph, one, same_as_tree.path(one.edges, first.mention, second.mention))
        apart = count(len(steps), "merge")
        summary = f"{first.mention} and {second.mention} are both {name}, {apart} apart."
        found = Explanation("same", summary, briefs, steps)
    else:
        steps = _steps(graph, one, one.edges)
        how = (
            f"was formed from {count(len(one.mentions), 'mention')} by {count(len(steps), 'merge')}"
        )
        summary = f"{name} {how if steps else 'has one mention, merged with no other'}."
        return Explanation("formed", summary, briefs, steps), []
    found.sides = [side.mentions for side in sides]
    return found, sides


def _sides(graph: Graph, first: AuthorRef, second: AuthorRef) -> list[_Side]:
    """Two authors; or one, cut at the weakest merge between two of its mentions; or one whole."""
    stored = author_store.fetch(graph, {first.author, second.author})
    one = stored[first.author]
    if len(stored) == 2:
        return [
            _Side(ref.author, stored[ref.author], stored[ref.author].ranked(ref.mention))
            for ref in (first, second)
        ]
    if first.mention and second.mention and first.mention != second.mention:
        parts = next(iter(same_as_tree.cuts(one.edges, first.mention, second.mention)))
        return [_Side(first.author, one, part) for part in parts]
    return [_Side(first.author, one, one.ranked())]


def weighing(
    graph: Graph, cache: StatisticsCache, a: str, b: str, sides: Sequence[_Side] = ()
) -> Weighing:
    """Weigh two authors, or two parts of one, as they are now and among their namesakes."""
    now = version(graph.state())
    if known := cache.comparisons.get(graph, now, (a, b)):
        return lambda: known
    sides = sides or _sides(graph, find(graph, a), find(graph, b))
    people = {m: side.author.mentions[m] for side in sides for m in side.mentions}
    own = {side.id for side in sides}
    found = keys.candidates(graph, list({m.name: m for _, m in sorted(people.items())}.values()))
    namesakes = {a.id: a for authors in found for a in authors if a.id not in own}
    sketches = shortlist.fetch(graph, own | namesakes.keys())
    claims = {m: person for side in sides for m, person in side.author.claims.items()}
    constraints = DecisionConstraints.of_authors(graph, own, claims)

    # The smaller side chooses among its namesakes, as in a run.
    small, large = sorted(sides, key=lambda side: (len(side.mentions), min(side.mentions)))
    query, target = ({m: sketches[s.id][m] for m in s.mentions} for s in (small, large))
    free = {id: sketches[id] for id in namesakes if not constraints.conflict(query, sketches[id])}
    best = shortlist.ranked(query.values(), free)[: shortlist.TOP - 1]
    asking = shortlist.sample(query, target.values())
    other = shortlist.sample(target, query.values())
    pair = (asking, other) if small is sides[0] else (other, asking)
    rivals = [(asking, shortlist.sample(sketches[id], query.values())) for id in best]
    others = (author for id, author in sorted(namesakes.items()) if id not in best)
    given = cache.comparison_input(graph, [pair], rivals, others)
    apart, together = _decided(constraints, sides, claims)

    def weigh() -> "Comparison":
        (found,) = given.compare()
        found.constraint, found.rule = apart or found.constraint, together or found.rule
        cache.comparisons.put(now, (a, b), found, {*sketches, *given.authors.values()})
        return found

    return weigh


def _decided(
    constraints: DecisionConstraints, sides: Sequence[_Side], claims: Mapping[str, str]
) -> tuple[str | None, str | None]:
    """The word of a curator or a claim that parts the sides, and one that joins them."""
    first, second = (side.mentions for side in sides)
    if isinstance(found := constraints.conflict(first, second), list):
        return f"they are claimed by {' and '.join(found)}", None
    if found:
        return f"{describe(found.decision)} keeps them apart", None
    roots = [{constraints.must_link.find(m): m for m in side} for side in (first, second)]
    for root in sorted(roots[0].keys() & roots[1]):
        if decision := constraints.blame(first, second, root):
            return None, f"{describe(decision)} joins them"
        return None, f"both are claimed by {claims[roots[0][root]]}"
    return None, None


def _steps(graph: Graph, author: StoredAuthor, edges: Sequence[Edge]) -> list[Step]:
    ends = {m for edge in edges for m in (edge.merge.a, edge.merge.b)}
    papers = dict(graph.pages("titles", {locate(m)[0] for m in ends}))
    named = {m: (m, author.mentions[m].name, papers[locate(m)[0]][0]) for m in ends}
    placed = {m: papers[locate(m)[0]][1:] for m in ends}
    return [
        Step(
            *named[m.a],
            *named[m.b],
            m.probability,
            m.method,
            list(m.reasons),
            m.scores,
            run,
            *placed[m.a],
            *placed[m.b],
        )
        for m, run in ((edge.merge, edge.run) for edge in edges)
    ]
