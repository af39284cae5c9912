"""What a write did, and the state that it left."""

from dataclasses import dataclass, field

from graphres.library.views.authors import AuthorSummary, PaperView
from graphres.library.views.institutions import InstitutionSummary
from graphres.readers import Report
from graphres.records import Decision, Doubt


@dataclass(slots=True)
class Change:
    """What became of one author."""

    kind: str  # "new", "split" (off others), "merged" (took in others), "changed" or "retired"
    author: str
    name: str
    gained: int  # mentions
    lost: int
    others: list[str]  # the authors that it took mentions from or, if retired, gave them to
    why: str = ""  # it was joined with those, or parted from them
    papers: list[str] = field(default_factory=list)  # the ids of those gained; none in a first run


@dataclass(slots=True)
class Outcome:
    """What a decision, or undoing one, did."""

    decision: Decision | None  # None where there was nothing to decide
    authors: list[AuthorSummary]  # those concerned, as they are now
    changes: list[Change] = field(default_factory=list)
    note: str = ""
    institutions: list[InstitutionSummary] = field(default_factory=list)  # as `authors`


@dataclass(slots=True)
class Correction:
    paper: str
    fields: list[str]  # those that changed, such as "doi" or "authors"


@dataclass(slots=True)
class LoadedFile:
    name: str
    format: str
    records: int
    sha256: str  # empty for a program's objects, and for what an older library held


@dataclass(slots=True)
class Load:
    """One load, and what it did when it came."""

    id: str
    at: str  # ISO 8601, in UTC
    files: list[LoadedFile]
    added: int = 0  # papers
    corrected: int = 0
    joined: int = 0  # records that are further copies of a paper
    unchanged: int = 0
    in_doubt: int = 0  # pairs of papers that it left for `duplicates`
    fields: dict[str, int] = field(default_factory=dict)  # in how many papers each was corrected
    corrections: list[Correction] = field(default_factory=list)  # the first thousand
    warnings: list[str] = field(default_factory=list)  # of misread files and skipped records
    finished: bool = True  # False if loading or unloading it was interrupted


@dataclass(slots=True)
class Unloaded:
    """What withdrawing a load did, or would do."""

    load: Load
    records: int  # withdrawn
    removed: list[str]  # the papers that no other load has
    changed: list[str]  # those that return to an earlier version, part, or lose a record
    changes: list[Change] = field(default_factory=list)
    done: bool = False  # False in a dry run


@dataclass(slots=True)
class Loaded:
    report: Report  # what was read, joined and skipped
    added: int
    updated: int  # `corrected` and `duplicates` together
    unchanged: int
    seconds: dict[str, float]  # by stage
    corrected: int = 0  # of the papers read, those that changed a record of the library
    duplicates: int = 0  # and those that were further copies of its papers
    notes: list[str] = field(default_factory=list)
    load: str | None = None  # its id, for `unload`; None if there was no record
    corrections: list[Correction] = field(default_factory=list)
    in_doubt: int = 0  # pairs of papers that may be one, left for `duplicates`


@dataclass(slots=True)
class Duplicate:
    """Two papers that may be one. Answer with `same_paper` or `different_papers`."""

    a: PaperView
    b: PaperView
    reason: str


@dataclass(slots=True)
class DuplicatePage:
    duplicates: list[Duplicate]
    total: int
    offset: int


@dataclass(slots=True)
class Removed:
    papers: list[str]
    unknown: list[str]
    changes: list[Change]


@dataclass(slots=True)
class Resolved:
    run: str | None  # None where nothing was new
    full: bool
    mentions: int  # in the library
    authors: int
    considered: int  # mentions
    changes: dict[str, int]  # authors by kind of change
    conflicts: list[Doubt]  # of identifiers
    notes: list[str]
    seconds: dict[str, float]


@dataclass(slots=True)
class Run:
    id: str
    started: str
    finished: str | None
    version: str
    model: str
    settings: dict[str, object]
    full: bool
    considered: int
    changes: dict[str, int]


@dataclass(slots=True)
class Overview:
    papers: int
    mentions: int
    authors: int
    venues: int
    merges: int
    unresolved: int  # mentions without an author
    pending: bool  # whether `resolve` has work to do
    decisions: int  # in force
    first_year: int | None
    last_year: int | None
    last_run: Run | None
