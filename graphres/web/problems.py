"""Errors as the API tells them: a status, a word for programs and one line for people."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from http import HTTPStatus

import orjson
from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from graphres import errors
from graphres.store.graph import sendable


@dataclass
class Problem:
    """Why a request or a job failed."""

    error: str
    message: str


_STATUSES = {
    "invalid": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "method_not_allowed": 405,
    "contradiction": 409,
    "busy": 409,
    "too_large": 413,
    "internal": 500,
    "unavailable": 503,
}
_WORDS = {status: word for word, status in _STATUSES.items()}
_ERRORS = (  # the narrowest first
    (errors.NotFoundError, "not_found"),
    (errors.ContradictionError, "contradiction"),
    (errors.InputError, "invalid"),
    (errors.BusyError, "busy"),
    (errors.GraphresError, "unavailable"),
)
_HEADERS = {"busy": {"Retry-After": "5"}, "unauthorized": {"WWW-Authenticate": "Bearer"}}


def describe(error: Exception) -> Problem:
    """A message may quote a request, and that may hold lone surrogates."""
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"][1:])) or first["loc"][0]
        if first["type"] == "json_invalid":
            return Problem("invalid", f"The body is not JSON, from character {place}.")
        return Problem("invalid", sendable(f"{place}: {first['msg']}."))
    if isinstance(error, HTTPException):
        message = error.detail or HTTPStatus(error.status_code).phrase
        return Problem(_WORDS.get(error.status_code, "invalid"), sendable(message))
    for kind, word in _ERRORS:
        if isinstance(error, kind):
            return Problem(word, sendable(str(error)))
    return Problem("internal", "graphres failed unexpectedly. The server's log has the details.")


def answer(problem: Problem, headers: Mapping[str, str] | None = None) -> Response:
    headers = {**_HEADERS.get(problem.error, {}), **(headers or {})}
    body = orjson.dumps(asdict(problem))
    return Response(body, _STATUSES[problem.error], headers, "application/json")


async def handle(_request: Request, error: Exception) -> Response:
    return answer(describe(error), error.headers if isinstance(error, HTTPException) else None)
