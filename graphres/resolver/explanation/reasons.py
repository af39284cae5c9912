"""Put a comparison into words: what speaks for one person, and what against.

The model's waterfall says which families of evidence count, and in which direction. The words
for a family are then facts of the papers that point that way, so they contradict neither.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from graphres import affiliations, names
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed
from graphres.messages import count
from graphres.records import Mention, Paper, mention_id

NEGLIGIBLE = 0.15  # log-odds
_YEARS_APART = 5  # from which a gap between two careers is worth a word
_LISTED = 3
_RELATED, _NEARBY = 0.6, 0.35  # the cosines of topics, and of the words of addresses
_RARE, _COMMON = 7.0, 5.5  # -log10 of a name's share of the world's researchers
_WORD = re.compile(r"[^\W\d_]{4,}")

Fact = tuple[bool, str]  # whether it speaks for one person, and its words
Side = Sequence[tuple[Paper, Mention]]


class CoauthorPair(NamedTuple):
    name: str
    ids: tuple[str | None, str | None]  # the author on each side; two if only the names are alike

    @property
    def is_one_author(self) -> bool:
        return self.ids[0] == self.ids[1] or None in self.ids


def shared_coauthors(sides: Sequence[Side], authors: Mapping[str, str]) -> list[CoauthorPair]:
    """Those who wrote with both sides, the closest first; then pairs with like names."""
    own = {mention_id(paper.id, m.position) for side in sides for paper, m in side}
    teams: list[Counter[tuple[str | None, str]]] = [Counter(), Counter()]
    spelling: dict[str, str] = {}
    for side, team in zip(sides, teams, strict=True):
        for paper, _ in side:
            for other in paper.mentions:
                if (mention := mention_id(paper.id, other.position)) not in own:
                    author = authors.get(mention)
                    name = spelling.setdefault(author, other.name) if author else other.name
                    team[author, name] += 1
    mine, theirs = teams
    both = mine & theirs
    found = [CoauthorPair(name, (id, id)) for (id, name), _ in both.most_common()]
    blocks = defaultdict(list)
    for id, name in (key for key, _ in theirs.most_common() if key not in both):
        blocks[names.block(names.parse(name))].append((id, name))
    for id, name in (key for key, _ in mine.most_common() if key not in both):
        parsed = names.parse(name)
        block = blocks[names.block(parsed)]
        if like := next((k for k in block if names.compatible(parsed, names.parse(k[1]))), None):
            block.remove(like)
            found.append(CoauthorPair(name if id else like[1], (id, like[0])))
    return sorted(found, key=lambda coauthor: not coauthor.is_one_author)


def in_words(
    sides: Sequence[Side],
    shared: Sequence[CoauthorPair],
    features: Mapping[str, float],
    waterfall: Mapping[str, float],
    statistics: CorpusStatistics,
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The reasons for and against, the weightiest first."""
    families = {
        "names": _names(sides, features),
        "graph": _coauthors(sides, shared, features),
        "text": _subjects(sides, features, statistics),
        "context": _context(sides, features),
        "rivals": _rivals(features),
    }
    said: dict[bool, list[str]] = {True: [], False: []}
    for family in sorted(families, key=lambda family: -abs(waterfall[family])):
        if abs(waterfall[family]) >= NEGLIGIBLE:
            favours = waterfall[family] > 0
            said[favours] += _leading(families[family], favours)
    return tuple(said[True]), tuple(said[False])


def unlike(
    sides: Sequence[Side],
    shared: Sequence[CoauthorPair],
    features: Mapping[str, float],
    waterfall: Mapping[str, float],
) -> frozenset[str]:
    """The aspects in which the two sides can be said to differ."""
    mine, theirs = _institutions(sides)
    aspects = {
        "subject": waterfall["text"] < 0,
        "year": (_years_apart(sides) or 0) >= _YEARS_APART,
        "coauthors": not shared,
        "place": mine.keys().isdisjoint(theirs)
        and not (features["address_cosine"] > _NEARBY or _like_institutions(mine, theirs)),
    }
    return frozenset(aspect for aspect, differs in aspects.items() if differs)


