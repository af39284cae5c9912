"""Institutions, and the pairs of them that may be one."""

from typing import Annotated

from fastapi import APIRouter, Path, Query

from graphres.library.views import InstitutionDoubtPage, InstitutionPage, InstitutionView
from graphres.web.routes.parameters import Limit, Offset, Reference, TheLibrary

router = APIRouter(tags=["Institutions"])

WHICH = "An institution's id, ROR id, or any of its spellings."


@router.get("/institutions")
def search_institutions(
    library: TheLibrary,
    q: Annotated[str, Query(max_length=500, description="A name, or words of it.")] = "",
    offset: Offset = 0,
    limit: Limit = 20,
) -> InstitutionPage:
    """Institutions by any spelling. With no `q`, all of them, those with most papers first."""
    return library.institutions(q, offset=offset, limit=limit)


@router.get("/institution-doubts")
def list_institution_doubts(
    library: TheLibrary, offset: Offset = 0, limit: Limit = 20
) -> InstitutionDoubtPage:
    """The pairs of institutions that may be one, but were too unlike to join."""
    return library.institution_doubts(offset=offset, limit=limit)


@router.get("/institutions/{id:path}")
def get_institution(
    library: TheLibrary, id: Annotated[Reference, Path(description=WHICH)], limit: Limit = 20
) -> InstitutionView:
    """One institution, with at most `limit` of its authors, papers and partners."""
    return library.institution(id, limit=limit)
