"""Put the API, its documentation and the page together."""

from importlib.metadata import version
from importlib.resources import files
from mimetypes import add_type
from pathlib import Path

from fastapi import FastAPI, Security
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from graphres.errors import GraphresError
from graphres.library.api import Library
from graphres.web import problems
from graphres.web.access import Access
from graphres.web.guard import API, Guard
from graphres.web.jobs import Jobs
from graphres.web.routes import ROUTERS, reconcile

STATIC = Path(__file__).with_name("static")
_FAILURES = {"4XX": "The request is refused.", "503": "Neo4j cannot be reached."}


def create_app(library: Library, access: Access) -> FastAPI:
    app = FastAPI(
        title="graphres",
        version=version("graphres"),
        summary="Authors, papers and decisions of one library.",
        docs_url=None,  # FastAPI's own pages load their scripts from the network
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.library = library
    app.state.jobs = Jobs()
    for prefix, router in [*((API, router) for router in ROUTERS), ("", reconcile.router)]:
        app.include_router(
            router,
            prefix=prefix,
            # The guard checks the token. This only declares it.
            dependencies=[Security(HTTPBearer(auto_error=False))] if access.token else [],
            responses={
                status: {"model": problems.Problem, "description": meaning}
                for status, meaning in _FAILURES.items()
            },
        )
    for kind in (GraphresError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, problems.handle)
    app.add_middleware(Guard, access=access)
    _add_pages(app)
    return app


def _add_pages(app: FastAPI) -> None:
    add_type("text/javascript", ".js")  # Windows may say text/plain, which no browser runs
    app.add_route("/", lambda _: FileResponse(STATIC / "index.html"))
    app.add_route("/report", lambda _: FileResponse(STATIC / "report.html"))
    app.add_route("/docs", lambda _: FileResponse(STATIC / "docs.html"))
    app.mount("/static", StaticFiles(directory=STATIC))
    app.mount("/swagger", StaticFiles(directory=str(files("fastapi_offline") / "static")))
