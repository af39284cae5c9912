"""Read a library: its overview, an author, a paper, its runs and its whole result."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

import orjson

from graphres.errors import NotFoundError
from graphres.library import views
from graphres.library.index.cache import IndexCache
from graphres.library.institutions import stored as institutions
from graphres.library.queries.search import find, find_papers, summaries
from graphres.library.results import Result
from graphres.readers.deduplication.identity import copies
from graphres.records import Paper
from graphres.store import paper_store
from graphres.store.graph import Graph

_CLOSEST = 50


def overview(graph: Graph) -> views.Overview:
    last_run = next(reversed(runs(graph)), None)
    return views.Overview(**graph.row("counts"), **graph.row("overview"), last_run=last_run)


def author(graph: Graph, text: str) -> views.Author:
    row = graph.value("author", id=text, closest=_CLOSEST)
    row = row or graph.value("author", id=find(graph, text).author, closest=_CLOSEST)
    for key in ("orcid", "email"):
        row[f"{key}s"] = sorted({paper.pop(key) for paper in row["papers"]} - {None})
    papers = [views.Authorship(**paper) for paper in row.pop("papers")]
    papers.sort(key=lambda paper: (-(paper.year or 0), paper.mention))
    coauthors = [views.Coauthor(**other) for other in row.pop("coauthors")]
    return described(**row, papers=papers, coauthors=coauthors)


def described(
    id: str,
    name: str,
    aliases: list[str],
    orcids: list[str],
    emails: list[str],
    papers: list[views.Authorship],
    coauthors: list[views.Coauthor],
) -> views.Author:
    """An author with their affiliations, as written and by institution."""
    written = _places(papers, lambda paper: paper.affiliations)
    written.sort(key=lambda place: (not place.years, place.years, place.name))
    unified = _places(papers, lambda paper: paper.institutions or paper.affiliations)
    unified.sort(key=lambda place: (-max(place.years, default=0), -place.papers, place.name))
    return views.Author(id, name, aliases, orcids, emails, written, papers, coauthors, unified)


def _places(
    papers: list[views.Authorship], names: Callable[[views.Authorship], Iterable[str]]
) -> list[views.Affiliation]:
    years: dict[str, Counter[int | None]] = defaultdict(Counter)
    for paper in papers:
        for name in names(paper):
            years[name][paper.year] += 1
    return [views.Affiliation(n, sorted(filter(None, ys)), ys.total()) for n, ys in years.items()]


def network(graph: Graph, texts: list[str], limit: int) -> views.Network:
    centres = list(dict.fromkeys(find(graph, text).author for text in texts))
    ids = centres + graph.column("neighbours", rows=centres, limit=max(limit, 0))
    edges = [(row["a"], row["b"], row["papers"]) for row in graph.rows("among", rows=ids)]
    return views.Network(summaries(graph, ids), edges)


def paper(graph: Graph, id: str) -> views.PaperView:
    stored = find_papers(graph, [id]).get(id)
    if stored is None:
        raise NotFoundError(f"No paper has the id or DOI {id!r}.")
    return views.PaperView(
        id=stored.id,
        title=stored.title,
        year=stored.year,
        venue=stored.venue,
        doi=stored.doi,
        abstract=stored.abstract,
        keywords=list(stored.keywords),
        sources=list(stored.sources),
        groups=list(stored.groups),
        truncated=stored.truncated,
        mentions=[views.Byline(**row) for row in graph.column("paper_authors", id=stored.id)],
        records=[record.id for record in stored.records],
        copies=list(map(_record_view, copies(stored))) if stored.records else [],
    )


def _record_view(copy: Paper) -> views.RecordView:
    names = [mention.name for mention in copy.mentions]
    described = copy.id, copy.title, copy.year, copy.venue, copy.doi
    return views.RecordView(*described, names, list(copy.sources))


def runs(graph: Graph) -> list[views.Run]:
    return [
        views.Run(**row | {key: orjson.loads(row[key] or "{}") for key in ("settings", "changes")})
        for row in graph.column("runs")
    ]


def changes(graph: Graph, run: str | None) -> list[views.Change]:
    known = [run.id for run in runs(graph)]
    if run is not None and run not in known:
        raise NotFoundError(f"No run has the id {run!r}.")
    rows = graph.column("changes", run=run or known[-1]) if known else []
    return [views.Change(**change) for data in rows for change in orjson.loads(data)]


def result(graph: Graph, indexes: IndexCache | None = None) -> Result:
    """With `indexes` the papers come from the kept index, which is faster."""
    author_of = {}
    confidence = {}
    names = {}
    for row in graph.pages("members", graph.value("author_ids")):
        names[row["id"]] = row["name"]
        for mention, sure in row["confidence"]:
            author_of[mention] = row["id"]
            confidence[mention] = sure
    index = indexes.current(graph, encoded=False) if indexes else None
    papers = list(index.papers()) if index else paper_store.fetch(graph)
    stored = Result(papers, author_of, confidence, names)
    stored._place = institutions.placement(graph, stored.papers)
    return stored