def _leading(facts: Iterable[Fact | None], favours: bool) -> list[str]:
    """The facts that point one way. Those after a None are said only for want of others."""
    found: list[str] = []
    for fact in facts:
        if fact is None:
            if found:
                break
        elif fact[0] == favours:
            found.append(fact[1])
    return found


def _listed(items: Sequence[str]) -> str:
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return "; ".join(item[:120] for item in items[:_LISTED]) + more


def _names(sides: Sequence[Side], features: Mapping[str, float]) -> Iterator[Fact | None]:
    mine, theirs = (Counter(mention.name for _, mention in side) for side in sides)
    x, y = (names.fullest(side.elements()) for side in (mine, theirs))
    folded = {names.parse(name)[2:] for name in theirs}
    same = [name for name in mine if names.parse(name)[2:] in folded]
    # Not the model's feature, which counts a doubtful spelling as a common name.
    rarity = min(map(_rarity, (x, y)))
    rare = "rare " if rarity > _RARE else ""
    if same:
        yield True, f"same {rare}name: {names.fullest(same)}"
    else:
        yield True, f"like {rare}names: {x} / {y}"
        yield False, f"the name is never written alike: {x} / {y}"
    if rarity < _COMMON:
        yield False, "the name is a common one"
    if features["large_abbreviated"] and features["small_abbreviated"]:
        yield False, "neither has a first name, only initials"
    elif features["large_abbreviated"] or features["small_abbreviated"]:
        yield False, "one has no first name, only initials"
    yield None
    yield False, "others may bear this name"


@lru_cache(maxsize=2**12)
def _rarity(name: str) -> float:
    return -float(names.commonness([names.parse(name)]).sum())


def _coauthors(
    sides: Sequence[Side], shared: Sequence[CoauthorPair], features: Mapping[str, float]
) -> Iterator[Fact | None]:
    sure = [coauthor.name for coauthor in shared if coauthor.is_one_author]
    alike = [coauthor.name for coauthor in shared if not coauthor.is_one_author]
    alone = [all(len(paper.mentions) == 1 for paper, _ in side) for side in sides]
    if sure:
        yield True, f"{count(len(sure), 'shared coauthor')}: {_listed(sure)}"
        yield False, f"only {count(len(sure), 'shared coauthor')}: {_listed(sure)}"
    elif any(alone):
        yield False, f"{'neither has any' if all(alone) else 'one has no'} coauthors"
    else:
        yield False, "no shared coauthor"
    if alike:
        yield True, f"coauthors with like names: {_listed(alike)}"
    if features.get("self_citation", 0) > 0:  # NaN where there are no references
        yield True, "one cites the other"
    if features.get("shared_references", 0) > 0:
        yield True, "they cite the same works"
    if features.get("same_namesake_rank", 0) > 0:
        yield True, "same place among the namesakes of one team"
    yield None
    if features["three_hops"] > 0:
        yield True, "their coauthors' names occur together on other papers"
    yield None
    yield True, "too few coauthors for it to count that none is shared"


def _rivals(features: Mapping[str, float]) -> Iterator[Fact | None]:
    if not features["rivals"]:
        yield True, "nobody else here could be meant"
    elif features["margin"] > 0:
        yield True, "no other author of the name fits as well"
        yield False, "another author of the name could be meant too"
    else:
        yield False, "another author of the name fits better"


def _subjects(
    sides: Sequence[Side], features: Mapping[str, float], statistics: CorpusStatistics
) -> Iterator[Fact | None]:
    mine, theirs = map(_title_words, sides)
    if not mine or not theirs:
        yield from ((favours, "no titles to compare") for favours in (True, False))
        return
    words = sorted(mine.keys() & theirs)
    uses = np.array([min(mine[word], theirs[word]) for word in words], np.int64)
    telling = uses.astype(float)
    if statistics.frozen:  # a word that much of the library has tells little
        papers, (total, _) = statistics.frequency(
            "words", hashed(map(_stem, words)), uses, len(uses)
        )
        telling *= np.log(total / papers)
    if best := [words[k] for k in np.argsort(-telling, kind="stable")[:4].tolist()]:
        yield True, f"titles or keywords share words: {', '.join(best)}"
    elif features["topic_cosine"] > _RELATED:
        yield True, "related subjects, in other words"
    else:
        yield True, "one person's subjects often differ as much"
    apart = {*map(_stem, mine)}.isdisjoint(map(_stem, theirs))
    yield False, "the titles share no telling word" if apart else "the titles have little in common"


