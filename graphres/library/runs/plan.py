"""What a run is to write, in the order and the batches in which it is safe to."""

from base64 import b64encode
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from importlib.metadata import version
from typing import Any

import orjson

from graphres.library.options import Options
from graphres.library.results.assignment import confidence_of
from graphres.library.runs import sampled_authors
from graphres.library.runs.incremental import WorkingSet
from graphres.library.timing import Stages, now
from graphres.library.updates.diff import BATCH, AuthorDiff, NewAuthor, Statements
from graphres.library.updates.same_as_tree import span
from graphres.library.views import Resolved
from graphres.records import Doubt, mentions_by_id
from graphres.resolver.protocol import Resolution, Settings
from graphres.store.author_store import Edge
from graphres.store.graph import Graph
from graphres.store.writer import set_state

MOST_DOUBTS = 10_000  # kept of one run
_DOUBT_FIELDS = [each.name for each in fields(Doubt)]  # as the statement `doubts` lists them


@dataclass
class RunRequest:
    """What the user asked of a run."""

    options: Options
    settings: Settings
    claims: Mapping[tuple[str, int], str]
    stages: Stages
    full: bool = False
    recalibrate: bool = True  # become a full run if enough questions have been answered
    started: str = field(default_factory=now)


@dataclass
class WritePlan:
    """A run that is resolved but not yet written."""

    run: dict[str, Any]  # the properties of its node
    diff: AuthorDiff
    work: WorkingSet
    opening: Statements
    closing: list[Statements]
    conflicts: list[Doubt]
    notes: Sequence[str]  # the resolver's

    def batches(self) -> Iterator[Statements]:
        """A small run is a single transaction."""
        if self.run["considered"] < BATCH and len(self.diff.moving()) < BATCH:
            return iter([[statement for batch in self._parts() for statement in batch]])
        return self._parts()

    def _parts(self) -> Iterator[Statements]:
        run, logged = self.run["id"], 0
        yield self.opening
        for number, batch in enumerate(self.diff.batches(self.work.focus)):
            if changes := self.diff.changes[logged:]:
                data = orjson.dumps(changes).decode()
                batch.append(
                    ("add_changes", {"id": f"{run} {number:06}", "run": run, "data": data})
                )
            logged += len(changes)
            if batch:
                yield batch
        yield from self.closing
        yield [finish(run, self._counts())]

    def _counts(self) -> dict[str, int]:
        return dict(Counter(change.kind for change in self.diff.changes))

    def summary(self, mentions: int, authors: int, notes: list[str], stages: Stages) -> Resolved:
        id, full, considered = (self.run[key] for key in ("id", "full", "considered"))
        found = considered, self._counts(), self.conflicts, [*notes, *self.notes]
        return Resolved(id, full, mentions, authors, *found, stages.seconds())


def opening(
    request: RunRequest, resolution: Resolution, number: int, considered: int
) -> tuple[dict[str, Any], Statements]:
    """The properties of a run's node, and the statements that begin the run."""
    settings = orjson.dumps(request.options).decode()
    node = {
        "id": f"run-{number}",
        "number": number,
        "started": request.started,
        "version": version("graphres"),
        "model": resolution.model,
        "settings": settings,
        "full": request.full,
        "considered": considered,
    }
    state = set_state(runs=number, options=settings, fingerprint=request.options.fingerprint())
    return node, [("add_run", {"values": node}), state]


def finish(run: str, counts: Mapping[str, int]) -> tuple[str, dict[str, Any]]:
    return "finish_run", {"id": run, "changes": orjson.dumps(counts).decode()}


def diff_authors(
    work: WorkingSet, resolution: Resolution, chosen: Mapping[str, str], run: str
) -> AuthorDiff:
    mentions, members = list(resolution.mentions), defaultdict(list)
    for mention, label in zip(mentions, resolution.labels, strict=True):
        members[label].append(mention)
    groups, confidence = list(members.values()), confidence_of(mentions, resolution.confidence)
    home = {mention: i for i, group in enumerate(groups) for mention in group}
    people = mentions_by_id(work.papers)
    for author in work.sampled:
        unseen = sorted(author.mentions.keys() - home.keys())
        place = home[min(author.mentions.keys() - set(unseen))]
        groups[place] += unseen
        home |= dict.fromkeys(unseen, place)
        people |= {m: author.mentions[m] for m in unseen}
    added, kept = defaultdict(list), defaultdict(list)
    for merge in sorted(resolution.merges(), key=lambda merge: merge.step):
        if merge.method != sampled_authors.HELD:
            added[home[merge.a]].append(Edge(merge, run))
    for author in work.before.values() if work.scope else ():
        # What a part of the library leaves together stays as it was written, reasons and all.
        for edge in author.edges:
            if edge.merge.a not in work.touched and edge.merge.b not in work.touched:
                kept[home[edge.merge.a]].append(edge)
        if len({home[m] for m in author.mentions}) == 1:
            confidence |= {m: c for m, c in author.confidence.items() if m not in work.touched}
    after = [
        NewAuthor(group, span(set(group), kept[i], added.pop(i, ())) if len(group) > 1 else ())
        for i, group in enumerate(groups)
    ]
    return AuthorDiff(work.before, after, people, confidence, work.bylines, chosen, work.papers)


def findings(
    work: WorkingSet | None, resolution: Resolution, run: str, graph: Graph | None = None
) -> Statements:
    """A run's doubts and, if it saw the whole library, its statistics, unless they are stored."""
    doubts = [
        {name: getattr(doubt, name) for name in _DOUBT_FIELDS}
        | {"probability": float(doubt.probability), "gain": float(doubt.gain)}
        for doubt in resolution.doubts()[:MOST_DOUBTS]
    ]
    rows = [
        doubt | {"id": f"{run} {rank:05}", "misfit": doubt["misfit"] or None}
        for rank, doubt in enumerate(doubts)
    ]
    if work and work.scope:
        # A sampled author's own merges were not weighed again, so the doubts about them stand.
        held = {mention for author in work.sampled for mention in author.mentions}
        return [
            ("drop_doubts_within", {"rows": sorted(work.scope.focus - held)}),
            ("drop_doubts_between", {"rows": sorted(held and held | work.scope.focus)}),
            ("add_doubts", {"rows": rows}),
        ]
    found = [set_state(size=len(resolution.mentions), background=f"{run} {now()}")]
    listed = [[doubt[name] for name in _DOUBT_FIELDS] for doubt in doubts]
    if not graph or orjson.dumps(graph.value("doubts")) != orjson.dumps(listed):
        found += [("drop_doubts", {}), ("add_doubts", {"rows": rows})]
    data = b64encode(resolution.statistics()).decode()
    if not graph or graph.value("background") != data:
        found.append(("set_background", {"data": data}))
    return found
