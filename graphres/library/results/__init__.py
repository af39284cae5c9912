"""A resolved bibliography as rows, a table, a graph or a file."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from graphres import packed, readers, writers
from graphres.errors import GraphresError
from graphres.library.results import labels, tables
from graphres.library.results.assignment import Assignment, Row
from graphres.readers import Report
from graphres.records import Doubt, Paper, mention_id
from graphres.writers.text import Table

if TYPE_CHECKING:
    import networkx
    import pandas

COLUMNS = ("paper_id", "position", "name", "author_id", "author_name", "confidence")
_BUILT = ("papers", "author_of", "confidence", "authors")  # of a `Result`, when first read

MOST_QUESTIONS = 300  # in a workbook; a library weighs each one afresh
MOST_COAUTHORS = 50
"""A paper with more mentions than this makes no `COAUTHOR` edges."""


def pairs(byline: Mapping[Any, str | None]) -> set[tuple[str, str]]:
    """The pairs of coauthors that a paper makes, given the author of each mention."""
    if len(byline) > MOST_COAUTHORS:
        return set()
    return set(combinations(sorted(set(filter(None, byline.values()))), 2))


def frame(rows: Iterable[Any], columns: Sequence[str] | None = None) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise GraphresError("DataFrames need pandas: install graphres[notebooks].") from error
    return pandas.DataFrame(list(rows), columns=columns)


@dataclass(repr=False)
class Result:
    """Papers, and the author of each of their mentions."""

    papers: Sequence[Paper]
    author_of: Mapping[str, str]  # by mention id
    confidence: Mapping[str, float]  # by mention id
    authors: Mapping[str, str]  # the name to show, by author id
    conflicts: Sequence[Doubt] = ()  # of identifiers
    report: Report | None = None  # of reading the papers
    notes: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # by stage
    # The open questions, which only a workbook needs, and which take time to find.
    _questions: Callable[[], Sequence[Any]] = field(default=tuple, compare=False)

    if not TYPE_CHECKING:  # or any misspelt attribute would pass

        def __getattr__(self, name: str) -> Any:
            if name not in _BUILT or "_assignment" not in vars(self):
                raise AttributeError(f"'Result' object has no attribute {name!r}")
            return vars(self).setdefault(name, self._assignment.attribute(name))

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in _BUILT} | vars(self)
        return state | {"_questions": tuple, "_assignment": None}  # a copy cannot reach those

    def __repr__(self) -> str:
        own = self._unbuilt()
        sizes = map(len, (own.author, own.ids) if own else (self.author_of, self.authors))
        return "<Result: {:,} mentions, {:,} authors>".format(*sizes)

    def _unbuilt(self) -> Assignment | None:
        """The arrays, unless the caller may have changed what was built from them."""
        return vars(self).get("_assignment") if vars(self).keys().isdisjoint(_BUILT) else None

    @cached_property
    def labels(self) -> dict[str, str]:
        """By author id, a name that no other author has, whatever its case, accents and marks."""
        papers = Counter(self.author_of.values())
        return labels.assign(sorted(self.authors.items(), key=lambda a: (-papers[a[0]], a[0])))

    def rows(self) -> Iterator[Row]:
        """A row for every personal mention of every record. An unresolved one has no author."""
        return own.rows() if (own := self._unbuilt()) else self._rows()

    def _rows(self) -> Iterator[Row]:
        author_of, shown, confidence = self.author_of.get, self.authors, self.confidence
        for paper in packed.by_id(self.papers):
            for record, position, name, target in readers.rows(paper):
                if author := author_of(mention := mention_id(paper.id, target)):
                    yield record, position, name, author, shown[author], confidence[mention]
                else:
                    yield record, position, name, None, None, None

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of the table "authors", "papers" or "mentions", with None for what is unknown.

        Raises:
            InputError: There is no such table.
        """
        columns, rows = self._table(name)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def _table(self, name: str | None) -> Table:
        writers.format_of("-", table=name)
        return tables.TABLES[name](self) if name else Table(COLUMNS, self.rows())

    def to_dataframe(self, table: str | None = None) -> "pandas.DataFrame":
        """A `table` or, by default, the rows with the columns of the CSV result.

        Raises:
            GraphresError: pandas is not installed, or there is no such table.
        """
        columns, rows = self._table(table)
        found = frame(rows, columns)
        # Or a count that is unknown somewhere would turn its column into floats.
        counts = {"year", "first_year", "last_year", "citations", "h_index"}.intersection(columns)
        return found.astype(dict.fromkeys(counts, "Int64"))

    def to_networkx(self, *, min_papers: int = 1) -> "networkx.Graph":
        """The coauthor graph of the authors with at least `min_papers` papers.

        Nodes have `name`, `label` and `papers`, and where known `citations` and the mean `year`.
        Edges have `papers` and `weight`.
        """
        import networkx

        graph = networkx.Graph()
        for author, own in sorted(tables.authorships(self).items()):
            papers = {paper.id: paper for paper, _, _ in own}.values()
            if len(papers) < min_papers:
                continue
            about: dict[str, Any] = {"label": self.labels[author], "papers": len(papers)}
            if cited := [paper.citations for paper in papers if paper.citations is not None]:
                about["citations"] = sum(cited)
            if years := [paper.year for paper in papers if paper.year]:
                about["year"] = round(sum(years) / len(years), 1)
            graph.add_node(author, name=self.authors[author], **about)
        together: Counter[tuple[str, str]] = Counter()
        for paper in self.papers:
            ids = (mention_id(paper.id, mention.position) for mention in paper.mentions)
            together.update(pairs({id: self.author_of.get(id) for id in ids}))
        for (a, b), count in sorted(together.items()):
            if a in graph and b in graph:
                graph.add_edge(a, b, papers=count, weight=count)
        return graph

    def export(
        self,
        path: str | Path,
        format: str | None = None,
        *,
        table: str | None = None,
        min_papers: int = 1,
    ) -> None:
        """Write the result to a file, which appears only once it is whole.

        Args:
            path: The file, or "-" for standard output. A final `.gz` compresses it.
            format: By default that of the extension. VOSviewer's JSON needs "vosviewer".
            table: "authors", "papers" or "mentions". By default a workbook has them all, and
                CSV and JSON Lines have `rows()`.
            min_papers: A graph leaves out the authors with fewer.

        Raises:
            InputError: The format is unknown or does not suit, or the path cannot be a file.
            StoreError: Writing failed.
        """
        chosen = writers.format_of(path, format, table, min_papers)
        contents: dict[str, Callable[[], Any]] = {
            "table": lambda: self._table(table),
            "tables": lambda: self._sheets(table),
            "graph": lambda: self.to_networkx(min_papers=min_papers),
            "bibliography": lambda: (
                (p, tables.byline(self, p)) for p in packed.by_id(self.papers)
            ),
        }
        with writers.output(path) as file:
            chosen.write(contents[chosen.takes](), file)

    def _sheets(self, only: str | None) -> dict[str, Table]:
        if only:
            return {only.title(): self._table(only)}
        sheets = {name.title(): self._table(name) for name in tables.TABLES}
        return sheets | {"Questions": tables.questions(self, self._questions()[:MOST_QUESTIONS])}


def assigned(assignment: Assignment, *about: Any) -> Result:
    """A result whose papers and mappings are built when they are read. The rest is `about`."""
    result = Result((), {}, {}, {}, *about)
    for name in _BUILT:
        delattr(result, name)
    vars(result)["_assignment"] = assignment
    return result


def assignment_of(result: Result) -> Assignment | None:
    """That of an `assigned` result."""
    return vars(result).get("_assignment")
