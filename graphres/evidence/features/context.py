"""Context evidence: affiliation and e-mail domain, venue, years, team size, sources' ids."""

import numpy as np

from graphres.evidence.profiles import Profiles
from graphres.sparse.arrays import Floats, unknown_where
from graphres.sparse.bags import Pairs, bag, common, overlap, pool, shared, squash

_YEARS = bag(np.arange(1, 3000), np.arange(1, 3000), 3000, 3000)  # row 0, for no year, is empty
# Years, past which ever fewer people publish again after a pause, and still publish at all.
_LONG_PAUSE = 20
_LONG_CAREER = 45


def features(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    corpus = profiles.corpus
    addresses = profiles.of(corpus.workplace, profiles.members, words=True)
    venue_words = profiles.of(corpus.venue, profiles.papers, words=True)
    institute = overlap(profiles.institutes, profiles.institutes, pairs, dirichlet_prior=2)
    address = overlap(addresses, addresses, pairs, dirichlet_prior=12)
    venue = overlap(profiles.venues, profiles.venues, pairs, dirichlet_prior=10)
    field = overlap(venue_words, venue_words, pairs, dirichlet_prior=30)
    placed = np.log1p(profiles.institutes.total_counts)
    places = corpus.workplace.whole.sizes_of(corpus.workplace.row[profiles.members])
    stated = _means(profiles, places > 0)
    years = _years(profiles, pairs)
    return (
        years
        | _places(profiles, pairs, years["years_near"])
        | _teams(profiles, pairs)
        | {
            "same_institute": institute.rarest,
            "institute_cover": institute.cover,
            "institute_odds": squash(institute.odds),
            "address_cosine": address.cosine,
            "address_cover": address.cover,
            "address_rarest": address.rarest,
            "address_odds": squash(address.mean_odds),
            "affiliation_coverage_alike": -np.abs(stated[pairs.large] - stated[pairs.small]),
            "large_affiliations": placed[pairs.large],
            "small_affiliations": placed[pairs.small],
            "same_venue": venue.rarest,
            "venue_cover": venue.cover,
            "venue_odds": squash(venue.odds),
            "venue_cosine": field.cosine,
            "venue_word_cover": field.cover,
            "venue_word_odds": squash(field.mean_odds),
        }
    )


def _places(profiles: Profiles, pairs: Pairs, years_near: Floats) -> dict[str, Floats]:
    institution, city, country = (overlap(part, part, pairs, 2) for part in profiles.places)
    # People move, so being elsewhere tells most when it is within a year.
    nearby = np.sign(np.fmax(institution.shared, city.shared))
    teams = pool(profiles.corpus.team_institutions, profiles.starts, profiles.papers)
    team = overlap(teams, teams, pairs)
    return {
        "team_institution": team.rarest,
        "team_institution_cover": team.cover,
        "same_institution": institution.rarest,
        "institution_odds": squash(institution.odds),
        "same_city": city.rarest,
        "same_country": np.sign(country.shared),
        "country_odds": squash(country.mean_odds),
        "same_place_at_once": np.where(years_near > -1, nearby, np.nan).astype(np.float32),
    }


def _means(profiles: Profiles, values: np.ndarray) -> Floats:
    """Each profile's mean of a value that its mentions have."""
    sums = np.add.reduceat(values, profiles.starts[:-1], dtype=np.float32)
    return (sums / profiles.size).astype(np.float32)


def _first_and_last(profiles: Profiles) -> tuple[Floats, Floats]:
    years = profiles.corpus.year[profiles.papers]
    starts = profiles.starts[:-1]
    return np.fmin.reduceat(years, starts), np.fmax.reduceat(years, starts)


def _years(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    years = profiles.corpus.year[profiles.papers]
    first, last = _first_and_last(profiles)
    a, b = pairs
    gap = np.maximum(first[a] - last[b], first[b] - last[a])
    # Two careers that run side by side and never touch are two people's; one may follow another.
    index = np.nan_to_num(years % _YEARS.height, nan=0).astype(np.int32)
    active = pool(_YEARS, profiles.starts, index)
    return {
        "concurrent": unknown_where(np.isnan(gap), np.log1p(common(active, pairs))),
        "years_near": -np.log1p(np.maximum(gap, 0)),
        "years_shared": np.log1p(np.maximum(-gap, 0)),
        "career": np.log1p(np.maximum(last[a], last[b]) - np.minimum(first[a], first[b])),
    }


def overlong_career(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    """The decades by which one person would have paused, or gone on, for too long.

    It stops at three, so that enough other evidence still outweighs a mistyped year.
    """
    first, last = _first_and_last(profiles)
    a, b = pairs
    pause = np.maximum(first[a] - last[b], first[b] - last[a])
    career = np.maximum(last[a], last[b]) - np.minimum(first[a], first[b])
    allowed = np.maximum(last - first, _LONG_CAREER)
    years = (pause - _LONG_PAUSE).clip(0) / 2 + (career - np.maximum(allowed[a], allowed[b])).clip(
        0
    )
    return {"overlong_career": np.minimum(years / 10, 3)}


def _teams(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    sizes = np.log(np.minimum(profiles.corpus.team[profiles.papers], 200), dtype=np.float32)
    team = _means(profiles, sizes)
    a = team[pairs.large]
    b = team[pairs.small]
    return {"teams_alike": -np.abs(a - b), "least_team": np.minimum(a, b)}


def identifiers(profiles: Profiles, pairs: Pairs) -> dict[str, Floats]:
    """Whether a source gives both profiles one id, or only different ones."""
    if not len(profiles.corpus.source_ids.tokens):
        return {}
    sources = pool(profiles.corpus.sources, profiles.starts, profiles.members)
    same = shared(profiles.source_ids, profiles.source_ids, pairs) > 0
    other = ~same & (shared(sources, sources, pairs) > 0)
    return {"same_source_id": same.astype(np.float32), "other_source_id": other.astype(np.float32)}
