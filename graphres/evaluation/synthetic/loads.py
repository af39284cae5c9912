"""Write a world's loads, each a folder of `papers.jsonl.gz`, `truth.csv` and `claims.csv`."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
import orjson
from numpy.random import Generator

from graphres import writers
from graphres.errors import InputError
from graphres.evaluation.synthetic import drawing, evolution
from graphres.evaluation.synthetic.sampling import pick
from graphres.evaluation.synthetic.world import Plan, World
from graphres.progress import Progress

BATCH_MENTIONS = 100_000
CLAIMED = 0.13
# The chances of one to four papers in a year, as the thesis counted them in DBLP.
NEW_RATES = (0.55, 0.30, 0.10, 0.05)
KNOWN_RATES = (0.14, 0.42, 0.28, 0.16)

Drawn = Iterator[tuple[dict[str, Any], list[int]]]


@dataclass
class Load:
    """What a folder was given."""

    folder: Path
    papers: int = 0
    mentions: int = 0
    people: int = 0  # labelled ones


def generate(world: World, plan: Plan, out: Path, progress: Progress | None = None) -> list[Load]:
    """Write one load into `out`, or several into `out/load-00` and so on."""
    check_unused(out)
    if plan.mentions is None and world.leads is None:
        raise InputError("The built-in profiles need a number of mentions.")
    rng = np.random.default_rng([plan.seed, 1])
    last_year = int(world.years.indices.max())
    loads = []
    for number in range(plan.loads):
        known = len(world.names)
        if number:
            world = evolution.add_authors(evolution.drift(world, plan, rng), plan, rng)
        year = (last_year and last_year + number) if number else None
        batches = _leads(world, plan, number, known, rng)
        drawn = (p for leads in batches for p in drawing.papers(world, leads, plan, year, rng))
        load = Load(out / f"load-{number:02}" if plan.loads > 1 else out)
        _write(load, f"s{plan.seed}-{number}-", drawn, world, plan, progress)
        loads.append(load)
    return loads


def check_unused(out: Path) -> None:
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(f"{out} is already there: name a new or empty folder.")


def _leads(
    world: World, plan: Plan, number: int, known: int, rng: Generator
) -> Iterator[np.ndarray]:
    """The author who leads each paper, in batches. Without end if the plan counts mentions."""
    weights = world.output * world.labelled
    team = 1 + np.average(
        world.team @ np.arange(world.team.shape[1]) / world.team.sum(axis=1), weights=weights
    )
    size = int(min(plan.mentions or BATCH_MENTIONS, BATCH_MENTIONS) / team) + 1
    if plan.mentions:
        running = np.cumsum(weights)
        while True:
            yield np.searchsorted(running, rng.random(size) * running[-1], "right")
    leads = world.leads
    if number or leads is None:
        authors = np.flatnonzero(weights)
        rates = [1 + pick(np.array(rate), len(authors), rng) for rate in (KNOWN_RATES, NEW_RATES)]
        leads = np.repeat(authors, np.where(authors < known, *rates))
    yield from np.array_split(rng.permutation(leads), len(leads) // size + 1)


def _write(
    load: Load, prefix: str, drawn: Drawn, world: World, plan: Plan, progress: Progress | None
) -> None:
    load.folder.mkdir(parents=True, exist_ok=True)
    cells: dict[int, tuple[str, str]] = {}
    luck = Random(prefix).random
    with (
        writers.output(load.folder / "papers.jsonl.gz") as papers,
        writers.output(load.folder / "truth.csv") as truth,
        writers.output(load.folder / "claims.csv") as claims,
    ):
        truth.write(b"paper_id,position,person,group\n")
        claims.write(b"paper_id,position,person\n")
        for paper, people in drawn:
            room = (plan.mentions or 0) - load.mentions
            if plan.mentions and len(people) > room:
                del paper["authors"][room:], people[room:]
            key = f"{prefix}{load.papers}"
            papers.write(orjson.dumps({"id": key} | paper, option=orjson.OPT_APPEND_NEWLINE))
            for position, person in enumerate(people):
                if world.labels[person]:
                    label, group = cells.get(person) or cells.setdefault(
                        person, _cells(world, person)
                    )
                    truth.write(f"{key},{position},{label},{group}\n".encode())
                    if luck() < CLAIMED:
                        claims.write(f"{key},{position},{label}\n".encode())
            load.papers += 1
            load.mentions += len(people)
            if progress and load.papers % 5000 == 0:
                progress(f"write {load.folder.name}", load.mentions, plan.mentions or 0)
            if load.mentions == plan.mentions:
                break
    load.people = len(cells)


def _cells(world: World, person: int) -> tuple[str, str]:
    """The person's label and ambiguous group, as CSV."""
    first, _, last = world.names[person]
    return _quoted(world.labels[person]), _quoted(f"{first[:1]} {last}".strip().lower())


def _quoted(text: str) -> str:
    text = writers.guarded(text)
    return text if set(text).isdisjoint(',"\r\n') else '"{}"'.format(text.replace('"', '""'))
