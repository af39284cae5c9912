"""What leads from each earlier version of a library to the next.

A process may die anywhere in a migration, so each step is safe to repeat. It also runs on an older
backup once that is restored.
"""

from collections import Counter
from collections.abc import Mapping

from graphres.library import damage
from graphres.library.queries.keys import alike
from graphres.library.rows import records as record_rows
from graphres.library.rows.authors import author_values
from graphres.library.rows.papers import paper_row
from graphres.library.timing import now
from graphres.library.updates import absent, coauthor_shifts, links
from graphres.library.updates.descriptors import Descriptor, PaperIndex
from graphres.library.updates.papers import BATCH, write_papers
from graphres.library.views import Change, LoadedFile
from graphres.readers import document_types
from graphres.readers.deduplication.difference import Update, carried
from graphres.readers.deduplication.entries import File
from graphres.readers.deduplication.identity import copies, rows
from graphres.readers.deduplication.merging import combine
from graphres.readers.report import UNNAMED
from graphres.records import Paper, locate, mentions_by_id
from graphres.store import author_store, decision_store, paper_store
from graphres.store.graph import chunks
from graphres.store.schema import Migrations
from graphres.store.writer import Writer, set_state

_DATED_AT_ONCE = 2000  # authors


def _from_version_1(writer: Writer) -> None:
    graph = writer.graph
    papers = {paper.id: paper for paper in paper_store.fetch(graph)}
    if not graph.state().get("inspected"):  # the last step blurs the traces of damage
        authors = author_store.fetch(graph)
        history = damage.history(graph)
        _relink_papers(writer, list(papers.values()))
        _bind_decisions(writer, papers)
        _anchor_retired(writer, papers, history)
        _refresh_authors(writer, authors)
        noted = damage.traces(graph, papers, authors, history)
        writer.write([("clear_damage", {}), *noted, set_state(inspected=True)])
    # A corrected byline kept its old positions, so that ids and the result's rows disagreed.
    shifted = [p for p in papers.values() if any(r == p.id and a != b for r, a, _, b in rows(p))]
    write_papers(writer, list(map(_renumbered, shifted)))


def _renumbered(paper: Paper) -> Update:
    records = copies(paper)
    return carried([paper], [combine(records)], {record.id: record.id for record in records})


def _relink_papers(writer: Writer, papers: list[Paper]) -> None:
    """Make the keys, the parts of names and the edges that follow from the papers anew."""
    while writer.graph.value("any_links"):
        writer.write([("drop_links", {})])
    linked = links.Links(papers)
    for batch in paper_store.batches(papers, BATCH, lambda paper: [paper]):
        values = [list(paper_row(paper, 0)) for paper in batch]
        writer.write([("refresh_papers", {"rows": values}), *linked.arrive(batch)])


def _bind_decisions(writer: Writer, papers: Mapping[str, Paper]) -> None:
    """Link each decision to its mentions, of which it knows only the ids and names."""
    graph = writer.graph
    ids = [values["id"] for values in graph.column("decisions")]
    waiting = [values for values in graph.pages("whole_decisions", ids) if "keys" not in values]
    names = {id: mention.name for id, mention in mentions_by_id(papers.values()).items()}
    index = PaperIndex(papers.values() if waiting else ())
    for page in chunks(waiting, 200):
        bound = []
        missing = []
        revived = []
        for values in page:
            renames = {}
            for id, name in zip(values["first"] + values["second"], values["names"], strict=True):
                if names.get(id) == name:
                    continue
                descriptor = Descriptor.of_mention(id, name)
                mention, cause = index.mention(descriptor)
                held = id in names and alike(name, names[id])  # as version 1 judged it
                if mention or held:
                    renames[id] = mention or id
                else:
                    missing.append(absent.row(descriptor, cause))
                    renames[id] = missing[-1]["values"]["id"]
                if held != (renames[id] == id) or (mention and mention != id):
                    revived.append(values["id"])
            bound.append(decision_store.renamed(values, renames))
        added = "add_absent", {"rows": missing}
        touched = "touch_decisions", {"rows": revived}
        writer.write([added, *decision_store.put(bound), touched])


def _anchor_retired(
    writer: Writer, papers: Mapping[str, Paper], history: Mapping[str, list[Change]]
) -> None:
    """An id whose papers were removed waits for its own name, and not for any at that place."""
    present = mentions_by_id(papers.values())
    missing = []
    anchors = []
    for row in writer.graph.rows("retired"):
        mention = row["mention"]
        if mention not in present and decision_store.last_id(mention) == mention:
            name = history[row["id"]][-1].name if history.get(row["id"]) else "?"
            missing.append(absent.row(Descriptor.of_mention(mention, name), "was removed"))
            anchors.append([row["id"], missing[-1]["values"]["id"], row["size"]])
    for nodes, page in zip(chunks(missing, BATCH), chunks(anchors, BATCH), strict=True):
        writer.write([("add_absent", {"rows": nodes}), ("retire", {"rows": page})])


def _refresh_authors(writer: Writer, authors: author_store.Authors) -> None:
    """Give authors their ORCID and today's keys. The names shown stay."""
    changed = []
    for id, author in authors.items():
        uncounted = [None] * len({locate(mention)[0] for mention in author.mentions})
        values = author_values(id, author.values["name"], list(author.mentions.values()), uncounted)
        if values != author.values:
            changed.append(values)
    for page in chunks(changed, BATCH):
        writer.write([("refresh_authors", {"rows": page})])


def _from_version_2(writer: Writer) -> None:
    _date_coauthors(writer)
    _sort_types(writer)
    _keep_records(writer)


def _date_coauthors(writer: Writer) -> None:
    graph = writer.graph
    for ids in chunks(graph.value("author_ids"), _DATED_AT_ONCE):
        pairs = [(a, b) for a, others in graph.pages("coauthors", ids) for b, *_ in others]
        writer.write(coauthor_shifts.dating(pairs))


def _sort_types(writer: Writer) -> None:
    """A type outside the vocabulary was stored in the source's own word."""
    odd = writer.graph.rows("odd_types", known=document_types.TYPES)
    sorted_types = [[row["id"], document_types.normal(row["type"]) or None] for row in odd]
    for page in chunks(sorted_types, BATCH):
        writer.write([("sort_types", {"rows": page})])


def _keep_records(writer: Writer) -> None:
    """All that the library holds becomes its first load."""
    graph = writer.graph
    ids = sorted(graph.value("paper_ids"))
    if not ids or graph.state().get("loads"):
        return
    sizes: Counter[str] = Counter()
    joined = 0
    for page in chunks(ids, BATCH):
        papers = paper_store.fetch(graph, page)
        kept = record_rows.first_rows(papers)
        writer.write([("unlink_records", {"rows": page}), *record_rows.put(kept)])
        records = (record for paper in papers for record in copies(paper))
        sizes.update(source for record in records for source in record.sources or ("",))
        joined += len(kept) - len(papers)
    first = record_rows.FIRST
    given = [LoadedFile(name or UNNAMED, "", size, "") for name, size in sorted(sizes.items())]
    files = [File(first, name, size=size) for name, size in sizes.items()]
    at = min((run["started"] for run in graph.column("runs")), default=now())
    counts = {"added": len(ids), "joined": joined, "in_doubt": len(graph.rows("resemblances"))}
    writer.write(
        [*record_rows.begin_with(first, at, given, files, []), *record_rows.finish(first, counts)]
    )


MIGRATIONS: Migrations = {1: _from_version_1, 2: _from_version_2}
