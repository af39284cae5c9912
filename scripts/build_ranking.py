"""Fit `graphres/register/matching/ranking.json` to labelled addresses.

    GRAPHRES_REGISTER=DUMP python scripts/build_ranking.py FOLDER [--hold-out]

With --hold-out, a quarter of each set is scored in place of being fitted, and nothing is written.
"""

import argparse
import json
import random
import re
import zlib
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_limits

from graphres import register
from graphres.affiliations.terms import terms
from graphres.register.index import ACRONYM
from graphres.register.matching import ranking
from graphres.register.matching.candidates import find_candidates
from graphres.register.matching.evidence import NONDESCRIPT, own_evidence

# The sets to fit, with the weight of an address. The other sets of the folder are for measuring.
WEIGHTS = {"s2aff-train": 1.5, "openalex": 1, "ror-logs-2023": 0.5, "crossref-publishers-2023": 0.3}
# These mostly label one organisation where an address names several. The networks are told which
# addresses are theirs, and in use that none is, so that they do not learn the omission.
SINGLY_LABELLED = ("ror-logs-2023", "crossref-publishers-2023")
ABBREVIATED_SHARE = 0.25
EASY_SHARE = 0.15  # of the wrong candidates that have little of their name, which are most
NETWORKS = 4
PENALTY = 0.1
MADE_UP = 500  # organisations with a nondescript name, each of which gives four addresses
MADE_UP_WEIGHT = 0.3


class Example(NamedTuple):
    address: str
    ids: frozenset[str]
    set: str


def read_examples(file: Path, opened: register.Register) -> list[Example]:
    examples = []
    for line in filter(None, file.read_text("utf-8").split("\n")):
        address, ids = line.split("\t")
        known = filter(None, map(opened.organisation, ids.split("|")))
        examples.append(Example(address, frozenset(each.ror for each in known), file.stem))
    return examples


def abbreviated(address: str, chance: random.Random) -> str:
    """Roughly as Web of Science would write it, of which the labelled sets have little."""

    def shorten(word: re.Match[str]) -> str:
        meant = terms(word[0])
        if not meant:
            return ""
        if meant == ("university",):
            return "Univ"
        cut = re.match(
            r"(.{3,}?[^aeiou])(?:ogy|ogical|ical|ics|ation|ences?|ry|ional|ure)$", word[0]
        )
        return cut[1] if cut and chance.random() < 0.9 else word[0]

    return " ".join(re.sub(r"[^\W\d]+", shorten, address).split())


def namesakes_in_other_towns(opened: register.Register, chance: random.Random) -> list[Example]:
    """Made-up addresses, which teach that a nondescript name in another town is another's."""
    names = opened.index.names
    most_local = np.maximum.reduceat(names.term_locality, names.starts[:-1])
    is_nondescript = (most_local < NONDESCRIPT) & (names.kind < ACRONYM) & (names.generic != 0)
    is_nondescript &= (names.bearers == 1) & (names.local == 0) & (np.diff(names.starts) > 2)
    everyone = [opened.organisation(id.decode()) for id in opened.index.organisations.ror]
    universities = defaultdict(list)
    for each in everyone:
        if each.city and each.related and "university" in terms(each.name):
            universities[each.country].append(each)
    rows = np.flatnonzero(is_nondescript).tolist()
    chance.shuffle(rows)
    examples = []
    for row in rows:
        own = everyone[names.owner[row]]
        name = opened.index.spellings.get(row).decode()
        others = [each for each in universities[own.country] if each.city != own.city]
        has_branches = own.children or {"national", "federal"} & set(terms(name))
        if own.city and others and not has_branches and {"facility", "healthcare"} & set(own.types):
            other = chance.choice(others)
            town = f"{other.city}, {other.country}"
            labelled = {
                f"{name}, {own.city}, {own.country}": [own.ror],
                f"{name}, {town}": [],
                f"{other.city} {name}, {town}": [],
                f"{name}, {other.name}, {town}": [other.ror],
            }
            examples += [Example(text, frozenset(ids), "") for text, ids in labelled.items()]
    return examples[: 4 * MADE_UP]


def extended(examples: list[Example], opened: register.Register) -> list[Example]:
    chance = random.Random(0)
    examples = examples + namesakes_in_other_towns(opened, chance)
    return examples + [
        example._replace(address=abbreviated(example.address, chance))
        for example in chance.sample(examples, int(ABBREVIATED_SHARE * len(examples)))
    ]


