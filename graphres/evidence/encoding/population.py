"""The population that a corpus samples: how common each name is in it, and how often people recur.

Both are estimated without labels, and together give the prior odds that two mentions with like
names are one person: that a person returns, against that a stranger bears the same name.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed
from graphres.names.frequency import origin_shares, surname_shares
from graphres.sparse.arrays import Floats, Ints, Mask
from graphres.sparse.bags import Bag, stack

# The tables count as samples of so many people, beside those of the corpus.
_SURNAME_PRIOR = 800
_FORENAME_PRIOR = 1000
_ORIGIN_PRIOR = 100
_DISCOUNT = 0.75  # of a name's other bearers, the first of whom is often a relative or a typo
_RARE = 0.05  # expected namesakes, under which a name is taken for one person
_FEW = 200  # people
_UNSEEN = 500  # people imagined beyond the corpus, so that a tiny one still expects namesakes


class Population(NamedTuple):
    people: float  # at least
    newcomers: float  # the people with one mention
    recurrence: float  # odds that a mention is by one of those, against by someone new
    selection: float  # how much more common names recur than rare ones, as in a search by name

    @classmethod
    def of(cls, statistics: CorpusStatistics) -> "Population":
        return cls(*statistics.arrays["population"].tolist())

    def prior_odds(self, commonness: Floats) -> Floats:
        """log10 odds that a mention is by a given newcomer of a name so common (Good-Turing)."""
        odds = np.log10(self.recurrence / (self.newcomers + _UNSEEN)) - commonness
        # A handful of papers tell nothing of their population, so there a name settles nothing.
        return np.clip(odds, -3, 7 * min(self.people / _FEW, 1) - 1)


@dataclass
class Tally:
    """What `estimate` needs of the forms' words."""

    surnames: Bag  # by form
    shares: Floats  # by word of those: its share in the tables, spread over the origins
    first_alone: Floats  # by form: the log10 share of the first of its forenames


def tally(forms: Forms) -> Tally:
    held, words = terms.tally((name.surname or ("?",) for name in forms.names), str)
    surnames = terms.keyed((held, words))
    shares = np.empty((len(surnames.keys), len(names.ORIGINS)), np.float32)
    shares[np.searchsorted(surnames.keys, hashed(words))] = surname_shares(words)
    first = forms.commonness[:, 1].copy()
    several = np.flatnonzero(forms.forenames > 1)
    alone = [name._replace(forenames=name.forenames[:1]) for name in forms.names.pick(several)]
    first[several] = names.commonness(alone)[:, 1]
    return Tally(surnames, shares, first)


def join(parts: list[Tally]) -> Tally:
    if len(parts) == 1:
        return parts[0]
    surnames = stack([part.surnames for part in parts])
    shares = np.empty((len(surnames.keys), len(names.ORIGINS)), np.float32)
    for part in parts:
        shares[np.searchsorted(surnames.keys, part.surnames.keys)] = part.shares
    return Tally(surnames, shares, np.concatenate([part.first_alone for part in parts]))


def estimate(forms: Forms, words: Tally, form: Ints, statistics: CorpusStatistics) -> Floats:
    """`Forms.commonness` as it is in this corpus. The `Population` is kept in the statistics."""
    arrays = statistics.arrays
    rows = forms.compatible
    # A name that no fuller one could spell out stands for at least one person.
    person = np.ones(len(forms.names), bool)
    if len(person):
        person = np.maximum.reduceat(forms.rank[rows.tokens], rows.indptr[:-1]) == forms.rank
    if "origins" not in arrays:
        arrays["origins"] = forms.origin.sum(0, float, where=person[:, None]).astype(np.float32)
    surname = _surnames(words, person, _mix(statistics) / origin_shares(), statistics)
    given = _forenames(forms, words, person, statistics)
    if "population" not in arrays:
        # Statistics of format 1 know only how many mentions the whole has.
        scale = max(arrays.get("blocks.totals", [0])[0] / max(len(form), 1), 1)
        once, *rest = _recurrence(forms, form, person.sum(), surname, given)
        arrays["population"] = np.array([person.sum() * scale, once * scale, *rest], np.float32)
    return np.column_stack([np.log10(surname), np.log10(given)]).astype(np.float32)


def origin_share(origin: Floats, statistics: CorpusStatistics) -> Floats:
    """For rows of `Forms.origin`, the share of this corpus's people who are of like origin."""
    return origin @ _mix(statistics).astype(np.float32)


def _mix(statistics: CorpusStatistics) -> Floats:
    counted = statistics.arrays["origins"]
    return (counted + _ORIGIN_PRIOR * origin_shares()) / (counted.sum() + _ORIGIN_PRIOR)


def _surnames(words: Tally, person: Mask, boost: Floats, statistics: CorpusStatistics) -> Floats:
    """Each word's share: the table's, for this mix of origins, updated by its other bearers."""
    held = words.surnames
    here = np.bincount(held.tokens[np.repeat(person, held.sizes)], minlength=len(held.keys))
    counts, (people, _) = statistics.frequency("surnames", held.keys, here, person.sum())
    table = words.shares @ boost.astype(np.float32) * _SURNAME_PRIOR
    share = (((counts - 1 - _DISCOUNT).clip(0) + table) / (people + _SURNAME_PRIOR))[held.tokens]
    least = np.minimum.reduceat(share, held.indptr[:-1])
    most = np.maximum.reduceat(share, held.indptr[:-1])
    return least * np.where(held.sizes > 1, most + 0.02, 1)


def _forenames(forms: Forms, words: Tally, person: Mask, statistics: CorpusStatistics) -> Floats:
    """The table's shares, with first names updated by their other bearers of like origin."""
    full = forms.first >= 0
    given = 10.0 ** forms.commonness[:, 1]
    hashes, first = np.unique(forms.first[full].astype(np.uint32), return_inverse=True)
    here = np.bincount(first[person[full]], minlength=len(hashes))
    counts, (people, _) = statistics.frequency("forenames", hashes, here, here.sum())
    table = 10.0 ** words.first_alone[full]
    akin = origin_share(forms.origin, statistics)[full]
    others = (counts[first] - 1 - _DISCOUNT).clip(0)
    given[full] *= (others + table * _FORENAME_PRIOR) / (people * akin + _FORENAME_PRIOR) / table
    return given


def _recurrence(
    forms: Forms, form: Ints, people: int, surname: Floats, given: Floats
) -> tuple[float, float, float]:
    """Measured on the blocks that are too rare to hide a second person."""
    uses = np.bincount(form, minlength=len(forms.block))
    common = np.bincount(forms.block, people * surname * 0.07 > _RARE) > 0  # an initial's 7%
    size = np.bincount(forms.block, uses)[~common]
    once = (size == 1).sum()
    twice = 2 * (size == 2).sum()
    rare = size.sum()
    # Beyond their namesakes, common names recur as rare ones do, unless they were searched for.
    excess = np.log(np.maximum(uses / (1 + people * surname * given), 1))
    usual = size @ np.log(np.maximum(size, 1)) / (rare + 1)
    uses *= common[forms.block]
    selection = uses @ (excess - usual) / (uses.sum() + 100)
    return len(form) * (once + 10) / (rare + 20), (twice + 10) / (once + 30), selection
