"""The register as arrays: its terms, names and organisations, each known by its number."""

from typing import NamedTuple

import numpy as np

from graphres.sparse.arrays import Floats, Ints

# What a row of `Names` is. Places are found in an address just as organisations are.
SHOWN, OTHER_NAME, ACRONYM, CITY, REGION, COUNTRY = range(6)
TYPES = ("education", "healthcare", "company", "facility", "government", "nonprofit", "funder")
INACTIVE = 1 << len(TYPES)
NONE = -1
COUNTRY_COUNT = 250


class Texts(NamedTuple):
    """Byte strings, end to end."""

    data: Ints
    starts: Ints

    @classmethod
    def of(cls, texts: list[bytes]) -> "Texts":
        starts = np.cumsum([0, *map(len, texts)])
        return cls(np.frombuffer(b"".join(texts), np.uint8), starts)

    def get(self, number: int) -> bytes:
        return self.data[self.starts[number] : self.starts[number + 1]].tobytes()


class Vocabulary(NamedTuple):
    """Terms are in alphabetical order, so those that an abbreviation stands for are a range."""

    lines: Ints  # UTF-8, a term on each line
    weight: Floats  # how rare the term is among organisations
    locality: Floats  # how few countries have it in a name, which tells proper names from subjects
    starts: Ints  # of the term's rows in the next two
    name: Ints  # a name that is worth aligning with an address that has this term,
    partner: Ints  # if the address has this term too


class Names(NamedTuple):
    starts: Ints  # of the name's terms
    terms: Ints
    term_weight: Floats
    term_locality: Floats
    kind: Ints
    owner: Ints  # an organisation, or for a place the number that all places of its name share
    country: Ints
    weight: Floats  # of all its terms
    rarest: Floats  # the greatest weight of a term
    bearers: Ints  # organisations with these very terms
    local: Ints  # a bit for each term that names the organisation's own city, region or country
    generic: Ints  # a bit for each term that is a kind of organisation
    has_joiner: Ints  # whether a word such as "of" stands within it


class Organisations(NamedTuple):
    ror: np.ndarray  # of nine bytes each, in order
    grid: np.ndarray
    stands_for: Ints  # itself, or the successor of a withdrawn record
    city: Ints  # as `Names.owner`
    region: Ints
    country: Ints
    types: Ints  # a bit for each of TYPES, and INACTIVE
    name_count: Ints
    parent_count: Ints
    child_count: Ints
    related_count: Ints


class Links(NamedTuple):
    """Pairs of organisations, as `pair` numbers them, in order."""

    parent: Ints  # the second is a parent or grandparent of the first
    related: Ints
    successor: Ints


class Index(NamedTuple):
    vocabulary: Vocabulary
    names: Names
    spellings: Texts  # of the names
    organisations: Organisations
    records: Texts  # each `Organisation`, as JSON
    links: Links


def pair(first: Ints, second: Ints) -> Ints:
    return first.astype(np.int64) << 32 | second
