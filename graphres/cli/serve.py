"""`graphres serve`."""

import os
from contextlib import suppress
from typing import Annotated

from typer import Option

from graphres.cli import options as o
from graphres.cli.terminal import opened, tell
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
    library: o.LibraryPath = None,
) -> None:
    """Serve the review page and the REST API."""
    import socket
    import webbrowser
    from importlib.util import find_spec

    from graphres.web.access import MB, Access

    if not all(map(find_spec, _EXTRA)):
        raise GraphresError(
            "serve needs the web extra. In graphres's folder, run `pip install '.[web]'`."
        )
    token = os.environ.get("GRAPHRES_TOKEN") or None
    names = list(allow_host or ())
    if token:
        names += [host, socket.gethostname()]
    access = Access(token, frozenset(map(str.lower, names)), max_upload * MB)
    access.check(host)

    from graphres.library.api import Library
    from graphres.web import serving
    from graphres.web.app import create_app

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
            if open_page:
                webbrowser.open(url)
            server.run([listener])
