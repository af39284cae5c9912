"""`graphres serve`, and the shortcut that starts it."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option

from graphres.cli import options as o
from graphres.cli.terminal import library_path, opened, say, tell
from graphres.errors import GraphresError, InputError

_EXTRA = {"fastapi", "fastapi_offline", "python_multipart", "uvicorn"}


def serve(
    host: Annotated[
        str, Option("--host", help="The address. Any but loopback needs GRAPHRES_TOKEN.")
    ] = "127.0.0.1",
    port: Annotated[int, Option("--port", min=0, max=65535, help="0 takes any free one.")] = 8000,
    allow_host: Annotated[
        list[str] | None,
        Option("--allow-host", metavar="NAME", help="A name by which others reach this server."),
    ] = None,
    max_upload: Annotated[
        int, Option("--max-upload", metavar="MB", min=1, help="The largest file to accept.")
    ] = 200,
    open_page: Annotated[bool, Option("--open", help="Open the page in a browser.")] = False,
    reuse: Annotated[
        bool, Option("--reuse", help="If graphres already serves on the port, leave it to that.")
    ] = False,
    library: o.LibraryPath = None,
) -> None:
    """Serve the review page and the REST API."""
    import socket
    import webbrowser

    from graphres.web.access import MB, Access

    _require_extra()
    token = os.environ.get("GRAPHRES_TOKEN") or None
    names = list(allow_host or ())
    if token:
        names += [host, socket.gethostname()]
    access = Access(token, frozenset(map(str.lower, names)), max_upload * MB)
    access.check(host)

    from graphres.library.api import Library
    from graphres.web import serving
    from graphres.web.app import create_app

    if reuse and (url := serving.already_at(port)):
        tell(f"graphres is already serving at {url}.")
        if open_page:
            webbrowser.open(url)
        return
    with serving.listen(host, port) as listener:
        with opened(library, create=True) as (open_library, _):
            # Starts Neo4j and loads the model, so that the first request waits for neither.
            for question in open_library.review(limit=1):
                with suppress(InputError):
                    open_library.explain(question.a, question.b)
        with Library(open_library.path) as served, suppress(KeyboardInterrupt):
            server = serving.server(create_app(served, access))
            url = serving.url(listener)
            tell(f"Serving {open_library.path} at {url} (API docs at {url}/docs). Ctrl-C stops it.")
            if token:
                tell(f"For OpenRefine: {url}/reconcile/{access.reconciliation_key()}")
            if reuse:
                tell("Leave this window open while you work in the page.")
            if open_page:
                webbrowser.open(url)
            server.run([listener])


def shortcut(
    name: Annotated[str, Option("--name", help="What the shortcut is called.")] = "graphres",
    folder: Annotated[
        Path | None, Option("--folder", metavar="DIR", help="Where it goes. Default: the desktop.")
    ] = None,
    library: o.LibraryPath = None,
) -> None:
    """Put a shortcut on the desktop that opens the page on your library.

    With no library named or at hand, a new one is kept in your documents.
    """
    from platformdirs import user_desktop_path, user_documents_path

    from graphres.shortcut import create

    _require_extra()
    path = library_path(library)
    if not (library or os.environ.get("GRAPHRES_LIBRARY") or path.exists()):
        path = user_documents_path() / path.name
    made = create(path, folder or user_desktop_path(), name)
    say(f"Made {made}. Double-click it to open the library {path.resolve()}.")


def _require_extra() -> None:
    from importlib.util import find_spec

    if not all(map(find_spec, _EXTRA)):
        raise GraphresError(
            "The page needs the web extra. In graphres's folder, run `pip install '.[web]'`."
        )
