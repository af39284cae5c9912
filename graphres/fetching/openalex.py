"""OpenAlex's API: its filters, pages and daily budget."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self
from urllib.parse import quote, urlsplit

import httpx

from graphres.errors import InputError
from graphres.fetching.request import FetchRequest
from graphres.network import Client, ServiceError
from graphres.readers import document_types
from graphres.readers.filters import PaperFilter
from graphres.readers.formats.databases.openalex import short_id

PAGE = 100  # works; the most that it gives
_KEY = re.compile(r"[\x21-\x7e]{1,500}")
_LOOPBACK = {"127.0.0.1", "localhost", "::1"}
_TYPES = """article book book-chapter book-review conference-abstract conference-paper data-paper
dataset dissertation editorial erratum letter libguides other paratext peer-review preprint
reference-entry report retraction review software software-paper standard supplementary-materials"""

Work = dict[str, Any]
Query = dict[str, str]  # the parameters that select works


class BudgetError(ServiceError):
    """The day's budget is spent."""


class RefusedError(ServiceError):
    """OpenAlex does not accept a request, such as one with a cursor that has lapsed."""


class Page(NamedTuple):
    works: list[Work]
    total: int  # of all pages, as OpenAlex states it
    next_cursor: str | None


class Institution(NamedTuple):
    id: str
    name: str


@dataclass
class Budget:
    """In OpenAlex's credits, as its last answer to a list stated it. None where it did not."""

    daily: float | None = None
    left: float | None = None
    page: float | None = None  # what that list cost
    reset: float | None = None  # in seconds

    @classmethod
    def of(cls, headers: Mapping[str, str]) -> Self:
        def number(name: str) -> float | None:
            text = headers.get(f"X-RateLimit-{name}", "")
            return float(text) if re.fullmatch(r"-?\d{1,12}(\.\d+)?", text) else None

        return cls(number("Limit"), number("Remaining"), number("Credits-Used"), number("Reset"))

    def lacks(self, cost: float | None) -> bool:
        return self.left is not None and (self.left <= 0 or self.left < (cost or 0))


class OpenAlex:
    """The key goes only into the Authorization header, which httpx drops on leaving the host."""

    def __init__(self) -> None:
        site = os.environ.get("GRAPHRES_OPENALEX_URL") or "https://api.openalex.org"
        self._site = site.rstrip("/")
        self._key = _key_for(self._site)
        headers = {"Authorization": f"Bearer {self._key}"} if self._key else {}
        self._client = Client("OpenAlex", headers, is_final=self._is_spent)
        self.budget = Budget()
        self._has_run_out = False

    @property
    def has_key(self) -> bool:
        return bool(self._key)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def institution(self, ror: str) -> Institution | None:
        found = self._one(f"institutions/https://ror.org/{ror}")
        return Institution(short_id(found["id"]), str(found.get("display_name"))) if found else None

    def work(self, id: str) -> Work | None:
        """One work with its whole list of authors, by its id or by "doi:" and its DOI."""
        return self._one(f"works/{quote(id, safe=':/')}")

    def page(self, query: Query, cursor: str = "*", size: int = PAGE) -> Page:
        if self._has_run_out:
            raise self._spent()
        parameters = query | {"per_page": str(size), "cursor": cursor}
        response, body = self._client.get_json(f"{self._site}/works", parameters, _is_page)
        self._require_success(response, body)
        # With nothing left from the start, an account is living on prepaid credit.
        had_some = self.budget.left is not None and not self.budget.lacks(self.budget.page)
        self.budget = Budget.of(response.headers)
        self._has_run_out = had_some and self.budget.lacks(self.budget.page)
        return Page(body["results"], body["meta"]["count"], body["meta"].get("next_cursor") or None)

    def _one(self, path: str) -> Work | None:
        response, body = self._client.get_json(f"{self._site}/{path}", None, _has_id)
        if response.status_code == httpx.codes.NOT_FOUND:
            return None
        self._require_success(response, body)
        return dict(body)

    def _is_spent(self, response: httpx.Response) -> bool:
        """429 also means "too fast", which is worth another try."""
        stated = Budget.of(response.headers)
        cost = stated.page or self.budget.page
        return response.status_code == httpx.codes.TOO_MANY_REQUESTS and stated.lacks(cost)

    def _require_success(self, response: httpx.Response, body: Any) -> None:
        if response.is_success:
            return
        if self._is_spent(response):
            self.budget = Budget.of(response.headers)
            raise self._spent()
        said = str(body.get("message") or body.get("error") or "") if type(body) is dict else ""
        if self._key:
            said = said.replace(self._key, "[the key]")
        cause = f"OpenAlex answered {response.status_code}" + (f": {said[:300]}" if said else "")
        cause = cause.rstrip(".") + "."
        if response.status_code in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
            raise ServiceError(f"{cause} Check the key in OPENALEX_API_KEY.")
        if response.status_code == httpx.codes.BAD_REQUEST:
            raise RefusedError(cause)
        raise ServiceError(cause)

    def _spent(self) -> BudgetError:
        when = "at midnight UTC"
        if self.budget.reset:
            when += f", in about {math.ceil(self.budget.reset / 3600)} h"
        advice = "" if self._key else " A free key in OPENALEX_API_KEY gives ten times as much."
        return BudgetError(f"Today's budget at OpenAlex is spent. It is renewed {when}.{advice}")


