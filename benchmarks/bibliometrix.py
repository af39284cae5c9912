"""Count people and local citations in bibliometrix, before and after graphres.

    python benchmarks/bibliometrix.py FILE... [--rscript PATH]

It needs an R that has bibliometrix. The files are resolved together and rewritten. bibliometrix
then reads the originals and the copies, those of each database alone and all of them merged, and
the exports as Web of Science text and as BibTeX. The exit status is 1 if it counts other people
than graphres does, or fewer local citations than in the originals.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import graphres
from graphres import names
from graphres.library.results import Result
from graphres.readers import files, rewriting
from graphres.records import mention_id

Kind = tuple[str, str]  # bibliometrix's words for a database and a format

_KINDS = {
    "Web of Science": ("wos", "plaintext"),
    "Scopus CSV": ("scopus", "csv"),
    "Lens CSV": ("lens", "csv"),
    "Dimensions CSV": ("dimensions", "csv"),
    "Dimensions Excel": ("dimensions", "excel"),
}


Job = dict[Kind, list[Path]]  # files to be read together
_COLUMNS = [
    "files",
    "names before",
    "names after",
    "of those, no person",
    "graphres's authors",
    "local citations before",
    "after",
]


class Trial(NamedTuple):
    title: str
    before: Job | None  # an export has no original
    after: Job
    authors: int


class Counts(NamedTuple):
    names: list[str]
    local_citations: int | None


def counted(rscript: str, jobs: list[Job], folder: Path) -> list[Counts]:
    plain = [[[*kind, *map(str, paths)] for kind, paths in job.items()] for job in jobs]
    (folder / "jobs.json").write_text(json.dumps(plain), "utf-8")
    script = Path(__file__).with_suffix(".R")
    command = [rscript, script, folder / "jobs.json", folder / "counts.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"R failed:\n{done.stderr[-2000:]}")
    return [Counts(**each) for each in json.loads((folder / "counts.json").read_text("utf-8"))]


def kind_of(format: str, data: bytes) -> Kind:
    if format == "BibTeX":
        return "wos" if b"Unique-ID" in data else "scopus", "bibtex"
    if format not in _KINDS:
        sys.exit(f"bibliometrix does not read {format}.")
    return _KINDS[format]


def authors_in(result: Result, sources: set[str]) -> int:
    """How many authors the records of these files name."""
    authors = set()
    for paper in result.papers:
        own = [r for r in paper.records if r.original and sources.intersection(r.original.sources)]
        positions = {target for record in own for target in record.targets}
        if not paper.records and sources.intersection(paper.sources):
            positions = {mention.position for mention in paper.mentions}
        authors |= {result.author_of[mention_id(paper.id, at)] for at in positions}
    return len(authors)


def nobodies(result: Result, found: list[str]) -> list[str]:
    """The names that are no label's: groups and placeholders, which bibliometrix takes for people.

    It keeps at least the first word of a surname, or in Lens's files the last with hyphens.
    """
    surnames = {label.partition(",")[0] for label in result.labels.values()}
    starts = {form for name in surnames for form in (name.split()[0], name.replace(" ", "-"))}
    known = set(map(names.fold, starts))
    return [name for name in found if names.fold(name.split()[0]) not in known]


def trials(result: Result, paths: list[str], folder: Path) -> Iterator[Trial]:
    """Write the originals, the copies and the exports into the folder."""
    formats = {file.name: file.format for file in result.report.files}
    labels = {mention: result.labels[id] for mention, id in result.author_of.items()}
    copies = rewriting.rewrite(rewriting.plan(paths, folder), result.papers, labels)
    before: Job = defaultdict(list)
    after: Job = defaultdict(list)
    sources: dict[Kind, set[str]] = defaultdict(set)
    for file, copy in zip(files.find(paths), copies, strict=True):
        kind = kind_of(formats[file.name], copy.data)
        original = copy.target.with_name(f"original-{copy.target.name}")
        with file.open() as stream:
            original.write_bytes(stream.read())
        copy.target.write_bytes(copy.data)
        before[kind].append(original)
        after[kind].append(copy.target)
        sources[kind].add(Path(file.name).name)
    for kind in before:
        authors = authors_in(result, sources[kind])
        yield Trial(" ".join(kind), {kind: before[kind]}, {kind: after[kind]}, authors)
    if len(before) > 1:
        yield Trial("mergeDbSources", before, after, len(result.authors))
    for format, kind in ("wos", ("wos", "plaintext")), ("bib", ("scopus", "bibtex")):
        export = folder / f"export.{format}"
        result.export(export, format)
        yield Trial(f"export --format {format}", None, {kind: [export]}, len(result.authors))


def main(paths: list[str], rscript: str, folder: Path) -> bool:
    """Print a row for each trial, and tell whether all went well."""
    result = graphres.resolve(paths)
    tried = list(trials(result, paths, folder))
    jobs = [job for trial in tried for job in (trial.before, trial.after) if job]
    counts = iter(counted(rscript, jobs, folder))
    print("|", " | ".join(_COLUMNS), "|\n" + "|---" * len(_COLUMNS) + "|")
    is_well = True
    most_cited = 0  # in one database's originals; their sum would count some twice
    for trial in tried:
        old = next(counts) if trial.before else None
        new = next(counts)
        cited = old.local_citations if old else None
        most_cited = max(most_cited, cited or 0)
        if trial.title.endswith("--format wos"):
            cited = most_cited
        others = nobodies(result, new.names)
        cells = [old and len(old.names), len(new.names), len(others), trial.authors]
        cells += [cited, new.local_citations]
        print(f"| {trial.title} |", " | ".join("" if n is None else f"{n:,}" for n in cells), "|")
        if others:
            print("No person:", "; ".join(others[:20]), file=sys.stderr)
        is_well &= len(new.names) - len(others) == trial.authors
        is_well &= (new.local_citations or 0) >= (cited or 0)
    return is_well


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--rscript", default="Rscript")
    parser.add_argument("--keep", type=Path, help="a folder for the copies and the exports")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        place = options.keep or Path(scratch)
        place.mkdir(parents=True, exist_ok=True)
        sys.exit(not main(options.files, options.rscript, place))
