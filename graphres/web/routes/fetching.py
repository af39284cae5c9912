"""Records from OpenAlex. These routes call outside services, with the server's own key."""

from dataclasses import asdict, dataclass, field
from hashlib import sha256
from typing import Any

import orjson
from fastapi import APIRouter, Response

from graphres.fetching import FetchPlan, FetchRequest
from graphres.web.guard import API
from graphres.web.jobs import Job
from graphres.web.routes.parameters import TheJobs, TheLibrary

router = APIRouter(tags=["Fetching"])


@dataclass
class Wanted:
    """One of `institution` (a ROR id or a name), `author` (an ORCID), `search` and `dois`."""

    institution: str | None = None
    author: str | None = None
    search: str | None = None
    dois: list[str] | None = None
    children: bool = True
    years: str | None = None
    types: list[str] = field(default_factory=list)


@router.post("/fetch/plan")
def plan_fetch(library: TheLibrary, wanted: Wanted) -> FetchPlan:
    """How many works a fetch would bring, and what that takes of the day's budget."""
    return library.plan_fetch(**asdict(wanted))


@router.post("/fetch", status_code=202)
def start_fetch(
    library: TheLibrary,
    jobs: TheJobs,
    response: Response,
    wanted: Wanted,
    large: bool = False,
    accept_missing: bool = False,
) -> Job:
    """Start a job that fetches works into the library's folder, loads them and resolves.

    A fetch of over 50,000 works needs `large`. One that was cut short is resumed.
    """
    arguments: dict[str, Any] = asdict(wanted)
    request = FetchRequest.of(**arguments)  # so that a bad one is refused at once
    digest = sha256(orjson.dumps(request)).hexdigest()[:8]
    name = "-".join(filter(None, ("openalex", request.ror, request.orcid, digest)))
    out = library.path / "fetched" / f"{name}.jsonl.gz"

    def work(job: Job) -> None:
        out.parent.mkdir(parents=True, exist_ok=True)
        job.fetched = library.fetch(
            out,
            **arguments,
            accept_missing=accept_missing,
            confirm=lambda plan: large or not plan.is_large,
            progress=job.advance,
        )
        job.loaded, job.resolved = library.run(out, progress=job.advance)

    job = jobs.submit(work, out.name, "fetch")
    response.headers["Location"] = f"{API}/jobs/{job.id}"
    return job
