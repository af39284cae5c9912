"""Recognise one institution's spellings within a collection, by their words, places and people.

Each rule proposes pairs of keys. A pair is joined only if it is likelier than not, and if the
shorter spelling fits no other institution as well. The other pairs are left in doubt.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from graphres.affiliations import names
from graphres.affiliations.parsing import Address, is_spelt_out
from graphres.affiliations.places import cities_by_terms, countries, words
from graphres.affiliations.terms import KINDS, terms

# How often each rule is right. docs/institutions.md says how that was measured.
PROBABILITY = {
    "country": 0.95,
    "abbreviation": 0.95,
    "city": 0.95,
    "acronym": 0.9,
    "people": 0.85,
    "words": 0.0,  # too often wrong to join by: it only proposes a question
}
REASONS = {
    "country": "the same name, once without its country",
    "abbreviation": "the same city, and words that are shortened or misspelt",
    "city": "the same name, once with its city or region",
    "acronym": "one is the other's acronym",
    "people": "one name is within the other, in the same city and with the same people",
    "words": "one name is within the other, in the same city",
}
JOINED_FROM = 0.5
_BEGINNING = 4  # letters by which two terms meet
_LARGEST_BLOCK = 200  # spellings; a term that more of one city share tells nothing
_STEM = 10  # letters; words that share so many differ only in language or inflection
_PLACE_ENDINGS = frozenset(["town", "ton", "ville", "field", "land", "berg", "burg", "son", "ern"])
_SPELT_OUT_WEIGHT = 5
_FEWEST_SHARED = 2  # people


@dataclass
class Spelling:
    """The addresses that `parse` gives one key."""

    key: str
    uses: Counter[Address] = field(default_factory=Counter)
    people: set[str] = field(default_factory=set)  # their names, as written

    # These are read only once all uses are counted.
    @cached_property
    def terms(self) -> tuple[str, ...]:
        return tuple(self.key.partition(", ")[0].split())

    @cached_property
    def country(self) -> str:
        return self.key.partition(", ")[2]

    @cached_property
    def usual(self) -> Address:
        """With its commonest city and name, of those spelt out if there are any."""
        written = [(each.institution, count) for each, count in self.uses.items()]
        return Address(
            commonest([each for each in written if is_spelt_out(each[0])] or written),
            commonest((each.city, count) for each, count in self.uses.items()),
            self.country,
            self.key,
        )

    @cached_property
    def cities(self) -> frozenset[tuple[str, ...]]:
        return frozenset(terms(each.city) for each in self.uses if each.city)

    @cached_property
    def own_terms(self) -> frozenset[str]:
        """Those that tell which institution it is: no kind, subject or place."""
        place = {term for city in self.cities for term in city}
        known = cities_by_terms(self.country)
        return frozenset(
            term
            for term in self.terms
            if not names.is_common(term) and term not in place and term not in names.NATIONAL
            if (term,) not in known and (term,) not in countries()
        )

    @cached_property
    def staff(self) -> frozenset[tuple[str, str]]:
        """Its people by surname and initial, as databases that write names differently agree."""
        signatures = set()
        for name in self.people:
            family, _, given = name.partition(",") if "," in name else name.rpartition(" ")[::-1]
            signatures.add(("".join(words(family)), "".join(words(given))[:1]))
        return frozenset(signatures)

    def blocks(self) -> set[str]:
        """Short strings, one of which any spelling that `pairs` proposes for it has too."""
        telling = [term for term in self.terms if not names.is_common(term)] or self.terms
        blocks = {f"{term[:_BEGINNING]}, {self.country}" for term in telling}
        return blocks | {self.key, " ".join(self.terms), *self.acronyms()}

    def acronyms(self) -> set[str]:
        """The keys that its acronyms would have."""
        letters = {names.initials(each.institution) for each in self.uses}
        return {f"{each}, {self.country}" for each in letters if len(each) > 2}


class Pair(NamedTuple):
    """Two keys that may be of one institution."""

    short: str  # says less than the other
    long: str
    method: str  # a key of `PROBABILITY`


def commonest(counts: Iterable[tuple[str, int]]) -> str:
    """Among equally common texts the longest; "" only if there is no other."""
    totals: Counter[str] = Counter()
    for text, count in counts:
        totals[text] += count
    return max(totals, key=lambda text: (bool(text), totals[text], len(text), text), default="")


def collect(counts: Mapping[Address, int]) -> dict[str, Spelling]:
    """The spellings of some addresses, by key."""
    spellings: dict[str, Spelling] = {}
    for address, count in counts.items():
        if address.key:
            if address.key not in spellings:
                spellings[address.key] = Spelling(address.key)
            spellings[address.key].uses[address] += count
    return spellings


def pairs(spellings: Mapping[str, Spelling]) -> list[Pair]:
    """The pairs that any rule proposes, the surest first."""
    proposed = {*_shortened_keys(spellings), *_similar_names(spellings.values())}
    # A name that holds two unlike names, as a joint laboratory's does, is neither of them.
    within = defaultdict(list)
    for pair in proposed:
        if pair.method == "people":
            within[pair.long].append(pair)
    for own in within.values():
        if not frozenset.intersection(*(_beginnings(spellings[pair.short]) for pair in own)):
            proposed.difference_update(own)
            proposed.update(pair._replace(method="words") for pair in own)
    return sorted(proposed, key=lambda pair: (-PROBABILITY[pair.method], pair))


def _beginnings(spelling: Spelling) -> frozenset[str]:
    return frozenset(term[:_BEGINNING] for term in spelling.terms if not names.is_common(term))


def _shortened_keys(spellings: Mapping[str, Spelling]) -> Iterator[Pair]:
    for long in spellings.values():
        stateless = f"{' '.join(long.terms)}, "
        if long.country and stateless in spellings:
            yield Pair(stateless, long.key, "country")
        with_city = {*long.terms, *terms(long.usual.city)}
        fuller = f"{' '.join(sorted(with_city))}, {long.country}"
        if len(with_city) > len(long.terms) and fuller in spellings:
            yield Pair(long.key, fuller, "city")
        for key in long.acronyms().intersection(spellings):
            short = spellings[key]
            is_near = not short.cities or not short.cities.isdisjoint(long.cities)
            if short is not long and is_near and short.usual.institution.isupper():
                yield Pair(key, long.key, "acronym")


def _similar_names(spellings: Iterable[Spelling]) -> Iterator[Pair]:
    blocks = defaultdict(list)
    for spelling in spellings:
        beginnings = _beginnings(spelling)
        for city in spelling.cities:
            for beginning in beginnings or {""}:
                blocks[spelling.country, city, beginning].append(spelling)
    compared = set()
    for block in blocks.values():
        if not 1 < len(block) <= _LARGEST_BLOCK:
            continue
        block.sort(key=lambda each: (len(each.terms), len(each.key), each.key))
        for at, short in enumerate(block):
            for long in block[at + 1 :]:
                if (short.key, long.key) not in compared:
                    compared.add((short.key, long.key))
                    method = _likeness(short, long)
                    if method:
                        yield Pair(short.key, long.key, method)


def _likeness(short: Spelling, long: Spelling) -> str | None:
    """The rule by which two spellings of one city are alike."""
    extra = left_over(short.terms, long.terms, short.country)
    if extra is None:
        return None
    if not extra:
        return "abbreviation" if sorted(short.terms) != sorted(long.terms) else None
    if any(term in KINDS or term.isdigit() for term in extra):
        is_bare_name = not any(term in KINDS for term in short.terms) and short.own_terms
        if not is_bare_name or not names.HOSPITALS.isdisjoint(extra):
            return None  # a university's hospital or institute is not the university
    is_its_region = short.own_terms and _regions().get(frozenset(extra)) == short.country
    if is_its_region or sorted(extra) == sorted(terms(short.usual.city)):
        return "city"
    if "university" in short.terms:
        # "Medical University of Vienna" is not "University of Vienna", whoever works at both.
        return None if all(map(names.is_common, extra)) and not short.own_terms else "words"
    if not short.own_terms:
        return "words"
    fewer = min(len(short.staff), len(long.staff))
    return "people" if len(short.staff & long.staff) >= max(_FEWEST_SHARED, fewer / 5) else "words"


@cache
def _regions() -> dict[frozenset[str], str]:
    """The country of each country's or state's name."""
    return {frozenset(terms(" ".join(name))): country for name, country in countries().items()}


def left_over(short: Sequence[str], long: Sequence[str], country: str) -> list[str] | None:
    """The terms of `long` that stand for none of `short`; None if one of `short` is missing."""
    left = list(long)
    unmatched = []
    for term in short:
        if term in left:
            left.remove(term)
        else:
            unmatched.append(term)
    for term in unmatched:
        partner = next((other for other in left if _is_same_word(term, other, country)), None)
        if partner is None:
            return None
        left.remove(partner)
    return left


def _is_same_word(a: str, b: str, country: str) -> bool:
    """Whether one is the other cut short, or a long word with another ending or one slip."""
    if {a, b} == {"center", "central"}:  # "Cent" stands for either
        return True
    if a[0] != b[0] or a in KINDS or b in KINDS or a.isdigit():
        return False
    short, long = sorted((a, b), key=len)
    if long.startswith(short):
        is_compound = long.removeprefix(short) in _PLACE_ENDINGS
        return len(short) > 2 and not is_compound and (short,) not in cities_by_terms(country)
    if len(short) > _STEM and short[:_STEM] == long[:_STEM]:
        return True
    from rapidfuzz.distance import OSA

    return len(short) > 7 and OSA.distance(a, b, score_cutoff=1) <= 1


class Clusters:
    """Keys in groups, which grow by pairs. Some groups must stay apart."""

    def __init__(self) -> None:
        self._groups: dict[str, list[str]] = {}
        self._apart: dict[str, set[str]] = defaultdict(set)
        self._fixed: set[str] = set()
        self.joined_by: dict[str, Pair] = {}  # the pair by which each short spelling joined
        self.doubts: list[Pair] = []

    def members(self, key: str) -> list[str]:
        """The keys of a key's group. The list is the same object for all of them."""
        return self._groups.setdefault(key, [key])

    def fix(self, key: str) -> None:
        """This key's group is a known institution. No rule joins two such groups."""
        self._fixed.add(key)

    def is_fixed(self, key: str) -> bool:
        return not self._fixed.isdisjoint(self.members(key))

    def part(self, a: str, b: str) -> None:
        self._apart[a].add(b)
        self._apart[b].add(a)

    def are_parted(self, a: str, b: str) -> bool:
        other = self.members(b)
        kept = (far for key in self.members(a) for far in self._apart.get(key, ()))
        return any(self.members(far) is other for far in kept)

    def join(self, a: str, b: str) -> bool:
        """False, with nothing joined, if they must stay apart."""
        small, large = sorted((self.members(a), self.members(b)), key=len)
        if small is large:
            return True
        if self.are_parted(small[0], large[0]):
            return False
        large += small
        self._groups.update(dict.fromkeys(small, large))
        return True

    def grow(self, proposed: Sequence[Pair]) -> None:
        """Join the likely pairs, and note the others as `doubts`."""
        rivals = defaultdict(list)
        for pair in proposed:
            rivals[pair.short, pair.method].append(pair)
        # The fuller spellings first, so that a short one sees which of its partners are one.
        order = sorted(rivals, key=lambda each: (-PROBABILITY[each[1]], -len(each[0]), each))
        unjoined = []
        for own in map(rivals.__getitem__, order):
            pair = own[0]
            is_clear = all(self.members(each.long) is self.members(pair.long) for each in own)
            if self.members(pair.short) is self.members(pair.long):
                continue
            is_likely = is_clear and PROBABILITY[pair.method] >= JOINED_FROM
            if is_likely and not self._are_both_fixed(pair) and self.join(pair.short, pair.long):
                self.joined_by.setdefault(pair.short, pair)
            else:
                unjoined += own
        self.doubts = [pair for pair in unjoined if self._is_open(pair)]

    def _are_both_fixed(self, pair: Pair) -> bool:
        return self.is_fixed(pair.short) and self.is_fixed(pair.long)

    def _is_open(self, pair: Pair) -> bool:
        is_joined = self.members(pair.short) is self.members(pair.long)
        return not is_joined and not self.are_parted(pair.short, pair.long)


def principal(spellings: Iterable[Spelling]) -> Spelling:
    """The commonest of one institution's spellings. A name that is spelt out counts for more."""

    def standing(each: Spelling) -> tuple[bool, int, str]:
        weight = _SPELT_OUT_WEIGHT if is_spelt_out(each.usual.institution) else 1
        return bool(each.country), weight * each.uses.total(), each.key

    return max(spellings, key=standing)


def usual_addresses(counts: Mapping[Address, int]) -> dict[str, Address]:
    """For each key of a collection's addresses, its institution as that is usually written."""
    spellings = collect(counts)
    clusters = Clusters()
    clusters.grow(pairs(spellings))
    usual: dict[str, Address] = {}
    for key in spellings:
        if key not in usual:
            members = clusters.members(key)
            usual |= dict.fromkeys(members, principal(spellings[each] for each in members).usual)
    return usual


def respelt(address: Address, usual: Mapping[str, Address]) -> Address:
    if not address.key:
        return address
    name, city, country, key = usual[address.key]
    return Address(name, address.city or city, country, key)
