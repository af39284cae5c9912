"""Build the index of a dump's organisations."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import msgspec
import numpy as np

from graphres.affiliations import places
from graphres.affiliations.terms import KINDS, terms
from graphres.progress import Progress, silent
from graphres.register import index as ix
from graphres.register.organisations import Organisation
from graphres.sparse.arrays import Floats, Ints, offsets

STAGE = "index the register"
MOST_TERMS = 30  # of a name, since each has a bit
# A term that has this share of a name's weight makes it a candidate alone, as "Yale" does.
_TELLING_SHARE = 0.6
_TELLING_WEIGHT = 5.5
_BRACKETS = re.compile(r"\s*\([^()]*\)$")  # ROR adds a country to each company's name
_JOINER = re.compile(r" (?:of|de|di|del|der|zu|for|at) ").search
_STATES = """AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CT Connecticut,FL Florida,
DC District of Columbia,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IA Iowa,KS Kansas,KY Kentucky,
ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,MS Mississippi,MO Missouri,
NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,NY New York,NC North Carolina,
ND North Dakota,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,RI Rhode Island,SC South Carolina,
SD South Dakota,TN Tennessee,TX Texas,UT Utah,VT Vermont,VA Virginia,WA Washington,
WV West Virginia,WI Wisconsin,WY Wyoming"""

Terms = tuple[str, ...]


class _Name(NamedTuple):
    spelling: str
    terms: Terms
    kind: int
    owner: int
    country: int
    local: int = 0


class _Numbers(dict):
    """Gives each new key the next number, and an empty key none."""

    def __missing__(self, key: str | Terms) -> int:
        self[key] = len(self) if key else ix.NONE
        return self[key]


@lru_cache(maxsize=1 << 15)
def _place_terms(name: str) -> Terms:
    return terms(name.replace("New York City", "New York"))


def build_index(organisations: Sequence[Organisation], progress: Progress = silent) -> ix.Index:
    """The organisations must be in order of id."""
    number_of = {each.ror: number for number, each in enumerate(organisations)}
    stands_for = [_successor(each, organisations, number_of) for each in organisations]
    place_numbers = _Numbers()
    countries = _Numbers()
    names: dict[tuple[int, Terms], _Name] = {}
    for number, organisation in enumerate(organisations):
        if number % 5000 == 0:
            progress(STAGE, number, len(organisations))
        owner = stands_for[number]
        if organisations[owner].status != "withdrawn":
            for name in _names(organisation, owner, organisations[owner], countries):
                names.setdefault((owner, name.terms), name)
    rows = [*names.values(), *_places(organisations, place_numbers, countries)]

    vocabulary = sorted({term for row in rows for term in row.terms})
    term_number = {term: number for number, term in enumerate(vocabulary)}
    flat = np.array([term_number[term] for row in rows for term in row.terms], np.int32)
    starts = offsets(np.array([len(row.terms) for row in rows]))
    owners = np.array([row.owner for row in rows], np.int32)
    weight = _weights(flat, starts[: len(names) + 1], owners, len(vocabulary))
    name_countries = np.array([row.country for row in rows], np.int32)
    locality = _localities(flat, starts[: len(names) + 1], name_countries, len(vocabulary))
    bearers = Counter(name.terms for name in names.values())
    is_generic = np.array([term in KINDS for term in vocabulary], np.int64)
    position = np.arange(len(flat)) - np.repeat(starts[:-1], np.diff(starts))
    name_arrays = ix.Names(
        starts=starts,
        terms=flat,
        term_weight=weight[flat],
        term_locality=locality[flat],
        kind=np.array([row.kind for row in rows], np.int8),
        owner=owners,
        country=name_countries,
        weight=np.add.reduceat(weight[flat], starts[:-1]),
        rarest=np.maximum.reduceat(weight[flat], starts[:-1]),
        bearers=np.array([bearers[row.terms] for row in rows], np.int32),
        local=np.array([row.local for row in rows], np.int32),
        generic=np.add.reduceat(is_generic[flat] << position, starts[:-1]).astype(np.int32),
        has_joiner=np.array([bool(_JOINER(row.spelling)) for row in rows], np.int8),
    )
    index = ix.Index(
        vocabulary=_vocabulary(vocabulary, weight, locality, name_arrays),
        names=name_arrays,
        spellings=ix.Texts.of([row.spelling.encode() for row in rows]),
        organisations=_organisations(organisations, stands_for, place_numbers, countries),
        records=ix.Texts.of(list(map(msgspec.json.encode, organisations))),
        links=_links(organisations, number_of),
    )
    progress(STAGE, len(organisations), len(organisations))
    return index


def _successor(
    organisation: Organisation, organisations: Sequence[Organisation], number_of: dict[str, int]
) -> int:
    """A withdrawn record is mostly a duplicate, whose names belong to the one that stayed."""
    seen = set()
    while organisation.status == "withdrawn" and organisation.ror not in seen:
        seen.add(organisation.ror)
        if len(organisation.successors) == 1 and organisation.successors[0] in number_of:
            organisation = organisations[number_of[organisation.successors[0]]]
    return number_of[organisation.ror]


def _names(
    organisation: Organisation, owner: int, bearer: Organisation, countries: _Numbers
) -> Iterator[_Name]:
    own_places = {
        *_place_terms(bearer.city),
        *_place_terms(bearer.region),
        *_place_terms(bearer.country),
    }
    spellings = [(organisation.name, ix.SHOWN if organisation is bearer else ix.OTHER_NAME)]
    spellings += [(name, ix.OTHER_NAME) for name in organisation.names]
    spellings += [(name, ix.ACRONYM) for name in organisation.acronyms]
    for spelling, kind in spellings:
        form = _BRACKETS.sub("", spelling) if spelling.endswith(")") else spelling
        for variant in [form, form.replace("-", "")] if form.count("-") == 1 else [form]:
            name_terms = terms(variant)
            if 0 < len(name_terms) <= MOST_TERMS:
                local = sum(1 << at for at, term in enumerate(name_terms) if term in own_places)
                yield _Name(spelling, name_terms, kind, owner, countries[bearer.country], local)


def _places(
    organisations: Sequence[Organisation], place_numbers: _Numbers, countries: _Numbers
) -> list[_Name]:
    """The register's cities and regions, the world's larger cities, and all countries."""
    written = {(ix.CITY, each.city, each.city, each.country) for each in organisations}
    written |= {(ix.REGION, each.region, each.region, each.country) for each in organisations}
    for alias, country in places.countries().items():
        written.add((ix.COUNTRY, " ".join(alias), country, country))
    for country in set(places.countries().values()):
        written |= {(ix.CITY, city, city, country) for city in places.cities(country).values()}
    for state in _STATES.split(","):
        code, name = state.split(maxsplit=1)
        written.add((ix.REGION, code, name, "United States"))
    rows = {}
    for kind, spelling, name, country in sorted(written):
        spelt = _place_terms(spelling)
        if len("".join(spelt)) > 1 and len(spelt) <= MOST_TERMS:
            owner = place_numbers[_place_terms(name)]
            rows[kind, spelt, country] = _Name(spelling, spelt, kind, owner, countries[country])
    return list(rows.values())


def _weights(flat: Ints, starts: Ints, owners: Ints, size: int) -> Floats:
    """Each term's inverse frequency among organisations, given the `starts` of their names."""
    # A fixed numerator keeps the weights on the ranking's scale as the register grows.
    return np.log1p(130_000 / (1 + _spread(flat, starts, owners, size))).astype(np.float32)


