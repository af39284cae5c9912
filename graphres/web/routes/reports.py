"""What a research office takes out: the report, a staff list's papers, and what a run changed."""

from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query
from fastapi.responses import FileResponse

from graphres.library.people.roster import TABLES
from graphres.web import uploads
from graphres.web.routes.parameters import Scratch, TheLibrary, Types, Years
from graphres.web.uploads import Uploaded
from graphres.writers.formats import FORMATS

router = APIRouter(tags=["Library"])

TableFormat = Literal["csv", "jsonl", "xlsx"]
_TABLE: dict[str, Any] = {
    "response_class": FileResponse,
    "responses": {200: {"content": {FORMATS[f].media_type: {} for f in ("csv", "jsonl", "xlsx")}}},
}
_PAGE: dict[str, Any] = _TABLE | {"responses": {200: {"content": {"text/html": {}}}}}


def _download(path: Path) -> FileResponse:
    return FileResponse(path, media_type=FORMATS[path.suffix[1:]].media_type, filename=path.name)


@router.get("/changes", **_TABLE)
def export_changes(
    library: TheLibrary,
    folder: Scratch,
    run: Annotated[str | None, Query(max_length=40, description="Default: the last.")] = None,
    format: TableFormat = "csv",
) -> FileResponse:
    """Who is new, who gained papers, and who was joined or parted in a run, and why."""
    path = folder / f"changes.{format}"
    library.export_changes(path, run)
    return _download(path)


@router.post("/roster", openapi_extra=uploads.DESCRIPTION, **_TABLE)
def export_roster(
    library: TheLibrary,
    upload: Uploaded,
    folder: Scratch,
    format: TableFormat = "csv",
    table: Literal[*TABLES] | None = None,  # type: ignore[valid-type]
    years: Years = None,
    type: Types = None,
) -> FileResponse:
    """The papers and totals of the staff list that is sent. Nothing is written."""
    path = folder / f"roster.{format}"
    roster = library.roster(
        upload.data, columns=upload.columns, encoding=upload.encoding, years=years, types=type
    )
    roster.export(path, table=table)
    return _download(path)


def _choices(
    institution: Annotated[str | None, Query(max_length=500, description="Its papers.")] = None,
    years: Years = None,
    type: Types = None,
    title: Annotated[str | None, Query(max_length=300, description="The heading.")] = None,
) -> dict[str, Any]:
    return {"institution": institution, "years": years, "types": type, "title": title}


Choices = Annotated[dict[str, Any], Depends(_choices)]


@router.get("/report", **_PAGE)
def get_report(library: TheLibrary, folder: Scratch, choices: Choices) -> FileResponse:
    """One HTML file on all papers, or on an institution's."""
    path = folder / "report.html"
    library.report(path, **choices)
    return FileResponse(path, media_type="text/html", filename=path.name)


@router.post("/report", openapi_extra=uploads.DESCRIPTION, **_PAGE)
def get_report_on_staff(
    library: TheLibrary, upload: Uploaded, folder: Scratch, choices: Choices
) -> FileResponse:
    """The same, on the people of the staff list that is sent. Nothing is written."""
    staff = {"staff": upload.data, "columns": upload.columns, "encoding": upload.encoding}
    return get_report(library, folder, choices | staff)
