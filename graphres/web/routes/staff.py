"""Staff lists, and tables whose columns a user must choose. Nothing here is written."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Query

from graphres.library.people.checks import Check
from graphres.library.people.matches import StaffMember
from graphres.readers.preview import Preview, preview
from graphres.web import uploads
from graphres.web.routes.parameters import TheLibrary
from graphres.web.uploads import Uploaded

router = APIRouter(tags=["Library"])


@dataclass
class Staff:
    people: list[StaffMember]
    checks: list[Check]
    notes: list[str]
    institution: str | None  # whose other authors are "not on the list"


@router.post("/staff", openapi_extra=uploads.DESCRIPTION)
def find_staff(library: TheLibrary, upload: Uploaded) -> Staff:
    """Which author each person of the list that is sent is, and what needs a look."""
    roster = library.roster(upload.data, columns=upload.columns, encoding=upload.encoding)
    return Staff(roster.people, roster.checks, roster.notes, roster.institution)


@router.post("/preview", openapi_extra=uploads.DESCRIPTION)
def preview_table(
    upload: Uploaded,
    staff: Annotated[bool, Query(description="It lists people, not papers.")] = False,
) -> Preview:
    """A table's header and first rows, and the column that each field would be read from."""
    return preview(upload.data, upload.name, upload.encoding, staff)