def _localities(flat: Ints, starts: Ints, countries: Ints, size: int) -> Floats:
    spread = np.clip(_spread(flat, starts, countries + 1, size), 1, ix.COUNTRY_COUNT)
    return np.log(ix.COUNTRY_COUNT / spread).astype(np.float32)


def _spread(flat: Ints, starts: Ints, groups: Ints, size: int) -> Ints:
    """For each term, in how many groups of names it is used."""
    group_of_term = np.repeat(groups[: len(starts) - 1], np.diff(starts))
    used = np.unique(ix.pair(flat[: starts[-1]], group_of_term)) >> 32
    return np.bincount(used, minlength=size)


def _vocabulary(
    vocabulary: list[str], weight: Floats, locality: Floats, names: ix.Names
) -> ix.Vocabulary:
    """List each name under pairs of its three rarest terms, so that any one may be missing."""
    sizes = np.diff(names.starts)
    number = np.arange(len(sizes), dtype=np.int32)
    order = np.lexsort((names.terms, -weight[names.terms], np.repeat(number, sizes)))
    rarest, second, third = (
        names.terms[order[names.starts[:-1] + np.minimum(rank, sizes - 1)]] for rank in range(3)
    )
    is_whole_only = names.kind >= ix.ACRONYM
    is_told_by_one = (names.rarest >= _TELLING_SHARE * names.weight) & ~is_whole_only
    is_told_by_one &= names.rarest >= _TELLING_WEIGHT
    is_long = (sizes > 2) & ~is_whole_only
    # Common words such as "Medical University" would else call up thousands of names.
    is_told_by_rest = is_long & ((weight[second] >= _TELLING_WEIGHT) | (sizes > 4))
    term = np.concatenate([rarest, rarest[is_long], second[is_told_by_rest]])
    name = np.concatenate([number, number[is_long], number[is_told_by_rest]])
    partner = np.concatenate(
        [np.where(is_told_by_one, rarest, second), third[is_long], third[is_told_by_rest]]
    )
    by_term = np.lexsort((partner, term))
    return ix.Vocabulary(
        lines=np.frombuffer("\n".join(vocabulary).encode(), np.uint8),
        weight=weight,
        locality=locality,
        starts=offsets(np.bincount(term, minlength=len(vocabulary))),
        name=name[by_term],
        partner=partner[by_term],
    )


