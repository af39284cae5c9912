"""What speaks for and against each candidate: by itself, and beside the others of its address."""

import numpy as np

from graphres.register import index as ix
from graphres.register.matching import kernels
from graphres.register.matching.candidates import (
    Alignments,
    Places,
    first,
    last,
    size,
    span,
    whole_parts,
    without_stated,
)
from graphres.register.matching.words import Pieces
from graphres.sparse.arrays import Floats, Ints, Mask, offsets, spans

Evidence = dict[str, Floats | Mask]
# The locality below which a word is no proper name. Any town may have an organisation whose name
# has only such words, as "Institute of Forensic Medicine".
NONDESCRIPT = 3.2


def own_evidence(index: ix.Index, pieces: Pieces, places: Places, named: Alignments) -> Evidence:
    evidence = {
        **_of_name(index, pieces, named),
        **_of_surroundings(pieces, places, named),
        **_of_place(index, pieces, places, named),
        **_of_organisation(index.organisations, index.names.owner[named.name]),
    }
    is_nondescript = evidence["most_local"] < NONDESCRIPT
    evidence["is_nondescript"] = is_nondescript
    evidence["is_nondescript_elsewhere"] = is_nondescript & (evidence["city_differs"] != 0)
    return evidence


def _of_name(index: ix.Index, pieces: Pieces, named: Alignments) -> Evidence:
    """How much of the name the address has, and how exactly."""
    names = index.names
    name = named.name
    starts = names.starts[name]
    term_count = names.starts[name + 1] - starts
    missing, rarest_missing = kernels.weigh(named.missing, starts, names.term_weight)
    word_starts = pieces.words.starts[named.piece]
    abbreviated, _ = kernels.weigh(named.abbreviated, word_starts, pieces.words.weight)
    misspelt, _ = kernels.weigh(named.misspelt, word_starts, pieces.words.weight)
    exact_words = named.matched & ~(named.abbreviated | named.misspelt)
    exact, rarest_exact = kernels.weigh(exact_words, word_starts, pieces.words.weight)
    locality, most_local = kernels.weigh(named.matched, word_starts, pieces.words.locality)
    return {
        "locality": np.log1p(locality),
        "most_local": most_local,
        "most_local_missing": kernels.weigh(named.missing, starts, names.term_locality)[1],
        "is_shown_name": names.kind[name] == ix.SHOWN,
        "is_acronym": names.kind[name] == ix.ACRONYM,
        "terms": np.log(term_count),
        "is_one_term": term_count == 1,
        "name_weight": np.log(names.weight[name]),
        "rarest_term": names.rarest[name],
        "bearers": np.log(names.bearers[name]),
        "has_joiner": names.has_joiner[name] > 0,
        "has_kind": names.generic[name] != 0,
        "has_own_place": names.local[name] != 0,
        "is_whole": named.missing == 0,
        "missing": size(named.missing),
        "missing_share": missing / names.weight[name],
        "rarest_missing": rarest_missing,
        "missing_kinds": size(named.missing & names.generic[name]),
        "missing_places": size(named.missing & names.local[name]),
        "missing_others": size(named.missing & ~(names.local[name] | names.generic[name])),
        "lacks_first": named.missing & 1 != 0,
        "lacks_last": named.missing >> (term_count - 1) != 0,
        "abbreviated": size(named.abbreviated),
        "abbreviated_weight": abbreviated,
        "misspelt": size(named.misspelt),
        "misspelt_weight": misspelt,
        "exact_weight": np.log1p(exact),
        "rarest_exact": rarest_exact,
        "swaps": named.swaps.astype(np.float32),
        "is_in_order": named.swaps == 0,
    }


