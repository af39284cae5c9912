"""Two small networks turn evidence into a probability. `scripts/build_ranking.py` fits them.

The first judges each candidate alone. The second judges those that remain beside their rivals.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np

from graphres.register.index import Index
from graphres.register.matching.candidates import (
    Alignments,
    Places,
    find_candidates,
    without_stated,
)
from graphres.register.matching.evidence import Evidence, own_evidence, rival_evidence
from graphres.register.matching.words import Pieces
from graphres.sparse.arrays import Floats, Ints

FILE = Path(__file__).with_name("ranking.json")
LEAST_CHANCE = 0.005  # by the first network, for a candidate to reach the second
MOST_RIVALS = 24  # in a piece
_CHUNK = 1024  # candidates at a time, which keeps the layers in the processor's cache


class Network(NamedTuple):
    inputs: list[str]
    weights: list[Floats]  # each (units in, units out), with rectifiers between
    biases: list[Floats]

    def __call__(self, evidence: Evidence) -> Floats:
        columns = [evidence[name] for name in self.inputs]
        odds = np.empty(len(columns[0]))
        buffer = np.empty((len(columns), min(len(odds), _CHUNK)))
        for start in range(0, len(odds), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            layer = buffer[:, : len(odds[chunk])]
            for row, column in zip(layer, columns, strict=True):
                row[:] = column[chunk]
            for weights, bias in zip(self.weights[:-1], self.biases, strict=False):
                layer = weights.T @ layer
                layer += bias[:, None]
                np.maximum(layer, 0, out=layer)
            odds[chunk] = self.weights[-1][:, 0] @ layer + self.biases[-1]
        return 1 / (1 + np.exp(-np.clip(odds, -12, 12)))


class Ranking(NamedTuple):
    alone: Network
    among_rivals: list[Network]  # whose mean is steadier than any one

    @classmethod
    def from_json(cls, text: bytes) -> "Ranking":
        def network(data: dict) -> Network:
            weights = list(map(np.array, data["weights"]))
            return Network(data["inputs"], weights, list(map(np.array, data["biases"])))

        data = msgspec.json.decode(text)
        return cls(network(data["alone"]), list(map(network, data["among_rivals"])))


class Shortlist(NamedTuple):
    """The best name of each likely organisation of each piece."""

    named: Alignments
    core: Ints  # the words that no other organisation can share
    evidence: Evidence


@cache
def shipped() -> Ranking:
    return Ranking.from_json(FILE.read_bytes())


def rank(
    index: Index, pieces: Pieces, ranking: Ranking, least: float = LEAST_CHANCE
) -> tuple[Shortlist, Floats]:
    """The candidates of all pieces, and the probability of each."""
    named, places = find_candidates(index, pieces)
    evidence = own_evidence(index, pieces, places, named)
    # ROR has a few records such as "Department of Mathematical Sciences", too few to learn from.
    is_any_department = np.logical_and(evidence["is_nondescript"], evidence["takes_unit"])
    is_any_department &= evidence["place_is_in_country"] == 0
    chance = np.where(is_any_department, LEAST_CHANCE / 10, ranking.alone(evidence))
    listed = shortlist(index, places, named, evidence, chance, least)
    return listed, np.mean([network(listed.evidence) for network in ranking.among_rivals], axis=0)


def shortlist(
    index: Index,
    places: Places,
    named: Alignments,
    evidence: Evidence,
    chance: Floats,
    least: float = LEAST_CHANCE,
) -> Shortlist:
    chance = chance.round(9)  # or a tie would be broken by the order of a matrix product's sums
    rows = np.flatnonzero(chance >= least)
    rows = rows[np.lexsort((named.name[rows], -chance[rows], named.piece[rows]))]
    place = np.arange(len(rows)) - np.searchsorted(named.piece[rows], named.piece[rows])
    rows = rows[place < MOST_RIVALS]
    named = named.take(rows)
    core = without_stated(named.matched, places.stated[named.piece])
    rivals = rival_evidence(index, named, core, chance[rows], len(places.stated))
    _, best = np.unique(named.piece << 32 | index.names.owner[named.name], return_index=True)
    combined = {name: values[rows[best]] for name, values in evidence.items()}
    combined |= {name: values[best] for name, values in rivals.items()}
    return Shortlist(named.take(best), core[best], combined)
