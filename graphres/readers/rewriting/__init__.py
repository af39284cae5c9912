"""Give users their own exports back, with a label in place of each author's name."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from graphres.errors import InputError
from graphres.messages import command
from graphres.readers import build, files
from graphres.readers.attribution import with_emails_mended
from graphres.readers.deduplication.alignment import align
from graphres.readers.deduplication.identity import digest, plain, records_of
from graphres.readers.formats import detection
from graphres.readers.formats.tables import xls
from graphres.readers.load import Columns, source_of
from graphres.readers.report import Skip
from graphres.readers.rewriting.cited import CitedAuthors
from graphres.readers.rewriting.documents import REWRITERS, Placed
from graphres.readers.rewriting.fields import RecordLabels
from graphres.readers.source import Place, Source, Unreadable
from graphres.records import Mention, Paper, Record, mention_id, own_id

_PACKED = (".gz", ".bz2", ".xz")
_NAMES = {"json": "JSON", "xml": "XML", "pdf": "PDF", "tagged.medline": "MEDLINE"}
_NAMES |= {"tagged.endnote": "EndNote's tagged text", "tagged.refworks": "RefWorks' tagged text"}
_NAMES |= {"tagged.cochrane": "Cochrane's text", "tagged.cnki": "CNKI's text"}
_NAMES |= {"tables.html": "A web page"}


@dataclass
class RewritePlan:
    """Where each file that can be rewritten goes, and why the others cannot."""

    sources: Sequence[str | Path]
    columns: Columns
    encoding: str | None
    targets: dict[str, Path] = field(default_factory=dict)  # by the file's name in messages
    refused: list[Skip] = field(default_factory=list)


@dataclass
class Rewritten:
    """One file with its labels."""

    source: str
    target: Path
    data: bytes
    labelled: int  # mentions
    unlabelled: int  # mentions that keep their names, as the result has no author for them


def plan(
    sources: Sequence[str | Path],
    folder: Path,
    columns: Columns = None,
    encoding: str | None = None,
) -> RewritePlan:
    """Look at the files before the work. Raises `InputError` if none can be rewritten safely."""
    if "-" in map(str, sources):
        raise InputError("Standard input cannot be rewritten. Save it as a file first.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. --out takes a folder.")
    planned = RewritePlan(sources, columns, encoding)
    inputs = []
    rewritable = []
    old_workbooks: set[str] = set()
    for file in files.find(sources):
        inputs.append(Path(file.name))
        try:
            with files.explain_damage():
                source = source_of(file, columns, encoding)
                kind = detection.detect(source)
        except Unreadable as error:
            planned.refused.append(Skip(file.name, error.place, str(error)))
            continue
        if kind in REWRITERS:
            rewritable.append(file.name)
            if source.start.startswith(xls.MAGIC):
                old_workbooks.add(file.name)
        else:
            what = _NAMES.get(kind) or _NAMES[kind.partition(".")[0]]
            remedy = f"`{command('export', 'F.ris')}` writes its papers with the labels"
            planned.refused.append(Skip(file.name, "", f"{what} cannot be rewritten; {remedy}"))
    if not rewritable:
        raise InputError(str(planned.refused[0]))
    own_names = _own_names(rewritable, old_workbooks)
    planned.targets = {name: folder / own for name, own in own_names.items()}
    taken = {_identity(path) for path in inputs if path.exists()}
    for target in planned.targets.values():
        if target.exists() and _identity(target) in taken:
            raise InputError(
                f"{target} is one of the files to read. Name another folder for --out."
            )
    return planned


def rewrite(
    plan: RewritePlan, papers: Iterable[Paper], labels: Mapping[str, str]
) -> Iterator[Rewritten]:
    """Each planned file, given the papers that it became and the label of each mention id.

    A file that proves unreadable joins `plan.refused`.
    """
    papers = list(papers)
    labels_of = _lookup(papers, labels)
    cited = CitedAuthors(papers, labels)
    for file in files.find(plan.sources):
        if file.name not in plan.targets:
            continue
        source = _RecordingSource(**vars(source_of(file, plan.columns, plan.encoding)))
        try:
            with files.explain_damage():
                for _ in detection.read(source):
                    pass
                records = [
                    Placed(
                        place, raw, RecordLabels(paper.mentions, labels_of(paper), cited), format
                    )
                    for place, raw, paper, format in source.records
                ]
                with source.open() as stream:
                    data = REWRITERS[detection.detect(source)](source, stream.read(), records)
        except Unreadable as error:
            plan.refused.append(Skip(file.name, error.place, str(error)))
            continue
        labelled = sum(len(record.labels.placed) for record in records)
        mentions = sum(len(record.paper.mentions) for record in source.records)
        yield Rewritten(file.name, plan.targets[file.name], data, labelled, mentions - labelled)


class _ReadRecord(NamedTuple):
    place: Place
    raw: Any  # as the format's reader had it
    paper: Paper
    format: str


@dataclass
class _RecordingSource(Source):
    """A source that keeps each record's place and raw form beside its paper."""

    records: list[_ReadRecord] = field(default_factory=list)

    def papers(
        self, records: Iterable[tuple[Place, Any]], parse: Callable[[Any], Paper]
    ) -> Iterator[Paper]:
        for place, raw in records:
            # A record that is skipped has no mentions, but ends the one before it.
            paper = next(super().papers([(place, raw)], parse), Paper("", ()))
            paper = with_emails_mended(build.take_placeholders(paper)[0])
            self.records.append(_ReadRecord(place, raw, paper, self.report.format))
            yield paper


