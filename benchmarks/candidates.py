"""What it costs to score a profile against only its likeliest few rivals.

    python benchmarks/candidates.py [DATA]

It needs the models that accuracy.py writes. Only the labelled names and their coauthors are
resolved, inside their blocks.
"""

from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.sparse import csr_array
from sets import FAMILY, MODELS, tabulate

from graphres import evaluation
from graphres.ensemble.model import load_model
from graphres.evidence.profiles import Profiles
from graphres.resolver import rounds
from graphres.resolver.adaptation import holdout
from graphres.resolver.adaptation.pseudo_labels import adapt
from graphres.resolver.blocking.candidates import candidates, neighbourhood
from graphres.resolver.problem import prepare
from graphres.resolver.protocol import Constraints
from graphres.resolver.scoring import Ensemble
from graphres.sparse.arrays import Ints, Mask
from graphres.sparse.bags import Bag, Pairs, pool
from graphres.training import collection

WIDE = 100
ROWS = "candidate recall", f"B³ recall, against {WIDE}", f"B³ F1, against {WIDE}"


@dataclass
class Watcher:
    """Chooses candidates as the rounds do, and counts the profiles that miss their own person."""

    people: Bag
    had: int = 0
    met: int = 0

    def __call__(self, profiles: Profiles, most: Ints, is_query: Mask) -> Pairs:
        pairs = candidates(profiles, most, is_query)
        held = pool(self.people, profiles.starts, profiles.members)
        shape = len(held.sizes), len(held.weight)
        counts = csr_array((held.counts, held.tokens, held.indptr), shape)
        person = np.where(held.sizes > 0, counts.argmax(axis=1), -1)
        right = pairs.where(person[pairs.large] == person[pairs.small])
        met = np.zeros(len(person), bool)
        met[right.small] = met[right.large[np.equal(*map(profiles.size.take, right))]] = True
        for one in np.unique(person[person >= 0]):
            own = np.flatnonzero(person == one)
            _, place, compatible = profiles.compatible
            size = profiles.size[own]
            could = compatible[place[own]][:, place[own]].toarray() * (size >= size[:, None])
            is_query = own[np.count_nonzero(could, axis=1) > 1]
            self.had += len(is_query)
            self.met += met[is_query].sum()
        return pairs


def column(folder: Path) -> list[float]:
    dataset = collection.read(folder)
    problem = prepare(dataset.papers, Constraints())
    corpus = problem.corpus
    adapt(corpus)
    labelled = np.array([corpus.index[mention] for mention in dataset.truth])
    problem.mentions = neighbourhood(corpus, labelled)
    scorer = Ensemble(load_model(MODELS / FAMILY[folder.name]))
    watcher = Watcher(holdout.people(corpus, dataset.truth))
    figures = []
    for choose in (watcher, lambda profiles, *_: candidates(profiles, WIDE)):
        with patch.object(rounds, "candidates", choose):
            labels = rounds.merge_within_blocks(problem, scorer).labels[labelled].tolist()
        scores = evaluation.measure(list(zip(dataset.truth.values(), labels, strict=True)))
        figures.append((scores["b3_r"], scores["b3_f1"]))
    return [watcher.met / watcher.had, *np.subtract(*figures)]


if __name__ == "__main__":
    tabulate(__doc__, ROWS, column)
