"""Name evidence: how two names agree, how common they are, and who else bears them."""

from functools import lru_cache

import numpy as np

from graphres import names
from graphres.evidence.encoding import strangers
from graphres.evidence.encoding.compatibility import FULL, Grades, grade
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.population import Population, origin_share
from graphres.evidence.profiles import Profiles
from graphres.names import ORIGINS, First, Middle, Name
from graphres.sparse.arrays import Floats, Ints, distinct, pack, unpack
from graphres.sparse.bags import Pairs, overlap

_COMMONEST = -2.6  # log10 share of the commonest names, such as Y. Wang
_VARIANT_COST = 5.0  # log10 odds against one person writing two names of no similarity
_DROPPED_SURNAME = 1.7  # and against writing only the last of two surnames
_ORIGINS = {
    "chinese_name": ["chinese"],
    "korean_name": ["korean", "vietnamese"],
    "european_name": ["european", "slavic"],
}


def features(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    forms = profiles.corpus.forms
    keys = pack(profiles.canonical[pairs.large], profiles.canonical[pairs.small])
    seen = distinct(keys)
    at = np.searchsorted(seen, keys)
    by_forms = _compare(forms, *unpack(seen))
    compared = {name: values.astype(np.float32)[at] for name, values in by_forms.items()}
    odds = Population.of(profiles.corpus.statistics).prior_odds(compared.pop("local_commonness"))
    compared["prior_odds"] = odds.astype(np.float32)
    # However rare a name, it is no surer than this corpus's other rare names prove to be.
    against = 10.0**-odds + np.exp(strangers.log_odds(profiles.corpus.statistics))
    compared["library_odds"] = -np.log10(against).astype(np.float32)
    # Within a small minority, a shared country, venue or topic is no further evidence.
    share = origin_share(forms.origin[profiles.canonical], profiles.corpus.statistics)
    compared["origin_share"] = np.log10(share, dtype=np.float32)[pairs.large]
    habit = overlap(profiles.forms, profiles.forms, pairs)
    return compared | {"form_cover": habit.cover, "form_cosine": habit.cosine}


def _compare(forms: Forms, a: Ints, b: Ints) -> dict[str, np.ndarray]:
    """The features of pairs of forms."""
    entry = forms.compatible.locate(a, b)
    grades = forms.grades[entry]
    similarity = np.ones(len(a))
    across = forms.block[a] != forms.block[b]
    other = np.flatnonzero(entry < 0)  # the pairs that were not graded with their block
    if len(other):
        left, right = (list(forms.names.pick(side[other])) for side in (a, b))
        grades[other] = grade(left, right)
        each = zip(left, right, across[other].tolist(), strict=True)
        similarity[other] = [_similarity(x, y) if differ else 1 for x, y, differ in each]
    first, middle, given, whole, drops_surname = Grades(*grades.T)
    turned = across & ((first == 0) | (middle == 0))  # or a nickname: `similarity` grades it
    first[turned] = First.VARIANT
    middle[turned] = Middle.ABSENT
    given, whole = (np.where(turned, 0.9, steps / FULL) for steps in (given, whole))

    surname = np.maximum(forms.commonness[a, 0], forms.commonness[b, 0])
    # The log10 share of people who bear the commoner of the two names, and the rarer.
    vague = surname + np.maximum(forms.commonness[a, 1], forms.commonness[b, 1])
    exact = surname + np.minimum(forms.commonness[a, 1], forms.commonness[b, 1])
    # A doubtful spelling says as little as a common name, so it needs as much other evidence.
    doubt = np.clip(2.2 * (1 - similarity), 0, 1)
    surname, vague, exact = (v + doubt * (_COMMONEST - v).clip(0) for v in (surname, vague, exact))
    local = np.maximum(forms.local_commonness[a], forms.local_commonness[b]).sum(axis=1)
    local += _VARIANT_COST * (1 - similarity)
    local += _DROPPED_SURNAME * (drops_surname & ~across)
    origin = (forms.origin[a] + forms.origin[b]) / 2
    return {
        "first_equal": first == First.EQUAL,
        "first_akin": first >= First.VARIANT,
        "first_fits": first >= First.INITIAL,
        "middle_equal": middle == Middle.EQUAL,
        "middle_agrees": middle >= Middle.INITIAL,
        "middle_alike": (middle != Middle.ONE_SIDED) & (middle != Middle.CLASH),
        "given_similarity": given,
        "name_similarity": whole,
        "local_commonness": local,
        "surname_rarity": -surname,
        "name_rarity": -vague,
        "fuller_name_rarity": -exact,
        "large_abbreviated": forms.first[a] < 0,
        "small_abbreviated": forms.first[b] < 0,
    } | {
        name: origin[:, [ORIGINS.index(member) for member in members]].sum(axis=1)
        for name, members in _ORIGINS.items()
    }


@lru_cache(maxsize=1 << 14)  # each round across blocks meets the same pairs
def _similarity(a: Name, b: Name) -> float:
    """`names.similarity`, but it is everyday to go by the first of two surnames alone."""
    value = names.similarity(a, b)
    if value <= 0.45:
        return value
    for one, two in ((a, b), (b, a)):
        if len(one.surname) == 1 < len(two.surname) and one.surname[0] == two.surname[0]:
            return max(value, 0.93)
        if len(one.surname) == 1 and one.surname == two.forenames[1:][-1:]:  # "Luna, Ana Paz"
            return max(value, 0.85)
    return value


def block_stats(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    """How many people the name seems to hold, judged by the profiles that it has so far."""
    forms = profiles.corpus.forms
    _, place, compatible = profiles.compatible
    size = profiles.size.astype(np.float32)

    def around(values: Floats) -> Floats:
        """The sum over each profile's compatible profiles, itself included."""
        return (compatible @ np.bincount(place, values)).astype(np.float32)[place]

    mass = around(size)
    count = around(np.ones_like(size))
    singles = around(size == 1)
    # Those not yet placed say little of how concentrated the name is.
    grouped = mass - singles
    simpson = np.sqrt((around(size * size) - singles + 1) / (grouped * grouped + 1))
    first = forms.first[profiles.canonical]
    key = pack(profiles.block, first + 1)
    given = np.searchsorted(distinct(key), key)
    bearers = np.bincount(given, size).astype(np.float32)[given]
    full = first >= 0
    named = around(size * full)
    variety = np.log1p(around(size / bearers * full))

    a, b = pairs
    # The vaguer of two names is the one that is compatible with more mentions.
    vague = np.where(mass[a] > mass[b], a, b)
    exact = np.where(mass[a] > mass[b], b, a)
    population = Population.of(profiles.corpus.statistics)
    return {
        # Larger profiles are too few to learn from, and no different in kind.
        "large_size": np.log(np.minimum(size, 100))[a],
        "small_size": np.log(np.minimum(size, 25))[b],
        "recurrence": np.full(len(a), np.log(population.recurrence), np.float32),
        "name_selection": np.full(len(a), population.selection, np.float32),
        "mentions": np.log(mass)[vague],
        "profiles": np.log(count)[vague],
        "fuller_mentions": np.log(mass)[exact],
        "fuller_profiles": np.log(count)[exact],
        "single_share": (singles / mass)[b],
        "single_profiles": (singles / count)[b],
        "settled_share": (around(size * (size >= 5)) / mass)[b],
        "concentration": simpson[b],
        "large_share": np.minimum(size[a] / mass[b], 1),
        "large_log_share": np.log(np.minimum(size[a] / mass[b], 1)),
        "small_share": np.minimum(size[b] / mass[a], 1),
        "first_names": variety[vague],
        "named_share": (named / mass)[vague],
        "first_name_share": np.where(
            full[exact], np.minimum(bearers[exact] / np.maximum(named[vague], 1), 1), np.nan
        ).astype(np.float32),
    }
