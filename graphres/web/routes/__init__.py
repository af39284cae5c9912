"""The routes of `/api/v1`. They are a promise: add to them, and never change or remove one."""

from fastapi import APIRouter

from graphres.web.routes import (
    audit,
    authors,
    curation,
    fetching,
    institutions,
    library,
    papers,
    questions,
    register,
    reports,
    staff,
)

ROUTERS: tuple[APIRouter, ...] = (
    authors.router,
    institutions.router,
    papers.router,
    questions.router,
    curation.router,
    audit.router,
    library.router,
    reports.router,
    staff.router,
    register.router,
    fetching.router,
)
