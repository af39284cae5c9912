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
from pathlib import Path
from typing import NamedTuple

import graphres
from graphres import names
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


class Counts(NamedTuple):
    names: list[str]
    local_citations: int | None


def counted(rscript: str, groups: dict[Kind, list[Path]], folder: Path) -> Counts:
    out = folder / "counts.json"
    words = [str(word) for kind, paths in groups.items() for word in ("+", *kind, *paths)]
    script = Path(__file__).with_suffix(".R")
    done = subprocess.run([rscript, script, out, *words[1:]], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"R failed on {' '.join(words)}:\n{done.stderr[-2000:]}")
    values = json.loads(out.read_text("utf-8"))
    return Counts(values["names"], values["local_citations"])


def kind_of(format: str, data: bytes) -> Kind:
    if format == "BibTeX":
        return "wos" if b"Unique-ID" in data else "scopus", "bibtex"
    if format not in _KINDS:
        sys.exit(f"bibliometrix does not read {format}.")
    return _KINDS[format]


def authors_in(result: graphres.Result, sources: set[str]) -> int:
    """How many authors the records of these files name."""
    authors = set()
    for paper in result.papers:
        own = [r for r in paper.records if r.original and sources.intersection(r.original.sources)]
        positions = {target for record in own for target in record.targets}
        if not paper.records and sources.intersection(paper.sources):
            positions = {mention.position for mention in paper.mentions}
        authors |= {result.author_of[mention_id(paper.id, at)] for at in positions}
    return len(authors)


def nobodies(result: graphres.Result, found: list[str]) -> list[str]:
    """The names that are no label's: groups and placeholders, which bibliometrix takes for people.

    It keeps at least the first word of a surname, or in Lens's files the last with hyphens.
    """
    surnames = {label.partition(",")[0] for label in result.labels.values()}
    starts = {form for name in surnames for form in (name.split()[0], name.replace(" ", "-"))}
    known = set(map(names.fold, starts))
    return [name for name in found if names.fold(name.split()[0]) not in known]


def main(paths: list[str], rscript: str, folder: Path) -> bool:
    result = graphres.resolve(paths)
    formats = {file.name: file.format for file in result.report.files}
    labels = {mention: result.labels[id] for mention, id in result.author_of.items()}
    copies = rewriting.rewrite(rewriting.plan(paths, folder), result.papers, labels)
    before: dict[Kind, list[Path]] = defaultdict(list)
    after: dict[Kind, list[Path]] = defaultdict(list)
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

    print(
        "| files | names before | after | of them no person | "
        "graphres's authors | local citations before | after |"
    )
    print("|---" * 7 + "|")

    def compare(
        title: str, old: Counts | None, new: Counts, authors: int, cited: int | None
    ) -> bool:
        others = nobodies(result, new.names)
        cells = [len(old.names) if old else None, len(new.names), len(others), authors]
        cells += [cited, new.local_citations]
        print(
            f"| {title} |",
            " | ".join("" if n is None else f"{n:,}" for n in cells),
            "|",
            flush=True,
        )
        if others:
            print("No person:", "; ".join(others[:20]), file=sys.stderr)
        return len(new.names) - len(others) == authors and (new.local_citations or 0) >= (
            cited or 0
        )

    verdicts = []
    cited = 0
    for kind in before:
        old = counted(rscript, {kind: before[kind]}, folder)
        new = counted(rscript, {kind: after[kind]}, folder)
        authors = authors_in(result, sources[kind])
        verdicts.append(compare(" ".join(kind), old, new, authors, old.local_citations))
        cited = max(cited, old.local_citations or 0)  # no sum, since databases overlap
    everyone = len(result.authors)
    if len(before) > 1:
        old, new = (counted(rscript, groups, folder) for groups in (before, after))
        verdicts.append(compare("mergeDbSources", old, new, everyone, None))
    for format, kind, least in (
        ("wos", ("wos", "plaintext"), cited),
        ("bib", ("scopus", "bibtex"), None),
    ):
        export = folder / f"export.{format}"
        result.export(export, format)
        new = counted(rscript, {kind: [export]}, folder)
        verdicts.append(compare(f"export --format {format}", None, new, everyone, least))
    return all(verdicts)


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
