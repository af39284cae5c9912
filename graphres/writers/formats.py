"""The export formats. Commands, the API and the page's downloads all read this table."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple

from graphres.errors import InputError
from graphres.writers import bibliography, files, graphs, text, workbook, wos

TABLES = ("authors", "papers", "mentions", "affiliations", "institutions", "countries", "profiles")


class Format(NamedTuple):
    label: str
    extension: str
    media_type: str
    takes: Literal["table", "tables", "graph", "bibliography"]  # what `write` is given
    write: Callable[[Any, IO[bytes]], None]
    warnings: Callable[[Any], list[str]] = lambda _: []  # about the same, for its reader's sake
    cites: bool = False  # its bibliography is one of `wos.Entry`, with references

    def lists_questions(self, table: str | None) -> bool:
        """Only a workbook of all the tables does."""
        return self.takes == "tables" and not table


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_RIS = "application/x-research-info-systems"
_BIB = "application/x-bibtex"
FORMATS = {
    "xlsx": Format("Excel", "xlsx", _XLSX, "tables", workbook.write_workbook),
    "csv": Format("CSV", "csv", "text/csv", "table", text.write_csv),
    "jsonl": Format("JSON Lines", "jsonl", "application/jsonl", "table", text.write_jsonl),
    "vosviewer": Format(
        "VOSviewer",
        "json",
        "application/json",
        "graph",
        graphs.write_vosviewer,
        graphs.vosviewer_warnings,
    ),
    "graphml": Format("GraphML", "graphml", "application/xml", "graph", graphs.write_graphml),
    "gexf": Format("GEXF", "gexf", "application/xml", "graph", graphs.write_gexf),
    "ris": Format("RIS", "ris", _RIS, "bibliography", bibliography.write_ris),
    "bib": Format("BibTeX", "bib", _BIB, "bibliography", bibliography.write_bibtex),
    "wos": Format("Web of Science", "txt", "text/plain", "bibliography", wos.write_wos, cites=True),
}
_SYNONYMS = {"ndjson": "jsonl", "bibtex": "bib", "-": "csv"}
EXTENSIONS = ", ".join(f".{name}" for name, format in FORMATS.items() if name == format.extension)


def format_of(
    path: str | Path, format: str | None = None, table: str | None = None, min_papers: int = 1
) -> Format:
    """The format asked for, or that of the path's extension, if it suits the other choices.

    >>> format_of("Authors.CSV.gz").label, format_of("map.json", "vosviewer").label
    ('CSV', 'VOSviewer')
    """
    name = (format or Path(path).name.lower().removesuffix(".gz").rpartition(".")[2]).lower()
    chosen = FORMATS.get(_SYNONYMS.get(name, name))
    if chosen is None and format:
        raise InputError(f"There is no format {format!r}. Use {', '.join(FORMATS)}.")
    if chosen is None:
        remedy = f"Use {EXTENSIONS}, .txt with --format wos, or .json with --format vosviewer"
        raise InputError(f"{path}: cannot tell the format. {remedy}.")
    if table is not None and table not in TABLES:
        raise InputError(f"There is no table {table!r}. Use {', '.join(TABLES)}.")
    if table and chosen.takes not in ("table", "tables"):
        raise InputError(f"{chosen.label} cannot hold a table. Use .csv, .jsonl or .xlsx.")
    if min_papers > 1 and chosen.takes != "graph":
        raise InputError(f"--min-papers is for the coauthor graph, not for {chosen.label}.")
    return chosen


def table_format(path: str | Path) -> Format:
    """That of a path for something that can only be a table."""
    chosen = format_of(path)
    if chosen.takes not in ("table", "tables"):
        raise InputError(f"{path}: this is a table. Use .csv, .jsonl or .xlsx.")
    return chosen


def write_tables(path: str | Path, tables: Mapping[str, text.Table]) -> None:
    """As the sheets of a workbook. Any other format takes the first."""
    chosen = table_format(path)
    with files.output(path) as file:
        chosen.write(tables if chosen.takes == "tables" else next(iter(tables.values())), file)
