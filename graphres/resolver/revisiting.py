"""Find the merges that no longer hold once the authors are nearly complete.

A merge was judged between two early profiles. Here the part that it brought in, one mention or a
subtree, is taken out and scored against the rest of its author, and against rivals.
"""

from collections.abc import Callable

import numpy as np

from graphres.resolver.history import History, ScoredPairs
from graphres.sparse.arrays import Ints, Mask

_SURE = 4.2  # log-odds from which a merge is not revisited
_FOLDS = 2  # each takes out a share of an author's parts, so the cost is that of as many rounds
_TOLERANCE = 1.0  # log-odds by which a part must fall short, of the threshold or of a rival

Trial = Callable[[Ints, Mask], ScoredPairs]
"""Scores the query mentions' profiles, under the given labels."""


def misplaced(history: History, trial: Trial) -> list[Mask]:
    """For each round's merges, `both_ways`, whether its smaller side should leave."""
    author, count = history.labels, len(history.labels)
    size, each = np.bincount(author, minlength=count), np.arange(count, dtype=np.int32)
    rounds = [(labels, merges.both_ways()) for labels, merges in history.replay()]
    doubtful, place = [np.tile(_is_doubtful(m), 2) for m in history.rounds], _places(author)
    undo = [np.zeros(len(merges.logit), bool) for _, merges in rounds]
    for fold in range(_FOLDS):
        part, taken = np.full(count, -1, np.int32), []  # by mention: the part taken out with it
        for (labels, merges), wanted in zip(rounds, doubtful, strict=True):
            small, whole = labels[merges.small], size[author[merges.small]]
            sizes = np.bincount(labels)
            chosen = wanted & (2 * sizes[small] < whole)
            chosen &= sizes[small] <= sizes[labels[merges.large]]
            # Counted within each author, so that no other author's mentions decide a fold.
            taken.append(chosen & (place[small] % _FOLDS == fold))
            part = np.where(np.isin(labels, small[taken[-1]]), labels, part)
        out = part >= 0
        rest = np.full(count, count, np.int32)
        np.minimum.at(rest, author[~out], each[~out])
        out &= 2 * np.bincount(author, out, count)[author] <= size[author]
        if not out.any():
            continue
        labels = np.where(out, part, np.where(np.isin(author, author[out]), rest[author], author))
        failed = _failed(trial(labels, out), author, labels, out)
        for (before, merges), chosen, undone in zip(rounds, taken, undo, strict=True):
            small = before[merges.small]
            entire = np.bincount(before)[small] == np.bincount(labels, minlength=count)[small]
            undone |= chosen & out[small] & failed[small] & entire
    return undo


def _is_doubtful(merges: ScoredPairs) -> Mask:
    """A shared coauthor is still there when the author has grown, so such a merge stands."""
    return (merges.logit < _SURE) & ~(merges.details["shared"] > 0)


def _places(author: Ints) -> Ints:
    order = np.argsort(author, kind="stable")
    place = np.empty(len(author), np.int64)
    place[order] = np.arange(len(author)) - np.searchsorted(author[order], author[order])
    return place


def _failed(scored: ScoredPairs, author: Ints, labels: Ints, out: Mask) -> Mask:
    """By label: whether a part fits the rest of its author too badly, or a rival better."""
    own, rival = np.full((2, len(author)), -np.inf, np.float32)
    if len(scored.logit):
        scored = scored.where(~out[scored.large] & (scored.details["disputed"] == 0))
        same = author[scored.large] == author[scored.small]
        for best, which in ((own, same), (rival, ~same)):
            np.maximum.at(best, labels[scored.small[which]], scored.details["margin"][which])
    return own < np.maximum(rival, 0) - _TOLERANCE
