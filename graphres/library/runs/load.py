"""The first step of a run: join the papers read with those stored, and write what differs."""

from collections.abc import Sequence

from graphres.library import damage
from graphres.library.curation import papers as paper_decisions
from graphres.library.rows.papers import Resemblance
from graphres.library.timing import Stages
from graphres.library.updates.papers import edit_batches, known_like, write_papers
from graphres.library.views import Loaded
from graphres.messages import count
from graphres.readers import Report
from graphres.readers.deduplication.identity import records_of
from graphres.readers.deduplication.updates import changes, free_ids
from graphres.records import Paper, own_id
from graphres.store.writer import Writer

STAGES = ("read", "connect", "join", "write papers")


def load(
    writer: Writer, papers: list[Paper], report: Report, stages: Stages
) -> tuple[Loaded, dict[str, str]]:
    """Also returns the ids in the library of the records whose own were taken."""
    graph = writer.graph
    stages.begin("join")
    known = known_like(graph, papers)
    joined = changes(papers, known)
    # Papers that pass ids among themselves must free them first, unless one batch holds them all.
    freeing = free_ids(joined.updates) if len(edit_batches(joined.updates)) > 1 else []
    if freeing:
        write_papers(writer, freeing)
        known = known_like(graph, papers)
        joined = changes(papers, known)

    stages.begin("write papers")
    _, alike = write_papers(writer, joined.updates, joined.added, known, stages)
    corrected = [u.new[0] for u in joined.updates if _contents(u.new[0]) - _contents(u.old[0])]
    paper_decisions.enforce(writer, papers, corrected)
    damage.reloaded(writer, papers)

    ids = {paper.id for paper in joined.added}
    notes = resemblance_notes([pair for pair in alike if not ids.isdisjoint(pair[:2])])
    if renamed := sorted(ids.intersection(joined.ids.values())):
        notes.append(
            f"{count(len(renamed), 'paper has', 'papers have')} an id that another paper of the "
            f"library has. Both are kept: the new {own_id(renamed[0])} is {renamed[0]}."
        )
    counts = joined.counts
    loaded = Loaded(
        report=report,
        added=len(ids),
        updated=counts["corrected"] + counts["duplicates"],
        unchanged=counts["unchanged"],
        seconds=stages.seconds(),
        corrected=counts["corrected"],
        duplicates=counts["duplicates"],
        notes=notes,
    )
    return loaded, joined.ids


def _contents(paper: Paper) -> set[str]:
    return {record.digest for record in records_of(paper)}


def resemblance_notes(pairs: Sequence[Resemblance]) -> list[str]:
    return [
        f"{count(len(pairs), 'pair')} of papers may be one paper each, such as {a} and {b}: "
        f"{reason}. Both are kept; `graphres duplicates` lists them."
        for a, b, reason in pairs[:1]
    ]
