"""The population that a corpus samples: how common each name is in it, and how often people recur.

Both are estimated without labels, and together give the prior odds that two mentions with like
names are one person: that a person returns, against that a stranger bears the same name.
"""

from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed
from graphres.names.frequency import origin_shares, surname_shares
from graphres.sparse.arrays import Floats, Ints, Mask

# The tables count as samples of so many people, beside those of the corpus.
_SURNAME_PRIOR, _FORENAME_PRIOR, _ORIGIN_PRIOR = 800, 1000, 100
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


def estimate(forms: Forms, form: Ints, statistics: CorpusStatistics) -> Floats:
    """`Forms.commonness` as it is in this corpus. The `Population` is kept in the statistics."""
    arrays, rows = statistics.arrays, forms.compatible
    # A name that no fuller one could spell out stands for at least one person.
    person = np.ones(len(forms.names), bool)
    if len(person):
        person = np.maximum.reduceat(forms.rank[rows.indices], rows.indptr[:-1]) == forms.rank
    if "origins" not in arrays:
        arrays["origins"] = forms.origin[person].sum(axis=0)
    surname = _surnames(forms, person, _mix(statistics) / origin_shares(), statistics)
    given = _forenames(forms, person, origin_share(forms.origin, statistics), statistics)
    if "population" not in arrays:
        # Statistics of format 1 know only how many mentions the whole has.
        scale = max(arrays.get("blocks.totals", [0])[0] / max(len(form), 1), 1)
        once, *rest = _recurrence(forms, form, person.sum(), surname, given)
        arrays["population"] = np.array([person.sum() * scale, once * scale, *rest], np.float32)
    return np.column_stack([np.log10(surname), np.log10(given)]).astype(np.float32)


def origin_share(origin: Floats, statistics: CorpusStatistics) -> Floats:
    """For rows of `Forms.origin`, the share of this corpus's people who are of like origin."""
    return origin @ _mix(statistics)


def _mix(statistics: CorpusStatistics) -> Floats:
    counted = statistics.arrays["origins"]
    return (counted + _ORIGIN_PRIOR * origin_shares()) / (counted.sum() + _ORIGIN_PRIOR)


def _surnames(forms: Forms, person: Mask, boost: Floats, statistics: CorpusStatistics) -> Floats:
    """Each word's share: the table's, for this mix of origins, updated by its other bearers."""
    held, words = terms.tally((name.surname or ("?",) for name in forms.names), str)
    here = np.bincount(held.tokens, person[held.owners()], len(words)).astype(np.int64)
    counts, (people, _) = statistics.frequency("surnames", hashed(words), here, person.sum())
    table = surname_shares(words, boost) * _SURNAME_PRIOR
    share = (((counts - 1 - _DISCOUNT).clip(0) + table) / (people + _SURNAME_PRIOR))[held.tokens]
    least, most = (f.reduceat(share, held.indptr[:-1]) for f in (np.minimum, np.maximum))
    return least * np.where(held.sizes > 1, most + 0.02, 1)


def _forenames(forms: Forms, person: Mask, akin: Floats, statistics: CorpusStatistics) -> Floats:
    """The table's shares, with first names updated. `akin` is the share of like origin."""
    first, words = terms.number(forms.firsts)
    full = forms.first >= 0
    here = np.bincount(first, person & full, len(words)).astype(np.int64)
    counts, (people, _) = statistics.frequency("forenames", hashed(words), here, here.sum())
    given = 10.0 ** forms.commonness[:, 1]
    table, several = given.copy(), [k for k, name in enumerate(forms.names) if name.forenames[1:]]
    alone = [forms.names[k]._replace(forenames=forms.names[k].forenames[:1]) for k in several]
    table[several] = 10 ** names.commonness(alone)[:, 1]
    others = (counts[first] - 1 - _DISCOUNT).clip(0)
    share = (others + table * _FORENAME_PRIOR) / (people * akin + _FORENAME_PRIOR)
    return np.where(full, given * share / table, given)


def _recurrence(
    forms: Forms, form: Ints, people: int, surname: Floats, given: Floats
) -> tuple[float, float, float]:
    """Measured on the blocks that are too rare to hide a second person."""
    block = forms.block[form]
    common = np.bincount(forms.block, people * surname * 0.07 > _RARE)[block] > 0  # an initial's 7%
    size = np.bincount(block)[block[~common]]
    once, twice = (size == 1).sum(), (size == 2).sum()
    # Beyond their namesakes, common names recur as rare ones do, unless they were searched for.
    excess = np.log(np.maximum(np.bincount(form) / (1 + people * surname * given), 1))[form]
    usual = np.log(size).sum() / (len(size) + 1)
    selection = (excess[common] - usual).sum() / (common.sum() + 100)
    return len(form) * (once + 10) / (len(size) + 20), (twice + 10) / (once + 30), selection
