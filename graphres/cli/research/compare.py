"""`graphres compare`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.terminal import count, progress, say, say_json, table, tell
from graphres.errors import InputError

_BAR = 12  # characters


def compare(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder with papers.* and truth.csv.")],
    method: Annotated[
        list[str] | None,
        Option("--method", metavar="NAME", help="A method to run; may be repeated. Default: all."),
    ] = None,
    fusion: Annotated[
        list[str] | None,
        Option("--fusion", metavar="NAME", help="A fusion of the ensemble; may be repeated."),
    ] = None,
    claims: o.Claims = None,
    model: Annotated[
        Path | None, Option("--model", metavar="DIR", help="Models made by `train`.")
    ] = None,
    chart: Annotated[
        Path | None, Option("--chart", metavar="SVG", help="Also draw the chart to this file.")
    ] = None,
    json: o.Json = False,
) -> None:
    """Compare the methods on labelled papers."""
    if chart and (chart.suffix.lower() != ".svg" or not chart.parent.is_dir()):
        raise InputError(f"--chart takes a file ending in .svg in a folder that exists: {chart}")
    from graphres.methods import comparison
    from graphres.methods.comparison.chart import draw

    with progress() as report:
        compared = comparison.compare(folder, method or (), fusion or (), claims, model, report)
    if json:
        say_json(compared)
    else:
        say(*_lines(compared))
    tell(*compared["notes"])
    if chart:
        chart.write_text(draw(compared["methods"]), "utf-8")
        tell(f"Wrote {chart}.")


def _lines(compared: dict[str, Any]) -> list[str]:
    people = count(compared["people"], "person", "people")
    slowest = max([0.001, *(row["seconds"] for row in compared["methods"])])
    methods = [
        [
            row["method"],
            *(row["micro"][key] for key in ("b3_p", "b3_r", "b3_f1")),
            _bar(row["micro"]["b3_f1"]),
            *(row["macro"][key] for key in ("k", "pair_f1")),
            f"{row['seconds']:.1f}",
            _bar(row["seconds"] / slowest),
        ]
        for row in sorted(compared["methods"], key=lambda row: -row["micro"]["b3_f1"])
    ]
    header = "method", "B³ P", "B³ R", "B³ F1", "", "macro K", "pair F1", "CPU s", ""
    lines = [f"{count(compared['mentions'], 'labelled mention')} of {people}.", ""]
    lines += [*table(header, methods), ""]
    keys = [
        (row["key"], row["recall"], f"{row['pairs']:,}", f"{row['largest']:,}")
        for row in compared["blocking"]
    ]
    lines += table(("blocking key", "recall", "pairs to compare", "largest block"), keys)
    for method, shares in compared["importance"].items():
        rows = [(name, share, _bar(share)) for name, share in shares.items() if share]
        lines += ["", *table((f"feature of {method}", "importance", ""), rows)]
    return lines


def _bar(share: float) -> str:
    """
    >>> _bar(0.3)
    '███▋'
    """
    whole, eighths = divmod(round(share * _BAR * 8), 8)
    return "█" * whole + " ▏▎▍▌▋▊▉"[eighths].strip()