def _of_surroundings(pieces: Pieces, places: Places, named: Alignments) -> Evidence:
    """Whether the name stands alone, or is only some of a longer one."""
    sets = {flag: words[named.piece] for flag, words in pieces.sets.items()}
    sets["place"] = places.words[named.piece]
    matched = named.matched
    stated = places.stated[named.piece]
    core = without_stated(matched, stated)
    extent = span(core)
    gaps = extent & ~matched
    parts = whole_parts(core, sets["opens_part"], sets["all"])
    extra = parts & ~matched & ~sets["number"] & ~stated
    before = (first(core) & ~sets["opens_part"]) >> 1
    after = last(core) << 1 & ~sets["opens_part"] & sets["all"] & ~matched
    word_starts = pieces.words.starts[named.piece]

    def weigh(words: Ints) -> tuple[Floats, Floats]:
        return kernels.weigh(words, word_starts, pieces.words.weight)

    def locality(words: Ints) -> Floats:
        return kernels.weigh(words, word_starts, pieces.words.locality)[1]

    evidence: Evidence = {
        "gaps": size(gaps),
        "has_gap": gaps != 0,
        "rarest_gap": weigh(gaps)[1],
        "parts_crossed": size(extent & sets["opens_part"] & ~first(core)),
        "takes_stated_place": core != matched,
        "distance_to_place": np.log1p(size(span(matched) & ~matched & ~extent)),
        "is_only_places": matched & ~sets["place"] == 0,
        "fills_parts": extra == 0,
        "extra": np.log1p(size(extra)),
        "rarest_extra": weigh(extra)[1],
        "most_local_extra": locality(extra),
        "most_local_gap": locality(gaps),
        "locality_before": locality(before),
        "locality_after": locality(after),
        "opens_part": before == 0,
        "ends_part": after == 0,
        "weight_before": weigh(before)[0],
        "weight_after": weigh(after)[0],
        "joiner_before": first(core) & sets["follows_joiner"] != 0,
        "joiner_after": after & sets["follows_joiner"] != 0,
        "joiner_within": core & ~first(core) & sets["follows_joiner"] != 0,
        "opens_with_kind": first(core) & sets["organisation"] != 0,
        "ends_with_kind": last(core) & sets["organisation"] != 0,
        "is_in_capitals": matched & ~sets["capitals"] == 0,
        "is_in_lower_case": matched & ~sets["lower_case"] == 0,
        "is_short": matched & ~sets["short"] == 0,
        "words": np.log(size(sets["all"])),
        "is_all": matched == sets["all"],
        "words_before": np.log1p(size(first(core) - 1)),
        "capitals_share": size(sets["capitals"]) / size(sets["all"]),
        "has_contractions": sets["contracted"] != 0,
    }
    for flag in ("organisation", "unit", "company", "place", "number"):
        evidence[f"{flag}_before"] = before & sets[flag] != 0
        evidence[f"{flag}_after"] = after & sets[flag] != 0
    for flag in ("organisation", "university", "hospital", "unit"):
        evidence[f"takes_{flag}"] = matched & sets[flag] != 0
        evidence[f"extra_{flag}"] = extra & sets[flag] != 0
        evidence[f"{flag}_elsewhere"] = sets[flag] & ~parts != 0
    for flag in ("school", "institute", "center", "laboratory"):
        evidence[f"takes_{flag}"] = matched & sets[flag] != 0
        evidence[f"extra_{flag}"] = extra & sets[flag] != 0
    evidence["gap_is_kind"] = gaps & (sets["organisation"] | sets["unit"]) != 0
    evidence["gap_is_short"] = (gaps != 0) & (gaps & ~(sets["short"] | sets["number"]) == 0)
    evidence["extra_is_acronym"] = (extra != 0) & (extra & ~sets["capitals"] == 0)
    evidence["extra_is_place"] = (extra != 0) & (extra & ~sets["place"] == 0)
    return evidence


def _of_place(index: ix.Index, pieces: Pieces, places: Places, named: Alignments) -> Evidence:
    """Whether the address is where the organisation is. An unknown city counts for nothing."""
    piece = named.piece
    organisations = index.organisations
    owner = index.names.owner[named.name]
    country = organisations.country[owner]
    stated = places.stated[piece]
    outside = stated | ~named.matched
    own_city = places.called(ix.CITY, piece, organisations.city[owner])
    own_region = places.called(ix.REGION, piece, organisations.region[owner])
    own_country = places.within(ix.COUNTRY, piece, country)
    home_cities = places.within(ix.CITY, piece, country)
    home_regions = places.within(ix.REGION, piece, country)
    countries = places.of_kind(ix.COUNTRY)[piece]
    cities = places.of_kind(ix.CITY)[piece] & ~countries & ~own_region
    at_home = own_country | home_cities | home_regions
    parts = whole_parts(named.matched, pieces.sets["opens_part"][piece], pieces.sets["all"][piece])
    has_city = organisations.city[owner] != ix.NONE
    has_region = organisations.region[owner] != ix.NONE
    return {
        "city_agrees": own_city & stated != 0,
        "city_is_named": own_city & outside != 0,
        "city_differs": has_city & (own_city & outside == 0) & (cities & stated != 0),
        "other_city_in_part": has_city & (cities & parts & ~named.matched & ~own_city != 0),
        "region_agrees": own_region & outside != 0,
        "region_differs": has_region & (own_region == 0) & (home_regions & stated & ~own_city != 0),
        "country_agrees": own_country & stated != 0,
        "country_is_named": own_country & outside != 0,
        "country_differs": (own_country & outside == 0) & (countries & stated != 0),
        "city_is_in_country": home_cities & stated != 0,
        "place_is_in_country": at_home & outside != 0,
        "places_are_abroad": (stated != 0) & (at_home & stated == 0),
        "states_no_place": stated == 0,
    }


