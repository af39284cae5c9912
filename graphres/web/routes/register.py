"""The register of institutions, which all libraries of the server's user share."""

from fastapi import APIRouter, Response

from graphres.library.api import Library
from graphres.register import RegisterStatus
from graphres.web import uploads
from graphres.web.guard import API
from graphres.web.jobs import Job, Jobs
from graphres.web.routes.parameters import TheJobs, TheLibrary

router = APIRouter(tags=["Register"])


@router.get("/register")
def get_register(library: TheLibrary) -> RegisterStatus:
    """Which release of ROR is in use, if any."""
    return library.register_status()


@router.post("/register/update", status_code=202)
def update_register(library: TheLibrary, jobs: TheJobs, response: Response) -> Job:
    """Start a job that downloads ROR's latest data dump from Zenodo, and installs it."""
    return _start(library, jobs, response, None)


@router.put("/register", status_code=202, openapi_extra=uploads.DUMP_DESCRIPTION)
def install_register(
    library: TheLibrary, jobs: TheJobs, response: Response, dump: uploads.Content
) -> Job:
    """Start a job that installs the data dump in the request."""
    return _start(library, jobs, response, dump)


def _start(library: Library, jobs: Jobs, response: Response, dump: bytes | None) -> Job:
    def work(job: Job) -> None:
        library.update_register(dump, progress=job.advance)

    job = jobs.submit(work, task="register")
    response.headers["Location"] = f"{API}/jobs/{job.id}"
    return job
