"""What goes into the resolver and what comes out. No part of it knows a database."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from graphres.records import Doubt, Merge
from graphres.workers import Workers

if TYPE_CHECKING:
    from graphres.evidence.encoding.columns import Columns
    from graphres.evidence.encoding.corpus import Corpus
    from graphres.resolver.blocking.cross_block import FormPairs
    from graphres.resolver.explanation.merge_table import MergeTable

SURE = 0.95  # a probability past which, either way, a question is seldom worth asking
LEAST_ANSWERS = 20  # from which they move the calibration


@dataclass(frozen=True)
class Settings:
    """How to resolve."""

    model: Path | None = None  # None for the model that ships
    fusion: str = "stacking"
    strictness: float = 0.5  # from 0 to 1; higher trades recall for precision
    jobs: int = 1
    scheduler: str | None = None  # a Dask scheduler's address
    reasons: bool = True  # without them a resolution has no merges or doubts, and is far smaller
    workers: Workers | None = field(default=None, compare=False)  # if the caller has opened them


@dataclass(frozen=True)
class Constraints:
    """What people have said about mentions. It outranks all evidence."""

    must_link: Sequence[Merge] = ()  # written as given, unless the two are already one
    cannot_link: Sequence[tuple[str, str]] = ()
    claims: Mapping[str, str] = field(default_factory=dict)  # mention id to person
    answers: Sequence[tuple[str, str, bool]] = ()  # two mentions, and whether they are one person


@dataclass(frozen=True)
class Scope:
    """Resolve a part of a library: the other mentions on its papers are only coauthors."""

    focus: Set[str]  # the mentions to resolve
    authors: Mapping[str, str]  # mention id to author id, for coauthors resolved earlier
    statistics: bytes  # `Resolution.statistics` of the last full run


@dataclass
class Resolution:
    """The authors found. `mentions`, `labels` and `confidence` run in step."""

    mentions: Sequence[str]
    labels: Sequence[int]  # the number of each one's author's first mention, among all
    confidence: Sequence[float]  # that the mention is with the right author
    model: str  # its name and version
    # Provenance is built on demand, since a file-to-file run needs none of it.
    merges: Callable[[], Iterator[Merge]]  # n - 1 for an author of n mentions
    merge_table: Callable[[], "MergeTable"]  # the same as columns
    doubts: Callable[[], list[Doubt]]  # best question first
    statistics: Callable[[], bytes]  # the corpus statistics that a later `Scope` needs
    corpus: "Corpus"  # with the mentions out of focus, and with what the run learnt
    conflicts: Sequence[Doubt] = ()  # of identifiers; among the doubts too
    notes: Sequence[str] = ()  # for the user, on limits that the run met
    # The similar names of different blocks, which a later run on this corpus need not seek again.
    similar: "FormPairs | None" = None

    @property
    def columns(self) -> "Columns":
        return self.corpus.columns
