"""Papers: reading, loading, removing and matching them."""

from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Request, Response

from graphres.library.views import Load, Match, PaperView, Removed, Unloaded
from graphres.web import uploads, xml
from graphres.web.guard import API
from graphres.web.jobs import Job
from graphres.web.routes.parameters import Reference, TheJobs, TheLibrary
from graphres.web.uploads import Uploaded

router = APIRouter(tags=["Papers"])

MOST_MATCHED = 1000  # mentions in one request
PaperId = Annotated[Reference, Path(description="A paper's id, a record's id or a DOI.")]


@dataclass
class Matches:
    matches: list[Match]


@dataclass
class Loads:
    loads: list[Load]


@router.post("/papers", status_code=202, openapi_extra=uploads.DESCRIPTION)
def load_papers(
    library: TheLibrary,
    jobs: TheJobs,
    upload: Uploaded,
    response: Response,
    resolve: Annotated[bool, Query(description="Resolve what is new after loading.")] = True,
    strict: Annotated[bool, Query(description="Load nothing if a record is skipped.")] = False,
) -> Job:
    """Start a job that adds or corrects papers. Loading the same file again changes no paper."""

    def work(job: Job) -> None:
        job.loaded = library.load(
            upload.data,
            name=upload.name,
            columns=upload.columns,
            encoding=upload.encoding,
            strict=strict,
            progress=job.advance,
        )
        if resolve:
            job.resolved = library.resolve(progress=job.advance)

    job = jobs.submit(work, upload.name, "load")
    response.headers["Location"] = f"{API}/jobs/{job.id}"
    return job


@router.get("/papers/{id:path}")
def get_paper(library: TheLibrary, id: PaperId) -> PaperView:
    """One paper, with the author of each mention."""
    return library.paper(id)


@router.delete("/papers/{id:path}")
def remove_paper(library: TheLibrary, id: PaperId) -> Removed:
    """Remove a paper. Its authors keep their ids."""
    return library.remove(id)


@router.get("/loads")
def list_loads(library: TheLibrary) -> Loads:
    """Every load with its files, its warnings and what it did, oldest first."""
    return Loads(library.loads())


@router.delete("/loads/{id}")
def unload(
    library: TheLibrary,
    id: Annotated[Reference, Path(description="A load's id.")],
    dry_run: Annotated[bool, Query(description="Only tell what would be withdrawn.")] = False,
) -> Unloaded:
    """Withdraw a load. After the next run, the library is as if it had never come."""
    return library.unload(id, dry_run=dry_run)


@router.post(
    "/match",
    response_model=Matches,
    responses={200: {"content": {"application/xml": {}}}},
    openapi_extra=uploads.DESCRIPTION,
)
def match_papers(
    library: TheLibrary,
    upload: Uploaded,
    request: Request,
    top: Annotated[int, Query(ge=1, le=20, description="Candidates for each mention.")] = 5,
    format: Annotated[Literal["json", "xml"] | None, Query(description="Or use Accept.")] = None,
) -> Matches | Response:
    """Whose paper is this? Rank the library's authors for each mention, and write nothing."""
    matches = library.match(
        upload.data,
        name=upload.name,
        top=top,
        most=MOST_MATCHED,
        columns=upload.columns,
        encoding=upload.encoding,
    )
    if format == "xml" or (not format and xml.is_preferred(request.headers.get("accept", ""))):
        return Response(xml.document("matches", matches), media_type="application/xml")
    return Matches(matches)
