"""What every request passes first: Host, Origin, token and size. Every answer gets its policy."""

import re
from base64 import b64encode
from hashlib import sha256
from hmac import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from graphres.web import problems
from graphres.web.access import MB, Access, is_loopback
from graphres.web.problems import Problem

API = "/api/v1"
RECONCILE = "/reconcile"
KEY = "graphres.key"  # in the scope of a request that had the reconciliation key in its path
# A sandboxed frame may load no stylesheet of ours, so the preview holds its own.
PREVIEW_STYLE = (
    "body{margin:8px;font:12px/1.4 system-ui,sans-serif}h1{margin:0 0 4px;font-size:14px}"
    "p,ul{margin:2px 0}ul{padding-left:16px}"
)
_STYLE_HASH = b64encode(sha256(PREVIEW_STYLE.encode()).digest()).decode()
_PREVIEW_POLICY = (
    f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors http://127.0.0.1:* http://localhost:*"
)
_KEYED = re.compile(rf"{RECONCILE}/([0-9a-f]{{32}})(/.*)?")
_GUARDED = ("/api/", RECONCILE)
_UPLOADS = (f"{API}/papers", f"{API}/match", f"{API}/register", f"{API}/preview")
_OTHER_BODIES = 4 * MB
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app = app
        self.access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        scope = self._without_key(scope)
        path = scope["path"]
        headers = Headers(scope=scope)
        seen = 0
        limit = self.access.max_upload if path in _UPLOADS else _OTHER_BODIES

        async def counted() -> Message:
            nonlocal seen
            message = await receive()
            seen += len(message.get("body", b""))
            if seen > limit:
                raise HTTPException(413, _too_large(path, limit).message)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                _mark(MutableHeaders(scope=message), path, _local_client(headers, path))
            await send(message)

        refusal = self._refusal(headers, path, limit, has_key=KEY in scope)
        answer = problems.answer(refusal) if refusal else self.app
        if scope["method"] == "OPTIONS" and _local_client(headers, path):
            answer = Response(status_code=204)  # a browser's preflight, which carries no token
        await answer(scope, counted, marked)

    def _without_key(self, scope: Scope) -> Scope:
        """A request to /reconcile/KEY/... as one to /reconcile/..., if the key is the right one."""
        keyed = _KEYED.fullmatch(scope["path"])
        if (
            keyed
            and self.access.token
            and compare_digest(keyed[1], self.access.reconciliation_key())
        ):
            return {**scope, "path": RECONCILE + (keyed[2] or "").rstrip("/"), KEY: keyed[1]}
        return scope

    def _refusal(self, headers: Headers, path: str, limit: int, has_key: bool) -> Problem | None:
        host = headers.get("host", "").lower()
        parts = _HOST.fullmatch(host)
        if not parts or not self.access.knows(parts[1] or parts[2]):
            remedy = "Use its address, or start it with --allow-host and a token."
            return Problem("forbidden", f"This server does not go by {host[:100]!r}. {remedy}")
        origin = headers.get("origin")
        own = f"http://{host}", f"https://{host}", _local_client(headers, path)
        if origin is not None and origin.lower() not in own:
            return Problem("forbidden", "Pages of other sites cannot use this server.")
        if self.access.token and path.startswith(_GUARDED) and not has_key:
            scheme, _, token = headers.get("authorization", "").partition(" ")
            right = compare_digest(token.strip().encode(), self.access.token.encode())
            if scheme.lower() != "bearer" or not right:
                remedy = "Send the token as `Authorization: Bearer TOKEN`."
                if path.startswith(RECONCILE):
                    remedy += " For OpenRefine, use the address that `graphres serve` prints."
                return Problem("unauthorized", remedy)
        length = headers.get("content-length", "")
        return _too_large(path, limit) if length.isdecimal() and int(length) > limit else None


def _too_large(path: str, limit: int) -> Problem:
    remedy = " Compress it, or start the server with a higher --max-upload." * (path in _UPLOADS)
    return Problem("too_large", f"The request is larger than {limit / MB:g} MB.{remedy}")


def _local_client(headers: Headers, path: str) -> str | None:
    """The origin of a page on the user's own machine, such as OpenRefine's, that may reconcile.

    Those routes only read, and the protocol is one that such a page calls from the browser.
    """
    origin = headers.get("origin", "").lower()
    scheme, _, host = origin.partition("://")
    parts = _HOST.fullmatch(host)
    is_local = scheme in ("http", "https") and parts and is_loopback(parts[1] or parts[2])
    return origin if is_local and path.startswith(RECONCILE) else None


def _mark(headers: MutableHeaders, path: str, client: str | None) -> None:
    headers.update(_HEADERS)
    headers["Cache-Control"] = "no-store" if path.startswith(_GUARDED) else "no-cache"
    if client:
        headers["Access-Control-Allow-Origin"] = client
        headers["Access-Control-Allow-Headers"] = "Authorization, X-Requested-With"
    if path == f"{RECONCILE}/preview":
        headers["Content-Security-Policy"] = _PREVIEW_POLICY
    if path == "/report":  # it shows a report, which carries its own styles and no script
        own_styles = _POLICY.replace("style-src 'self'", "style-src 'unsafe-inline'")
        headers["Content-Security-Policy"] = own_styles
    if path == "/":  # the browser then refuses to turn any string into markup
        headers["Content-Security-Policy"] += "; require-trusted-types-for 'script'"
