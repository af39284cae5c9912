"""A resolved bibliography as rows, a table, a graph or a file."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from graphres import institutions, writers
from graphres.errors import GraphresError
from graphres.institutions import Placement
from graphres.library.results import citing, labels, methods, tables
from graphres.library.results.assignment import Assignment, Row
from graphres.readers import Report
from graphres.readers.filters import LeftOut, PaperFilter, Types, Years
from graphres.records import Doubt, Paper
from graphres.writers.text import Table

if TYPE_CHECKING:
    import networkx
    import pandas

COLUMNS = ("paper_id", "position", "name", "author_id", "author_name", "confidence")
MOST_QUESTIONS = 300  # in a workbook; a library weighs each one afresh

_OBJECT_FIELDS = ("papers", "author_of", "confidence", "authors")


def frame(rows: Iterable[Any], columns: Sequence[str] | None = None) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise GraphresError("DataFrames need pandas: install graphres[notebooks].") from error
    return pandas.DataFrame(list(rows), columns=columns)


class _CachedField(cached_property):
    """A cached property that a dataclass takes for a field without a default."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            raise AttributeError(self.attrname)
        return super().__get__(instance, owner)


def _built_by(build: Callable[["Result"], Any]) -> Any:
    return _CachedField(build)


class _FromRun:
    """What only the result of a run has. They are no fields, so no copy or comparison sees them."""

    _arrays: Assignment
    _papers_as_read: Sequence[Paper]
    _provenance: Callable[[], methods.Provenance]
    _whole: "Result"  # that this one was narrowed from
    _narrowed: tuple[str, ...] = ()  # a sentence on each narrowing
    _place: Callable[[], Placement]  # a library's institutions, which know its decisions