def _organisations(
    organisations: Sequence[Organisation],
    stands_for: list[int],
    place_numbers: _Numbers,
    countries: _Numbers,
) -> ix.Organisations:
    def column(values: Iterator[int]) -> Ints:
        return np.fromiter(values, np.int32)

    def type_bits(organisation: Organisation) -> int:
        bits = sum(1 << at for at, kind in enumerate(ix.TYPES) if kind in organisation.types)
        return bits if organisation.status == "active" else bits | ix.INACTIVE

    return ix.Organisations(
        ror=np.array([each.ror.encode() for each in organisations]),
        grid=np.array([each.grid.encode()[:20] for each in organisations]),
        stands_for=np.array(stands_for, np.int32),
        city=column(place_numbers[_place_terms(each.city)] for each in organisations),
        region=column(place_numbers[_place_terms(each.region)] for each in organisations),
        country=column(countries[each.country] for each in organisations),
        types=column(map(type_bits, organisations)),
        name_count=column(len(each.names) + len(each.acronyms) for each in organisations),
        parent_count=column(len(each.parents) for each in organisations),
        child_count=column(len(each.children) for each in organisations),
        related_count=column(len(each.related) for each in organisations),
    )


def _links(organisations: Sequence[Organisation], number_of: dict[str, int]) -> ix.Links:
    def pairs(linked: Iterator[Sequence[str]]) -> Ints:
        numbers = [
            (number, number_of[id])
            for number, ids in enumerate(linked)
            for id in ids
            if id in number_of
        ]
        return np.unique(ix.pair(*np.array(numbers, np.int64).reshape(-1, 2).T))

    def ancestors(organisation: Organisation) -> list[str]:
        parents = [organisations[number_of[id]] for id in organisation.parents if id in number_of]
        return [*organisation.parents, *(id for parent in parents for id in parent.parents)]

    return ix.Links(
        parent=pairs(map(ancestors, organisations)),
        related=pairs(each.related for each in organisations),
        successor=pairs(each.successors for each in organisations),
    )
