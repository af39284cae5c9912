"""Decisions, and the pairs of papers that await one."""

from threading import Lock
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Query
from pydantic import BaseModel, Field

from graphres.errors import ContradictionError, InputError
from graphres.library.api import Library
from graphres.library.views import Activity, DecisionPage, DuplicatePage, Outcome
from graphres.web.routes.institutions import WHICH
from graphres.web.routes.parameters import WHO, Limit, Offset, Reference, TheLibrary

router = APIRouter(tags=["Curation"])

_BY = "Who decides. Default: the server's user."
_DECIDING = Lock()  # so that nobody decides between a look at the activity and a decision

Tick = Annotated[int | None, Query(ge=0, le=2**62, description="A `tick` from `/activity`.")]


class _Signed(BaseModel, extra="forbid"):
    by: str | None = Field(None, description=_BY)
    note: str = Field("", description="Why.")


class Verdict(_Signed):
    """Two authors, or two mentions of one author, are one person (`merge`) or two (`differ`)."""

    kind: Literal["merge", "differ"]
    a: Reference = Field(description=WHO)
    b: Reference
    more: list[Reference] = Field([], max_length=1000, description="Further authors to merge.")


class Move(_Signed):
    """Move mentions to another author."""

    kind: Literal["move"]
    mentions: list[Reference] = Field(min_length=1, max_length=10_000)
    to: Reference = Field(description=WHO)


class SkipRequest(_Signed):
    """Take the question about two mentions out of the queue, unanswered."""

    kind: Literal["skip"]
    a: Reference
    b: Reference


class PaperVerdict(_Signed):
    """Two records are one paper, or two; or the question is put aside."""

    kind: Literal["same-paper", "different-papers", "skip-papers"]
    a: Reference = Field(description="A paper's id or DOI, or the id of one of its records.")
    b: Reference


class InstitutionVerdict(_Signed):
    """Institutions are one, or two. Two spellings of one institution part it."""

    kind: Literal["same-institution", "different-institutions"]
    a: Reference = Field(description=WHICH)
    b: Reference
    more: list[Reference] = Field([], max_length=1000, description="Further ones to join.")


class Split(_Signed):
    """Move mentions of one author into an author of their own."""

    kind: Literal["split"]
    mentions: list[Reference] = Field(min_length=1, max_length=10_000)


class RenameRequest(_Signed):
    """Choose the name to show."""

    kind: Literal["name"]
    author: Reference = Field(description=WHO)
    name: str


class StaffVerdict(_Signed):
    """A person of staff lists is this author, or is not."""

    kind: Literal["staff", "not-staff"]
    person: Reference = Field(description="Their id on the list, or their name.")
    author: Reference = Field(description=WHO)


DecisionRequest = (
    Verdict
    | Split
    | RenameRequest
    | Move
    | SkipRequest
    | StaffVerdict
    | PaperVerdict
    | InstitutionVerdict
)


@router.get("/duplicates")
def list_duplicates(library: TheLibrary, offset: Offset = 0, limit: Limit = 20) -> DuplicatePage:
    """The pairs of papers that may be one, but were too unlike to join."""
    return library.duplicates(offset=offset, limit=limit)


@router.get("/decisions")
def list_decisions(
    library: TheLibrary,
    undone: Annotated[bool, Query(description="List the withdrawn ones too.")] = False,
    offset: Offset = 0,
    limit: Limit = 20,
    q: Annotated[str, Query(max_length=500, description="Words of a name or a note.")] = "",
) -> DecisionPage:
    """The decisions in force, the latest first."""
    return library.search_decisions(q, undone=undone, offset=offset, limit=limit)


@router.get("/activity")
def get_activity(library: TheLibrary, since: Tick = None) -> Activity:
    """The library's `tick`, and the decisions in force that were made `since` an earlier one."""
    return library.activity(since)


@router.post("/decisions")
def make_decision(
    library: TheLibrary,
    request: Annotated[DecisionRequest, Body(discriminator="kind")],
    since: Tick = None,
    shown: Annotated[list[Reference] | None, Query(description="The ids in the question.")] = None,
) -> Outcome:
    """Decide. It takes effect at once, outranks the model and survives every run.

    With `since`, it is refused if a later decision is about any of the ids that were `shown`.
    """
    with _DECIDING:
        for earlier in library.activity(since).decisions if since is not None else ():
            if not {*earlier.mentions(), *earlier.authors}.isdisjoint(shown or ()):
                raise ContradictionError(
                    f"{earlier.by} has decided on this meanwhile, so your answer was not stored."
                )
        return _decide(library, request)


def _decide(library: Library, request: DecisionRequest) -> Outcome:
    signed: dict[str, Any] = {"by": request.by, "note": request.note}
    match request:
        case Split():
            return library.split(request.mentions, **signed)
        case StaffVerdict():
            is_wrong = request.kind == "not-staff"
            return library.assign(request.person, request.author, wrong=is_wrong, **signed)
        case Move():
            return library.move(request.mentions, request.to, **signed)
        case RenameRequest():
            return library.rename(request.author, request.name, **signed)
        case Verdict(kind="merge"):
            return library.merge(request.a, request.b, *request.more, **signed)
        case InstitutionVerdict(kind="same-institution"):
            return library.same_institution(request.a, request.b, *request.more, **signed)
        case InstitutionVerdict(more=[_, *_]):
            raise InputError("Only same-institution takes more than two institutions.")
        case Verdict(more=[_, *_]):
            raise InputError("Only a merge takes more than two authors.")
    outcome: Outcome = getattr(library, request.kind.replace("-", "_"))(
        request.a, request.b, **signed
    )
    return outcome


@router.delete("/decisions/{id}")
def undo_decision(
    library: TheLibrary, id: str, by: Annotated[str | None, Query(description=_BY)] = None
) -> Outcome:
    """Withdraw a decision. Its authors return with their earlier ids and papers."""
    return library.undo(id, by=by)
