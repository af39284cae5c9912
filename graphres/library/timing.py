"""The time of day, and time by stage."""

from collections.abc import Mapping
from datetime import UTC, datetime
from time import perf_counter

from graphres.progress import Progress, silent


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Stages:
    """Times a job's stages, each until the next begins, and reports its progress."""

    def __init__(self, progress: Progress | None = None) -> None:
        self.report: Progress = progress or silent
        self._seconds: dict[str, float] = {}
        self._stage = ""
        self._since = perf_counter()

    def begin(self, stage: str) -> None:
        self._lap()
        self._stage = stage
        self.report(stage, 0, 0)

    def end(self) -> None:
        """Count no time until the next stage begins."""
        self._lap()
        self._stage = ""

    def add(self, seconds: Mapping[str, float]) -> None:
        """Count stages that ran beside these."""
        for stage, spent in seconds.items():
            self._seconds[stage] = self._seconds.get(stage, 0) + spent

    def advance(self, done: int, total: int) -> None:
        self.report(self._stage, done, total)

    def read(self, _file: str, records: int) -> None:
        """Progress as the readers report it."""
        self.advance(records, 0)

    def seconds(self) -> dict[str, float]:
        self._lap()
        return {stage: round(seconds, 3) for stage, seconds in self._seconds.items()}

    def _lap(self) -> None:
        moment = perf_counter()
        if self._stage:
            self.add({self._stage: moment - self._since})
        self._since = moment
