"""Put a comparison into words: what speaks for one person, and what against.

The model's waterfall says which families of evidence count, and in which direction. The words
for a family are then facts of the papers that point that way, so they contradict neither.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.affiliations.names import initials
from graphres.evidence.encoding import strangers, terms
from graphres.evidence.encoding.statistics import hashed
from graphres.messages import count
from graphres.resolver.explanation import phrases
from graphres.resolver.explanation.sides import Sides, stem

NEGLIGIBLE = 0.15  # log-odds
_YEARS_APART = 5  # from which a gap between two careers is worth a word
_RELATED_TOPICS = 0.6  # a cosine, as are the next three
_RELATED_SUBJECTS = 0.5
_NEARBY_ADDRESSES = 0.35
_SIMILAR_VENUES = 0.2
_RARE = 7.0  # -log10 of a name's share of the world's researchers
_COMMON = 5.5
_WORDS_NAMED = 4
# Common in titles of every field, so no reader takes them for a subject.
_FILLERS = {"based", "case", "new", "novel", "study", "analysis", "approach", "towards", "effect"}

Features = Mapping[str, float]

# How much a fact tells. Lesser ones are said only when there is nothing better to say.
_TELLING = 0
_WEAK = 1
_LAST_RESORT = 2


class _Fact(NamedTuple):
    favours: bool  # whether it speaks for one person
    words: str
    rank: int


def _for(words: str, rank: int = _TELLING) -> _Fact:
    return _Fact(True, words, rank)


def _against(words: str, rank: int = _TELLING) -> _Fact:
    return _Fact(False, words, rank)


class Reasons(NamedTuple):
    """Each with the weightiest first."""

    in_favour: tuple[str, ...]
    against: tuple[str, ...]


def in_words(sides: Sides, features: Features, waterfall: Mapping[str, float]) -> Reasons:
    families = {
        "names": _names(sides, features),
        "graph": _coauthors(sides, features),
        "text": _subjects(sides, features),
        "context": _context(sides, features),
        "rivals": _rivals(features),
    }
    in_favour: list[str] = []
    against: list[str] = []
    for family in sorted(families, key=lambda family: -abs(waterfall[family])):
        if waterfall[family] >= NEGLIGIBLE:
            in_favour += _most_telling(families[family], favours=True)
        elif waterfall[family] <= -NEGLIGIBLE:
            against += _most_telling(families[family], favours=False)
    if not in_favour and sum(waterfall.values()) > 0:  # it is likely on the name alone
        in_favour = _most_telling(_names(sides, features), favours=True)
    return Reasons(tuple(in_favour), tuple(against))


def unlike(sides: Sides, features: Features, waterfall: Mapping[str, float]) -> frozenset[str]:
    """The aspects in which the two sides can be said to differ."""
    mine, theirs = sides.institutions
    is_nearby = (
        not set(mine).isdisjoint(theirs)
        or features["address_cosine"] > _NEARBY_ADDRESSES
        or _like_institutions(mine, theirs)
    )
    aspects = {
        "subject": waterfall["text"] < 0,
        "year": (sides.years_apart or 0) >= _YEARS_APART,
        "coauthors": not sides.shared,
        "place": not is_nearby,
    }
    return frozenset(aspect for aspect, differs in aspects.items() if differs)


def _most_telling(facts: Iterable[_Fact], favours: bool) -> list[str]:
    fitting = [fact for fact in facts if fact.favours == favours]
    best = min((fact.rank for fact in fitting), default=_TELLING)
    return [fact.words for fact in fitting if fact.rank == best]


def _names(sides: Sides, features: Features) -> Iterator[_Fact]:
    folded = {names.parse(name).folded for name in sides.second.spellings}
    same = [name for name in sides.first.spellings if names.parse(name).folded in folded]
    # Not the model's feature, which counts a doubtful spelling as a common name.
    rarity = min(sides.first.rarity, sides.second.rarity)
    if same:
        yield _for(phrases.same_name(names.fullest(same), rarity > _RARE))
    else:
        mine = names.fullest(sides.first.spellings.elements())
        theirs = names.fullest(sides.second.spellings.elements())
        yield _for(phrases.like_names(mine, theirs, rarity > _RARE))
        yield _against(f"the name is never written alike: {mine} / {theirs}")
    if rarity < _COMMON:
        yield _against("the name is a common one")
    if features["large_abbreviated"] and features["small_abbreviated"]:
        yield _against("neither spells out the first given name")
    elif features["large_abbreviated"] or features["small_abbreviated"]:
        yield _against("one does not spell out the first given name")
    yield _against("others may bear this name", _LAST_RESORT)


def _coauthors(sides: Sides, features: Features) -> Iterator[_Fact]:
    sure = [coauthor.name for coauthor in sides.shared if coauthor.is_one_author]
    alike = [coauthor.name for coauthor in sides.shared if not coauthor.is_one_author]
    if sure:
        words = phrases.shared_coauthors(sure, len(sure))
        yield _for(words)
        yield _against(f"only {words}")
    elif sides.first.has_coauthors and sides.second.has_coauthors:
        yield _against("no shared coauthor")
    elif sides.first.has_coauthors or sides.second.has_coauthors:
        yield _against("one has no coauthors")
    else:
        yield _against("neither has any coauthors")
    if alike:
        yield _for(phrases.like_coauthors(alike, len(alike)))
    for feature in ("self_citation", "shared_references", "same_namesake_rank"):
        if features[feature] > 0:
            yield _for(phrases.of_feature(feature))
    if features["three_hops"] > 0:
        yield _for(phrases.of_feature("three_hops"), _WEAK)
    yield _for("too few coauthors for it to count that none is shared", _LAST_RESORT)


def _rivals(features: Features) -> Iterator[_Fact]:
    if not features["rivals"]:
        yield _for("nobody else here could be meant")
    elif features["margin"] > 0:
        yield _for("no other author of the name fits as well")
        yield _against("another author of the name could be meant too")
    else:
        yield _against("another author of the name fits better")


def _subjects(sides: Sides, features: Features) -> Iterator[_Fact]:
    mine = sides.first.title_words
    theirs = sides.second.title_words
    if not (any(map(stem, mine)) and any(map(stem, theirs))):
        yield _for("no titles to compare")
        yield _against("no titles to compare")
        return
    words = _shared_words(sides)
    if words:
        yield _for(f"titles or keywords share words: {', '.join(words[:_WORDS_NAMED])}")
    elif (
        features["topic_cosine"] > _RELATED_TOPICS or features["subject_cosine"] > _RELATED_SUBJECTS
    ):
        yield _for(phrases.of_feature("topic_cosine"))
    else:
        yield _for("one person's subjects often differ as much")
    if features["subject_cosine"] < strangers.UNRELATED:
        yield _against("the papers are on unrelated subjects")
    elif words or not set(filter(None, map(stem, mine))).isdisjoint(map(stem, theirs)):
        yield _against("the titles have little in common")
    else:
        yield _against("the titles share no telling word")


def _shared_words(sides: Sides) -> list[str]:
    """The most telling first: a word that much of the library has tells little."""
    mine = sides.first.title_words
    theirs = sides.second.title_words
    words = sorted(filter(stem, (mine.keys() & theirs) - _FILLERS))
    uses = np.array([min(mine[word], theirs[word]) for word in words], np.int64)
    worth = uses.astype(float)
    statistics = sides.first.corpus.statistics
    if words and statistics.frozen:
        hashes = hashed(map(stem, words))
        papers, (all_papers, _) = statistics.frequency("words", hashes, uses, len(uses))
        worth *= np.log(all_papers / papers)
    return [words[k] for k in np.argsort(-worth, kind="stable").tolist()]


def _context(sides: Sides, features: Features) -> Iterator[_Fact]:
    if features["same_source_id"] > 0:
        yield _for(phrases.of_feature("same_source_id"))
    if features["other_source_id"] > 0:
        yield _against("different author ids in the source")
    yield from _places(sides, features)
    yield from _venues(sides, features)
    yield from _years(sides)
    yield _for("places, venues and years differ no more than one person's often do", _LAST_RESORT)
    yield _against(
        "addresses, venues and teams agree less than one person's usually do", _LAST_RESORT
    )


def _places(sides: Sides, features: Features) -> Iterator[_Fact]:
    mine, theirs = sides.institutions
    common = [name for name in mine if name in theirs]
    if common:
        yield _for(phrases.same_institution(common))
        addresses = set(map(terms.place, set(sides.first.addresses)))
        if addresses.isdisjoint(map(terms.place, set(sides.second.addresses))):
            yield _against(f"no address in common, though both name {common[0]}")
        return
    if features["address_cosine"] > _NEARBY_ADDRESSES:
        yield _for(phrases.of_feature("address_cosine"))
    elif like := _like_institutions(mine, theirs):
        yield _for(f"institutions with like names: {like}")
    elif mine and theirs:
        yield _against(f"no institution's name in common: {mine[0]} / {theirs[0]}")
    if features["team_institution"] > 0:
        yield _for("papers of both have an author at one institution", _WEAK)
    if not mine and not theirs:
        yield _against("neither has an affiliation", _WEAK)
    elif not mine or not theirs:
        yield _against("one has no affiliation", _WEAK)


def _venues(sides: Sides, features: Features) -> Iterator[_Fact]:
    mine = sides.first.venues
    theirs = sides.second.venues
    if common := [name for key, name in mine.items() if key in theirs]:
        yield _for(phrases.same_venue(common))
    elif mine and theirs:
        yield _against("no venue in common")
    if features["venue_cosine"] > _SIMILAR_VENUES:
        yield _for("venues with similar titles", _WEAK)


def _years(sides: Sides) -> Iterator[_Fact]:
    gap = sides.years_apart
    if gap is None:
        return
    if gap >= _YEARS_APART:
        yield _against(f"{gap} years lie between their papers")
    elif gap:
        yield _for(f"papers only {count(gap, 'year')} apart", _WEAK)
    else:
        yield _for("active in the same years", _WEAK)


def _like_institutions(mine: Iterable[str], theirs: Iterable[str]) -> str:
    """Two names of which one is the other with a campus or a faculty added, or its acronym."""
    for a, b in product(mine, theirs):
        few, many = sorted((_place_words(a), _place_words(b)), key=len)
        if (len(few) > 1 and few <= many) or _abbreviates(a, b) or _abbreviates(b, a):
            return f"{a} / {b}"
    return ""


def _abbreviates(short: str, full: str) -> bool:
    letters = initials(full).upper()
    return len(letters) > 2 and letters in re.findall(r"\w+", short)


@lru_cache(maxsize=2**12)
def _place_words(name: str) -> frozenset[str]:
    return frozenset(terms.place(name).split())
