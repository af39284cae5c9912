"""How common a name is among the world's researchers."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import count
from string import ascii_lowercase

import numpy as np

from graphres.names import tables
from graphres.names.origins import ORIGINS, classify
from graphres.names.parsing import Name

UNSEEN_SURNAME = 1e-6  # a little under the rarest in the table
UNSEEN_FORENAME = 0.3  # bearers within an origin, for a name that the sample lacks
FURTHER_SURNAME = 0.05  # a rough discount for a compound surname, which the table does not list
_BLEND = 0.02  # of every origin's given names come from anywhere


def commonness(names: Sequence[Name], by_surname: np.ndarray | None = None) -> np.ndarray:
    """For each name, log10 of two shares of the world's researchers.

    Column 0: those who bear the surname. Column 1: those who bear the forenames, among people
    whose surname has the same origin; 0 with no forenames. The sum estimates the whole name.
    `by_surname` is their `surname_origins`, if those are at hand.
    """
    by_surname = surname_origins(names) if by_surname is None else by_surname
    shares = tables.surnames()
    surname = [
        shares.get(name.surname[-1], UNSEEN_SURNAME) if name.surname else UNSEEN_SURNAME
        for name in names
    ]
    further = np.array([len(name.surname) > 1 for name in names])
    given = (by_surname * _given_by_origin(names)).sum(axis=1)
    surnames = np.maximum(np.where(further, FURTHER_SURNAME, 1) * surname, UNSEEN_SURNAME / 2)
    return np.log10(np.column_stack([surnames, np.minimum(given, 1)]))


def origin(names: Sequence[Name], by_surname: np.ndarray | None = None) -> np.ndarray:
    """For each name, a probability for each of `ORIGINS`. Never store or show it for a person.

    The surname's letters decide, and a first name in full settles doubts: Robert or Minsu Lee.
    """
    firsts = [name.forenames[0] if name.forenames else "" for name in names]
    by_surname = surname_origins(names) if by_surname is None else by_surname
    odds = by_surname * _shares([first if len(first) > 1 else "" for first in firsts])
    return odds / odds.sum(axis=1, keepdims=True)


def origin_shares() -> np.ndarray:
    """The share of the tables' people who are of each of `ORIGINS`."""
    return _totals() / _totals().sum()


def surname_shares(words: Sequence[str]) -> np.ndarray:
    """Each surname word's share, spread over the origins."""
    shares = tables.surnames()
    return np.array([shares.get(word, UNSEEN_SURNAME) for word in words])[:, None] * classify(words)


def _distinct(tokens: list[str]) -> tuple[list[str], np.ndarray]:
    places: dict[str, int] = defaultdict(count().__next__)
    index = np.fromiter(map(places.__getitem__, tokens), np.intp)
    return list(places), index


def surname_origins(names: Sequence[Name]) -> np.ndarray:
    """`origin` by the surname alone."""
    surnames, index = _distinct([name.surname[-1] if name.surname else "" for name in names])
    return classify(surnames)[index]


def _given_by_origin(names: Sequence[Name]) -> np.ndarray:
    shares = _shares([name.forenames[0] if name.forenames else "" for name in names])
    for place in (1, 2):
        rows = [row for row, name in enumerate(names) if len(name.forenames) > place]
        tokens = [names[row].forenames[place] for row in rows]
        # Middle names follow first names and each other, so count each as less than a free draw.
        initials = _shares([token[0] for token in tokens])
        shares[rows] *= np.sqrt(_shares(tokens) * initials)
    return shares


def _shares(tokens: list[str]) -> np.ndarray:
    """The share of each origin's people who bear each given name or initial; 1 for ""."""
    distinct, index = _distinct(tokens)
    table = tables.forenames()
    totals = _totals()
    counts = np.zeros((len(distinct), len(ORIGINS)))
    known = [row for row, token in enumerate(distinct) if token in table]
    if known:
        counts[known] = np.loadtxt([table[distinct[row]] for row in known], ndmin=2)
    anywhere = (counts.sum(axis=1, keepdims=True) + UNSEEN_FORENAME) / totals.sum()
    # A small origin's sample misses many names, but must not claim every unseen one.
    shares = (1 - _BLEND) * counts / totals + _BLEND * anywhere + UNSEEN_FORENAME / totals.max()
    if "" in distinct:
        shares[distinct.index("")] = 1
    return shares[index]


@cache
def _totals() -> np.ndarray:
    return np.loadtxt([tables.forenames()[letter] for letter in ascii_lowercase]).sum(axis=0)
