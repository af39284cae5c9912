"""Correct a given name that one paper misspells, where the team shows who is meant."""

from collections.abc import Iterator

import numpy as np

from graphres.evidence.encoding.forms import Forms
from graphres.names import Name, tables
from graphres.names.spelling import one_typo
from graphres.names.syllables import SURNAMES
from graphres.sparse.arrays import Ints, cut, offsets, spans

_COMMON_SURNAME = -3.0  # log10 share, from which one team may well hold two near namesakes
_COAUTHORS = 2  # that the paper must share with those of the usual spelling
_PAIRS = 500_000  # that are looked at together
_ESTABLISHED = 20  # bearers: two such names, as Maria and Mario, are no typos of each other


def correct(forms: Forms, form: Ints, paper: Ints, team: Ints) -> Ints:
    """Each mention's form, with a lone spelling replaced by the usual one that it rules out."""
    counts = np.bincount(form, minlength=len(forms.names))
    suspects = list(_suspects(forms, counts))
    if not suspects:
        return form
    by_form = np.argsort(form)
    starts = offsets(counts)
    first = offsets(team)

    def colleagues(which: int) -> Ints:
        papers = paper[by_form[starts[which] : starts[which + 1]]]
        return form[spans(first[papers], team[papers])[1]]

    corrected = form.copy()
    for odd, usual in suspects:
        mine = colleagues(odd)
        theirs = colleagues(usual)
        shared = np.intersect1d(forms.block[mine], forms.block[theirs])  # with their own block
        if len(shared) > _COAUTHORS and usual not in mine:
            corrected[by_form[starts[odd]]] = usual
    return corrected


def _suspects(forms: Forms, counts: Ints) -> Iterator[tuple[int, int]]:
    """Pairs of a form used once and a usual form of its block, one slip of the pen apart."""
    usual = np.flatnonzero((counts > 1) & (forms.local_commonness[:, 0] < _COMMON_SURNAME))
    lone = np.flatnonzero((counts == 1) & (forms.first >= 0))
    sizes = np.bincount(forms.block[lone], minlength=len(forms.blocks))
    starts = offsets(sizes)
    block = forms.block[usual]
    for part in cut(sizes[block], _PAIRS):
        which, at = spans(starts[block[part]], sizes[block[part]])
        a = lone[at]
        b = usual[part][which]
        near = np.bitwise_count(forms.letters[a] ^ forms.letters[b]) <= 2
        a = a[near]
        b = b[near]
        clash = forms.clash(a, b)
        for pair in zip(a[clash].tolist(), b[clash].tolist(), strict=True):
            if _is_typo(forms.names[pair[0]], forms.names[pair[1]]):
                yield pair


def _is_typo(a: Name, b: Name) -> bool:
    if (a.surname, a.suffix) != (b.surname, b.suffix) or not SURNAMES.isdisjoint(a.surname):
        return False
    x = a.forenames
    y = b.forenames
    if x[0] != y[0] and min(tables.bearers(x[0]), tables.bearers(y[0])) >= _ESTABLISHED:
        return False
    both = min(len(x), len(y))
    return len(x[0]) > 3 and one_typo(" ".join(x[:both]), " ".join(y[:both]))
