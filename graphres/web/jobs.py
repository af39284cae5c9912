"""Loads and runs, which outlast a request. They are done one at a time, in order."""

import logging
import secrets
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Literal

from graphres.errors import BusyError, NotFoundError
from graphres.fetching import Fetched
from graphres.library.views import Loaded, Resolved
from graphres.web import problems
from graphres.web.problems import Problem

MOST_OPEN = 8  # each holds its upload in memory
_KEPT = 100

Task = Literal["load", "run", "fetch", "register"]


@dataclass
class Job:
    """A fetch, a load, a run, or several in turn. `total` is 0 where a stage's size is unknown."""

    id: str
    file: str | None
    state: Literal["waiting", "running", "done", "failed"] = "waiting"
    stage: str = ""
    done: int = 0
    total: int = 0
    loaded: Loaded | None = None
    resolved: Resolved | None = None
    problem: Problem | None = None
    fetched: Fetched | None = None
    task: Task = "run"

    def advance(self, stage: str, done: int, total: int) -> None:
        self.stage = stage
        self.done = done
        self.total = total

    def is_open(self) -> bool:
        return self.state in ("waiting", "running")


Work = Callable[[Job], None]


class Jobs:
    """Hands out copies, since the worker goes on changing a job while it is being sent."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock = Lock()
        self._queue: SimpleQueue[tuple[Job, Work]] = SimpleQueue()
        # The server may end in the middle of a job: a library survives that, and the next resumes.
        Thread(target=self._work, name="graphres-jobs", daemon=True).start()

    def submit(self, work: Work, file: str | None = None, task: Task = "run") -> Job:
        job = Job(secrets.token_hex(6), file, task=task)
        with self._lock:
            if sum(other.is_open() for other in self._jobs.values()) >= MOST_OPEN:
                raise BusyError(f"{MOST_OPEN} jobs are open. Try again when one has ended.")
            self._jobs[job.id] = job
            for id in list(self._jobs)[:-_KEPT]:
                del self._jobs[id]
            self._queue.put((job, work))
        return copy(job)

    def get(self, id: str) -> Job:
        job = self._jobs.get(id)
        if job is None:
            raise NotFoundError(f"No job has the id {id!r}. Jobs are forgotten at a restart.")
        return copy(job)

    def recent(self) -> list[Job]:
        with self._lock:
            return [copy(job) for job in reversed(self._jobs.values())]

    def _work(self) -> None:
        while True:
            _do(*self._queue.get())


def _do(job: Job, work: Work) -> None:
    job.state = "running"
    try:
        work(job)
    except Exception as error:
        job.problem = problems.describe(error)
        if job.problem.error == "internal":
            logging.getLogger("graphres").exception("Job %s failed.", job.id)
    job.state = "failed" if job.problem else "done"
