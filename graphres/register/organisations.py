"""What the register holds, and what the matcher answers."""

from typing import NamedTuple

import msgspec

ROR_URL = "https://ror.org/"
ROR_ID = r"0[0-9a-z]{6}[0-9]{2}"


class Organisation(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """One record of ROR. Ids are the nine characters after its URL. Unknown text is ""."""

    ror: str
    name: str
    names: tuple[str, ...]  # the others: in other languages, former, and informal
    acronyms: tuple[str, ...]
    city: str
    region: str
    country: str  # in English
    country_code: str
    types: tuple[str, ...]  # such as "education" and "healthcare"
    status: str  # "active", "inactive", or "withdrawn" for a record that was made in error
    parents: tuple[str, ...]
    children: tuple[str, ...]
    related: tuple[str, ...]
    successors: tuple[str, ...]
    grid: str  # its id in GRID, which ROR replaced and older records still cite

    @property
    def url(self) -> str:
        return ROR_URL + self.ror


class Match(NamedTuple):
    """An organisation that an address names."""

    ror: str
    probability: float
    method: str  # "id", "name" or "acronym"
    reason: str
    written: str  # the parts of the address that name it