def _key_for(site: str) -> str:
    """The errors here do not quote the key, as httpx's own would."""
    key = os.environ.get("OPENALEX_API_KEY", "").strip()
    if key and not _KEY.fullmatch(key):
        raise InputError("OPENALEX_API_KEY has a space or another character that no key has.")
    try:
        address = urlsplit(site)
    except ValueError as error:
        raise InputError("GRAPHRES_OPENALEX_URL is no HTTP address.") from error
    if key and address.scheme != "https" and address.hostname not in _LOOPBACK:
        raise InputError("GRAPHRES_OPENALEX_URL must begin with https://, or the key would leak.")
    return key


def _has_id(body: Any) -> bool:
    return type(body) is dict and type(body.get("id")) is str


def _is_page(body: Any) -> bool:
    if not (type(body) is dict and type(body.get("meta")) is dict):
        return False
    meta = body["meta"]
    has_meta = type(meta.get("count")) is int and type(meta.get("next_cursor") or "") is str
    return has_meta and type(body.get("results")) is list and all(map(_has_id, body["results"]))


def query_for(request: FetchRequest, institution: Institution | None) -> Query:
    """`institution` is OpenAlex's own record of the request's, which knows its units."""
    filters = _narrowing(request.filter)
    if institution and request.children:
        filters.insert(0, f"authorships.institutions.lineage:{institution.id}")
    elif request.ror:
        filters.insert(0, f"authorships.institutions.ror:https://ror.org/{request.ror}")
    elif request.orcid:
        filters.insert(0, f"authorships.author.orcid:{request.orcid}")
    query = {"filter": ",".join(filters), "search": request.search}
    return {name: value for name, value in query.items() if value}


def can_be_listed(doi: str) -> bool:
    """Whether a DOI is free of the characters that are operators in a filter."""
    return not re.search(r"[,|+!\s]", doi)


def query_for_dois(dois: Sequence[str]) -> Query:
    return {"filter": f"doi:{'|'.join(dois)}"}


def _narrowing(wanted: PaperFilter) -> list[str]:
    """
    >>> _narrowing(PaperFilter.of("2020-", "thesis, chapter"))
    ['publication_year:>2019', 'type:book-chapter|dissertation']
    """
    filters = []
    if wanted.first_year and wanted.last_year:
        years = dict.fromkeys([str(wanted.first_year), str(wanted.last_year)])
        filters.append(f"publication_year:{'-'.join(years)}")
    elif wanted.first_year:
        filters.append(f"publication_year:>{wanted.first_year - 1}")
    elif wanted.last_year:
        filters.append(f"publication_year:<{wanted.last_year + 1}")
    if wanted.types:
        types = [own for own in _TYPES.split() if document_types.normal(own) in wanted.types]
        filters.append(f"type:{'|'.join(types)}")
    return filters
