"""`Library`: the one face that the command line, the web service and notebooks use."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any, Self, TypeVar

from graphres import register, workers, writers
from graphres.errors import InputError, NotFoundError
from graphres.library import capacity, damage, invariants, loads, views
from graphres.library.audit import answers, estimates, sampling
from graphres.library.curation import files, history, labels, listing, review
from graphres.library.curation.curator import Curator
from graphres.library.index.cache import IndexCache
from graphres.library.inputs import Claims, follow_ids, read_claims, read_papers
from graphres.library.institutions import browse as institutions
from graphres.library.institutions.update import place_rewritten
from graphres.library.migrations import MIGRATIONS
from graphres.library.options import Options, choose, library_options
from graphres.library.people import lookup, roster
from graphres.library.people.roster import Roster
from graphres.library.queries import (
    browse,
    changes,
    explain,
    match,
    named,
    namesakes,
    provenance,
    search,
)
from graphres.library.queries.changes import Told
from graphres.library.queries.weighing import Weigher
from graphres.library.report import making
from graphres.library.report.figures import Figures
from graphres.library.results import MOST_QUESTIONS, Result, frame
from graphres.library.runs import first, load, run
from graphres.library.runs.early_start import EarlyStart
from graphres.library.runs.pipeline import RunRequest
from graphres.library.timing import Stages
from graphres.packed import PackedPapers
from graphres.progress import Progress, silent
from graphres.readers import Report, fields, read_staff
from graphres.readers.filters import PaperFilter, Types, Years
from graphres.records import Decision, Mention
from graphres.store import backup, schema, server
from graphres.store.graph import Graph, sendable
from graphres.store.writer import Writer, writing

if TYPE_CHECKING:
    import networkx
    import pandas

    from graphres.fetching import Fetched, FetchPlan

T = TypeVar("T")


class Library:
    """Papers, their authors and curators' decisions, kept in Neo4j.

    Threads may share one `Library`, and reads go on during a write.

    An author is named by its id (a retired id leads to the survivor), by one of its mentions
    (`PAPER:POSITION`), or by a name that no other author has. Where a method takes one, it raises
    `NotFoundError` if none goes by that, and `InputError` if several do.

    The methods that decide take `by` (who; by default the user) and `note` (why). They return an
    `Outcome`: the decision, or None if things already were so, and the authors as they now are.
    They raise `ContradictionError` if an earlier decision or a claim says otherwise.

    Any method raises `StoreError` if Neo4j cannot be reached, and any that writes `BusyError` if
    another writer does not end in time.

    Args:
        path: The folder. Defaults to `GRAPHRES_LIBRARY`, then `./graphres-library`. With
            `NEO4J_URI` set, that server is the library.
        create: If False, raise `NotFoundError` where there is no library yet.
        wait: The seconds that a write waits for another to end.
        progress: Told of fetching and starting Neo4j.
    """

    def __init__(
        self,
        path: str | Path | None = None,
        *,
        create: bool = True,
        wait: float = 10,
        progress: Progress | None = None,
    ) -> None:
        self.path = Path(path or os.environ.get("GRAPHRES_LIBRARY") or "graphres-library")
        if not create and server.is_new(self.path):
            raise NotFoundError(
                f"There is no library at {self.path}. Make one with `graphres run FILE`, "
                "or name another with --library."
            )
        self._wait = wait
        self._progress = progress
        self._indexes = IndexCache(progress)
        self._weigher = Weigher(self._indexes)
        self._queue = review.Queue(self._weigher)
        self._opening = Lock()
        self._opened: Graph | None = None
        self._first_result: tuple[int, Result] | None = None  # with the library's tick

    @property
    def _graph(self) -> Graph:
        """Connected on first use, so that bad input is refused before a server is started."""
        with self._opening:
            if self._opened and self._opened.connection.has_died():
                self._opened.close()
                self._opened = None
            if self._opened is None:
                graph = Graph(self.path, self._progress)
                try:
                    schema.prepare(graph, self._wait, MIGRATIONS, self._progress or silent)
                except BaseException:
                    graph.close()
                    raise
                self._opened = graph
            return self._opened

    def close(self) -> None:
        """Close the connection. A managed server keeps running."""
        with self._opening:
            if self._opened:
                self._opened.close()
            self._opened = self._first_result = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Library({str(self.path)!r})"

    def _read(self, work: Callable[..., T], *arguments: Any) -> T:
        return self._graph.read(partial(work, self._graph, *arguments))

    def _writing(self, purpose: str) -> AbstractContextManager[Writer]:
        self._first_result = None
        return writing(self._graph, purpose, self._wait)

    def load(
        self,
        source: Any,
        *,
        name: str = "input",
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
        strict: bool = False,
        progress: Progress | None = None,
    ) -> views.Loaded:
        """Add or correct papers. Loading the same again changes no paper.

        Args:
            source: Files, folders or archives; a file's bytes; dicts; `Paper`s; a DataFrame.
            name: What to call a source that has no path. Its ids count only under that name.
            columns: For a table, the header of each field that is not recognised.
            encoding: For files that do not mark theirs.
            strict: Refuse the input if any record would be skipped.
            progress: Called with a stage's name, the work done and the work in all.

        Returns:
            What was read, and how many papers were added, updated and already there.

        Raises:
            InputError: The source cannot be read. Nothing is loaded.
        """
        stages = Stages(progress)
        papers, report = read_papers(
            source, stages, name=name, columns=columns, encoding=encoding, strict=strict
        )
        return self._load(papers, report, stages)[0]

    def _load(
        self, papers: PackedPapers, report: Report, stages: Stages
    ) -> tuple[views.Loaded, dict[str, str]]:
        capacity.require(papers.mention_count, stored=True)
        stages.begin("connect")
        with self._writing("load") as writer:
            loaded = load.load(writer, list(papers), report, stages)
            place_rewritten(writer)
            return loaded

    def run(
        self,
        source: Any,
        *,
        name: str = "input",
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
        strict: bool = False,
        claims: Claims | None = None,
        jobs: int | None = 1,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> tuple[views.Loaded, views.Resolved]:
        """`load`, then `resolve`. A first run is faster than the two apart.

        It takes the arguments of both, returns what each does, and raises what they raise.
        """
        chosen = choose(None, **options)
        if chosen != Options():  # before anything is loaded
            chosen.check()
        settings = chosen.settings(jobs, scheduler)
        stages = Stages(progress)
        stated = read_claims(claims)
        start = EarlyStart(self.path, self._progress or silent)

        def writer() -> AbstractContextManager[Writer]:
            start.wait()
            return self._writing("run")

        with workers.opened(settings.jobs, scheduler) as others:
            with start.beside_reading(source):
                papers, report = read_papers(
                    source,
                    stages,
                    name=name,
                    columns=columns,
                    encoding=encoding,
                    strict=strict,
                    workers=others,
                )
            target = first.Target(self.path, start, self._indexes, lambda: self._graph, writer)
            request = RunRequest(
                chosen, replace(settings, workers=others), stated, stages, full=True
            )
            done = first.run(target, papers, report, request)
        if done:
            self._first_result = self._graph.state()["tick"], done.result
            return done.loaded, done.resolved
        loaded, ids = self._load(papers, report, stages)
        del papers
        stated = follow_ids(stated, ids)
        options.update(claims=stated, jobs=jobs, scheduler=scheduler, progress=progress)
        return loaded, self.resolve(**options)

    def remove(self, papers: str | Iterable[str]) -> views.Removed:
        """Remove papers, by id or DOI. Their authors keep their ids.

        Returns:
            The ids removed, those that name no paper, and the authors changed.

        Raises:
            NotFoundError: None of them names a paper.
            InputError: Several papers have a DOI. Nothing is removed.
        """
        with self._writing("remove") as writer:
            return loads.remove(writer, _listed(papers))

    def loads(self) -> list[views.Load]:
        """Every load with its files, its warnings and what it did, oldest first."""
        return self._read(loads.loads)

    def unload(
        self, id: str, *, dry_run: bool = False, progress: Progress | None = None
    ) -> views.Unloaded:
        """Withdraw a load. After the next `resolve` the library is as if it had never come.

        Decisions about its papers wait, and hold again if its files are loaded again.

        Args:
            id: As `loads` lists it.
            dry_run: Only tell what would be withdrawn.
            progress: As for `load`.

        Returns:
            The load, and the papers that are removed and changed.

        Raises:
            NotFoundError: No load has the id.
        """
        if dry_run:
            return self._read(loads.preview, str(id))
        with self._writing("unload") as writer:
            unloaded = loads.unload(writer, str(id), Stages(progress))
            place_rewritten(writer)
            return unloaded

    def resolve(
        self,
        *,
        full: bool = False,
        claims: Claims | None = None,
        model: str | Path | None = None,
        method: str | None = None,
        fusion: str | None = None,
        strictness: float | None = None,
        jobs: int | None = 1,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> views.Resolved:
        """Resolve what new papers and decisions touch.

        The model, method, fusion and strictness stay as in the last run unless given. Changing
        them, or the claims, makes the run a full one.

        Args:
            full: Resolve everything anew. Ids are kept.
            claims: Known persons: a CSV file with `paper_id,position,person`, a DataFrame with
                them, or a mapping from (paper id, position) to person. An empty person
                claims nothing, and withdraws an earlier claim.
            model: A folder that `graphres train` wrote, or "default".
            method: "ensemble", or one of the published methods.
            fusion: How the ensemble's experts are combined.
            strictness: From 0 to 1. Higher trades recall for precision.
            jobs: How many processes to use; None for every core.
            scheduler: The address of a Dask scheduler.
            progress: As for `load`.

        Returns:
            The run's id (None if nothing was new), its counts and the conflicts of identifiers.

        Raises:
            InputError: An option or the claims cannot be used, or the model's folder has moved.
            ContradictionError: A claim contradicts a decision.
        """
        stated = read_claims(claims)
        given: dict = {"model": model, "method": method, "fusion": fusion, "strictness": strictness}
        with self._writing("resolve") as writer:
            options = library_options(self._graph.state(), **given)
            settings = options.settings(jobs, scheduler)
            request = RunRequest(options, settings, stated, Stages(progress), full)
            return run.run(writer, self._indexes, request)

    def overview(self) -> views.Overview:
        """The library's counts, its years, its last run and whether `resolve` has work to do."""
        return self._read(browse.overview)

    def search(
        self, text: str = "", *, institution: str = "", offset: int = 0, limit: int = 20
    ) -> views.AuthorPage:
        """Find authors by any spelling, ORCID, e-mail, id or source's id; or the most prolific.

        `institution` keeps the authors of that one and its units, by any of its names; if it names
        none, those who have its words in an affiliation.

        Returns:
            At most `limit` authors from `offset` on, and how many there are in all.

        Raises:
            InputError: `offset` or `limit` is negative.
        """
        if institution.strip():
            return self._read(search.search_at, institution, text, offset, limit)
        return self._read(search.search, text, offset, limit)

    def namesakes(self, name: str, *, offset: int = 0, limit: int = 20) -> views.NamesakePage:
        """The authors who could bear a name, each in full and with the subjects that set it apart.

        Raises:
            InputError: `offset` or `limit` is negative.
        """
        return self._read(namesakes.namesakes, name, offset, limit)

    def author(self, author: str) -> views.Author:
        """An author's names, identifiers, affiliations, papers and closest coauthors."""
        return self._read(browse.author, sendable(author))

    def network(self, authors: str | Iterable[str], *, limit: int = 30) -> views.Network:
        """Some authors and their `limit` closest coauthors, the shared ones first."""
        return self._read(browse.network, _listed(authors), min(limit, 2**30))

    def paper(self, paper: str) -> views.PaperView:
        """A paper and its authors, by its id, the id of one of its records, or its DOI.

        Raises:
            NotFoundError: No paper has it.
        """
        return self._read(browse.paper, sendable(paper))

    def runs(self) -> list[views.Run]:
        """Every run with its settings and counts, oldest first."""
        return self._read(browse.runs)

    def changes(self, run: str | None = None) -> list[views.Change]:
        """The authors that a run changed. `run` is its id, by default the last one's.

        Raises:
            NotFoundError: No run has the id.
        """
        return self._read(browse.changes, run)

    def describe_changes(self, run: str | None = None) -> list[Told]:
        """Those `changes` by name and in sentences: who was joined or parted and why comes first.

        Raises:
            NotFoundError: No run has the id.
        """
        return self._read(changes.told, run)

    def export_changes(self, path: str | Path, run: str | None = None) -> None:
        """Write `describe_changes` as CSV, JSON Lines or a workbook."""
        writers.table_format(path)
        changes.export(self.describe_changes(run), path)

    def explain(self, a: str, b: str | None = None) -> views.Explanation:
        """How author `a` was formed or, with `b`, why the two are or are not one.

        Returns:
            The merges concerned and, for two, the evidence on them as it is now.

        Raises:
            InputError: The library's model folder has moved.
        """
        return self._read(explain.explain, self._weigher, a, b)

    def match(
        self,
        source: Any,
        *,
        name: str = "input",
        top: int = 5,
        most: int | None = None,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
    ) -> list[views.Match]:
        """Rank the known authors for each mention of outside papers. Nothing is written.

        Args:
            source, name, columns, encoding: As for `load`.
            top: How many candidates to list for a mention.
            most: Refuse input with more mentions than this.

        Returns:
            For each mention, its author if there is a likely one, and the candidates.

        Raises:
            InputError: A record cannot be read, there are too many, or the model has moved.
        """
        if top < 1:
            raise InputError(f"top must be at least 1, not {top}.")
        papers, _ = read_papers(
            source, Stages(), name=name, columns=columns, encoding=encoding, strict=True
        )
        if most is not None and (size := sum(len(p.mentions) for p in papers)) > most:
            raise InputError(f"{name} has {size:,} mentions. Match at most {most:,} at a time.")
        return [m for p in papers for m in self._read(match.match, self._indexes, p, top)]

    def review(
        self,
        *,
        kind: str | None = None,
        name: str = "",
        institution: str = "",
        staff: str | Path | bytes | None = None,
        sort: str = "gain",
        offset: int = 0,
        limit: int = 20,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
    ) -> list[views.Question]:
        """The open questions, by how much an answer would improve the library.

        Args:
            kind: Only "merge", "split", "misfit" or "conflict" questions.
            name, institution: Only those about an author with these words, or their starts.
            staff, columns, encoding: Only those about the people of this staff list.
            sort: "papers" puts the most prolific authors first.
            offset, limit: How many to pass over, and the most to return.

        Raises:
            InputError: The kind or the order is unknown, or a number is negative.
        """
        filters = review.Filters(kind, name, institution, staff, columns, encoding)
        return self._queue.questions(self._graph, filters, sort, offset, limit)

    def review_status(
        self,
        *,
        kind: str | None = None,
        name: str = "",
        institution: str = "",
        staff: str | Path | bytes | None = None,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
    ) -> views.ReviewStatus:
        """How many questions remain under the filters of `review`, and the error that they hold."""
        filters = review.Filters(kind, name, institution, staff, columns, encoding)
        return self._queue.status(self._graph, filters)

    def audit(
        self, sample: int | None = None, *, seed: int | None = None, id: str | None = None
    ) -> views.Audit:
        """Estimate precision, recall and the share of authors who are wholly right.

        The estimates come from the answers to `audit_questions`, and are of the library as it was
        when the sample was drawn.

        Args:
            sample: Begin a new audit, of this many authors. Earlier ones are kept.
            seed: To draw the same sample again.
            id: An earlier audit. By default the latest.

        Raises:
            NotFoundError: There is no such audit, or none yet.
            InputError: The size is out of range, or mentions wait for `resolve`.
        """
        if sample is None:
            if seed is not None:
                raise InputError("A seed is for drawing a sample. Give its size too.")
            return self._read(estimates.status, id)
        if id is not None:
            raise InputError("A new sample gets its own id. Give a size or an id, not both.")
        sampling.refuse_bad(sample, seed)
        with self._writing("audit") as writer:
            return estimates.status(
                writer.graph, sampling.draw(writer, self._indexes, sample, seed)
            )

    def audit_questions(
        self, *, id: str | None = None, answered: bool = False, offset: int = 0, limit: int = 20
    ) -> list[views.AuditQuestion]:
        """An audit's open questions, or its `answered` ones, in the order in which they count.

        Raises:
            NotFoundError: There is no such audit, or none yet.
            InputError: `offset` or `limit` is negative.
        """
        return self._read(estimates.questions, id, answered, offset, limit)

    def answer_audit(
        self,
        question: str,
        *,
        wrong: str | Iterable[str] = (),
        missing: str | Iterable[str] = (),
        unsure: str | Iterable[str] = (),
        unread: int = 0,
        by: str | None = None,
        note: str = "",
    ) -> views.AuditOutcome:
        """Say what is true of the person behind a question's anchor, and correct the library.

        Args:
            question: Its id. With nothing else, the answer is that the author is right.
            wrong: The author's mentions that are other people's.
            missing: The person's mentions under other authors, or listed namesakes by their ids.
            unsure: Those, of either kind, of which you cannot tell.
            unread: How many namesakes you did not look at.
            by, note: As for the methods that decide.

        Raises:
            NotFoundError: The question or a mention is unknown.
            InputError: A mention cannot be what it is said to be.
            ContradictionError: The question has an answer.
        """
        given = views.AuditAnswer(
            _listed(wrong), _listed(missing), _listed(unsure), unread, note=sendable(note)
        )
        with self._writing("audit") as writer:
            return answers.answer(writer, question, given, by)

    def undo_audit_answer(self, question: str, *, by: str | None = None) -> views.AuditOutcome:
        """Withdraw the answer to the question of this id, and undo its decisions.

        Raises:
            NotFoundError: No question has the id.
        """
        with self._writing("undo") as writer:
            return answers.withdraw(writer, question, by)

    def merge(
        self, a: str, b: str, *more: str, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Two or `more` authors are one. Given two mentions of one author, it confirms them."""
        with self._writing("merge") as writer:
            return Curator(writer, by, note).merge(a, b, *more)

    def differ(self, a: str, b: str, *, by: str | None = None, note: str = "") -> views.Outcome:
        """Two authors are different people. Given two mentions of one author, it splits that.

        Raises:
            InputError: Both name one author, and not two of its mentions.
        """
        with self._writing("differ") as writer:
            return Curator(writer, by, note).differ(a, b)

    def split(
        self, mentions: str | Iterable[str], *, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Move `mentions` of one author, as `PAPER:POSITION`, into an author of their own.

        Raises:
            InputError: They are not mentions, or belong to several authors.
        """
        with self._writing("split") as writer:
            return Curator(writer, by, note).split(_listed(mentions))

    def rename(
        self, author: str, name: str, *, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Choose the `name` to show for an author.

        Raises:
            InputError: The name is empty or over 500 characters.
        """
        with self._writing("rename") as writer:
            return Curator(writer, by, note).name(author, name)

    def assign(
        self,
        person: str,
        author: str,
        *,
        wrong: bool = False,
        by: str | None = None,
        note: str = "",
    ) -> views.Outcome:
        """On staff lists, the `person` of this id or name is this author; if `wrong`, is not.

        Raises:
            InputError: The person is empty or over 500 characters.
        """
        with self._writing("assign") as writer:
            return Curator(writer, by, note).assign(str(person), author, wrong)

    def move(
        self, mentions: str | Iterable[str], to: str, *, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Move `mentions`, as `PAPER:POSITION`, from their authors `to` another.

        Raises:
            InputError: They are not mentions.
        """
        with self._writing("move") as writer:
            return Curator(writer, by, note).move(_listed(mentions), to)

    def skip(self, a: str, b: str, *, by: str | None = None, note: str = "") -> views.Outcome:
        """Leave the question about two mentions unanswered, and out of the queue until undone."""
        with self._writing("skip") as writer:
            return Curator(writer, by, note).skip(a, b)

    def duplicates(self, *, offset: int = 0, limit: int = 20) -> views.DuplicatePage:
        """The pairs of papers that may be one, but were too unlike to join.

        Returns:
            At most `limit` pairs from `offset` on, and how many there are in all.

        Raises:
            InputError: `offset` or `limit` is negative.
        """
        return self._read(listing.duplicates, offset, limit)

    def same_paper(self, a: str, b: str, *, by: str | None = None, note: str = "") -> views.Outcome:
        """Two papers, each named by an id or its DOI, are one. It keeps the id of the first.

        Raises:
            NotFoundError: One names no paper.
        """
        return self._decide_papers("same-paper", a, b, by, note)

    def different_papers(
        self, a: str, b: str, *, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Two records, each named by its id, are two papers. If they were joined, they part.

        Raises:
            NotFoundError: One names no record.
        """
        return self._decide_papers("different-papers", a, b, by, note)

    def skip_papers(
        self, a: str, b: str, *, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Leave two papers undecided, and out of `duplicates` until that is undone."""
        return self._decide_papers("skip-papers", a, b, by, note)

    def _decide_papers(self, kind: str, a: str, b: str, by: str | None, note: str) -> views.Outcome:
        with self._writing(kind) as writer:
            curator = Curator(writer, by, note)
            return self._after_papers(writer, lambda: curator.papers(kind, *_listed([a, b])))

    def _after_papers(self, writer: Writer, decide: Callable[[], views.Outcome]) -> views.Outcome:
        """Decide, and resolve the papers that this changed unless a larger run is due."""
        waiting = self._graph.row("pending")["papers"]
        outcome = decide()
        if not waiting and self._graph.row("pending")["papers"]:
            outcome.changes += run.follow_up(writer, self._indexes)
        place_rewritten(writer)
        if self._graph.row("pending")["papers"]:
            outcome.note = f"{outcome.note} `graphres resolve` has work to do.".strip()
        return outcome

    def institutions(
        self, text: str = "", *, offset: int = 0, limit: int = 20
    ) -> views.InstitutionPage:
        """Find institutions by any spelling or words of it; or those with most papers.

        Raises:
            InputError: `offset` or `limit` is negative.
        """
        return self._read(institutions.search, text, offset, limit)

    def institution(self, institution: str, *, limit: int = 20) -> views.InstitutionView:
        """An institution's spellings, units, and at most `limit` authors, papers and partners.

        It is named by its id, its ROR id, or a spelling that no other has.

        Raises:
            NotFoundError: None goes by that.
            InputError: Several do.
        """
        return self._read(institutions.show, institution, limit)

    def institution_doubts(self, *, offset: int = 0, limit: int = 20) -> views.InstitutionDoubtPage:
        """The pairs of institutions that may be one, but were too unlike to join.

        Raises:
            InputError: `offset` or `limit` is negative.
        """
        return self._read(institutions.doubts, offset, limit)

    def same_institution(
        self, a: str, b: str, *more: str, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Two or `more` institutions are one. It keeps the id and name of the first."""
        with self._writing("same-institution") as writer:
            return Curator(writer, by, note).same_institution(a, b, *more)

    def different_institutions(
        self, a: str, b: str, *, by: str | None = None, note: str = ""
    ) -> views.Outcome:
        """Two institutions are not one. Given two spellings of one, it parts that."""
        with self._writing("different-institutions") as writer:
            return Curator(writer, by, note).different_institutions(a, b)

    def undo(self, decision: str, *, by: str | None = None) -> views.Outcome:
        """Withdraw the decision of this id. Its authors return with their earlier ids and papers.

        Decisions can be undone in any order. The later ones go on holding.

        Raises:
            NotFoundError: No decision has the id.
        """
        with self._writing("undo") as writer:
            return self._after_papers(writer, lambda: Curator(writer, by).undo(decision))

    def decisions(self, *, undone: bool = False) -> list[Decision]:
        """The decisions in force, oldest first; with `undone`, the withdrawn ones too.

        One that cannot apply for now, as its papers are absent, says why in `waiting`.
        """
        return [d for d in self._read(listing.decisions) if undone or not d.undone_at]

    def search_decisions(
        self, text: str = "", *, undone: bool = False, offset: int = 0, limit: int = 20
    ) -> views.DecisionPage:
        """The decisions with these words in a name, a note or a signature, the latest first."""
        return self._read(history.search, sendable(text), undone, offset, limit)

    def activity(self, since: int | None = None) -> views.Activity:
        """The decisions made `since` the `tick` of an earlier answer, and the present tick."""
        return self._read(history.since, since)

    def export_decisions(self, path: str | Path) -> None:
        """Write the decisions in force as JSON Lines, for `import_decisions`."""
        writers.check_writable(path)
        files.write_decisions(self._read(files.portable), path)

    def import_decisions(self, path: str | Path) -> list[Decision]:
        """Apply the decisions of a file that `export_decisions` wrote.

        Returns:
            Those that the library did not know. One whose mentions are not found, or that
            contradicts a decision or a claim of the library, is `waiting`.

        Raises:
            InputError: The file is damaged or of a newer version.
        """
        decisions = files.read_decisions(path)
        with self._writing("import of decisions") as writer:
            return files.import_decisions(writer, decisions)

    def export_labels(self, folder: str | Path) -> int:
        """Write a folder that `train` reads, labelled by decisions and claims.

        Returns:
            How many mentions are labelled.

        Raises:
            InputError: The library has neither.
        """
        return self._read(labels.export_labels, Path(folder))

    def result(self) -> Result:
        """All papers and the author of each mention, for tables and exports."""
        return self._result()

    def _result(self, indexes: IndexCache | None = None) -> Result:
        kept = self._first_result
        self._first_result = None  # the caller may change it
        is_current = kept and kept[0] == self._graph.state()["tick"]
        result = kept[1] if kept and is_current else self._read(browse.result, indexes)
        result._questions = partial(self._queue.every, self._graph, MOST_QUESTIONS)
        result._provenance = partial(provenance.of, self)
        return result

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
        """Write the result to `path`. It takes, returns and raises what `Result.export` does."""
        PaperFilter.of(years, types)
        chosen = writers.format_of(path, format, table, min_papers)
        writers.check_writable(path)
        with ThreadPoolExecutor(1) as beside:
            # The questions are weighed while Neo4j collects the result.
            asking = None
            if chosen.lists_questions(table):
                asking = beside.submit(self._queue.every, self._graph, MOST_QUESTIONS)
            result = self.result()
            if asking:
                result._questions = asking.result
            return result.export(
                path,
                format,
                table=table,
                min_papers=min_papers,
                years=years,
                types=types,
                with_parents=with_parents,
            )

    def roster(
        self,
        staff: Any,
        *,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
        years: Years = None,
        types: Types = None,
    ) -> Roster:
        """Find each person of a staff list, and their papers. It never guesses between authors.

        Args:
            staff: A path, dicts or a DataFrame: id, name and perhaps affiliation, e-mail, ORCID,
                department, and the dates of having joined and left.
            columns: Where the table has a field, as in {"name": "Employee"}.
            encoding: For a file that does not mark its own.
            years, types: Only these papers, as for `Result.select`.

        Raises:
            InputError: The list or the filter cannot be read.
        """
        chosen = PaperFilter.of(years, types)
        people = read_staff(staff, columns=columns, encoding=encoding)
        return self._read(roster.roster, people, chosen)

    def report(
        self,
        path: str | Path,
        *,
        staff: Any = None,
        institution: str | None = None,
        years: Years = None,
        types: Types = None,
        title: str | None = None,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
    ) -> Figures:
        """Write one HTML file on all papers, on an institution's, or on those of a staff list.

        Args:
            staff, columns, encoding: A staff list, as for `roster`.
            institution: Its name, id or ROR id.
            years, types: Only these papers, as for `Result.select`.
            title: The heading.

        Returns:
            What the report says.

        Raises:
            InputError: The path is no HTML file, or the list or the filter cannot be read.
            NotFoundError: No institution has the name.
        """
        making.check(path, title)
        chosen = PaperFilter.of(years, types)
        people = None if staff is None else read_staff(staff, columns=columns, encoding=encoding)
        result = partial(self._result, self._indexes)
        figures = self._read(making.count, result, chosen, institution, people, title)
        making.write(figures, path)
        return figures

    def identify(
        self,
        name: str,
        *,
        affiliations: Sequence[str] = (),
        coauthors: Sequence[str] = (),
        titles: Sequence[str] = (),
        orcid: str | None = None,
        email: str | None = None,
    ) -> lookup.Identification:
        """Rank the authors that a person may be, by a name and whatever else is known of them."""
        places = tuple(_listed(affiliations))
        person = Mention(sendable(name), 0, places, fields.email(email), fields.orcid(orcid))
        described = lookup.Description(person, _listed(coauthors), _listed(titles))
        return self._read(lookup.identify, [described])[0]

    def query(self, query: str, /, **parameters: Any) -> list[dict[str, Any]]:
        """Run a named query of `cypher/`, or any read-only Cypher, with these parameters.

        Returns:
            A dict for each row. Nodes and relationships become their properties.

        Raises:
            InputError: The name or a parameter is unknown, or the Cypher fails or would write.
        """
        return self._read(named.query, sendable(query), parameters)

    def to_dataframe(self, query: str | None = None, /, **parameters: Any) -> "pandas.DataFrame":
        """The rows of a query or, by default, those of the CSV result."""
        return frame(self.query(query, **parameters)) if query else self.result().to_dataframe()

    def to_networkx(self) -> "networkx.Graph":
        """The coauthor graph."""
        return self.result().to_networkx()

    @staticmethod
    def fetch(
        out: str | Path,
        *,
        institution: str | None = None,
        author: str | None = None,
        search: str | None = None,
        dois: str | Path | Iterable[str] | None = None,
        children: bool = True,
        years: Years = None,
        types: Types = None,
        accept_missing: bool = False,
        confirm: "Callable[[FetchPlan], bool] | None" = None,
        progress: Progress | None = None,
    ) -> "Fetched":
        """Fetch records from OpenAlex into a `.jsonl.gz` file that `run` reads.

        Give one of `institution`, `author`, `search` and `dois`. The key is in `OPENALEX_API_KEY`.

        Args:
            institution: A ROR id, or a name that the register settles.
            author: An ORCID.
            search: Words in titles, abstracts and full texts.
            dois: A file of DOIs, or the DOIs. Crossref is asked for those that OpenAlex lacks.
            children: Whether an institution's units count as it.
            years: A year, or a span as in "2019-2023".
            types: Such as "article".
            accept_missing: Write the file even if clearly fewer works came than were counted.
            confirm: Is shown the plan, and says whether to go on. By default only a fetch of
                over 50,000 works is refused.
            progress: As for `load`.

        Returns:
            How many works were written, and what is missing.

        Raises:
            InputError: The request is unclear, finds nothing, or is not confirmed.
            GraphresError: A service refuses or cannot be reached. The same call resumes.
        """
        from graphres import fetching  # it loads the HTTP client

        request = fetching.FetchRequest.of(
            institution=institution,
            author=author,
            search=search,
            dois=dois,
            children=children,
            years=years,
            types=types,
        )
        return fetching.fetch(request, Path(out), confirm, accept_missing, progress or silent)

    @staticmethod
    def plan_fetch(**wanted: Any) -> "FetchPlan":
        """How many works `fetch` would bring, and at what cost. It takes what selects them."""
        from graphres import fetching

        return fetching.plan(fetching.FetchRequest.of(**wanted))

    @staticmethod
    def update_register(
        dump: str | Path | bytes | None = None, *, progress: Progress | None = None
    ) -> register.RegisterStatus:
        """Install ROR's data dump for all of this user's libraries; by default from Zenodo.

        Raises:
            GraphresError: The dump is damaged or cannot be had. The earlier register stays.
        """
        return register.update(dump, progress or silent)

    @staticmethod
    def register_status() -> register.RegisterStatus:
        """Which release of ROR is in use, if any."""
        return register.status()

    def check(self) -> list[str]:
        """The invariants that are broken: none in a sound library."""
        faults = self._read(invariants.check)
        if faults:  # the index may not know of the damage, and would hide it from a full run
            self._indexes.discard(self._graph)
        return faults

    def cautions(self) -> list[str]:
        """What is worth a look though nothing is broken, such as decisions that wait."""
        waiting = (f"Decision {d.id} waits: {d.waiting}." for d in self.decisions() if d.waiting)
        others = listing.waiting_claims, damage.cautions, loads.cautions
        return [*waiting, *(caution for find in others for caution in self._read(find))]

    def backup(self, path: str | Path) -> dict[str, int]:
        """Write all of the library to one file.

        Returns:
            How many nodes and relationships it holds, by label and type.
        """
        writers.check_writable(path)
        with self._writing("backup") as writer, writers.output(path, compress=True) as file:
            return backup.backup(writer, file)

    def restore(
        self, path: str | Path, *, replace: bool = False, progress: Progress | None = None
    ) -> dict[str, int]:
        """Fill an empty library from a backup, or `replace` all that it holds.

        Returns:
            The backup's counts, as `backup` does.

        Raises:
            InputError: The file is damaged or newer, or the library is not empty.
        """
        stages = Stages(progress)
        stages.begin("restore")
        counts = backup.verify(Path(path))
        with writing(self._graph, "restore", self._wait, recover=False) as writer:
            advance = partial(stages.advance, total=sum(counts.values()))
            backup.restore(writer, Path(path), replace, MIGRATIONS, advance)
        return counts


def _listed(items: str | Iterable[str]) -> list[str]:
    return [sendable(item) for item in ([items] if isinstance(items, str) else items)]
