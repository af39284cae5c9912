"""Draw a batch of papers, each from the profile of the author who leads it."""

import string
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from graphres.evaluation.synthetic.sampling import draw, draw_distinct, ranks, row_of_entries, tally
from graphres.evaluation.synthetic.world import THESIS_STYLE, Plan, World


def papers(
    world: World, leads: np.ndarray, plan: Plan, year: int | None, rng: Generator
) -> Iterator[tuple[dict[str, Any], list[int]]]:
    """Each paper as a JSON object without an id, and the people on it in order.

    `year` is that of a later load. Without it, each paper takes one of its lead's years.
    """
    teams = _teams(world, leads, plan, rng)
    titles, main = _titles(world, leads, _interests(world, teams), rng)
    venue = draw(world.venues, main, rng)
    elsewhere = (venue < 0) | (rng.random(len(leads)) < plan.new_venue)
    venue[elsewhere] = rng.integers(len(world.venue_names), size=elsewhere.sum())
    titles = _mistyped(titles, plan.typos, rng)
    venues = _mistyped([world.venue_names[i] for i in venue.tolist()], plan.typos, rng)
    years = draw(world.years, leads, rng).tolist() if year is None else [year] * len(leads)

    order = teams.indptr[row_of_entries(teams)] + ranks(teams, rng.random(teams.nnz))
    people = teams.indices[order]
    places = [world.affiliation_names[i] for i in draw(world.affiliations, people, rng).tolist()]
    authors = [
        {"name": name, "affiliation": place} if place else {"name": name}
        for name, place in zip(_spelled(world, people, plan, rng), places, strict=True)
    ]
    who = people.tolist()
    for i, (start, end) in enumerate(pairwise(teams.indptr.tolist())):
        paper = {"title": titles[i], "year": years[i] or None, "venue": venues[i]}
        yield paper | {"authors": authors[start:end]}, who[start:end]


def _teams(world: World, leads: np.ndarray, plan: Plan, rng: Generator) -> csr_array:
    """Who is on each paper: a matrix of ones, paper by person."""
    mentored = np.flatnonzero(world.mentor[leads] >= 0)
    wanted = draw(world.team, leads, rng)
    wanted[mentored] -= 1
    rows, others = draw_distinct(world.coauthors[leads], wanted, rng)
    strangers = rng.random(len(others)) < plan.new_coauthor
    others[strangers] = rng.integers(len(world.names), size=strangers.sum())
    rows = np.concatenate([np.arange(len(leads)), mentored, rows])
    people = np.concatenate([leads, world.mentor[leads[mentored]], others])
    return tally(rows, people, (len(leads), len(world.names))).sign()


def _interests(world: World, teams: csr_array) -> csr_array:
    """The topics that all of a team share, or all their topics if they share none."""
    people, columns = np.unique(teams.indices, return_inverse=True)
    teams = csr_array((teams.data, columns, teams.indptr), shape=(teams.shape[0], len(people)))
    own = world.topics[people]
    weights = (teams @ own).sorted_indices()
    holders = (teams @ own.sign()).sorted_indices()
    rows = row_of_entries(weights)
    shared = holders.data == np.diff(teams.indptr)[rows]
    weights.data *= shared | (np.bincount(rows, shared, teams.shape[0]) == 0)[rows]
    weights.eliminate_zeros()
    return weights


def _titles(
    world: World, leads: np.ndarray, interests: csr_array, rng: Generator
) -> tuple[list[str], np.ndarray]:
    """Each paper's title, and the topic that it drew on most."""
    lengths = draw(world.length, leads, rng)
    draws = 2 * lengths + 1  # spares for the repeats, which are dropped
    rows = np.repeat(np.arange(len(leads)), draws)
    topic = draw(interests, rows, rng)
    vocabulary = np.array([*world.term_names, ""], object)  # -1 is from a topic without terms
    words = vocabulary[draw(world.terms, topic, rng)].tolist()
    spans = zip(pairwise([0, *np.cumsum(draws).tolist()]), lengths.tolist(), strict=True)
    titles = [
        " ".join(list(dict.fromkeys(filter(None, words[start:end])))[:length]).capitalize()
        for (start, end), length in spans
    ]
    uses = tally(rows, topic, interests.shape)
    return titles, uses.indices[ranks(uses, -uses.data) == 0]


def _spelled(world: World, people: np.ndarray, plan: Plan, rng: Generator) -> list[str]:
    style = world.style[people].T if plan.initials is None else (plan.initials, *THESIS_STYLE[1:])
    short = (rng.random(len(people)) < style[0]).tolist()
    luck = rng.random(len(people))
    middles = np.select([luck < style[1], luck < style[1] + style[2]], [0, 1], 2).tolist()
    parts = [world.names[person] for person in people.tolist()]
    lasts = _mistyped([last for _, _, last in parts], plan.typos, rng)
    spelled = []
    for (first, middle, _), last, initial, kept in zip(parts, lasts, short, middles, strict=True):
        given = f"{first[0]}." if initial and first else first
        if middle and kept:
            given += f" {middle[0]}." if kept == 1 else f" {middle}"
        spelled.append(f"{last}, {given}" if given else last)
    return spelled


def _mistyped(texts: list[str], chance: float, rng: Generator) -> list[str]:
    """Insert, drop, change or swap a letter in that share of the texts."""
    struck = np.flatnonzero(rng.random(len(texts)) < chance).tolist()
    for index, (where, how, what) in zip(
        struck, rng.random((len(struck), 3)).tolist(), strict=True
    ):
        text = texts[index]
        if len(text) > 2:
            at = 1 + int(where * (len(text) - 2))
            letter = string.ascii_lowercase[int(what * 26)]
            a = text[at]
            b = text[at + 1]
            edit = (letter + a + b, b, letter + b, b + a)[int(how * 4)]
            texts[index] = text[:at] + edit + text[at + 2 :]
    return texts
