"""Replace stored papers, and take along all that hangs on their mentions."""

from collections.abc import Mapping, Sequence

from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.rows.papers import paper_row
from graphres.library.updates import links, same_as_tree
from graphres.library.updates.bindings import carry
from graphres.library.updates.coauthor_shifts import Rewritten
from graphres.library.updates.diff import AuthorDiff, NewAuthor, Statements
from graphres.library.views import Change
from graphres.readers.deduplication.difference import Update
from graphres.readers.deduplication.identity import digest
from graphres.records import locate, mentions_by_id
from graphres.store import author_store, paper_store
from graphres.store.graph import Graph


def rewrite(
    graph: Graph, updates: Sequence[Update], returning: Mapping[str, str], tick: int
) -> tuple[Statements, list[Change]]:
    """One transaction for the updates, in which these absent mentions are `returning`."""
    old = [paper for update in updates for paper in update.old]
    new = [paper for update in updates for paper in update.new]
    moves = {a: b for update in updates for a, b in update.mentions.items()}
    mentions = _first_claims(moves)
    papers = _first_claims({a: b for update in updates for a, b in update.papers.items()})
    leaving = mentions_by_id(old).keys() - mentions.keys()
    fused = {mention: moves[mention] for mention in leaving if mention in moves}
    diff = _mend_authors(graph, updates, mentions, leaving)

    contents = {papers[paper.id]: digest(paper) for paper in old if paper.id in papers}
    joined = {locate(mention)[0] for mention in (*fused.values(), *returning.values())}
    rows = []
    for paper in new:
        values, venue, people = paper_row(paper, tick)
        changed = contents.get(paper.id) != digest(paper) or paper.id in joined
        rows.append({"values": values, "venue": venue, "mentions": people, "changed": changed})
    staying = {b: a for a, b in mentions.items()}
    shaken = {*leaving, *(staying[mention] for mention in fused.values())}
    mending = diff.whole()
    retiring = dict(mending.statements).get("retire", {}).get("rows", [])
    statements = [
        *mending.statements,
        ("touch_authors", {"rows": sorted({diff.owner[m] for m in shaken if m in diff.owner})}),
        ("unlink_papers", {"rows": [paper.id for paper in old]}),
        ("drop_mentions", {"rows": sorted(leaving)}),
        ("drop_papers", {"rows": [paper.id for paper in old if paper.id not in papers]}),
        ("rename_mentions", {"rows": {a: b for a, b in mentions.items() if a != b}}),
        ("rename_papers", {"rows": {a: b for a, b in papers.items() if a != b}}),
        *links.venues(new),
        ("update_papers", {"rows": rows}),
        *diff.rewritten.dating(),
        *carry(graph, updates, returning, retiring=retiring),
    ]
    return statements, mending.changes


def _first_claims(ids: Mapping[str, str]) -> dict[str, str]:
    """Of the old nodes that become one new one, the first goes on."""
    return {old: new for new, old in {new: old for old, new in reversed(list(ids.items()))}.items()}


def _mend_authors(
    graph: Graph, updates: Sequence[Update], mentions: Mapping[str, str], leaving: set[str]
) -> AuthorDiff:
    """Keep the authors whole without the mentions that leave. It all speaks of the old ids."""
    new = [paper for update in updates for paper in update.new]
    bylines = paper_store.bylines(graph, [paper.id for update in updates for paper in update.old])
    owner = {m: author for byline in bylines.values() for m, author in byline.items() if author}
    authors = {mentions[m]: author for m, author in owner.items() if m in mentions}
    rewritten = Rewritten(
        old=[byline.values() for byline in bylines.values()],
        new=[[authors.get(mention) for mention in mentions_by_id([paper])] for paper in new],
    )

    # A chosen name passes from a mention that goes to the next, which may be another author's.
    concerned = {*owner.values(), *DecisionConstraints.around(graph, leaving).related(leaving)}
    before = author_store.fetch(graph, concerned)
    constraints = DecisionConstraints.of_authors(graph, concerned)
    for mention in leaving:
        constraints.author_of.pop(mention, None)
    after = []
    for author in before.values():
        if left := author.mentions.keys() - leaving:
            mended = same_as_tree.reconnect(left, author.edges)
            after.append(NewAuthor(sorted(left), same_as_tree.span(left, author.edges, mended)))
    now = mentions_by_id(new)
    people = {id: person for author in before.values() for id, person in author.mentions.items()}
    people |= {old: now[id] for old, id in mentions.items()}
    confidence = {m: c for author in before.values() for m, c in author.confidence.items()}
    chosen = constraints.chosen_names()
    diff = AuthorDiff(before, after, people, confidence, bylines, chosen, new, rewritten, mentions)
    diff.give_ids(graph)
    return diff