def fit(evidence, labels, weights, sets, layers, epochs, seed) -> ranking.Network:
    inputs = list(evidence)
    matrix = np.array([evidence[name] for name in inputs], np.float32).T
    mean = matrix.mean(axis=0)
    scale = np.maximum(matrix.std(axis=0), 0.3)
    origins = np.array([sets == name for name in SINGLY_LABELLED], np.float32).T
    matrix = np.hstack([(matrix - mean) / scale, origins])
    network = MLPClassifier(
        layers, alpha=PENALTY, batch_size=256, learning_rate_init=4e-3, random_state=seed
    )
    for rate in np.geomspace(4e-3, 2e-4, epochs):
        if hasattr(network, "_optimizer"):  # scikit-learn has no schedule for Adam
            network._optimizer.learning_rate_init = rate
        network.partial_fit(matrix, labels, classes=[False, True], sample_weight=weights)
    first = network.coefs_[0][: len(inputs)] / scale[:, None]
    return ranking.Network(
        inputs,
        [layer.astype(float).round(4) for layer in [first, *network.coefs_[1:]]],
        [
            bias.astype(float).round(4)
            for bias in [network.intercepts_[0] - mean @ first, *network.intercepts_[1:]]
        ],
    )


def fit_ranking(examples: list[Example], opened: register.Register) -> ranking.Ranking:
    index = opened.index
    pieces = opened.read([example.address for example in examples])
    named, places = find_candidates(index, pieces)
    evidence = own_evidence(index, pieces, places, named)

    def labelled(alignments):
        own = [examples[at] for at in pieces.address[alignments.piece]]
        ids = index.organisations.ror[index.names.owner[alignments.name]].astype(str)
        labels = np.array([id in example.ids for id, example in zip(ids, own, strict=True)])
        weights = np.array([WEIGHTS.get(example.set, MADE_UP_WEIGHT) for example in own])
        return labels, weights, np.array([example.set for example in own])

    labels, weights, sets = labelled(named)
    # Only an organisation's best name is taught as right: its others match by the way.
    fit_of_name = evidence["exact_weight"] - 3 * evidence["missing_share"] - 0.3 * evidence["gaps"]
    fit_of_name -= 0.3 * evidence["parts_crossed"] + 0.1 * evidence["swaps"]
    order = np.argsort(-fit_of_name, kind="stable")
    keys = named.piece << 32 | index.names.owner[named.name]
    is_best = np.zeros(len(labels), bool)
    is_best[order[np.unique(keys[order], return_index=True)[1]]] = True
    is_clean = evidence["is_whole"] & ~evidence["has_gap"]
    is_easy = ~labels & ~is_clean & ~evidence["fills_parts"]
    is_drawn = np.random.default_rng(0).random(len(labels)) < EASY_SHARE
    rows = np.where(labels, is_best | is_clean, ~is_easy | is_drawn)
    weights = np.where(is_easy, weights / EASY_SHARE, weights)
    print(f"{len(examples):,} addresses, {len(labels):,} candidates, {rows.sum():,} fitted")
    some = {name: values[rows] for name, values in evidence.items()}
    alone = fit(some, labels[rows], weights[rows], sets[rows], (32, 12), 10, seed=0)

    listed = ranking.shortlist(index, places, named, evidence, alone(evidence))
    labels, weights, sets = labelled(listed.named)
    print(f"{len(labels):,} shortlisted")
    among_rivals = [
        fit(listed.evidence, labels, weights, sets, (32, 12), 16, seed) for seed in range(NETWORKS)
    ]
    return ranking.Ranking(alone, among_rivals)


def as_json(fitted: ranking.Ranking) -> str:
    plain = {
        "alone": fitted.alone._asdict(),
        "among_rivals": [network._asdict() for network in fitted.among_rivals],
    }
    return json.dumps(plain, default=np.ndarray.tolist, separators=(",", ":")) + "\n"


def is_held_out(example: Example) -> bool:
    return zlib.crc32(example.address.encode()) % 4 == 0


def score(examples: list[Example], opened: register.Register) -> None:
    for name in WEIGHTS:
        own = [example for example in examples if example.set == name]
        matches = opened.match([example.address for example in own])
        right = sum(m.ror in e.ids for e, ms in zip(own, matches, strict=True) for m in ms)
        given = sum(map(len, matches))
        true = sum(len(example.ids) for example in own)
        print(
            f"{name:26} precision {right / given:.3f}  recall {right / true:.3f}"
            f"  f1 {2 * right / (given + true):.3f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hold-out", action="store_true")
    arguments = parser.parse_args()
    opened = register.in_use()
    if opened is None:
        parser.error("it needs a register")
    examples = [
        e for name in WEIGHTS for e in read_examples(arguments.folder / f"{name}.tsv", opened)
    ]
    taught = [e for e in examples if not (arguments.hold_out and is_held_out(e))]
    with threadpool_limits(1):
        fitted = fit_ranking(extended(taught, opened), opened)
        if arguments.hold_out:
            score(list(filter(is_held_out, examples)), register.Register(opened.index, fitted))
        else:
            ranking.FILE.write_text(as_json(fitted))


if __name__ == "__main__":
    main()
