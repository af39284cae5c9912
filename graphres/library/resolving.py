"""A run: resolve all of a library, or what new papers and decisions touch, and write it back."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import asdict, dataclass
from importlib.metadata import version
from typing import Any

import orjson

from graphres.library import keys, trees
from graphres.library.clock import Stages, now
from graphres.library.evidence import Evidence, pack
from graphres.library.inputs import place_claims
from graphres.library.ledger import Ledger
from graphres.library.offline import confidence_of, groups_of
from graphres.library.options import Options
from graphres.library.revision import BATCH, Bylines, Draft, Revision, Statements
from graphres.library.views import Resolved
from graphres.records import Mention, Paper, locate, mention_id
from graphres.resolver.protocol import Resolution, Scope, Settings
from graphres.store import authors
from graphres.store import papers as stored
from graphres.store.authors import Edge, Stored
from graphres.store.graph import Graph, chunks
from graphres.store.writer import Writer, set_state

GROWTH = 1.5
"""Once a library has grown or shrunk by this factor, its statistics are made anew."""

MOST_DOUBTS = 10_000  # kept of one run


@dataclass
class Work:
    """The part of a library that a run reads."""

    papers: list[Paper]
    before: dict[str, Stored]
    bylines: Bylines
    focus: Set[str] | None = None  # the mentions whose authors may change; None for all
    touched: Set[str] = frozenset()
    scope: Scope | None = None


def resolve(
    writer: Writer,
    evidence: Evidence,
    options: Options,
    settings: Settings,
    claims: Mapping[tuple[str, int], str],
    full: bool,
    stages: Stages,
) -> Resolved:
    graph, started, method = writer.graph, now(), options.resolver()
    stages.begin("read back")
    state = graph.state()
    size, known = graph.rows("counts")[0][1:3]
    pending = graph.value("pending_papers"), graph.value("pending_authors")
    papers = stored.fetch(graph) if claims else None
    placed, notes = place_claims(claims, papers or ())
    had = dict(graph.value("claims")) if claims else {}
    claimed = {m: person or None for m, person in placed.items() if had.get(m, "") != person}
    full = full or bool(claimed) or state.get("fingerprint") != options.fingerprint()
    if not size or not (full or any(pending)):
        writer.write_all(_settle(*pending))
        return Resolved(None, False, size, known, 0, {}, [], notes, stages.seconds())

    if full:
        work = _whole(graph, papers)
    elif not 1 / GROWTH < size / state["size"] < GROWTH:
        work = _whole(graph, papers)
        work.touched, related = _touched(graph, *pending)
        work.focus = work.touched | {m for id in related for m in work.before[id].mentions}
    else:
        work = _part(graph, *pending, evidence.background(graph))
    had = {m: person for author in work.before.values() for m, person in author.claims.items()}
    ledger = Ledger(graph, claims={m: person for m, person in (had | claimed).items() if person})
    ledger.refuse_contradiction("A claim")

    stages.begin("resolve")
    rules = ledger.rules(edge for author in work.before.values() for edge in author.edges)
    resolution = method(work.papers, rules, settings, work.scope, stages.report)

    stages.begin("explain")
    number = state.get("runs", 0) + 1
    run = {
        "id": f"run-{number}",
        "number": number,
        "started": started,
        "version": version("graphres"),
        "model": resolution.model,
        "settings": orjson.dumps(options).decode(),
        "full": full,
        "considered": len(resolution.mentions if work.focus is None else work.focus),
    }
    revision = _revise(work, resolution, ledger, run["id"])
    revision.give_ids(graph)
    findings = _findings(work, resolution, size, run["id"])
    conflicts = list(resolution.conflicts)
    del resolution

    stages.begin("write authors")
    kept = set_state(runs=number, options=run["settings"], fingerprint=options.fingerprint())
    opening: Statements = [
        ("add_run", {"values": run}),
        ("set_claims", {"rows": list(claimed.items())}),
        kept,
    ]
    closing = [findings, *_settle(*pending)]
    writer.write_all(_batches(revision, work, run["id"], opening, closing), stages.advance)
    counts = dict(Counter(change.kind for change in revision.changes))
    known = graph.rows("counts")[0][2]
    considered, seconds = run["considered"], stages.seconds()
    return Resolved(run["id"], full, size, known, considered, counts, conflicts, notes, seconds)


def _whole(graph: Graph, papers: list[Paper] | None) -> Work:
    papers, before = papers or stored.fetch(graph), authors.fetch(graph)
    owner = {m: id for id, author in before.items() for m in author.mentions}
    bylines = {paper.id: {m: owner.get(m) for m in _people([paper])} for paper in papers}
    return Work(papers, before, bylines)


def _touched(graph: Graph, papers: list[str], marked: list[str]) -> tuple[set[str], set[str]]:
    """The new and changed mentions, and the authors that they have or could join."""
    people = _people(stored.fetch(graph, papers))
    for author in authors.fetch(graph, marked).values():
        people |= author.mentions
    related = {a for byline in stored.bylines(graph, papers).values() for a in byline.values() if a}
    related |= {a.id for found in keys.candidates(graph, list(people.values())) for a in found}
    return set(people), related | set(marked) | Ledger(graph).related(people)


def _part(graph: Graph, papers: list[str], marked: list[str], background: bytes) -> Work:
    touched, related = _touched(graph, papers, marked)
    before = authors.fetch(graph, related)
    focus = touched.union(*(author.mentions for author in before.values()))
    ids = {locate(mention)[0] for mention in focus}
    bylines = stored.bylines(graph, ids)
    others = {m: a for line in bylines.values() for m, a in line.items() if a and m not in focus}
    scope = Scope(focus, others, background)
    return Work(stored.fetch(graph, ids), before, bylines, focus, touched, scope)


def _people(papers: Iterable[Paper]) -> dict[str, Mention]:
    return {mention_id(paper.id, m.position): m for paper in papers for m in paper.mentions}


def _revise(work: Work, resolution: Resolution, ledger: Ledger, run: str) -> Revision:
    groups, confidence = groups_of(resolution), confidence_of(resolution)
    home = {mention: i for i, group in enumerate(groups) for mention in group}
    added, kept = defaultdict(list), defaultdict(list)
    for merge in sorted(resolution.merges(), key=lambda merge: merge.step):
        added[home[merge.a]].append(Edge(merge, run))
    for author in work.before.values() if work.scope else ():
        # What a part of the library leaves together stays as it was written, reasons and all.
        homes = {home[m] for m in author.mentions}
        for edge in author.edges:
            if edge.merge.a not in work.touched and edge.merge.b not in work.touched:
                kept[home[edge.merge.a]].append(edge)
        if len(homes) == 1:
            confidence |= {m: c for m, c in author.confidence.items() if m not in work.touched}
    drafts = [
        Draft(group, trees.span(set(group), kept[i], added[i]) if len(group) > 1 else ())
        for i, group in enumerate(groups)
    ]
    people, chosen = _people(work.papers), ledger.chosen_names()
    return Revision(work.before, drafts, people, confidence, work.bylines, chosen)


def _findings(work: Work, resolution: Resolution, size: int, run: str) -> Statements:
    """The doubts of a run and, if it saw the whole library, its statistics."""
    doubts = [
        asdict(doubt)
        | {
            "id": f"{run} {rank:05}",
            "probability": float(doubt.probability),
            "gain": float(doubt.gain),
        }
        for rank, doubt in enumerate(resolution.doubts()[:MOST_DOUBTS])
    ]
    add: tuple[str, dict[str, Any]] = "add_doubts", {"rows": doubts}
    if work.scope:
        return [("drop_doubts_within", {"rows": sorted(work.scope.focus)}), add]
    background = "set_background", {"data": pack(resolution.background())}
    return [("drop_doubts", {}), add, background, set_state(size=size, background=now() + run)]


def _settle(papers: Sequence[str], marked: Sequence[str]) -> list[Statements]:
    return [
        [(name, {"rows": page})]
        for name, ids in (("settle_papers", papers), ("settle_authors", marked))
        for page in chunks(ids, 20_000)
    ]


def _batches(
    revision: Revision, work: Work, run: str, opening: Statements, closing: list[Statements]
) -> Iterator[Statements]:
    """The whole run. A small one is a single transaction."""

    def logged() -> Iterator[Statements]:
        told = 0
        for number, batch in enumerate(revision.batches(work.focus)):
            if changes := revision.changes[told:]:
                data = orjson.dumps(changes).decode()
                batch.append(
                    ("add_changes", {"id": f"{run} {number:06}", "run": run, "data": data})
                )
            told += len(changes)
            if batch:
                yield batch

    def finish() -> Statements:
        counts = orjson.dumps(Counter(change.kind for change in revision.changes)).decode()
        return [("finish_run", {"id": run, "changes": counts})]

    if sum(len(draft.mentions) for draft in revision.drafts) < BATCH:
        yield [s for batch in (opening, *logged(), *closing, finish()) for s in batch]
    else:
        yield opening
        yield from logged()
        yield from closing
        yield finish()
