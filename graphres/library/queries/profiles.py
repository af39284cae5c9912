"""The two sides of a comparison, each described as if it were an author."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from graphres.library.queries import browse
from graphres.library.queries.search import summaries
from graphres.library.views import Author, Coauthor, SharedCoauthor
from graphres.names import fullest
from graphres.records import locate
from graphres.store import paper_store
from graphres.store.author_store import StoredAuthor
from graphres.store.graph import Graph

if TYPE_CHECKING:
    from graphres.resolver.explanation.sides import CoauthorPair

_CLOSEST = 50

Team = Counter[str | None]  # a side's papers with each author; None stands for the unresolved


def teams(graph: Graph, sides: Sequence[Sequence[str]]) -> list[Team]:
    """For each side, its papers with each coauthor. Large teams count, as in the evidence."""
    own = {mention for side in sides for mention in side}
    bylines = paper_store.bylines(graph, {locate(mention)[0] for mention in own})
    return [
        Counter(id for m in side for other, id in bylines[locate(m)[0]].items() if other not in own)
        for side in sides
    ]


def profiles(
    graph: Graph,
    sides: Sequence[tuple[str, StoredAuthor, Sequence[str]]],
    coauthors: Sequence[Team],
) -> list[Author]:
    """Describe two sides. Each is given as an author's id, that author, and its mentions there."""
    shared = coauthors[0].keys() & coauthors[1].keys()
    closest = [
        sorted(filter(None, team), key=lambda id: (id not in shared, -team[id], id))[:_CLOSEST]
        for team in coauthors
    ]
    names = {a.id: a.name for a in summaries(graph, sorted({*closest[0], *closest[1]}))}
    whole = {id: browse.author(graph, id) for id in {side[0] for side in sides}}
    return [
        _profile(whole[id], author, mentions, [Coauthor(c, names[c], team[c]) for c in ids])
        for (id, author, mentions), team, ids in zip(sides, coauthors, closest, strict=True)
    ]


def shared_coauthors(
    shared: "Sequence[CoauthorPair]", coauthors: Sequence[Team]
) -> list[SharedCoauthor]:
    return [
        SharedCoauthor(
            each.name,
            list(each.ids),
            [team[id] if id else 1 for id, team in zip(each.ids, coauthors, strict=True)],
            each.is_one_author,
        )
        for each in shared
    ]


def _profile(
    whole: Author,
    author: StoredAuthor,
    mentions: Sequence[str],
    coauthors: list[Coauthor],
) -> Author:
    people = {m: author.mentions[m] for m in mentions}
    papers = [paper for paper in whole.papers if paper.mention in people]
    spellings = [paper.name for paper in papers]
    return browse.described(
        whole.id,
        whole.name if len(papers) == len(whole.papers) else fullest(spellings),
        [name for name, _ in Counter(spellings).most_common()],
        sorted({person.orcid for person in people.values() if person.orcid}),
        sorted({person.email for person in people.values() if person.email}),
        papers,
        coauthors,
    )
