"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from graphres.errors import InputError
from graphres.paths import check_writable

LibraryPath = Annotated[
    Path | None,
    Option(
        "--library",
        metavar="DIR",
        help="The library. Default: GRAPHRES_LIBRARY, or ./graphres-library.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
NoGraph = Annotated[
    bool, Option("--no-graph", help="Go from file to file, with no library and no Java.")
]
Limit = Annotated[int, Option("--limit", min=0, help="The most to list.")]

Files = Annotated[
    list[str],
    Argument(metavar="FILE...", help="Exports, folders or archives; - for standard input."),
]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="FIELD=HEADER", help="Where a table has a field: authors=Creators."),
]
Encoding = Annotated[str | None, Option("--encoding", help="For files that do not mark theirs.")]
Strict = Annotated[
    bool,
    Option("--strict", help="Load nothing if a record would be skipped, or a file looks misread."),
]

Model = Annotated[
    str | None, Option("--model", metavar="DIR", help="A model made by `train`, or `default`.")
]
Method = Annotated[
    str | None, Option("--method", metavar="NAME", help="ensemble, or a published method.")
]
Fusion = Annotated[
    str | None, Option("--fusion", metavar="NAME", help="How the ensemble fuses its experts.")
]
Strictness = Annotated[
    float | None,
    Option("--strictness", help="From 0 to 1, 0.5 by default. Higher makes fewer, surer merges."),
]
Claims = Annotated[
    Path | None, Option("--claims", metavar="CSV", help="Known labels: paper_id,position,person.")
]
Jobs = Annotated[int | None, Option("--jobs", min=1, help="Cores to use. Default: all.")]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]

Table = Annotated[
    str | None,
    Option(
        "--table",
        metavar="NAME",
        help="authors, papers, mentions, affiliations, institutions, countries or profiles.",
    ),
]
Format = Annotated[
    str | None,
    Option("--format", metavar="NAME", help="If the extension does not say it: vosviewer or wos."),
]
MinPapers = Annotated[
    int, Option("--min-papers", min=1, help="A graph leaves out the authors with fewer papers.")
]

WithParents = Annotated[
    bool, Option("--with-parents", help="Count a hospital or institute with its parent.")
]

Years = Annotated[
    str | None, Option("--years", metavar="YEARS", help="Only their papers: 2023, or 2019-2023.")
]
Types = Annotated[
    list[str] | None,
    Option("--type", metavar="TYPE", help="Only such papers: article, review... May be repeated."),
]

Who = Annotated[str, Argument(help="An author's id, a mention (PAPER:POSITION) or a name.")]
By = Annotated[str | None, Option("--by", help="Who decides. Default: your user name.")]
Note = Annotated[str, Option("--note", help="Why.")]


def output(out: str, json: bool) -> str:
    """Refuse a result file before the work that would fill it."""
    if out == "-" and json:
        raise InputError("--json and --out - cannot both have standard output.")
    if out:
        check_writable(out)
    return out


def assignments(given: list[str] | None, option: str) -> dict[str, str]:
    """
    >>> assignments(["authors=Creators"], "--column")
    {'authors': 'Creators'}
    """
    for item in given or ():
        if "=" not in item:
            raise InputError(f"{option} takes KEY=VALUE, not {item!r}.")
    return dict(item.split("=", 1) for item in given or ())
