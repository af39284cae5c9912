"""What every request passes first: Host, Origin, token and size. Every answer gets its policy."""

import re
from hmac import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from graphres.web import problems
from graphres.web.access import MB, Access
from graphres.web.problems import Problem

API = "/api/v1"
_UPLOADS = (f"{API}/papers", f"{API}/match")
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
        self.app, self.access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        path, seen = scope["path"], 0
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
                _mark(MutableHeaders(scope=message), path)
            await send(message)

        refusal = self._refusal(Headers(scope=scope), path, limit)
        await (problems.answer(refusal) if refusal else self.app)(scope, counted, marked)

    def _refusal(self, headers: Headers, path: str, limit: int) -> Problem | None:
        host = headers.get("host", "").lower()
        parts = _HOST.fullmatch(host)
        if not parts or not self.access.knows(parts[1] or parts[2]):
            remedy = "Use its address, or start it with --allow-host and a token."
            return Problem("forbidden", f"This server does not go by {host[:100]!r}. {remedy}")
        origin = headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return Problem("forbidden", "Pages of other sites cannot use this server.")
        if self.access.token and path.startswith("/api/"):
            scheme, _, token = headers.get("authorization", "").partition(" ")
            right = compare_digest(token.strip().encode(), self.access.token.encode())
            if scheme.lower() != "bearer" or not right:
                return Problem("unauthorized", "Send the token as `Authorization: Bearer TOKEN`.")
        length = headers.get("content-length", "")
        return _too_large(path, limit) if length.isdecimal() and int(length) > limit else None


def _too_large(path: str, limit: int) -> Problem:
    remedy = " Compress it, or start the server with a higher --max-upload." * (path in _UPLOADS)
    return Problem("too_large", f"The request is larger than {limit / MB:g} MB.{remedy}")


def _mark(headers: MutableHeaders, path: str) -> None:
    headers.update(_HEADERS)
    headers["Cache-Control"] = "no-store" if path.startswith("/api/") else "no-cache"
    if path == "/":  # the browser then refuses to turn any string into markup
        headers["Content-Security-Policy"] += "; require-trusted-types-for 'script'"
