"""Requests to outside services: one client, with the user's proxy and the system's certificates."""

import ssl
import time
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import httpx
import orjson
import truststore

from graphres.errors import GraphresError, InputError

PAUSES = (1, 2, 4, 8)  # seconds before each further attempt
_LONGEST_PAUSE = 60  # a service that asks for more has refused
_TIMEOUT = 30  # seconds of silence
_PASSING = {408, 429, 500, 502, 503, 504}


class ServiceError(GraphresError):
    """An outside service cannot be reached, or refuses."""


class Client:
    """Tries again after a broken connection, a timeout, or an answer of "too fast" or "busy".

    Errors name the `service` and never a request's headers or query, which may hold a key.
    `is_final` tells an answer that another try would not change, whatever its status.
    """

    def __init__(
        self,
        service: str,
        headers: Mapping[str, str] | None = None,
        is_final: Callable[[httpx.Response], bool] = lambda _: False,
    ) -> None:
        self._service = service
        self._is_final = is_final
        try:
            self._client = httpx.Client(
                headers={"User-Agent": f"graphres/{version('graphres')}", **(headers or {})},
                verify=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
                timeout=_TIMEOUT,
                follow_redirects=True,
            )
        except (ValueError, ImportError, httpx.InvalidURL) as error:
            raise InputError(
                "The proxy in HTTPS_PROXY or ALL_PROXY cannot be used. Name an HTTP proxy."
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._client.close()

    def get(self, url: str, params: Mapping[str, str] | None = None) -> httpx.Response:
        """The last answer, whatever its status. Pass it to `require_success`, or read it."""
        return self._attempts(url, params, httpx.Response.read)[0]

    def get_json(
        self, url: str, params: Mapping[str, str] | None, is_expected: Callable[[Any], bool]
    ) -> tuple[httpx.Response, Any]:
        """The last answer and its JSON. A success that is not as expected is tried again."""

        def read(response: httpx.Response) -> Any:
            try:
                body = orjson.loads(response.read())
            except orjson.JSONDecodeError:
                body = None
            if response.is_success and not is_expected(body):
                raise httpx.DecodingError("its answer is not the JSON that was expected")
            return body

        return self._attempts(url, params, read)

    def download(self, url: str, target: Path, advance: Callable[[int], None]) -> None:
        """Write a file, and tell `advance` how many bytes have come. It may raise to stop."""

        def write(response: httpx.Response) -> None:
            if not response.is_success:
                return
            with target.open("wb") as file:
                for chunk in response.iter_bytes():
                    file.write(chunk)
                    advance(file.tell())

        self.require_success(self._attempts(url, None, write)[0])

    def require_success(self, response: httpx.Response) -> httpx.Response:
        if not response.is_success:
            status = f"{response.status_code} {response.reason_phrase}".strip()
            raise ServiceError(f"{self._service} answered {status}.")
        return response

    def _attempts(
        self, url: str, params: Mapping[str, str] | None, read: Callable[[httpx.Response], Any]
    ) -> tuple[httpx.Response, Any]:
        """The last answer, and what `read` made of it."""
        pauses = list(PAUSES)
        while True:
            asked = 0
            try:
                with self._client.stream("GET", url, params=params) as response:
                    content = read(response)
            except (httpx.InvalidURL, httpx.UnsupportedProtocol) as error:
                raise InputError(f"The address of {self._service} is no HTTP address.") from error
            except httpx.RequestError as error:
                if not pauses:
                    cause = str(error).rstrip(".") or type(error).__name__
                    raise ServiceError(f"{self._service} cannot be reached ({cause}).") from error
            else:
                # The stream points back at its response, whose body would wait for a collection.
                response.stream = httpx.ByteStream(b"")
                retry_after = response.headers.get("Retry-After", "")
                asked = int(retry_after) if retry_after.isdecimal() else 0
                may_pass = response.status_code in _PASSING and not self._is_final(response)
                if not may_pass or not pauses or asked > _LONGEST_PAUSE:
                    return response, content
            time.sleep(max(pauses.pop(0), asked))
