"""A source's author id that a run has left under several authors.

Sources such as Scopus guess their ids, so one id is strong evidence and no rule. Where the model
or the names still keep its bearers apart, one of the two is wrong, and a person should say which.
"""

import numpy as np

from graphres.ensemble.logistic import logit
from graphres.evidence.profiles import group
from graphres.resolver.blocking.candidates import ordered
from graphres.resolver.history import ScoredPairs
from graphres.resolver.problem import Instance
from graphres.sparse.arrays import Ints, marked, pack, repeated, runs

# That two such authors are one person, at least. It is set by judgement.
LEAST_PROBABILITY = 0.4


def divided_ids(problem: Instance, labels: Ints) -> ScoredPairs:
    """Open pairs: each id's largest author, with each other one that could be the same person."""
    corpus = problem.corpus
    mentions = problem.mentions
    holder, entry = corpus.source_ids.entries(mentions)
    ids = corpus.source_ids.tokens[entry]
    authors = labels[mentions[holder]]
    _, once = np.unique(pack(ids, authors), return_index=True)
    divided = authors[once][repeated(ids[once])]
    if not len(divided):
        return ScoredPairs(divided, divided, np.zeros(0, np.float32), {})

    members = mentions[marked(divided, len(labels))[labels[mentions]]]
    profiles = group(corpus, corpus.coauthors.aliases, labels, members)
    held = profiles.source_ids
    owner = held.owners()
    order = np.lexsort((-profiles.size[owner], held.tokens))
    owner = owner[order]
    starts = runs(held.tokens[order])
    largest = np.repeat(owner[starts[:-1]], np.diff(starts))
    pairs = ordered(largest[largest != owner], owner[largest != owner], profiles.size)
    pairs = pairs.where(~problem.cannot_link.hard.clash(profiles, pairs))
    odds = logit(np.full(len(pairs.large), LEAST_PROBABILITY, np.float32))
    details = {"disputed": np.zeros(len(odds), bool), "margin": odds}
    return ScoredPairs(profiles.first[pairs.large], profiles.first[pairs.small], odds, details)
