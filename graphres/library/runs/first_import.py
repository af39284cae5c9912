"""The first run of a large library, which Neo4j's offline importer writes.

With a second core, a helper process writes the papers' files while the resolver runs, and the
authors' files while the merges are explained.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import orjson

from graphres import packed
from graphres.library import capacity, in_memory
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.inputs import place_claims
from graphres.library.results import MOST_COAUTHORS, Result
from graphres.library.runs import plan
from graphres.library.runs.plan import RunRequest
from graphres.library.updates.diff import BATCH, Statements, author_values
from graphres.library.updates.links import Links
from graphres.library.updates.papers import additions
from graphres.library.views import Change, Resolved
from graphres.records import Paper, mention_id
from graphres.resolver import ids
from graphres.resolver.execution.local import helper
from graphres.resolver.protocol import Resolution
from graphres.sparse.arrays import Ints, distinct, offsets, pack, runs, spans, unpack
from graphres.store import author_store, bulk

Resemblances = list[tuple[str, str, str]]
Source = Sequence[Paper] | Path  # the papers, or the file in which a helper finds them
_RUN = "run-1"
_ROWS = 20_000


class Imported(NamedTuple):
    resolved: Resolved
    resemblances: Resemblances
    result: Callable[[], Result]  # made from memory, which is quicker than reading it back


def first_import(library: Path, papers: Sequence[Paper], request: RunRequest) -> Imported | None:
    """Gives None, with nothing written, if another command has begun the library meanwhile."""
    stages = request.stages
    placed, notes = place_claims(request.claims, papers)
    claims = {mention: person for mention, person in placed.items() if person}
    capacity.require(packed.count_mentions(papers), library)
    with bulk.folder() as folder, helper(request.settings.jobs > 1) as defer:
        stages.begin("resolve")
        source = packed.save(papers, folder / "papers") if request.settings.jobs > 1 else papers
        paper_files = defer(_paper_files, source, folder)
        given = DecisionConstraints([], claims).for_resolver(())
        method = request.options.resolver()
        resolution = method(papers, given, request.settings, None, stages.report)

        stages.begin("explain")
        outcome = resolution.mentions, resolution.labels, resolution.confidence
        id_of = ids.first_ids(*outcome[:2])
        author_files = defer(_author_files, source, folder, id_of, *outcome[1:])
        tables, counts = bulk.Tables(folder), {"new": len(id_of)}
        _, opening = plan.opening(request, resolution, 1, len(resolution.mentions))
        tables.add([*opening, ("set_claims", {"rows": list(claims.items())})])
        for done, batch in enumerate(_merges(resolution)):
            stages.advance(done * _ROWS, len(resolution.labels) - len(id_of))
            tables.add(batch)
        tables.add([*plan.findings(None, resolution, _RUN), plan.finish(_RUN, counts)])
        conflicts, notes = list(resolution.conflicts), [*notes, *resolution.notes]
        size, authors = len(resolution.mentions), len(id_of)
        del resolution, id_of  # the importer needs the memory

        stages.begin("write files")
        files, resemblances = paper_files()
        files += author_files() + tables.finish()
        stages.begin("write store")
        if not bulk.run_import(library, files, stages.report):
            return None
    resolved = Resolved(_RUN, True, size, authors, size, counts, conflicts, notes, {})
    return Imported(
        resolved, resemblances, lambda: Result(papers, *in_memory.name_authors(papers, *outcome))
    )


def _merges(resolution: Resolution) -> Iterator[Statements]:
    """Each author's merges are numbered from 1, in the order in which they were made."""
    home, steps = dict(zip(resolution.mentions, resolution.labels, strict=True)), Counter[int]()
    merges = iter(sorted(resolution.merges(), key=lambda merge: merge.step))
    while rows := [
        author_store.edge_row(author_store.Edge(m, _RUN)) for m in islice(merges, _ROWS)
    ]:
        for a, _, values in rows:
            steps[home[a]] = values["step"] = steps[home[a]] + 1
        yield [("add_merges", {"rows": rows})]


def _papers(source: Source) -> Sequence[Paper]:
    return packed.load(source) if isinstance(source, Path) else source


def _paper_files(source: Source, folder: Path) -> tuple[list[bulk.File], Resemblances]:
    papers, tables = _papers(source), bulk.Tables(folder)
    links = Links(papers)
    for batch in additions(papers, links):
        tables.add(batch)
    return tables.finish(), links.resemblances


def _author_files(
    source: Source,
    folder: Path,
    id_of: dict[int, str],
    labels: Sequence[int],
    confidence: Sequence[float],
) -> list[bulk.File]:
    papers, tables = packed.by_id(_papers(source)), bulk.Tables(folder)
    names = sorted(id_of.values())
    rank = np.zeros(max(id_of, default=0) + 1, np.int32)
    rank[sorted(id_of, key=id_of.__getitem__)] = np.arange(len(names))
    author, team = rank[np.asarray(labels)], np.array(packed.teams(papers))
    for number, rows in enumerate(_authors(papers, team, names, author, confidence)):
        changes = [Change("new", v["id"], v["name"], len(own), 0, []) for v, own in rows]
        log = {"id": f"{_RUN} {number:06}", "run": _RUN, "data": orjson.dumps(changes).decode()}
        tables.add([("add_authors", {"rows": rows}), ("add_changes", log)])
    pairs = zip(*(column.data for column in _coauthors(team, author)), strict=True)
    while rows := [(names[a], [(names[b], n)]) for a, b, n in islice(pairs, _ROWS)]:
        tables.add([("add_coauthors", {"rows": rows})])
    return tables.finish()


def _authors(
    papers: Sequence[Paper], team: Ints, names: list[str], author: Ints, confidence: Sequence[float]
) -> Iterator[list]:
    """Batches of authors, each as its properties and its mentions with their confidence."""
    order = np.argsort(author, kind="stable")
    paper, place = spans(np.zeros(len(team), np.int64), team)
    members = zip(order.data, paper[order].data, place[order].data, strict=True)
    rows, size = [], 0
    for id, (start, end) in zip(names, pairwise(runs(author[order]).data), strict=True):
        people, links, cited = [], [], {}
        for number, at, k in islice(members, end - start):
            found = papers[at]
            people.append(person := found.mentions[k])
            links.append((mention_id(found.id, person.position), confidence[number]))
            cited[found.id] = found.citations
        rows.append((author_values(id, people, list(cited.values())), links))
        if (size := size + len(people)) >= BATCH or end == len(order):
            yield rows
            rows, size = [], 0


def _coauthors(team: Ints, author: Ints) -> tuple[Ints, Ints, Ints]:
    """Each two authors with papers in common, the lesser first, and how many those are."""
    keys = pack(np.repeat(np.arange(len(team)), team), author)
    listed = distinct(keys[np.repeat(team, team) <= MOST_COAUTHORS])
    paper, author = unpack(listed)
    each = np.arange(len(listed)) + 1
    mine, theirs = spans(each, offsets(np.bincount(paper))[paper + 1] - each)
    pairs, counts = np.unique(pack(author[mine], author[theirs]), return_counts=True)
    return *unpack(pairs), counts
