"""Listen on an address and serve the app there."""

import errno
import socket
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException

import uvicorn
from fastapi import FastAPI

from graphres.errors import InputError

_STARTING = 120  # seconds for which a server that is starting Neo4j may be silent
_GRACE = 3  # seconds for open requests, once the server is told to stop


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use. Choose another with --port.") from error
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"Cannot listen on {host}, port {port}: {cause}.") from error
    # Connections inherit this. Without it each answer would wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def already_at(port: int) -> str | None:
    """The page's address, if graphres serves on this port of this machine, or is starting to."""
    connection = HTTPConnection("127.0.0.1", port, timeout=_STARTING)
    with suppress(OSError, HTTPException), closing(connection):
        connection.request("GET", "/")
        if b"<title>graphres</title>" in connection.getresponse().read(2000):
            return f"http://127.0.0.1:{port}"
    return None


def url(listener: socket.socket) -> str:
    """Where a browser on this machine finds the page."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def server(app: FastAPI) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        ws="none",
        lifespan="off",
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=_GRACE,
    )
    return uvicorn.Server(config)
