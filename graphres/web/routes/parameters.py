"""What several routes are given."""

from typing import Annotated

from fastapi import Depends, Query, Request
from pydantic import StringConstraints

from graphres.library.api import Library
from graphres.web.jobs import Jobs

WHO = "An author's id, a mention (`PAPER:POSITION`), or a name that only one author has."


async def _library(request: Request) -> Library:
    library: Library = request.app.state.library
    return library


async def _jobs(request: Request) -> Jobs:
    jobs: Jobs = request.app.state.jobs
    return jobs


TheLibrary = Annotated[Library, Depends(_library)]
TheJobs = Annotated[Jobs, Depends(_jobs)]
Reference = Annotated[str, StringConstraints(min_length=1, max_length=2000)]
Offset = Annotated[int, Query(ge=0, le=10**9, description="How many to pass over.")]
Limit = Annotated[int, Query(ge=1, le=200, description="The most to list.")]
