"""From papers to tables: what every run does, with or without a library."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, pairwise, repeat
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from graphres import memory
from graphres.library.inputs import place_claims
from graphres.library.options import Options
from graphres.library.results.assignment import Assignment
from graphres.library.timing import Stages, now
from graphres.names import fullest
from graphres.packed import PackedPapers, PackedValues
from graphres.records import Doubt
from graphres.resolver import ids
from graphres.resolver.protocol import Constraints, Scope, Settings
from graphres.sparse.arrays import Floats, Ints, compact, cut, pack, runs, unpack
from graphres.workers import Workers

if TYPE_CHECKING:
    from graphres.evidence.encoding.columns import Columns
    from graphres.evidence.encoding.corpus import Corpus
    from graphres.resolver.blocking.cross_block import FormPairs
    from graphres.resolver.explanation.merge_table import MergeTable

_BATCH = 20_000  # spellings


@dataclass
class RunRequest:
    """What the user asked of a run."""

    options: Options
    settings: Settings
    claims: Mapping[tuple[str, int], str]
    stages: Stages
    full: bool = False
    recalibrate: bool = True  # become a full run if enough questions have been answered
    started: str = field(default_factory=now)

    @property
    def workers(self) -> Workers:
        return self.settings.workers or Workers()


class Reasons(NamedTuple):
    """What a run finds beyond the authors. A library and a workbook need it, and a CSV does not."""

    merges: "MergeTable"
    doubts: list[Doubt]  # best question first
    statistics: bytes | None  # of the corpus, unless the run saw only a part of it


class Evidence(NamedTuple):
    """What a library's index keeps of a whole run."""

    corpus: "Corpus"
    similar: "FormPairs | None"


@dataclass
class Findings:
    """What is kept of a resolution once its history is let go."""

    columns: "Columns"
    # These three run in step, over the mentions that were in focus.
    mentions: Sequence[str]
    labels: Ints
    confidence: Floats
    model: str
    conflicts: list[Doubt]
    notes: list[str]
    reasons: Reasons | None
    evidence: Evidence | None  # only beside the reasons


@dataclass
class FirstTables:
    """The outcome of a run that has no earlier authors to keep to."""

    findings: Findings
    assignment: Assignment


class FirstClaims(NamedTuple):
    persons: dict[str, str]  # by mention id
    notes: list[str]

    @classmethod
    def on(cls, papers: PackedPapers, request: RunRequest) -> "FirstClaims":
        """Raises `InputError` if the request has claims and none names a mention."""
        placed, notes = place_claims(request.claims, papers)
        return cls({mention: person for mention, person in placed.items() if person}, notes)


def resolve(
    papers: "PackedPapers | Corpus",
    constraints: Constraints,
    request: RunRequest,
    scope: Scope | None = None,
    similar: "FormPairs | None" = None,
) -> Findings:
    """`similar` is what an earlier run found in the same corpus."""
    stages = request.stages
    stages.begin("resolve")
    method = request.options.resolver()
    if request.options.method == "ensemble":
        method = partial(method, similar=similar)
    resolution = method(papers, constraints, request.settings, scope, stages.report)
    reasons = None
    if request.settings.reasons:
        stages.begin("explain")
        statistics = None if scope else resolution.statistics()
        reasons = Reasons(resolution.merge_table(), resolution.doubts(), statistics)
    findings = Findings(
        columns=resolution.columns,
        mentions=resolution.mentions,
        labels=np.asarray(resolution.labels, np.int32),
        confidence=np.asarray(resolution.confidence),
        model=resolution.model,
        conflicts=list(resolution.conflicts),
        notes=list(resolution.notes),
        reasons=reasons,
        evidence=Evidence(resolution.corpus, resolution.similar) if reasons else None,
    )
    del resolution
    memory.release()
    return findings


def first_tables(papers: PackedPapers, claims: FirstClaims, request: RunRequest) -> FirstTables:
    """Resolve all the papers, and give the authors their ids and names."""
    findings = resolve(papers, Constraints(claims=claims.persons), request)
    findings.notes[:0] = claims.notes
    request.stages.begin("name")
    columns = findings.columns
    _, author = compact(findings.labels, len(findings.labels))
    naming = [request.workers.start(_names, part) for part in _spellings(columns, author)]
    author_ids = PackedValues.of(ids.fresh(ids.least_mentions(columns.ids(), author.data)))
    names = []
    for done, wait in enumerate(naming):
        request.stages.advance(done, len(naming))
        names.append(wait())
    shown = PackedValues.joined(names) if names else PackedValues.of(list[str]())
    assignment = Assignment(columns.papers, author, findings.confidence, author_ids, shown)
    return FirstTables(findings, assignment)


class _Spellings(NamedTuple):
    """The distinct spellings of some consecutive authors."""

    texts: PackedValues[str]
    counts: Ints
    starts: Ints  # of each author's, and the end of the last


def _spellings(columns: "Columns", author: Ints) -> Iterator[_Spellings]:
    keys = pack(author, columns.spelling)
    keys.sort()
    key_starts = runs(keys)
    owner, spelling = unpack(keys[key_starts[:-1]])
    del keys
    counts = np.diff(key_starts)
    author_starts = runs(owner)
    for part in cut(np.diff(author_starts), _BATCH):
        starts = author_starts[part.start : part.stop + 1]
        rows = slice(starts[0], starts[-1])
        yield _Spellings(columns.spellings.take(spelling[rows]), counts[rows], starts - starts[0])


def _names(spellings: _Spellings) -> PackedValues[str]:
    texts = list(spellings.texts)
    counts = spellings.counts.tolist()
    return PackedValues.of(
        fullest(chain(*map(repeat, texts[start:end], counts[start:end])))
        for start, end in pairwise(spellings.starts.tolist())
    )
