"""The first run of a large library, which Neo4j's offline importer writes.

Workers make the papers' rows while the resolver runs, and the authors' while the merges are
explained. Papers and then mentions are the first nodes, in the order of the resolver's columns.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from graphres import memory, packed
from graphres.library import capacity
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.inputs import place_claims
from graphres.library.results import Result, assigned
from graphres.library.runs import plan
from graphres.library.runs.first_import.authors import RUN, write_authors, write_merges
from graphres.library.runs.first_import.papers import Resemblances, write_papers
from graphres.library.runs.plan import RunRequest
from graphres.library.views import Resolved
from graphres.records import Paper
from graphres.store import bulk
from graphres.workers import Workers


class Imported(NamedTuple):
    resolved: Resolved
    resemblances: Resemblances
    result: Result  # made from memory, which is quicker than reading it back


def first_import(
    library: Path, papers: Sequence[Paper], request: RunRequest, workers: Workers
) -> Imported | None:
    """Gives None, with nothing written, if another command has begun the library meanwhile."""
    stages, papers, size = request.stages, packed.by_id(papers), packed.count_mentions(papers)
    placed, notes = place_claims(request.claims, papers)
    claims = {mention: person for mention, person in placed.items() if person}
    capacity.require(size, library)
    workers.expect(size)
    with bulk.tables() as tables, ExitStack() as working:
        working.callback(workers.rest)
        stages.begin("resolve")
        paper_files = workers.beside(partial(write_papers, tables, papers, workers), stages.report)
        given = DecisionConstraints([], claims).for_resolver(())
        settings = replace(request.settings, workers=workers)
        resolution = request.options.resolver()(papers, given, settings, None, stages.report)

        stages.begin("write files")
        written, outcome = paper_files(), (resolution.labels, resolution.confidence)
        writing = partial(write_authors, tables, written, resolution.columns, *outcome, workers)
        author_files = workers.beside(writing, stages.report)
        stages.begin("explain")
        merges, findings = resolution.merge_table(), plan.findings(None, resolution, RUN)
        node, (_, opening) = plan.opening(request, resolution, 1, size)
        conflicts, notes = list(resolution.conflicts), [*notes, *resolution.notes]
        del resolution  # the importer needs the memory

        stages.begin("write files")
        assignment = author_files()
        write_merges(tables, merges, assignment, workers, stages.report)
        del merges
        tables.add_nodes("Run", [node])
        counts = {"new": len(assignment.ids)}
        statements = dict(findings)
        tables.add_nodes("Doubt", statements.pop("add_doubts")["rows"])
        del statements["drop_doubts"]
        claiming = "set_claims", {"rows": list(claims.items())}
        tables.add_step([opening, claiming, *statements.items(), plan.finish(RUN, counts)])
        working.close()
        memory.release()
        stages.begin("write store")
        if not tables.run_import(library, stages.report):
            return None
    resolved = Resolved(RUN, True, size, counts["new"], size, counts, conflicts, notes, {})
    return Imported(resolved, written.resemblances, assigned(assignment))
