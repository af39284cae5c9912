"""The review queue."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query

from graphres.library.views import Question, ReviewStatus
from graphres.web import uploads
from graphres.web.routes.parameters import Limit, Offset, TheLibrary
from graphres.web.uploads import Uploaded

router = APIRouter(tags=["Curation"])

Sort = Annotated[
    Literal["gain", "papers"],
    Query(description="By what an answer is expected to put right, or by the author's papers."),
]


@dataclass
class QuestionPage:
    questions: list[Question]
    offset: int
    remaining: ReviewStatus


def _filters(
    kind: Literal["merge", "split", "misfit", "conflict"] | None = None,
    author: Annotated[str, Query(max_length=500, description="A name, or its start.")] = "",
    institution: Annotated[str, Query(max_length=500, description="Words of one.")] = "",
) -> dict[str, Any]:
    return {"kind": kind, "name": author, "institution": institution}


Filters = Annotated[dict[str, Any], Depends(_filters)]


@router.get("/questions")
def list_questions(
    library: TheLibrary,
    filters: Filters,
    sort: Sort = "gain",
    offset: Offset = 0,
    limit: Limit = 20,
) -> QuestionPage:
    """The open questions, by how much an answer would improve the library."""
    questions = library.review(**filters, sort=sort, offset=offset, limit=limit)
    return QuestionPage(questions, offset, library.review_status(**filters))


@router.post("/questions", openapi_extra=uploads.DESCRIPTION)
def list_questions_of_staff(
    library: TheLibrary,
    upload: Uploaded,
    filters: Filters,
    sort: Sort = "gain",
    offset: Offset = 0,
    limit: Limit = 20,
) -> QuestionPage:
    """The same, about the people of the staff list that is sent. Nothing is written."""
    staff = {"staff": upload.data, "columns": upload.columns, "encoding": upload.encoding}
    return list_questions(library, filters | staff, sort, offset, limit)
