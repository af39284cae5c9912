"""The library as a whole: its figures, its runs, its jobs and its result."""

import asyncio
from dataclasses import dataclass
from time import monotonic
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import FileResponse

from graphres.library.views import Overview
from graphres.web.guard import API
from graphres.web.jobs import Job
from graphres.web.routes.parameters import Scratch, TheJobs, TheLibrary, Types, Years
from graphres.writers.formats import FORMATS, TABLES

router = APIRouter(tags=["Library"])


@dataclass
class JobList:
    jobs: list[Job]


@router.get("/overview")
def get_overview(library: TheLibrary) -> Overview:
    """What the library holds, and whether a run has work to do."""
    return library.overview()


@router.post("/runs", status_code=202)
def start_run(
    library: TheLibrary,
    jobs: TheJobs,
    response: Response,
    full: Annotated[bool, Query(description="Resolve everything, not only what is new.")] = False,
) -> Job:
    """Start a job that resolves, with the model and settings of the last run."""

    def work(job: Job) -> None:
        job.resolved = library.resolve(full=full, progress=job.advance)

    job = jobs.submit(work)
    response.headers["Location"] = f"{API}/jobs/{job.id}"
    return job


@router.get("/jobs")
async def list_jobs(jobs: TheJobs) -> JobList:
    """This server's last 100 jobs, the latest first."""
    return JobList(jobs.recent())


@router.get("/jobs/{id}")
async def get_job(
    jobs: TheJobs,
    id: str,
    wait: Annotated[float, Query(ge=0, le=60, description="Seconds to wait for its end.")] = 0,
) -> Job:
    """A job's progress and, once it has ended, its outcome."""
    deadline = monotonic() + wait
    while (job := jobs.get(id)).is_open() and monotonic() < deadline:
        await asyncio.sleep(0.05)
    return job


@router.get("/export/formats")
async def list_formats() -> dict[str, dict[str, str]]:
    """The formats of `/export`, each with its `label`, its `extension` and what it `takes`."""
    return {
        name: {"label": format.label, "extension": format.extension, "takes": format.takes}
        for name, format in FORMATS.items()
    }


@router.get("/export/tables")
async def list_tables() -> dict[str, list[str]]:
    """The values of `table` for `/export`."""
    return {"tables": list(TABLES)}


@router.get(
    "/export",
    response_class=FileResponse,
    responses={200: {"content": {f.media_type: {} for f in FORMATS.values()}}},
)
def export_result(
    library: TheLibrary,
    folder: Scratch,
    format: Literal[*FORMATS] = "csv",  # type: ignore[valid-type]
    table: Literal[*TABLES] | None = None,  # type: ignore[valid-type]
    min_papers: Annotated[int, Query(ge=1, description="For a graph: the fewest papers.")] = 1,
    years: Years = None,
    type: Types = None,
    with_parents: Annotated[bool, Query(description="Count units with their parents.")] = False,
) -> FileResponse:
    """The result as a table, a workbook, a coauthor graph or a bibliography."""
    path = folder / f"{table or 'authors'}.{FORMATS[format].extension}"
    library.export(
        path,
        format,
        table=table,
        min_papers=min_papers,
        years=years,
        types=type,
        with_parents=with_parents,
    )
    return FileResponse(path, media_type=FORMATS[format].media_type, filename=path.name)
