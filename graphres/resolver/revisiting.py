"""Find the merges that no longer hold once the authors are nearly complete.

A merge was judged between two early profiles. Here the part that it brought in, one mention or a
subtree, is taken out and scored against the rest of its author, and against rivals.
"""

from collections.abc import Callable
from dataclasses import replace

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
    author, fold_of = history.labels, _places(history.labels)
    parts, taken = _doubtful_parts(history, fold_of)
    undo = [np.zeros(2 * len(merges.logit), bool) for merges in history.rounds]
    for fold in range(_FOLDS):
        labels, out = _taken_out(author, parts.pop(0))
        if not out.any():
            continue
        failed, own = _failed(trial(labels, out), author, labels, out), sizes(labels)
        for (chosen, small, whole), undone in zip(taken, undo, strict=True):
            leaves = (fold_of[small] == fold) & out[small] & failed[small] & (whole == own[small])
            undone[chosen[leaves]] = True
        del labels, out, failed, own
    return undo


def _doubtful_parts(history: History, fold_of: Ints) -> tuple[list[Ints], list[tuple[Ints, ...]]]:
    """By fold, the part that is taken out with each mention, or -1.

    Also by round: those merges, their smaller sides' labels, and those sides' sizes.
    """
    author, count = history.labels, len(history.labels)
    size, taken = sizes(author), list[tuple[Ints, ...]]()
    parts: list[Ints] = [np.full(count, -1, np.int32) for _ in range(_FOLDS)]
    for labels, merges in history.replay():
        doubtful, own = np.flatnonzero(_is_doubtful(merges)), sizes(labels)
        sides = replace(merges, details={}).where(doubtful).both_ways()
        chosen = np.r_[doubtful, doubtful + len(merges.logit)]
        large, small = labels[sides.large], labels[sides.small]
        keep = (2 * own[small] < size[author[small]]) & (own[small] <= own[large])
        taken.append((chosen[keep], small := small[keep], own[small]))
        for fold, part in enumerate(parts):
            np.copyto(part, labels, where=marked(small[fold_of[small] == fold], count)[labels])
    return parts, taken


def _taken_out(author: Ints, part: Ints) -> tuple[Ints, Mask]:
    """The labels with the parts on their own, and those parts' mentions: half an author at most."""
    count, out = len(author), part >= 0
    rest = np.full(count, count, np.int32)
    np.minimum.at(rest, author[~out], np.arange(count, dtype=np.int32)[~out])
    out &= (2 * sizes(author[out], count) <= sizes(author))[author]
    labels = np.where(marked(author[out], count)[author], rest[author], author)
    np.copyto(labels, part, where=out)
    return labels, out


def _is_doubtful(merges: ScoredPairs) -> Mask:
    """A shared coauthor is still there when the author has grown, so such a merge stands."""
    return (merges.logit < _SURE) & ~(merges.details["shared"] > 0)


def _places(author: Ints) -> Ints:
    """Each mention's fold, counted within its author, so that no other author decides it."""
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
