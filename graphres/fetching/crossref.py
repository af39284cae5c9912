"""Crossref's API, for the DOIs that OpenAlex lacks: one request at a time, at the stated rate."""

import os
import re
import time
from collections.abc import Mapping
from typing import Any, Self
from urllib.parse import quote

import httpx

from graphres.network import Client

_USUAL_PAUSE = 0.2  # seconds; the public pool allows five requests a second
_LONGEST_PAUSE = 60


class Crossref:
    def __init__(self) -> None:
        self._site = os.environ.get("GRAPHRES_CROSSREF_URL") or "https://api.crossref.org"
        self._client = Client("Crossref")
        self._next_request = 0.0  # by `time.monotonic`

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def work(self, doi: str) -> dict[str, Any] | None:
        time.sleep(max(self._next_request - time.monotonic(), 0))
        url = f"{self._site.rstrip('/')}/works/{quote(doi, safe='/')}"
        response, body = self._client.get_json(url, None, _is_work)
        self._next_request = time.monotonic() + _pause(response.headers)
        if response.status_code == httpx.codes.NOT_FOUND:
            return None
        self._client.require_success(response)
        return dict(body["message"])


def _is_work(body: Any) -> bool:
    return type(body) is dict and type(body.get("message")) is dict and "DOI" in body["message"]


def _pause(headers: Mapping[str, str]) -> float:
    """
    >>> _pause({"x-rate-limit-limit": "10", "x-rate-limit-interval": "1s"})
    0.1
    """
    limit = re.fullmatch(r"[1-9]\d{0,8}", headers.get("x-rate-limit-limit", ""))
    interval = re.fullmatch(r"(\d{1,8})s", headers.get("x-rate-limit-interval", ""))
    if not (limit and interval):
        return _USUAL_PAUSE
    return min(int(interval[1]) / int(limit[0]), _LONGEST_PAUSE)
