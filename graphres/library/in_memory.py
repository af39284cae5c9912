"""Resolve in memory, with no library and no Java."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from graphres import memory, packed, workers
from graphres.library import capacity
from graphres.library.inputs import Claims, place_claims, read_claims, read_papers
from graphres.library.options import choose
from graphres.library.results import Result, assigned
from graphres.library.results.assignment import assign
from graphres.library.timing import Stages
from graphres.records import Doubt
from graphres.resolver.protocol import Constraints, Progress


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

    Returns:
        The papers, and the author of each of their mentions.

    Raises:
        InputError: A file, a record or an argument cannot be used.

    >>> team = ["Ostrel, Mina", "Varnakis, Theodora", "Yarrow, Ben"]
    >>> resolve([{"title": "Peat I", "authors": team}, {"title": "Peat II", "authors": team}])
    <Result: 6 mentions, 3 authors>
    """
    options = choose(model=model, method=method, fusion=fusion, strictness=strictness)
    settings, run = options.settings(jobs, scheduler), options.resolver()
    stated = read_claims(claims)
    stages = Stages(progress)
    with workers.opened(settings.jobs, settings.scheduler) as others:
        how: dict[str, Any] = {"columns": columns, "encoding": encoding, "strict": strict}
        found, report = read_papers(papers, stages, workers=others, **how)
        placed, notes = place_claims(stated, found)

        capacity.require(packed.count_mentions(found), on_cluster=bool(scheduler))
        stages.begin("resolve")
        constraints = Constraints(claims={m: person for m, person in placed.items() if person})
        lean = replace(settings, reasons=False, workers=others)
        resolution = run(found, constraints, lean, None, stages.report)
        conflicts, notes = resolution.conflicts, [*notes, *resolution.notes]
        outcome = resolution.columns, resolution.labels, resolution.confidence
        del resolution  # it holds all the evidence
        memory.release()

        stages.begin("name")
        assignment = assign(found, *outcome, others, stages.advance)

    def questions() -> list[Doubt]:
        """Resolves again: keeping the evidence for a workbook would cost every run its memory."""
        return run(found, constraints, settings, None, None).doubts()

    return assigned(assignment, conflicts, report, notes, stages.seconds(), questions)
