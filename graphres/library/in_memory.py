"""Resolve in memory, with no library and no Java."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from graphres import workers
from graphres.library import capacity
from graphres.library.inputs import Claims, read_claims, read_papers
from graphres.library.options import choose
from graphres.library.queries import provenance
from graphres.library.results import Result
from graphres.library.runs import pipeline
from graphres.library.runs.pipeline import Findings, FirstClaims, RunRequest
from graphres.library.timing import Stages
from graphres.progress import Progress
from graphres.records import Doubt
from graphres.resolver.protocol import Constraints


def resolve(
    papers: Any,
    *,
    claims: Claims | None = None,
    model: str | Path | None = None,
    method: str | None = None,
    fusion: str | None = None,
    strictness: float | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    strict: bool = False,
    progress: Progress | None = None,
    questions: bool = False,
) -> Result:
    """Find the authors of `papers`. They and their ids are those of a first run into a `Library`.

    Args:
        papers: Paths, a file's bytes, dicts, `Paper`s or a DataFrame.
        claims: Known persons: a CSV file, or a mapping from (paper id, position).
        model: A folder made by `graphres train`. By default, the model that ships.
        method: "ensemble", or a published method.
        fusion: How the ensemble fuses its experts.
        strictness: From 0 to 1, 0.5 by default. Higher makes fewer, surer merges.
        jobs: The cores to use, or None for all.
        scheduler: The address of a Dask scheduler to resolve on.
        columns: Where a table has a field, as in {"authors": "Creators"}.
        encoding: For files that do not mark theirs.
        strict: Refuse the input if any of it would be skipped.
        progress: Called with a stage's name, the work done, and the work in all or 0.
        questions: Find the open questions too, which takes more memory. A whole workbook lists
            them, so without this, exporting one resolves the papers a second time.

    Returns:
        The papers, and the author of each of their mentions.

    Raises:
        InputError: A file, a record or an argument cannot be used.

    >>> team = ["Ostrel, Mina", "Varnakis, Theodora", "Yarrow, Ben"]
    >>> resolve([{"title": "Peat I", "authors": team}, {"title": "Peat II", "authors": team}])
    <Result: 6 mentions, 3 authors>
    """
    options = choose(model=model, method=method, fusion=fusion, strictness=strictness)
    settings = options.settings(jobs, scheduler)
    options.resolver()  # an unknown method is refused before anything is read
    stated = read_claims(claims)
    stages = Stages(progress)
    with workers.opened(settings.jobs, settings.scheduler) as others:
        read, report = read_papers(
            papers, stages, columns=columns, encoding=encoding, strict=strict, workers=others
        )
        chosen = replace(settings, reasons=questions, workers=others)
        request = RunRequest(options, chosen, stated, stages)
        placed = FirstClaims.on(read, request)
        capacity.require(read.mention_count, on_cluster=bool(scheduler) and not questions)
        tables = pipeline.first_tables(read, placed, request)

    def resolve_for_doubts() -> list[Doubt]:
        capacity.require(read.mention_count)
        again = RunRequest(options, settings, stated, Stages())
        return _doubts(pipeline.resolve(read, Constraints(claims=placed.persons), again))

    result = Result._of(tables.assignment, papers_as_read=read)
    result.conflicts = tables.findings.conflicts
    result.report = report
    result._provenance = partial(provenance.of_run, report, tables.findings.model, options)
    result.notes = tables.findings.notes
    result.seconds = stages.seconds()
    result._questions = _doubts(tables.findings).copy if questions else resolve_for_doubts
    return result


def _doubts(findings: Findings) -> list[Doubt]:
    return findings.reasons.doubts if findings.reasons else []
