"""What a library or a run in memory knows of how its result was made."""

from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING

from graphres.errors import NotFoundError
from graphres.evaluation.survey import Estimate
from graphres.library.options import Options
from graphres.library.results.methods import Provenance, SourceFile
from graphres.messages import count
from graphres.readers import Report

if TYPE_CHECKING:
    from graphres.library.api import Library


def of(library: "Library") -> Provenance:
    overview = library.overview()
    run = overview.last_run
    files: dict[tuple[str, str], SourceFile] = {}
    joined = 0
    for load in library.loads():
        known = len(files)
        for file in load.files:
            # A file that was loaded again counts once. A program's objects have no checksum.
            key = (file.sha256, "") if file.sha256 else (load.id, file.name)
            source = SourceFile(file.name, file.format, file.records, file.sha256, load.at[:10])
            files.setdefault(key, source)
        if len(files) > known:
            joined += load.joined
    return Provenance(
        files=list(files.values()),
        joined=joined,
        register=_register(library),
        papers=overview.papers,
        version=run.version if run else "",
        model=run.model if run else "",
        settings=run.settings if run else {},
        decisions=Counter(each.kind for each in library.decisions() if not each.waiting),
        questions=library.review_status().questions,
        audit=_audit(library),
    )


def _register(library: "Library") -> str | None:
    """Its institutions stay as they were drawn, whatever register has been installed since."""
    drawn_with = library._graph.state().get("institutions")  # the rules' version, and the register
    return drawn_with.partition(" ")[2] if drawn_with else None


def _audit(library: "Library") -> str:
    """The latest audit's estimates, with all that must be quoted beside them."""
    try:
        audit = library.audit()
    except NotFoundError:
        return ""
    if not (audit.precision and audit.recall and audit.wholly_right):
        return "An audit was begun, but gives no estimate of accuracy yet."

    def worded(estimate: Estimate) -> str:
        return f"{estimate.value:.1%} ({estimate.low:.1%} to {estimate.high:.1%})"

    said = [
        f"An audit of {count(audit.counted, 'author')}, drawn at random on {audit.at[:10]}, "
        f"estimates precision at {worded(audit.precision)}, recall at {worded(audit.recall)} and "
        f"the share of authors who are wholly right at {worded(audit.wholly_right)}, "
        f"with {audit.level:.0%} intervals.",
        *audit.cautions,
    ]
    if audit.stale:
        said.append(f"The collection has changed since the audit. {' '.join(audit.stale)}")
    return " ".join(said)


def of_run(report: Report, model: str, options: Options) -> Provenance:
    return Provenance(
        files=[SourceFile(f.name, f.format, f.records, f.sha256) for f in report.files],
        papers=report.papers,
        joined=report.joined,
        model=model,
        settings=asdict(options),
    )
