"""List a library's loads, take one back, and remove papers."""

from collections.abc import Sequence

from graphres.errors import NotFoundError
from graphres.library.queries.search import find_papers
from graphres.library.rows import records as record_rows
from graphres.library.timing import Stages
from graphres.library.updates.neighbourhood import Neighbourhood
from graphres.library.updates.papers import BATCH
from graphres.library.updates.revision import Revision
from graphres.library.views import Load, Removed, Unloaded
from graphres.records import own_id
from graphres.store.graph import Graph, chunks
from graphres.store.writer import Writer, set_state


def loads(graph: Graph) -> list[Load]:
    return list(map(record_rows.load_from, graph.column("loads")))


def cautions(graph: Graph) -> list[str]:
    """The loads that are only in part in the library."""
    remedies = {
        record_rows.LOADING: "Load its files again, or unload it.",
        record_rows.UNLOADING: "Unload it again.",
    }
    return [
        f"The {values['state']} of {values['id']} has not ended. {remedies[values['state']]}"
        for values in graph.column("loads")
        if values["state"] in remedies
    ]


def preview(graph: Graph, id: str) -> Unloaded:
    """What `unload` would do."""
    return _plan(graph, id)[0]


def unload(writer: Writer, id: str, stages: Stages) -> Unloaded:
    """Each transaction holds whole papers, and the load goes last, so a rerun finishes the job."""
    stages.begin("join")
    unloaded, revision = _plan(writer.graph, id)
    id = unloaded.load.id
    stages.begin("write papers")
    opening = record_rows.update(record_rows.load_number(id), state=record_rows.UNLOADING)
    if any(update.old != update.new for update in revision.updates):
        # Its papers have shaped the statistics, and through them any author. Without a
        # fingerprint, the next run is a full one.
        opening.append(set_state(fingerprint=None))
    writer.write(opening)
    unloaded.changes = revision.write(writer, stages)
    for page in chunks(writer.graph.value("removed_of_load", load=id), BATCH):
        writer.write([("forget_removed", {"rows": page, "load": id})])
    writer.write([("drop_load", {"id": id})])
    unloaded.done = True
    return unloaded


def _plan(graph: Graph, id: str) -> tuple[Unloaded, Revision]:
    wanted = f"load-{id}" if id.isdecimal() else id
    load = next((each for each in loads(graph) if each.id == wanted), None)
    if load is None:
        raise NotFoundError(f"No load has the id {id!r}. `graphres loads` lists them.")
    number = record_rows.load_number(load.id)
    near = Neighbourhood(graph)
    near.add_papers(graph.value("papers_of_load", load=load.id))
    near.add_keys(f"id:{own_id(each)}" for each in near.displaced.pop(number, ()))
    revision = Revision(near, lambda entry: entry.file.load != number)
    removed = []
    changed = []
    for update in revision.updates:
        if update.old != update.new:
            removed += [paper.id for paper in update.old if paper.id not in update.papers]
            changed += [paper.id for paper in update.new if paper not in update.old]
    records = sum(entry.file.load == number for entry in near.entries)
    return Unloaded(load, records, sorted(removed), sorted(changed)), revision


def remove(writer: Writer, ids: Sequence[str]) -> Removed:
    """The papers' records stay with their loads, and make no paper until they are loaded again."""
    by_id = find_papers(writer.graph, ids)
    unknown = [id for id in ids if id not in by_id]
    if unknown and not by_id:
        raise NotFoundError(f"No paper has the id or DOI {unknown[0]!r}.")
    papers = list(dict.fromkeys(by_id[id].id for id in ids if id in by_id))
    near = Neighbourhood(writer.graph)
    near.add_papers(papers)
    leaving = {(link.entry, link.load) for paper in papers for link in near.links.get(paper, ())}
    revision = Revision(near, lambda e: (e.id, e.file.load) not in leaving, keeps_withdrawn=True)
    changes = revision.write(writer)
    return Removed(papers, unknown, changes)
