"""Audits: draw a sample of authors, answer its questions, and read the estimates."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from graphres.library.audit.sampling import LARGEST
from graphres.library.views import Audit, AuditOutcome, AuditQuestion
from graphres.web.routes.parameters import Limit, Offset, Reference, TheLibrary

router = APIRouter(tags=["Audit"])

_BY = "Who answers. Default: the server's user."
_MOST = 10_000  # mentions in an answer

AuditId = Annotated[
    str | None, Query(max_length=100, description="As in `audit-1`. Default: the latest.")
]


class SampleRequest(BaseModel, extra="forbid"):
    """Draw authors to check."""

    sample: int = Field(ge=1, le=LARGEST, description="How many.")
    seed: int | None = Field(None, description="To draw the same sample again.")


class AnswerRequest(BaseModel, extra="forbid"):
    """What is true of the person behind a question's anchor. Empty, it says that all is right."""

    wrong: list[Reference] = Field(
        [], max_length=_MOST, description="The author's mentions that are other people's."
    )
    missing: list[Reference] = Field(
        [], max_length=_MOST, description="The person's other mentions, or namesakes by their ids."
    )
    unsure: list[Reference] = Field([], max_length=_MOST, description="Of either kind.")
    unread: int = Field(0, ge=0, description="How many namesakes were not looked at.")
    by: str | None = Field(None, description=_BY)
    note: str = ""


@router.get("/audit")
def get_audit(library: TheLibrary, id: AuditId = None) -> Audit:
    """The estimates from the answers so far, and whether they are stale."""
    return library.audit(id=id)


@router.post("/audit")
def draw_audit(library: TheLibrary, request: SampleRequest) -> Audit:
    """Begin a new audit. Earlier ones are kept."""
    return library.audit(request.sample, seed=request.seed)


@router.get("/audit/questions")
def list_audit_questions(
    library: TheLibrary,
    id: AuditId = None,
    answered: Annotated[bool, Query(description="List the answered ones instead.")] = False,
    offset: Offset = 0,
    limit: Limit = 20,
) -> list[AuditQuestion]:
    """The open questions, in the order in which to answer them."""
    return library.audit_questions(id=id, answered=answered, offset=offset, limit=limit)


@router.post("/audit/questions/{id}/answer")
def answer_audit(library: TheLibrary, id: str, request: AnswerRequest) -> AuditOutcome:
    """Answer. Wrong papers are split off and missing ones brought in, as ordinary decisions."""
    return library.answer_audit(id, **request.model_dump())


@router.delete("/audit/questions/{id}/answer")
def undo_audit_answer(
    library: TheLibrary, id: str, by: Annotated[str | None, Query(description=_BY)] = None
) -> AuditOutcome:
    """Withdraw an answer, and undo its decisions."""
    return library.undo_audit_answer(id, by=by)