@dataclass(repr=False)
class Result(_FromRun):
    """Papers, and the author of each of their mentions."""

    # A run's result holds arrays, and builds these lists and dicts only if they are read.
    papers: Sequence[Paper] = _built_by(lambda self: list(self._papers_as_read))
    # By mention id:
    author_of: Mapping[str, str] = _built_by(lambda self: self._arrays.author_of())
    confidence: Mapping[str, float] = _built_by(lambda self: self._arrays.confidence_of())
    # The name to show, by author id:
    authors: Mapping[str, str] = _built_by(
        lambda self: dict(zip(self._arrays.ids, self._arrays.names, strict=True))
    )
    conflicts: Sequence[Doubt] = ()  # of identifiers
    report: Report | None = None  # of reading the papers
    notes: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # by stage
    # The open questions, which only a workbook needs, and which take time to find.
    _questions: Callable[[], Sequence[Any]] = field(default=tuple, compare=False)

    @classmethod
    def _of(cls, assignment: Assignment, papers_as_read: Sequence[Paper] | None = None) -> Self:
        """The result that some arrays stand for. The caller sets the optional fields."""
        result = cls.__new__(cls)
        result._arrays = assignment
        result._papers_as_read = papers_as_read or assignment.papers
        result.notes = []
        result.seconds = {}
        return result

    def _holds_objects(self) -> bool:
        """Whether the caller has given or read a list or dict, and so may have changed it."""
        return not vars(self).keys().isdisjoint(_OBJECT_FIELDS)

    def _assignment(self) -> Assignment:
        if self._holds_objects():
            return Assignment.of(self.papers, self.author_of, self.confidence, self.authors)
        return self._arrays

    def __getstate__(self) -> dict[str, Any]:
        """Plain objects alone: a copy can reach neither temporary files nor the library."""
        state = {name: getattr(self, name) for name in _OBJECT_FIELDS} | vars(self)
        if hasattr(self, "_whole"):
            state["labels"] = self.labels
        for name in ("_arrays", "_papers_as_read", "_questions", "_whole", "_provenance"):
            state.pop(name, None)
        if state.pop("_place", None):
            state["_placed"] = self._placement()
        return state

    def __repr__(self) -> str:
        if self._holds_objects():
            return f"<Result: {len(self.author_of):,} mentions, {len(self.authors):,} authors>"
        return f"<Result: {self._arrays.resolved():,} mentions, {len(self._arrays.ids):,} authors>"

    @cached_property
    def labels(self) -> dict[str, str]:
        """By author id, a name that no other author has, whatever its case, accents and marks."""
        if hasattr(self, "_whole"):
            return self._whole.labels
        papers = Counter(self.author_of.values())
        return labels.assign(sorted(self.authors.items(), key=lambda a: (-papers[a[0]], a[0])))

    def select(self, years: Years = None, types: Types = None) -> "Result":
        """The result for the papers of some years and types. Authors keep their ids and labels.

        Args:
            years: As in 2023, "2019-2023", "2019-" or (2019, 2023).
            types: As in "article" or ["article", "review"].

        Returns:
            A result whose last note says how many papers were left out, and why.

        Raises:
            InputError: The years cannot be read, or a type is unknown.
        """
        return self._filtered(PaperFilter.of(years, types))

    def _filtered(self, chosen: PaperFilter) -> "Result":
        if not chosen:
            return self
        tally = LeftOut()
        assignment = self._assignment()
        is_kept = [chosen.passes(paper.year, paper.type, tally) for paper in assignment.papers]
        return self._narrow(assignment.of_papers(is_kept), chosen.account(tally))

    def _narrow(self, assignment: Assignment, *account: str) -> "Result":
        """The result for some of the papers, with the sentences that say which."""
        part = Result._of(assignment)
        part._whole = self._all()
        part._narrowed = (*self._narrowed, *account)
        part.notes = [*self.notes, *account]
        part.report = self.report
        part._place = self._placement
        return part

    def _all(self) -> "Result":
        return getattr(self, "_whole", self)

    def methods(self) -> str:
        """A paragraph for a report's methods: sources, filters, versions and how things count."""
        return " ".join(self._methods())

    def _methods(self) -> list[str]:
        whole = self._all()
        known = whole._provenance() if hasattr(whole, "_provenance") else methods.Provenance()
        return methods.sentences(known, self._narrowed, self._assignment())

    def rows(self) -> Iterator[Row]:
        """A row for every personal mention of every record. An unresolved one has no author."""
        return self._assignment().rows()

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of a table, with None for what is unknown.

        The tables are "authors", "papers", "mentions", "affiliations", "institutions" and
        "countries".

        Raises:
            InputError: There is no such table.
        """
        columns, rows = self._table(name)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def _table(self, name: str | None) -> Table:
        writers.format_of("-", table=name)
        if name is None:
            return Table(COLUMNS, self.rows())
        return tables.TABLES[name](self._labelled())

    def _labelled(self) -> tables.Labelled:
        return tables.Labelled(self._assignment(), lambda: self.labels, self._placement)

    def _placement(self) -> Placement:
        return self._placed

    @cached_property
    def _placed(self) -> Placement:
        if hasattr(self, "_place"):
            return self._place()
        return institutions.resolve(self.papers if self._holds_objects() else self._arrays.papers)

    def with_parents(self) -> Self:
        """The same result, whose tables count a hospital or institute with its parent."""
        lifted = object.__new__(type(self))
        vars(lifted).update(vars(self), _placed=self._placement().with_parents())
        return lifted

    def to_dataframe(self, table: str | None = None) -> "pandas.DataFrame":
        """A `table` or, by default, the rows with the columns of the CSV result.

        Raises:
            GraphresError: pandas is not installed, or there is no such table.
        """
        columns, rows = self._table(table)
        data = frame(rows, columns)
        # Or a count that is unknown somewhere would turn its column into floats.
        counts = {"year", "first_year", "last_year", "citations", "h_index"}
        counts |= {"last_author", "corresponding_author"}
        return data.astype(dict.fromkeys(counts.intersection(columns), "Int64"))

    def to_networkx(self, *, min_papers: int = 1) -> "networkx.Graph":
        """The coauthor graph of the authors with at least `min_papers` papers.

        Nodes have `name`, `label` and `papers`, and where known `citations` and the mean `year`.
        Edges have `papers` and `weight`.
        """
        return tables.coauthor_graph(self._labelled(), min_papers)

    def export(
        self,
        path: str | Path,
        format: str | None = None,
        *,
        table: str | None = None,
        min_papers: int = 1,
        years: Years = None,
        types: Types = None,
        with_parents: bool = False,
    ) -> list[str]:
        """Write the result to a file, which appears only once it is whole.

        Args:
            path: The file, or "-" for standard output. A final `.gz` compresses it.
            format: By default that of the extension. VOSviewer's JSON needs "vosviewer", and
                Web of Science's plain text "wos".
            table: One of those of `table`. By default a workbook has them all, and
                CSV and JSON Lines have `rows()`.
            min_papers: A graph leaves out the authors with fewer.
            years, types: Only these papers, as for `select`.
            with_parents: Count a hospital or institute with its parent.

        Returns:
            With a filter, a sentence on how many papers it left out, and a warning about a map
            that VOSviewer will not open.

        Raises:
            InputError: The format is unknown or does not suit, or the path cannot be a file.
            StoreError: Writing failed.
        """
        chosen = writers.format_of(path, format, table, min_papers)
        part = (self.with_parents() if with_parents else self).select(years, types)
        contents: dict[str, Callable[[], Any]] = {
            "table": lambda: part._table(table),
            "tables": lambda: part._sheets(table),
            "graph": lambda: part.to_networkx(min_papers=min_papers),
            "bibliography": lambda: tables.bibliography(part._labelled()),
        }
        with writers.output(path) as file:
            content = contents[chosen.takes]()
            chosen.write(citing.entries(content) if chosen.cites else content, file)
        return [*part._narrowed, *chosen.warnings(content)]

    def _sheets(self, only: str | None) -> dict[str, Table]:
        if only:
            return {only.title(): self._table(only)}
        labelled = self._labelled()
        sheets = {name.title(): table(labelled) for name, table in tables.TABLES.items()}
        if not sheets["Profiles"].rows:  # few exports have author ids
            del sheets["Profiles"]
        whole = self._all()
        sheets["Questions"] = tables.questions(
            labelled if whole is self else whole._labelled(),
            lambda: whole._questions()[:MOST_QUESTIONS],
        )
        sheets["Methods"] = methods.table(self._methods())
        return sheets
