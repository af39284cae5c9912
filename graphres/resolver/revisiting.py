"""Find the merges that no longer hold once the authors are nearly complete.

A merge was judged between two early profiles. Here the part that it brought in, one mention or a
subtree, is taken out and scored against the rest of its author, and against rivals.
"""

from collections.abc import Callable

import numpy as np

from graphres.resolver.history import History, ScoredPairs, sizes
from graphres.sparse.arrays import Ints, Mask, marked, runs

_SURE = 4.2  # log-odds from which a merge is not revisited
_FOLDS = 2  # each takes out a share of an author's parts, so the cost is that of as many rounds
_TOLERANCE = 1.0  # log-odds by which a part must fall short, of the threshold or of a rival

Trial = Callable[[Ints, Mask], ScoredPairs]
"""Scores the query mentions' profiles, under the given labels."""


def misplaced(history: History, trial: Trial) -> list[Mask]:
    """For each round's merges, `both_ways`, whether its smaller side should leave."""
    author, count = history.labels, len(history.labels)
    size, place = sizes(author), _places(author)
    parts = np.full((_FOLDS, count), -1, np.int32)  # by mention: the part taken out with it
    taken = []  # by round: the merges, their smaller sides' labels, and those sides' sizes
    for labels, merges in history.replay():
        sides, own = merges.both_ways(), sizes(labels)
        chosen = np.flatnonzero(np.tile(_is_doubtful(merges), 2))
        large, small = labels[sides.large[chosen]], labels[sides.small[chosen]]
        keep = (2 * own[small] < size[author[small]]) & (own[small] <= own[large])
        taken.append((chosen[keep], small := small[keep], own[small]))
        for fold, part in enumerate(parts):
            # Counted within each author, so that no other author's mentions decide a fold.
            np.copyto(part, labels, where=marked(small[place[small] == fold], count)[labels])
    undo = [np.zeros(2 * len(merges.logit), bool) for merges in history.rounds]
    for fold, part in enumerate(parts):
        out = part >= 0
        staying, rest = np.flatnonzero(~out).astype(np.int32), np.full(count, count, np.int32)
        np.minimum.at(rest, author[staying], staying)
        out &= (2 * sizes(author[out], count) <= size)[author]
        if not out.any():
            continue
        labels = np.where(marked(author[out], count)[author], rest[author], author)
        np.copyto(labels, part, where=out)
        del staying, rest
        failed, own = _failed(trial(labels, out), author, labels, out), sizes(labels)
        for (chosen, small, whole), undone in zip(taken, undo, strict=True):
            leaves = (place[small] == fold) & out[small] & failed[small] & (whole == own[small])
            undone[chosen[leaves]] = True
    return undo


def _is_doubtful(merges: ScoredPairs) -> Mask:
    """A shared coauthor is still there when the author has grown, so such a merge stands."""
    return (merges.logit < _SURE) & ~(merges.details["shared"] > 0)


def _places(author: Ints) -> Ints:
    """Each mention's fold, by its place among its author's."""
    order = np.argsort(author, kind="stable").astype(np.int32)
    starts = runs(author[order]).astype(np.int32)
    place = np.empty(len(author), np.int8)
    place[order] = (
        np.arange(len(order), dtype="i4") - starts[:-1].repeat(np.diff(starts))
    ) % _FOLDS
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
