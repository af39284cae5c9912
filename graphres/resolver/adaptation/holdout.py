"""Holdout runs, which mask known answers: first names, which need no labels, and claims."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from graphres.evidence.encoding import terms
from graphres.evidence.encoding.corpus import Corpus
from graphres.progress import Progress
from graphres.resolver import rounds
from graphres.resolver.adaptation import recalibration
from graphres.resolver.adaptation.recalibration import (
    CorrectionScope,
    HoldoutScorer,
    LabelledPairs,
    Ridge,
)
from graphres.resolver.blocking.candidates import neighbourhood
from graphres.resolver.history import sizes
from graphres.resolver.problem import Instance, constrain
from graphres.resolver.scoring import Scorer
from graphres.sparse.arrays import Ints, Mask, best_of, distinct, pack
from graphres.sparse.bags import Bag, bag

INITIALS = "initials"  # the names of the corrections, in the statistics
CLAIMS = "claims"

_CLAIMED = Ridge(8, 2)
_GUESSED = Ridge(30, 20)  # a first name is only a hint of the person
_DEPTH = 1.5  # log-odds by which a run goes past the threshold, to see what lies there
_FOLDS = 3
_VARIED = 3  # first names in a block, from which an initial is ambiguous
_MIXED = 8  # mentions in full, and as many abbreviated, that make a block worth a holdout run
_HOLDOUT_SIZE = 12_000  # mentions


def fit_initials(problem: Instance, scorer: Scorer, threshold: float, progress: Progress) -> None:
    labelled = _mask_first_names(problem, scorer, threshold, progress)
    recalibration.fit(problem.corpus, INITIALS, labelled, _GUESSED)


def fit_claims(problem: Instance, scorer: Scorer, threshold: float, progress: Progress) -> None:
    claimed = people(problem.corpus, dict(sorted(problem.constraints.claims.items())))
    labelled = _mask_claims(problem, scorer, claimed, threshold, progress)
    recalibration.fit(problem.corpus, CLAIMS, labelled, _CLAIMED)


def with_initials(corpus: Corpus, scorer: Scorer) -> Scorer:
    return recalibration.corrected(corpus, INITIALS, scorer, partial(_initials, corpus))


def with_claims(corpus: Corpus, scorer: Scorer, claims: Mapping[str, str]) -> Scorer:
    return recalibration.corrected(corpus, CLAIMS, scorer, partial(_claims, corpus, claims))


def _initials(corpus: Corpus) -> CorrectionScope:
    """For abbreviated names that several first names could hide behind.

    A masked name equals others, so a holdout run says nothing of pairs that have no text.
    """
    forms = corpus.forms
    is_ambiguous = (forms.first < 0) & (forms.first_names[forms.block] >= _VARIED)
    return CorrectionScope(people(corpus, {}), is_ambiguous, has_true_labels=False)


def _claims(corpus: Corpus, shown: Mapping[str, str]) -> CorrectionScope:
    return CorrectionScope(people(corpus, shown), np.ones(len(corpus.forms.names), bool))


def people(corpus: Corpus, claims: Mapping[str, str]) -> Bag:
    """By mention, the person that it is known to be."""
    at = np.array([corpus.index.get(mention, -1) for mention in claims], np.int64)
    person, persons = terms.number(claims.values())
    return bag(at[at >= 0], person[at >= 0], len(corpus.paper), len(persons))


def _mask_claims(
    problem: Instance, scorer: Scorer, every: Bag, threshold: float, progress: Progress
) -> list[LabelledPairs]:
    corpus = problem.corpus
    claimed = every.owners()
    mentions = neighbourhood(corpus, claimed)
    focus = np.zeros(len(corpus.paper), bool)
    focus[mentions] = True
    fold = np.random.default_rng(0).permutation(len(claimed)) % _FOLDS
    labelled = []
    for hidden in range(_FOLDS):
        ids = (corpus.ids[mention] for mention in claimed[fold != hidden].tolist())
        shown = {mention: problem.constraints.claims[mention] for mention in ids}
        part = constrain(corpus, replace(problem.constraints, claims=shown), focus)
        holdout = HoldoutScorer(scorer, _claims(corpus, shown), every)
        report = partial(_report, progress, "weighing claims", hidden, _FOLDS)
        rounds.merge_within_blocks(part, holdout, threshold - _DEPTH, progress=report)
        labelled += holdout.labelled
    return labelled


def _mask_first_names(
    problem: Instance, scorer: Scorer, threshold: float, progress: Progress
) -> list[LabelledPairs]:
    """Where some papers give first names and others initials, cut half of the names to initials.

    A best match with another first name is surely wrong, and one with the same first name is
    seldom so by chance. So the hidden names tell how boldly this corpus's initials may be merged.
    """
    corpus = problem.corpus
    forms = corpus.forms
    block = corpus.coauthors.blocks.node
    full = (forms.first >= 0)[corpus.form]
    scope = _initials(corpus)
    mentions = _mixed(block, full, scope.forms[corpus.form])
    if not len(mentions):
        return []
    uses = sizes(corpus.form[~full], len(forms.names)).astype(np.float32)
    # Each block's plain initial.
    usual = best_of(forms.block, uses * (forms.forenames == 1), len(forms.blocks))
    named = mentions[full[mentions] & (forms.first[usual[block[mentions]]] < 0)]
    keys = pack(block[named], forms.first[corpus.form[named]])
    person = np.searchsorted(distinct(keys), keys)
    answers = bag(named, person, len(block), len(named))

    half = np.random.default_rng(0).random(len(named)) < 0.5
    alone = np.arange(len(block), dtype=np.int32)
    labelled = []
    for fold, hidden in enumerate((named[half], named[~half])):
        form = corpus.form.copy()
        form[hidden] = usual[block[hidden]]
        holdout = HoldoutScorer(scorer, scope, answers)
        masked = replace(
            problem,
            corpus=replace(corpus, form=form),
            mentions=mentions,
            labels=alone,
            reasons=False,
        )
        report = partial(_report, progress, "weighing initials", fold, 2)
        rounds.merge_within_blocks(masked, holdout, threshold - _DEPTH, progress=report)
        labelled += holdout.labelled
    return labelled


def _report(
    progress: Progress, stage: str, fold: int, folds: int, _: str, done: int, total: int
) -> None:
    progress(stage, fold * total + done, folds * total)


def _mixed(block: Ints, full: Mask, abbreviated: Mask) -> Ints:
    """The mentions of blocks with plenty of both first names and initials, most mixed first."""
    named, short = (sizes(block[which], block.max(initial=0) + 1) for which in (full, abbreviated))
    mix = np.minimum(named, short) * (short > named / 5)
    order = np.argsort(-mix, kind="stable")
    order = order[(mix[order] >= _MIXED) & (named + short <= _HOLDOUT_SIZE)[order]]
    wanted = np.zeros(len(mix), bool)
    wanted[order[np.cumsum((named + short)[order]) <= _HOLDOUT_SIZE]] = True
    return np.flatnonzero(wanted[block]).astype(np.int32)
