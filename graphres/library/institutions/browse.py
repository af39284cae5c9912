"""Find institutions, show one, and list the pairs that may be one."""

from collections import Counter
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from graphres.affiliations import spellings
from graphres.affiliations.spellings import Clusters
from graphres.errors import InputError, NotFoundError
from graphres.institutions import Institution, anchors
from graphres.institutions.grouping import obey
from graphres.institutions.lookup import Directory
from graphres.library import views
from graphres.library.institutions import stored
from graphres.store.graph import Graph, sendable

_LONGEST = 500  # characters of a name
_OFFERED = 5


_directories: WeakKeyDictionary[Graph, tuple[object, Directory]] = WeakKeyDictionary()


def directory(graph: Graph) -> Directory:
    """It is kept until the library is next written, since a search box asks at each keystroke."""
    state = graph.state()
    version = state["tick"], state.get("writer")
    kept = _directories.get(graph)
    if kept is None or kept[0] != version:
        kept = _directories[graph] = version, Directory(stored.institutions(graph))
    return kept[1]


def find(known: Directory, text: str) -> Institution:
    """By id, live or absorbed; by ROR id; or by a name or words that one institution has."""
    text = sendable(text).strip()[:_LONGEST]
    fitting = known.named(text) or known.containing(text)
    if not fitting:
        raise NotFoundError(f"No institution goes by {text!r}. `graphres institutions` lists them.")
    if len(fitting) > 1:
        some = ", ".join(
            f"{each.id} ({', '.join(filter(None, (each.name, each.country)))})"
            for each in fitting[:_OFFERED]
        )
        raise InputError(f"{len(fitting)} institutions match {text!r}. Give an id, such as {some}.")
    return fitting[0]


def summaries(graph: Graph, ids: Iterable[str] | None) -> list[views.InstitutionSummary]:
    """Of these or of all, those with most papers first."""
    rows = graph.value("institution_summaries", ids=None if ids is None else sorted(ids))
    listed = [views.InstitutionSummary(**row) for row in rows]
    return sorted(listed, key=lambda each: (-each.papers, each.name, each.id))


def search(graph: Graph, text: str, offset: int, limit: int) -> views.InstitutionPage:
    _require_range(offset, limit)
    text = sendable(text).strip()[:_LONGEST]
    if text:
        known = directory(graph)
        named = {each.id for each in known.named(text)}
        listed = summaries(graph, named.union(each.id for each in known.containing(text)))
        listed.sort(key=lambda each: each.id not in named)
    else:
        listed = summaries(graph, None)
    return views.InstitutionPage(listed[offset : offset + limit], len(listed), offset)


def show(graph: Graph, text: str, limit: int) -> views.InstitutionView:
    _require_range(0, limit)
    known = directory(graph)
    institution = find(known, text)
    units = [each.id for each in known.institutions.values() if institution.id in each.parents]
    row = graph.row("institution", id=institution.id, limit=min(limit, 2**30))
    return views.InstitutionView(
        institution=summaries(graph, [institution.id])[0],
        spellings=institution.names(),
        parents=summaries(graph, institution.parents),
        units=summaries(graph, units),
        author_count=row["author_count"],
        authors=[views.Affiliate(**each) for each in row["authors"]],
        papers=[views.InstitutionPaper(**each) for each in row["papers"]],
        partners=[views.InstitutionSummary(**each) for each in row["partners"]],
    )


def doubts(graph: Graph, offset: int, limit: int) -> views.InstitutionDoubtPage:
    """First the pairs whose smaller side has most papers, as those answers change most."""
    _require_range(offset, limit)
    known = stored.institutions(graph)
    holder = {key: each for each in known for key in each.keys}
    written = (anchors.spelling(anchor) for each in known for anchor in each.spellings)
    clusters = Clusters()
    for key, each in holder.items():
        clusters.join(key, next(iter(each.keys)))
    obey(clusters, list(map(stored.ruling, stored.decisions(graph))))
    reasons: dict[tuple[str, ...], str] = {}
    for pair in spellings.pairs(spellings.collect(Counter(written))):
        a = holder.get(pair.short)
        b = holder.get(pair.long)
        if a and b and a is not b and not (a.ror and b.ror):
            is_parted = clusters.are_parted(pair.short, pair.long)
            if not is_parted and b.id not in a.parents and a.id not in b.parents:
                reasons.setdefault(tuple(sorted((a.id, b.id))), spellings.REASONS[pair.method])
    sides = {each.id: each for each in summaries(graph, {id for pair in reasons for id in pair})}
    listed = []
    for ids, reason in reasons.items():
        larger, smaller = sorted((sides[id] for id in ids), key=lambda each: -each.papers)
        listed.append(views.InstitutionDoubt(larger, smaller, reason))
    listed.sort(key=lambda each: (-each.b.papers, -each.a.papers, each.a.id, each.b.id))
    return views.InstitutionDoubtPage(listed[offset : offset + limit], len(listed), offset)


def _require_range(offset: int, limit: int) -> None:
    if offset < 0 or limit < 0:
        raise InputError("offset and limit cannot be negative.")
