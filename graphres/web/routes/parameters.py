"""What several routes are given."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Query, Request
from pydantic import StringConstraints

from graphres import scratch
from graphres.library.api import Library
from graphres.web.jobs import Jobs

WHO = "An author's id, a mention (`PAPER:POSITION`), or a name that only one author has."


async def _library(request: Request) -> Library:
    library: Library = request.app.state.library
    return library


async def _jobs(request: Request) -> Jobs:
    jobs: Jobs = request.app.state.jobs
    return jobs


def _scratch() -> Iterator[Path]:
    """A folder that lasts until the answer has been sent."""
    with scratch.folder() as folder:
        yield folder


Scratch = Annotated[Path, Depends(_scratch)]
TheLibrary = Annotated[Library, Depends(_library)]
TheJobs = Annotated[Jobs, Depends(_jobs)]
Reference = Annotated[str, StringConstraints(min_length=1, max_length=2000)]
Offset = Annotated[int, Query(ge=0, le=10**9, description="How many to pass over.")]
Limit = Annotated[int, Query(ge=1, le=200, description="The most to list.")]
Years = Annotated[
    str | None, Query(max_length=20, description="Only their papers: `2023`, or `2019-2023`.")
]
Types = Annotated[list[str] | None, Query(description="Only such papers: `article`, `review`...")]
