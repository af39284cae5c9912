"""Look through the decisions: by their words, or by what is new."""

from collections.abc import Iterable

from graphres import affiliations
from graphres.errors import InputError
from graphres.library.curation import listing
from graphres.library.curation.kinds import KINDS
from graphres.library.queries import keys
from graphres.library.views import Activity, DecisionPage
from graphres.records import Decision, locate, mentions_by_id
from graphres.store import paper_store
from graphres.store.decision_store import decision_from
from graphres.store.graph import Graph


def since(graph: Graph, tick: int | None) -> Activity:
    now = graph.state().get("tick", 0)
    if tick is None or tick >= now:
        return Activity(now, [])
    return Activity(now, list(map(decision_from, graph.column("decisions_since", tick=tick))))


def search(graph: Graph, text: str, undone: bool, offset: int, limit: int) -> DecisionPage:
    if offset < 0 or limit < 0:
        raise InputError("offset and limit cannot be negative.")
    decisions = [each for each in listing.decisions(graph) if undone or not each.undone_at]
    if sought := keys.words(text) or text.split():
        decisions = [each for each in decisions if _has_words(each, sought)]
    shown = decisions[::-1][offset : offset + limit]
    return DecisionPage(shown, len(decisions), offset, _details(graph, shown))


def _has_words(decision: Decision, sought: Iterable[str]) -> bool:
    texts = {*decision.names, decision.name or "", decision.by, decision.note, decision.id}
    own = {word for text in texts for word in (*keys.words(text), text)}
    return all(any(word.startswith(start) for word in own) for start in sought)


def _details(graph: Graph, decisions: Iterable[Decision]) -> dict[str, str]:
    of_people = (d for d in decisions if not (KINDS[d.kind].papers or KINDS[d.kind].institutions))
    leads = {lead for each in of_people for lead in (*each.first[:1], *each.second[:1])}
    details = {}
    for paper in paper_store.fetch(graph, {locate(lead)[0] for lead in leads}):
        for id, mention in mentions_by_id([paper]).items():
            if id in leads:
                places = (affiliations.parse(text).institution for text in mention.affiliations)
                parts = next(filter(None, places), ""), str(paper.year or ""), paper.title
                details[id] = " · ".join(filter(None, parts))
    return details
