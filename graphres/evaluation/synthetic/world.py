"""The profiles that papers are drawn from, and the plan of what to draw."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from graphres.errors import InputError

# For the first name, the chance of an initial; for the middle name, of none and of an initial.
THESIS_STYLE = (0.53, 0.53, 0.37)


@dataclass
class World:
    """People and topics. Each matrix has a row of weights for each person, or for each topic."""

    names: list[tuple[str, str, str]]  # first, middle and last, in full where known
    labels: list[str]  # empty for those known only as a coauthor's name, who lead no paper
    style: np.ndarray  # each person's three chances, as in THESIS_STYLE
    output: np.ndarray  # how many papers each has
    mentor: np.ndarray  # who is on every paper of a new author, or -1
    team: csr_array  # person by number of coauthors
    coauthors: csr_array  # person by person
    length: csr_array  # person by number of title terms
    topics: csr_array  # person by topic
    affiliations: csr_array  # person by `affiliation_names`, of which "" is one
    years: csr_array  # person by year, 0 for none
    terms: csr_array  # topic by `term_names`
    venues: csr_array  # topic by `venue_names`
    affiliation_names: list[str]
    term_names: list[str]
    venue_names: list[str]
    leads: np.ndarray | None = None  # of a learnt collection: one labelled author for each paper

    @property
    def labelled(self) -> np.ndarray:
        return np.array([bool(label) for label in self.labels])


@dataclass(frozen=True)
class Plan:
    """What to generate. Shares and chances run from 0 to 1."""

    mentions: int | None = None  # in each load; None follows the learnt collection
    loads: int = 1
    new_authors: float = 0  # added before each later load, as a share of the authors
    inherited_topics: float = 0.8  # the share of the mentor's topics that a new author takes
    drift: float = 0  # the share of authors whose interests shift before each later load
    shift: int = 5  # by how many topics
    new_coauthor: float = 0  # the chance that a coauthor is a stranger
    new_venue: float = 0
    initials: float | None = None  # the chance of a first initial; None keeps each person's habit
    typos: float = 0  # the chance of an error in a surname, a title or a venue
    seed: int = 0

    def __post_init__(self) -> None:
        shares = "new_authors", "inherited_topics", "drift", "new_coauthor", "new_venue", "initials"
        for name in (*shares, "typos"):
            if not 0 <= (getattr(self, name) or 0) <= 1:
                raise InputError(f"{name} must be from 0 to 1, not {getattr(self, name)}.")
        if self.loads < 2 and (self.new_authors or self.drift):
            raise InputError("New authors and drift come between loads: ask for two loads or more.")
