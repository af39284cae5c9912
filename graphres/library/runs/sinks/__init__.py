"""The two ways to store a first run's rows.

Both give the same library, but that an institution is spelt as on the first paper that brings it:
the importer takes the papers in order of id, and Cypher as they were read, like any later load.
"""

from typing import TYPE_CHECKING, NamedTuple

from graphres.institutions import Placement
from graphres.library.index.cache import IndexCache
from graphres.library.results.assignment import Assignment
from graphres.library.rows.papers import Resemblance
from graphres.library.runs.digests import digests
from graphres.library.runs.pipeline import FirstTables
from graphres.library.runs.record import RunRecord
from graphres.sparse.arrays import Ints
from graphres.store.writer import Writer

if TYPE_CHECKING:
    from graphres.library.index.segment import Encoded

RUN = "run-1"


class ForIndex(NamedTuple):
    """What a first run leaves to the library's index."""

    encoded: "Encoded"
    assignment: Assignment
    claims: dict[str, str]
    digests: Ints

    @classmethod
    def of(cls, assignment: Assignment, claims: dict[str, str], run: RunRecord) -> "ForIndex":
        from graphres.library.index.segment import Encoded

        own = digests(assignment.author, assignment.confidence, run.reasons.merges, run.fingerprint)
        return cls(Encoded.of(*run.take_evidence()), assignment, claims, own)

    def keep(self, writer: Writer, indexes: IndexCache) -> None:
        """Once the run is stored, and before anything else is."""
        author = self.assignment.author
        indexes.keep(writer, self.encoded, author, self.assignment.ids, self.claims, self.digests)


class Stored(NamedTuple):
    tables: FirstTables
    resemblances: list[Resemblance]
    placement: Placement