def _of_organisation(organisations: ix.Organisations, owner: Ints) -> Evidence:
    types = organisations.types[owner]
    return {
        **{f"is_{kind}": types >> at & 1 != 0 for at, kind in enumerate(ix.TYPES)},
        "is_inactive": types & ix.INACTIVE != 0,
        "names": np.log1p(organisations.name_count[owner]),
        "has_parent": organisations.parent_count[owner] > 0,
        "children": np.log1p(organisations.child_count[owner]),
        "related": np.log1p(organisations.related_count[owner]),
    }


def rival_evidence(
    index: ix.Index, named: Alignments, core: Ints, chance: Floats, count: int
) -> Evidence:
    """The best `chance` among the candidates that stand to each in some way, in `count` pieces."""
    sizes = np.bincount(named.piece, minlength=count)
    rivals = sizes[named.piece]
    starts = offsets(rivals)
    one, other = spans(offsets(sizes)[named.piece], rivals)
    owner = index.names.owner[named.name]
    is_other = owner[one] != owner[other]
    overlaps = core[one] & core[other] != 0
    competes = is_other & overlaps
    is_apart = is_other & ~overlaps
    is_within = named.matched[one] & ~named.matched[other] == 0
    is_around = named.matched[other] & ~named.matched[one] == 0
    forward = ix.pair(owner[one], owner[other])
    backward = ix.pair(owner[other], owner[one])
    is_parent = _among(forward, index.links.parent)
    is_child = _among(backward, index.links.parent)
    city = index.organisations.city[owner]
    country = index.organisations.country[owner]
    is_whole = (named.missing == 0) & (named.swaps == 0) & (span(core) == core)
    ways = {
        "rival": competes,
        "equal_rival": competes & is_within & is_around,
        "longer_rival": competes & is_within & ~is_around,
        "shorter_rival": competes & is_around & ~is_within,
        "whole_rival": competes & is_whole[other],
        "longer_whole_rival": competes & is_within & ~is_around & is_whole[other],
        "rival_elsewhere": competes & (city[one] != city[other]),
        "in_gap": is_apart & (span(core)[one] & core[other] != 0),
        "rival_parent": competes & is_parent,
        "rival_child": competes & is_child,
        "second_mention": ~is_other & ~overlaps,
        "companion": is_apart,
        "companion_before": is_apart & (core[other] < core[one]),
        "companion_after": is_apart & (core[other] > core[one]),
        "companion_parent": is_apart & is_parent,
        "companion_child": is_apart & is_child,
        "companion_related": is_apart & _among(forward, index.links.related),
        "companion_in_city": is_apart & (city[one] == city[other]) & (city[one] != ix.NONE),
        "companion_in_country": is_apart & (country[one] == country[other]),
        "companion_abroad": is_apart & (country[one] != country[other]),
        "successor": _among(forward, index.links.successor),
        "predecessor": _among(backward, index.links.successor),
    }
    theirs = chance[other]
    evidence: Evidence = {
        way: np.maximum.reduceat(theirs * holds, starts[:-1]) for way, holds in ways.items()
    }
    odds = np.log(chance / (1 - chance))
    best_rival = np.maximum(evidence["rival"], 1e-3)
    evidence["chance"] = chance
    evidence["odds"] = odds
    evidence["lead"] = odds - np.log(best_rival / (1 - best_rival))
    evidence["leads"] = chance > best_rival
    evidence["share"] = chance / (chance + np.add.reduceat(theirs * competes, starts[:-1]))
    return evidence


def _among(pairs: Ints, links: Ints) -> Mask:
    if not len(links):
        return np.zeros(len(pairs), bool)
    return links.take(np.searchsorted(links, pairs), mode="clip") == pairs
