"""The importer's rows for authors, their coauthors and their merges."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import orjson

from graphres import packed
from graphres.evidence.encoding.columns import Columns
from graphres.library.results import MOST_COAUTHORS
from graphres.library.results.assignment import Assignment, number_authors
from graphres.library.runs.first_import.papers import Written
from graphres.library.updates.diff import BATCH, author_values
from graphres.library.views import Change
from graphres.records import Mention
from graphres.resolver import ids
from graphres.resolver.explanation.merge_table import MergeTable
from graphres.resolver.protocol import Progress, silent
from graphres.sparse.arrays import Ints, cut, distinct, find, offsets, pack, runs, spans, unpack
from graphres.store import author_store, bulk
from graphres.workers import Workers

RUN = "run-1"
_ROWS = 30_000


class _Authors(NamedTuple):
    """Consecutive authors, with all that their nodes say."""

    first: int  # node
    ids: list[str]
    starts: Ints
    # By mention:
    nodes: Ints
    confidence: Ints
    spellings: Sequence[str]
    identifiers: dict[int, tuple]
    papers: Ints
    citations: list[int | None]


def write_authors(
    tables: bulk.Tables,
    written: Written,
    columns: Columns,
    labels: Sequence[int],
    confidence: Sequence[float],
    workers: Workers,
    progress: Progress = silent,
) -> Assignment:
    author = number_authors(labels)
    found = ids.first_ids(columns.ids(), author.data)
    # In order of id, in which a run's changes are listed and `COAUTHOR` edges point.
    order = sorted(range(len(found)), key=found.__getitem__)
    found, author = [found[k] for k in order], np.argsort(order).astype(np.int32)[author]
    assignment = Assignment(columns.papers, columns, author, np.asarray(confidence), found, [])
    first, names = tables.reserve(len(found)), list[str]()
    results = workers.map(_author_rows, _batches(assignment, written, first))
    for number, (rows, own, changes) in enumerate(results):
        tables.write(*rows)
        tables.add_nodes("Changes", [{"id": f"{RUN} {number:06}", "run": RUN, "data": changes}])
        names += own
        progress("write files", len(names), len(found))
    assignment.names = names
    a, b, papers = _coauthors(columns.team, author)
    parts = (slice(at, at + 5 * _ROWS) for at in range(0, len(a), 5 * _ROWS))
    for rows in workers.map(
        _coauthor_rows, ((a[p] + first, b[p] + first, papers[p]) for p in parts)
    ):
        tables.write(*rows)
    return assignment


def _batches(assignment: Assignment, written: Written, first: int) -> Iterator[_Authors]:
    columns, order = assignment.columns, np.argsort(assignment.author, kind="stable")
    starts = runs(assignment.author[order])
    for part in cut(np.diff(starts), BATCH):
        own = starts[part.start : part.stop + 1]
        mentions = order[own[0] : own[-1]]
        at, identified = find(columns.identified, mentions)
        identifiers = written.identifiers.pick(at[identified])
        yield _Authors(
            first + part.start,
            list(assignment.ids[part]),
            own - own[0],
            mentions + len(columns.team),
            assignment.confidence[mentions],  # type: ignore[arg-type]
            packed.take(columns.spellings, columns.spelling[mentions]),
            dict(zip(np.flatnonzero(identified).tolist(), identifiers, strict=True)),
            papers := columns.paper[mentions],
            list(packed.pick(written.citations, papers)),
        )


def _author_rows(batch: _Authors) -> tuple[list[bulk.Rows], list[str], str]:
    """Also their names, and the run's record of them."""
    people = [Mention(name, 0) for name in batch.spellings]
    for at, identifiers in batch.identifiers.items():
        people[at] = Mention(people[at].name, 0, (), *identifiers)
    papers, rows, changes = batch.papers.tolist(), [], []
    for id, (start, end) in zip(batch.ids, pairwise(batch.starts.tolist()), strict=True):
        cited = dict(zip(papers[start:end], batch.citations[start:end], strict=True))
        rows.append(values := author_values(id, people[start:end], list(cited.values())))
        changes.append(Change("new", id, values["name"], end - start, 0, []))
    nodes = range(batch.first, batch.first + len(rows))
    ends = batch.nodes.tolist(), np.repeat(nodes, np.diff(batch.starts)).tolist()
    links = bulk.edges("RESOLVES_TO", *ends, confidence=batch.confidence.tolist())
    names = [values["name"] for values in rows]
    return [bulk.nodes("Author", nodes, rows), links], names, orjson.dumps(changes).decode()


def _coauthors(team: Ints, author: Ints) -> tuple[Ints, Ints, Ints]:
    """Each two authors with papers in common, the lesser first, and how many those are."""
    starts, found = offsets(team), [np.zeros(0, np.int64)]
    for part in cut(team, 5 * _ROWS):
        sizes, own = team[part], author[starts[part.start] : starts[part.stop]]
        keys = pack(np.repeat(np.arange(len(sizes)), sizes), own)
        paper, own = unpack(distinct(keys[np.repeat(sizes, sizes) <= MOST_COAUTHORS]))
        each = np.arange(len(own)) + 1
        mine, theirs = spans(each, offsets(np.bincount(paper))[paper + 1] - each)
        found.append(pack(own[mine], own[theirs]))  # type: ignore[arg-type]
    pairs, counts = np.unique(np.concatenate(found), return_counts=True)
    return *unpack(pairs), counts


def _coauthor_rows(columns: tuple[Ints, Ints, Ints]) -> list[bulk.Rows]:
    a, b, papers = (column.tolist() for column in columns)
    return [bulk.edges("COAUTHOR", a, b, papers=papers)]


def write_merges(
    tables: bulk.Tables,
    merges: MergeTable,
    assignment: Assignment,
    workers: Workers,
    progress: Progress,
) -> None:
    """Each author's merges are numbered from 1, in the order in which they were made."""
    author = assignment.author[merges.a]
    order = np.argsort(pack(author, merges.step), kind="stable")
    merges.step[order] = spans(np.ones(len(sizes := np.diff(runs(author[order]))), int), sizes)[1]
    parts = (merges.take(order[at : at + _ROWS]) for at in range(0, len(order), _ROWS))
    write = partial(_merge_rows, len(assignment.columns.team))
    for done, rows in enumerate(workers.map(write, parts)):
        tables.write(rows)
        progress("write files", done * _ROWS, len(order))


def _merge_rows(first_mention: int, merges: MergeTable) -> bulk.Rows:
    words, ends = list(merges.words), (side + first_mention for side in (merges.a, merges.b))
    figures = {
        name: [None if value != value else kind(value) for value in column.round(4).tolist()]
        for name, (column, kind) in author_store.figures(merges.scores, merges.graph).items()
    }
    return bulk.edges(
        "SAME_AS",
        *(side.tolist() for side in ends),
        probability=merges.probability.round(4).tolist(),
        method=[each[0] for each in words],
        reasons=[each[1:] for each in words],
        run=[RUN] * len(words),
        step=merges.step.tolist(),
        **figures,
    )
