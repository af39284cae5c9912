"""The Reconciliation Service API 0.2, by which OpenRefine matches a column of names to authors."""

from collections.abc import Callable
from html import escape
from importlib.metadata import version
from typing import Annotated, Any

from fastapi import APIRouter, Form, Query, Request
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from graphres.errors import InputError
from graphres.library.api import Library
from graphres.library.views import AuthorSummary
from graphres.messages import count
from graphres.web.guard import KEY, PREVIEW_STYLE, RECONCILE
from graphres.web.routes.parameters import Offset, Reference, TheLibrary

router = APIRouter(prefix=RECONCILE, tags=["Reconciliation"])

_AUTHOR = {"id": "author", "name": "Author"}
_PROPERTIES = {
    "affiliation": "Affiliation",
    "coauthor": "Coauthor",
    "title": "Title of a paper",
    "orcid": "ORCID",
    "email": "E-mail",
}
_MOST_QUERIES = 200
_PAGE = 20

_Text = Annotated[str, Field(max_length=5000)]


class Entity(BaseModel):
    """A cell that was itself reconciled."""

    id: _Text
    name: _Text | None = None


_Value = _Text | int | float | bool | Entity


class Property(BaseModel):
    pid: str
    v: _Value | Annotated[list[_Value], Field(max_length=100)] | None


class ReconciliationQuery(BaseModel):
    query: Annotated[str, Field(max_length=500)] | None = None
    limit: Annotated[int, Field(ge=0)] | None = None
    properties: Annotated[list[Property], Field(max_length=100)] = []


_BATCH = TypeAdapter(Annotated[dict[str, dict[str, Any]], Field(max_length=_MOST_QUERIES)])


@router.get("")
def get_reconciliation(
    library: TheLibrary, request: Request, queries: str | None = None
) -> dict[str, Any]:
    """The service's manifest or, given a batch of `queries` as JSON, their candidates."""
    return _manifest(request) if queries is None else _answer(library, queries)


@router.post("")
def post_reconciliation(
    library: TheLibrary, request: Request, queries: Annotated[str | None, Form()] = None
) -> dict[str, Any]:
    """The same, with `queries` as a form's field."""
    return get_reconciliation(library, request, queries)


def _manifest(request: Request) -> dict[str, Any]:
    root = str(request.base_url).rstrip("/")
    here = root + RECONCILE
    if KEY in request.scope:
        here += f"/{request.scope[KEY]}"
    return {
        "versions": ["0.2"],
        "name": "graphres authors",
        "serviceVersion": version("graphres"),
        "identifierSpace": f"{root}/api/v1/authors/",
        "schemaSpace": f"{root}{RECONCILE}/suggest/property",
        "defaultTypes": [_AUTHOR],
        "view": {"url": root + "/#/authors/{{id}}"},
        "preview": {"url": here + "/preview?id={{id}}", "width": 430, "height": 260},
        "suggest": {
            kind: {"service_url": here, "service_path": f"/suggest/{kind}"}
            for kind in ("entity", "property", "type")
        },
    }


def _answer(library: Library, text: str) -> dict[str, Any]:
    try:
        batch = _BATCH.validate_json(text)
    except ValidationError as error:
        raise InputError(_fault(error, "queries")) from error
    return {key: _answer_one(library, key, query) for key, query in batch.items()}


def _answer_one(library: Library, key: str, given: dict[str, Any]) -> dict[str, Any]:
    """A cell that is too long costs its own row. A malformed query is the client's fault."""
    try:
        query = ReconciliationQuery.model_validate(given)
    except ValidationError as error:
        fault = _fault(error, f"queries.{key[:50]}")
        if not any(each["type"].endswith("too_long") for each in error.errors()):
            raise InputError(fault) from error
        return {"result": [], "error": fault}
    return {"result": _candidates(library, query)}


def _fault(error: ValidationError, place: str) -> str:
    errors = error.errors()
    first = next((each for each in errors if each["type"].endswith("too_long")), errors[0])
    return f"{'.'.join(map(str, [place, *first['loc'][:3]]))}: {first['msg']}."


def _candidates(library: Library, query: ReconciliationQuery) -> list[dict[str, Any]]:
    known: dict[str, list[str]] = {pid: [] for pid in _PROPERTIES}
    for given in query.properties:
        if given.pid not in known:
            raise InputError(f"There is no property {given.pid[:50]!r}. Use {', '.join(known)}.")
        values = given.v if isinstance(given.v, list) else [given.v]
        texts = ((v.name or v.id) if isinstance(v, Entity) else str(v or "") for v in values)
        known[given.pid] += filter(None, map(str.strip, texts))
    identified = library.identify(
        query.query or "",
        affiliations=known["affiliation"],
        coauthors=[name for cell in known["coauthor"] for name in cell.split(";")],
        titles=known["title"],
        orcid=next(iter(known["orcid"]), None),
        email=next(iter(known["email"]), None),
    )
    return [
        _entity(c.author)
        | {"type": [_AUTHOR], "score": round(100 * c.probability, 1)}
        | {"match": c.author.id == identified.author_id}
        for c in identified.candidates[: _PAGE if query.limit is None else query.limit]
    ]


def _entity(author: AuthorSummary) -> dict[str, Any]:
    about = f"{count(author.papers, 'paper')}, as {'; '.join(author.aliases[:3])}"
    return {"id": author.id, "name": author.name, "description": about}


_Prefix = Annotated[str, Query(max_length=500)]


@router.get("/suggest/entity")
def suggest_authors(
    library: TheLibrary, prefix: _Prefix = "", cursor: Offset = 0
) -> dict[str, Any]:
    """Authors by the start of any spelling."""
    authors = library.search(prefix, offset=cursor, limit=_PAGE).authors
    return {"result": [_entity(author) | {"notable": [_AUTHOR]} for author in authors]}


def _suggesting(choices: dict[str, str]) -> Callable[..., dict[str, Any]]:
    def suggest(prefix: _Prefix = "", cursor: Offset = 0) -> dict[str, Any]:
        """Those whose id or name holds the text."""
        fitting = [(id, n) for id, n in choices.items() if prefix.lower() in f"{id} {n.lower()}"]
        return {"result": [{"id": id, "name": name} for id, name in fitting[cursor:]]}

    return suggest


router.get("/suggest/property", name="suggest_properties")(_suggesting(_PROPERTIES))
router.get("/suggest/type", name="suggest_types")(_suggesting({"author": "Author"}))


@router.get("/preview", response_class=HTMLResponse)
def preview_author(library: TheLibrary, id: Annotated[Reference, Query()]) -> str:
    """A small page about an author, for a client to show in a frame."""
    author = library.author(id)
    facts = {
        "Written as": author.aliases[:4],
        "ORCID": author.orcids,
        "At": [place.name for place in reversed(author.affiliations[-2:])],
        "With": [coauthor.name for coauthor in author.coauthors[:5]],
    }
    about = (f"{key}: {'; '.join(values)}" for key, values in facts.items() if values)
    papers = (f"{p.title or p.paper} ({p.year or 'no year'})" for p in author.papers[:4])
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f"<style>{PREVIEW_STYLE}</style><title>{escape(author.name)}"
        f"</title><h1>{escape(author.name)}, {count(len(author.papers), 'paper')}</h1>"
        + "".join(f"<p>{escape(line)}</p>" for line in about)
        + f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in papers)}</ul></html>"
    )
