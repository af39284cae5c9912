"""The first step of a run: keep the records read, and write the papers that they change."""

from collections import Counter
from collections.abc import Sequence

from graphres.library import damage
from graphres.library.rows import records as record_rows
from graphres.library.rows.papers import Resemblance
from graphres.library.timing import Stages
from graphres.library.updates.neighbourhood import Neighbourhood
from graphres.library.updates.revision import Revision
from graphres.library.views import Correction, Loaded
from graphres.messages import count
from graphres.readers import Report, join_keys
from graphres.readers.deduplication import arrival
from graphres.readers.deduplication.effects import Effects
from graphres.readers.deduplication.entries import Entry
from graphres.records import Paper, own_id
from graphres.store.graph import Graph
from graphres.store.writer import Writer

STAGES = ("read", "connect", "join", "write papers")


def load(
    writer: Writer, papers: list[Paper], report: Report, stages: Stages
) -> tuple[Loaded, dict[str, str]]:
    """Also returns the ids in the library of the records whose own were taken."""
    if not papers:
        return Loaded(report, 0, 0, 0, stages.seconds()), {}
    stages.begin("join")
    number = _number(writer.graph, report)
    files = arrival.files_of(report.files, number)
    read = [arrival.entries_of(paper, files, number) for paper in papers]
    entries = [entry for of_one_paper in read for entry in of_one_paper]
    ids_as_read = {entry: entry.record.id for entry in entries}

    near = Neighbourhood(writer.graph)
    near.add_keys(key for entry in entries for key in entry.keys)
    near.add_keys(key for paper in papers if paper.records for key in join_keys(paper))

    def stays(entry: Entry) -> bool:
        """What a killed attempt at this load has stored is made anew."""
        return entry.file.load < number or entry in ids_as_read

    near.displaced.pop(number, None)
    displaced = arrival.admit(entries, report.files, near.history(stays))
    near.displaced[number] = displaced
    near.entries += entries
    revision = Revision(near, stays)
    effects = Effects.of(read, revision.grouping.groups)

    stages.begin("write papers")
    opening = record_rows.begin(number, report, {entry.file for entry in entries})
    writer.write([*opening, *record_rows.update(number, displaced=displaced or None)])
    revision.write(writer, stages)
    damage.reloaded(writer, papers)
    added = effects.added
    in_doubt = _resembling(writer.graph, added)
    corrections = [Correction(*each) for each in sorted(effects.corrected.items())]
    counts = {
        "added": len(added),
        "joined": effects.joined,
        "unchanged": effects.counts["unchanged"],
        "in_doubt": len(in_doubt),
    }
    writer.write(record_rows.finish(number, counts, corrections))

    ids = {id: effects.ids[entry] for entry, id in ids_as_read.items() if id != effects.ids[entry]}
    loaded = _loaded(report, effects.counts, stages)
    loaded.load = record_rows.load_id(number)
    loaded.corrections = corrections
    loaded.in_doubt = len(in_doubt)
    loaded.notes = [*resemblance_notes(in_doubt), *_id_notes(added.intersection(ids.values()))]
    return loaded, ids


def _number(graph: Graph, report: Report) -> int:
    """That of the last load if it had these files and was killed, and else the next."""
    last: int = graph.state().get("loads", 0)
    for values in graph.pages("loads_by_id", [record_rows.load_id(last)] if last else []):
        has_these_files = record_rows.load_from(values).files == record_rows.loaded_files(report)
        if values["state"] == record_rows.LOADING and has_these_files:
            return last
    return last + 1


def _resembling(graph: Graph, added: set[str]) -> list[Resemblance]:
    """As stored, since a killed attempt at the load may have written some of them."""
    rows = graph.rows("resemblances") if added else []
    pairs = (Resemblance(row["a"], row["b"], row["reason"]) for row in rows)
    return [pair for pair in pairs if pair.a in added or pair.b in added]


def _loaded(report: Report, counts: Counter[str], stages: Stages) -> Loaded:
    return Loaded(
        report=report,
        added=counts["added"],
        updated=counts["corrected"] + counts["duplicates"],
        unchanged=counts["unchanged"],
        seconds=stages.seconds(),
        corrected=counts["corrected"],
        duplicates=counts["duplicates"],
    )


def _id_notes(renamed: set[str]) -> list[str]:
    if not renamed:
        return []
    first = min(renamed)
    return [
        f"{count(len(renamed), 'paper has', 'papers have')} an id that another paper of the "
        f"library has. Both are kept: the new {own_id(first)} is {first}."
    ]


def resemblance_notes(pairs: Sequence[Resemblance]) -> list[str]:
    return [
        f"{count(len(pairs), 'pair')} of papers may be one paper each, such as {a} and {b}: "
        f"{reason}. Both are kept; `graphres duplicates` lists them."
        for a, b, reason in pairs[:1]
    ]
