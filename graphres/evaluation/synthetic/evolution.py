"""How a world changes between loads: new authors arrive, and interests drift."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array, vstack

from graphres.evaluation.synthetic.sampling import normalised, pick, ranks, row_of_entries, tally
from graphres.evaluation.synthetic.world import Plan, World


def add_authors(world: World, plan: Plan, rng: Generator) -> World:
    """Each new author follows a mentor, under the initial and surname of an existing author."""
    labelled = world.labelled
    before = len(world.names)
    count = round(plan.new_authors * labelled.sum())
    if not count:
        return world
    mentors = pick(world.output, count, rng)
    total = before + count
    namesakes = [world.names[i] for i in pick(world.output * labelled, count, rng)]

    topics = world.topics[mentors]
    kept = np.maximum(np.ceil(np.diff(topics.indptr) * plan.inherited_topics), 1)
    topics.data[ranks(topics, -topics.data) >= kept[row_of_entries(topics)]] = 0
    topics.eliminate_zeros()
    ties = world.coauthors[mentors].tocoo()
    alike = (topics[ties.row] * world.topics[ties.col]).sum(axis=1) > 0
    inherited = tally(ties.row[alike], ties.col[alike], (count, total), ties.data[alike])
    old = world.coauthors
    widened = csr_array((old.data, old.indices, old.indptr), shape=(before, total))

    def like_mentors(table: csr_array) -> csr_array:
        return vstack([table, table[mentors]], "csr")

    return replace(
        world,
        names=world.names + [(first and f"{first[0]}.", "", last) for first, _, last in namesakes],
        labels=world.labels + [f"new-{person}" for person in range(before, total)],
        style=np.concatenate([world.style, world.style[mentors]]),
        output=np.concatenate([world.output, np.full(count, np.median(world.output[labelled]))]),
        mentor=np.concatenate([world.mentor, mentors]),
        team=like_mentors(world.team),
        coauthors=vstack([widened, inherited], "csr"),
        length=like_mentors(world.length),
        topics=vstack([world.topics, normalised(topics)], "csr"),
        affiliations=like_mentors(world.affiliations),
        years=like_mentors(world.years),
    )


def drift(world: World, plan: Plan, rng: Generator) -> World:
    """Lay an author's topics out as a bell and slide the weights along, onto new topics too."""
    if not plan.drift:
        return world
    table = world.topics
    rows = row_of_entries(table)
    rank = ranks(table, -table.data)
    size = np.diff(table.indptr)[rows]
    start = table.indptr[rows]
    place = (size - 1) // 2 + np.where(rank % 2, (rank + 1) // 2, -(rank // 2))
    bell = np.empty_like(table.indices)
    bell[start + place] = table.indices
    ahead = bell[start + np.minimum(place + plan.shift, size - 1)]
    moved = np.where(place + plan.shift < size, ahead, rng.integers(table.shape[1], size=len(rows)))
    changing = world.labelled & (rng.random(table.shape[0]) < plan.drift)
    columns = np.where(changing[rows], moved, table.indices)
    return replace(world, topics=tally(rows, columns, table.shape, table.data))