def _title_words(side: Side) -> Counter[str]:
    texts = (" ".join((paper.title, *paper.keywords)).lower() for paper, _ in side)
    return Counter(word for text in texts for word in set(_WORD.findall(text)) if _stem(word))


@lru_cache(maxsize=2**15)
def _stem(word: str) -> str:
    return terms.stem(names.fold(word).encode())


def _context(sides: Sequence[Side], features: Mapping[str, float]) -> Iterator[Fact | None]:
    if features.get("same_source_id", 0) > 0:
        yield True, "same author id in the source"
    if features.get("other_source_id", 0) > 0:
        yield False, "different author ids in the source"
    places = _institutions(sides)
    if common := [name for name in places[0] if name in places[1]]:
        yield True, f"same institution: {_listed(common)}"
        addresses = [{terms.place(a) for _, m in side for a in m.affiliations} for side in sides]
        if addresses[0].isdisjoint(addresses[1]):
            yield False, f"no address in common, though both name {common[0]}"
    elif features["address_cosine"] > _NEARBY:
        yield True, "similar addresses"
    elif like := _like_institutions(*places):
        yield True, f"institutions with like names: {like}"
    elif all(places):
        latest = " / ".join(next(iter(side)) for side in places)
        yield False, f"no institution's name in common: {latest}"
    venues = [{terms.outlet(p.venue): p.venue for p, _ in side if p.venue} for side in sides]
    if outlets := [name for key, name in venues[0].items() if key in venues[1]]:
        yield True, f"same venue: {_listed(outlets)}"
    elif all(venues):
        yield False, "no venue in common"
    gap = _years_apart(sides)
    if gap is not None and gap >= _YEARS_APART:
        yield False, f"{gap} years lie between their papers"
    yield None
    if not common and features["team_institution"] > 0:
        yield True, "papers of both have an author at one institution"
    if features["venue_cosine"] > 0.2:
        yield True, "venues with similar titles"
    if gap is not None and gap < _YEARS_APART:
        yield True, f"papers only {count(gap, 'year')} apart" if gap else "active in the same years"
    if not all(places):
        yield False, f"{'one has no' if any(places) else 'neither has an'} affiliation"
    yield None
    yield True, "places, venues and years differ no more than one person's often do"
    yield False, "addresses, venues and teams agree less than one person's usually do"


def _like_institutions(mine: Iterable[str], theirs: Iterable[str]) -> str:
    """Two names of which one is the other with a campus or a faculty added."""
    for a, b in product(mine, theirs):
        few, many = sorted((set(terms.place(name).split()) for name in (a, b)), key=len)
        if len(few) > 1 and few <= many:
            return f"{a} / {b}"
    return ""


def _institutions(sides: Sequence[Side]) -> list[dict[str, None]]:
    """For each side the names of its institutions, the latest first."""
    latest = (sorted(side, key=lambda entry: -(entry[0].year or 0)) for side in sides)
    texts = [[text for _, mention in side for text in mention.affiliations] for side in latest]
    known = affiliations.unify(text for side in texts for text in side)
    return [dict.fromkeys(known[text].institution or text for text in side) for side in texts]


def _years_apart(sides: Sequence[Side]) -> int | None:
    """The years between two careers: 0 if they overlap, None if one is undated."""
    mine, theirs = ({paper.year for paper, _ in side if paper.year} for side in sides)
    if not mine or not theirs:
        return None
    return max(min(mine) - max(theirs), min(theirs) - max(mine), 0)