def _lookup(
    papers: Iterable[Paper], labels: Mapping[str, str]
) -> Callable[[Paper], dict[int, str]]:
    """A function from a record as it is read to its labels by position."""
    known = defaultdict(list)
    by_title = defaultdict(list)
    for paper in papers:
        for record in records_of(paper):
            by_title[plain((record.original or paper).title)].append((paper.id, record))
            for key in (record.digest, (record.digest, own_id(record.id))):
                known[key].append((paper.id, record))

    def labels_of(read: Paper) -> dict[int, str]:
        content = digest(read)
        copies = known.get((content, read.id)) or known.get(content)
        if copies:
            paper_id, record = copies.pop(0) if len(copies) > 1 else copies[0]
            targets = dict(zip(record.positions, record.targets, strict=True))
        else:
            paper_id, targets = _completed(read, by_title.get(plain(read.title), []))
        own = {at: labels.get(mention_id(paper_id, target)) for at, target in targets.items()}
        return {at: label for at, label in own.items() if label}

    return labels_of


def _completed(read: Paper, same_title: list[tuple[str, Record]]) -> tuple[str, dict[int, int]]:
    """The paper of a record that the library has filled up from an earlier version of it.

    With it comes the position on the paper for each of the record's.
    """
    same_id = [(id, record) for id, record in same_title if own_id(record.id) == read.id]
    candidates = same_id or same_title
    if len({paper_id for paper_id, _ in candidates}) != 1 or not (same_id or read.title):
        return "", {}
    paper_id, record = candidates[0]
    stored = [Mention(name, at) for name, at in zip(record.names, record.targets, strict=True)]
    pairs = align(read.mentions, stored)
    return paper_id, {read.mentions[i].position: stored[j].position for i, j in pairs.items()}


def _own_names(names: list[str], old_workbooks: set[str]) -> dict[str, Path]:
    """Each file's own name; files that share one keep the folders that tell them apart."""
    bearers = defaultdict(list)
    for name in names:
        path = Path(os.path.abspath(name))  # noqa: PTH100 (a link keeps its own name)
        path = path.with_suffix("") if path.suffix.lower() in _PACKED else path
        if name in old_workbooks:
            path = path.with_suffix(".xlsx")
        bearers[path.name.casefold()].append((name, path))
    paths: dict[str, Path] = {}
    for group in bearers.values():
        root = os.path.commonpath([path.parent for _, path in group])
        own = {name: path.relative_to(root) for name, path in group}
        if len(set(own.values())) < len(group):
            raise InputError(f"{group[0][0]} and {group[1][0]} would get one name. Rename one.")
        paths |= own
    return paths


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino
