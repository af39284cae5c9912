"""What a user asks to fetch, checked before any service is called."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from graphres import register
from graphres.errors import InputError
from graphres.fetching.doi_lists import DoiList, read_dois
from graphres.readers import fields
from graphres.readers.filters import PaperFilter, Types, Years

_ROR = re.compile(r"(?:(?:https?://)?(?:www\.)?ror\.org/)?(0[a-z0-9]{6}[0-9]{2})/?")
_LONGEST_SEARCH = 1000  # characters; OpenAlex limits a URL's length
_CHOICES_SHOWN = 8


@dataclass(frozen=True)
class FetchRequest:
    """Exactly one of the first four is set."""

    ror: str = ""  # the nine characters
    orcid: str = ""
    search: str = ""
    dois: DoiList = field(default_factory=DoiList)
    children: bool = True  # whether an institution's units count as it
    filter: PaperFilter = field(default_factory=PaperFilter)

    @classmethod
    def of(
        cls,
        *,
        institution: str | None = None,
        author: str | None = None,
        search: str | None = None,
        dois: str | Path | Iterable[str] | None = None,
        children: bool = True,
        years: Years = None,
        types: Types = None,
    ) -> "FetchRequest":
        if sum(given is not None for given in (institution, author, search, dois)) != 1:
            raise InputError("Give one of --institution, --author, --search and --dois.")
        return cls(
            ror="" if institution is None else _ror_of(institution),
            orcid="" if author is None else _orcid_of(author),
            search="" if search is None else _words(search),
            dois=DoiList() if dois is None else read_dois(dois),
            children=children,
            filter=PaperFilter.of(years, types),
        )


def _ror_of(institution: str) -> str:
    """A ROR id, or that of a name which the register settles."""
    if id := _ROR.fullmatch(institution.strip().lower()):
        return id[1]
    known = register.in_use()
    if known is None:
        raise InputError(
            f"{institution!r} is no ROR id, and no register is installed to look it up in. "
            "Run `graphres register update`, or give the id from https://ror.org."
        )
    matches = known.lookup(institution)
    if len(matches) == 1:
        return matches[0].ror
    if not matches:
        raise InputError(
            f"The register has no institution called {institution!r}. "
            "Try its full name, or give the id from https://ror.org."
        )
    organisations = filter(None, (known.organisation(match.ror) for match in matches))
    choices = [
        f"{each.ror} ({', '.join(filter(None, (each.name, each.city, each.country)))})"
        for each in organisations
    ]
    more = "; and more" if len(choices) > _CHOICES_SHOWN else ""
    listed = "; ".join(choices[:_CHOICES_SHOWN]) + more
    raise InputError(f"{institution!r} could be several institutions. Give an id: {listed}.")


def _orcid_of(author: str) -> str:
    """
    >>> _orcid_of("https://orcid.org/0000-0002-1825-0097")
    '0000-0002-1825-0097'
    """
    orcid = fields.orcid(author)
    if not orcid:
        raise InputError(f"--author takes an ORCID, as in 0000-0002-1825-0097, not {author!r}.")
    total = 0
    for digit in orcid.replace("-", "")[:-1]:  # ISO 7064 MOD 11-2
        total = (total + int(digit)) * 2
    if orcid[-1] != "0123456789X"[(12 - total % 11) % 11]:
        raise InputError(f"{orcid} is no ORCID: its check digit is wrong. Is there a typo?")
    return orcid


def _words(search: str) -> str:
    words = " ".join(search.encode(errors="replace").decode().split())
    if not words or len(words) > _LONGEST_SEARCH:
        raise InputError(f"--search takes from 1 to {_LONGEST_SEARCH:,} characters.")
    return words
