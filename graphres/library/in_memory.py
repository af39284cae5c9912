"""Resolve in memory, with no library and no Java."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from graphres import packed
from graphres.library import capacity
from graphres.library.inputs import Claims, place_claims, read_claims, read_papers
from graphres.library.options import choose
from graphres.library.results import Result
from graphres.library.timing import Stages
from graphres.names import fullest
from graphres.records import Doubt, Paper
from graphres.resolver import ids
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
    found, report = read_papers(papers, stages, columns=columns, encoding=encoding, strict=strict)
    placed, notes = place_claims(stated, found)

    capacity.require(packed.count_mentions(found))
    stages.begin("resolve")
    constraints = Constraints(
        claims={mention: person for mention, person in placed.items() if person}
    )
    resolution = run(found, constraints, settings, None, stages.report)
    conflicts, notes = resolution.conflicts, [*notes, *resolution.notes]
    outcome = resolution.mentions, resolution.labels, resolution.confidence
    del resolution  # it holds all the evidence

    stages.begin("name")
    author_of, confidence, authors = name_authors(found, *outcome)

    def questions() -> list[Doubt]:
        """Resolves again: keeping the evidence for a workbook would cost every run its memory."""
        return run(found, constraints, settings, None, None).doubts()

    about = conflicts, report, notes, stages.seconds(), questions
    return Result(found, author_of, confidence, authors, *about)


def name_authors(
    papers: Sequence[Paper], mentions: Iterable[str], labels: Sequence[int], sure: Sequence[float]
) -> tuple[dict[str, str], dict[str, float], dict[str, str]]:
    """Each mention's author and confidence, and each author's name."""
    mentions = list(mentions)
    id_of = ids.first_ids(mentions, labels)
    usual: dict[int, str] = {}
    others = defaultdict(list)  # few authors have any
    written = (mention.name for paper in packed.by_id(papers) for mention in paper.mentions)
    for label, name in zip(labels, written, strict=True):
        if usual.setdefault(label, name) != name:
            others[label].append(name)
    sizes = Counter(filter(others.__contains__, labels))
    authors = {}
    for label, name in usual.items():
        more = others.get(label, [])
        authors[id_of[label]] = fullest([name] * (sizes[label] - len(more) if more else 1) + more)
    author_of = dict(zip(mentions, map(id_of.__getitem__, labels), strict=True))
    return author_of, confidence_of(mentions, sure), authors


def confidence_of(mentions: Iterable[str], confidence: Sequence[float]) -> dict[str, float]:
    # One float object for each of the thousand values, not one for each of a million mentions.
    shared = {value: round(value, 3) for value in set(confidence)}
    return dict(zip(mentions, map(shared.__getitem__, confidence), strict=True))
