"""The two ways to store a first run's rows. Both give the same library."""

from typing import NamedTuple

from graphres.library.rows.papers import Resemblance
from graphres.library.runs.pipeline import FirstTables

RUN = "run-1"


class Stored(NamedTuple):
    tables: FirstTables
    resemblances: list[Resemblance]
