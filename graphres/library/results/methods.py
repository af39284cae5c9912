"""The methods paragraph: where a result comes from, and how things in it were counted."""

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any, NamedTuple

from graphres import register
from graphres.library.results.assignment import Assignment
from graphres.messages import count, listed
from graphres.writers.text import Table

CHECKSUM_DIGITS = 12  # in the paragraph; `graphres loads` has all
_FILES_NAMED = 12
_LINE = 150  # characters in a row of the workbook


class SourceFile(NamedTuple):
    name: str
    format: str
    records: int
    sha256: str  # empty if unknown
    loaded: str = ""  # the date


@dataclass
class Provenance:
    """What is known of a result's making. One that a program built itself has none of it."""

    files: Sequence[SourceFile] = ()
    papers: int = 0  # distinct ones, before any filter
    joined: int = 0  # records that repeat another's paper
    version: str = ""  # of the graphres that resolved the authors
    model: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    register: str | None = None  # its `identity`; None for whichever is in use
    decisions: Mapping[str, int] | None = None  # in force, by kind; None without a library
    questions: int | None = None  # open ones
    audit: str = ""  # a sentence on its estimates, if there is one


def sentences(known: Provenance, narrowings: Sequence[str], counted: Assignment) -> list[str]:
    """`narrowings` say how the `counted` papers were chosen among all."""
    return [
        *_sources(known),
        *_resolution(known),
        _institutions(known.register),
        *_checks(known),
        *(narrowings or ["No filter was applied."]),
        *_counting(counted),
    ]


def table(paragraph: Sequence[str]) -> Table:
    """In lines that fit a screen."""
    lines = textwrap.wrap(" ".join(paragraph), _LINE, break_on_hyphens=False)
    return Table(["methods"], [(line,) for line in lines])


def _sources(known: Provenance) -> list[str]:
    if not known.files:
        return []
    named = list(map(_file, known.files[:_FILES_NAMED]))
    if len(known.files) > _FILES_NAMED:
        named.append(count(len(known.files) - _FILES_NAMED, "further file"))
    records = sum(file.records for file in known.files)
    fates = [f"{count(known.joined, 'duplicate record was', 'duplicate records were')} joined"]
    superseded = records - known.joined - known.papers
    if superseded > 0:
        fates.append(f"{superseded:,} repeated or corrected an earlier one or were removed")
    return [
        f"{count(records, 'record was', 'records were')} read from {listed(named)}.",
        f"Of these, {listed(fates)}, leaving {count(known.papers, 'distinct paper')}.",
    ]


def _file(file: SourceFile) -> str:
    details = (
        file.format,
        count(file.records, "record"),
        file.loaded and f"loaded {file.loaded}",
        file.sha256 and f"SHA-256 {file.sha256[:CHECKSUM_DIGITS]}",
    )
    return f"{file.name} ({', '.join(filter(None, details))})"


def _resolution(known: Provenance) -> list[str]:
    today = version("graphres")
    if not known.model:
        return [f"The counts were made with graphres {today}."]
    settings = [
        f"{name} {known.settings[name]}"
        for name in ("method", "fusion", "strictness")
        if name in known.settings
    ]
    how = ", ".join([f"model {known.model}", *settings])
    said = [f"Author names were resolved to people with graphres {known.version or today} ({how})."]
    if known.version not in ("", today):
        said.append(f"The counts were made with graphres {today}.")
    return said


def _institutions(identity: str | None) -> str:
    checksum = (register.identity() if identity is None else identity)[:CHECKSUM_DIGITS]
    if not checksum:
        return "Addresses were grouped into institutions by their spelling, without a register."
    status = register.status()
    release = f"release {status.release}, " if status.checksum.startswith(checksum) else ""
    return (
        "Addresses were matched to institutions of the Research Organization Registry "
        f"({release}SHA-256 {checksum}), and otherwise grouped by their spelling."
    )


def _checks(known: Provenance) -> list[str]:
    if known.decisions is None:
        return ["No curator's decisions were applied, and accuracy was not audited."]
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in Counter(known.decisions).most_common())
    decisions = sum(known.decisions.values())
    applied = count(decisions, "curator's decision was", "curators' decisions were")
    said = [
        f"{applied} applied ({kinds})." if decisions else "No curator's decisions were applied."
    ]
    if known.questions is not None:
        said.append(f"{count(known.questions, 'question is', 'questions are')} open for review.")
    return [*said, known.audit or "There is no audit, so accuracy on these records is unmeasured."]


def _counting(counted: Assignment) -> list[str]:
    cut = 0
    with_groups = 0
    telling = 0
    for paper in counted.papers:
        cut += paper.truncated
        with_groups += bool(paper.groups)
        telling += any(mention.corresponding for mention in paper.mentions)
    papers = count(len(counted.papers), "paper")
    nobodys = int((counted.papers.teams == 0).sum())
    return [
        "A paper's year is the one its source gives: that of the issue in Web of Science, Scopus "
        "and PubMed, or of going online while it has none, and that of first publication in "
        "Crossref, OpenAlex and Dimensions; of a paper's several records, the latest year counts.",
        "Whole counts credit a paper once to each person, department, institution and country on "
        "it.",
        "Fractional counts divide it equally among the people that it names, and each one's share "
        "equally among their departments, institutions or countries; for the last two, people "
        "without an address leave their share to the addresses that the paper has.",
        "A sole author is both first and last.",
        f"Group authors{_on(with_groups)} have no role and no share, and a paper that names no "
        f"person{_on(nobodys)} counts for nobody.",
        f"An author list that its source cut short{_on(cut)} has no last author, and is divided "
        "among the names given.",
        f"The corresponding author is known for {telling:,} of {papers}.",
        "Citations are the counts that the exports carried, self-citations included.",
    ]


def _on(papers: int) -> str:
    return f" ({count(papers, 'paper') if papers else 'none'} here)"
