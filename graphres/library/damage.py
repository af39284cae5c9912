"""What version 1 of the library may have done to identity: finding it, and noting it as mended.

That version trusted a row's id and a position. The migration looks for the traces once, since later
loads would blur them, and `check` reports each until it is mended.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import orjson

from graphres.library.curation import listing
from graphres.library.queries import browse
from graphres.library.queries.keys import alike
from graphres.library.updates.diff import Statements
from graphres.library.views import Change
from graphres.readers.deduplication.identity import copies, is_derived, is_registered
from graphres.readers.deduplication.versions import is_edit, share_source
from graphres.records import Paper, own_id
from graphres.resolver.ids import mint
from graphres.store.author_store import Authors
from graphres.store.decision_store import absent_id
from graphres.store.graph import Graph
from graphres.store.writer import Writer

_EMPTY_CELLS = ["None", "nan", "<NA>", "NaT"]  # as Python prints them


def find(graph: Graph) -> Iterator[tuple[str, list[str], str]]:
    """Each kind of damage, where it is found, and what to do."""
    noted = graph.column("damage")
    yield (
        "papers that a paper of another file with the same id seems to have overwritten",
        [f"{row['paper']} of {row['source']}" for row in noted if row["kind"] == "overwritten"],
        "Load those files again: both papers are then kept.",
    )
    yield (
        "papers that an edited sheet seems to have doubled",
        [
            f"{row['a']} and {row['b']}"
            for row in listing.resemblances(graph, skipped=True)
            if row["doubled"]
        ],
        "Answer each with `graphres same-paper` or `different-papers`, or `remove` the older.",
    )
    moved = [] if graph.state().get("first_options") else graph.column("former_ids")
    yield (
        "author ids that have passed to another person",
        [*(row["id"] for row in noted if row["kind"] == "inherited"), *moved],
        "`graphres resolve --full` gives each back, or retires it.",
    )
    yield (
        "mentions that an empty cell has claimed for one person",
        graph.column("claimed_by", persons=_EMPTY_CELLS),
        "Resolve with the same claims again, or with an empty person for these mentions.",
    )


def cautions(graph: Graph) -> list[str]:
    """What may be damage, but is more often not."""
    files = sorted({row["source"] for row in graph.column("damage") if row["kind"] == "shared"})
    if not files:
        return []
    return [
        f"An earlier graphres loaded {', '.join(files[:5])}, which share ids. If they hold "
        "different papers under one id, load them again: both papers are then kept."
    ]


def reloaded(writer: Writer, papers: Sequence[Paper]) -> None:
    """A file that is loaded again has put back whatever of it was overwritten."""
    if not writer.graph.value("damage_count"):
        return
    sources = {source for paper in papers for source in paper.sources}
    ids = [row["id"] for row in writer.graph.column("damage") if row["source"] in sources]
    if ids:
        writer.write([("drop_damage", {"rows": ids})])


def inherited_ids(graph: Graph) -> tuple[dict[str, str], Statements]:
    """The ids that version 1 passed to another person, and the statements that note them mended.

    Each id is keyed by a made-up absent mention. Given as an earlier id, it then finds no author
    to return to, and is retired.
    """
    ids = [row["id"] for row in graph.column("damage") if row["kind"] == "inherited"]
    return {absent_id(f"{id}:0", "0" * 12): id for id in ids}, [("drop_damage", {"rows": ids})]


def history(graph: Graph) -> dict[str, list[Change]]:
    """What the runs did to each author id, in order."""
    by_author = defaultdict(list)
    for run in graph.column("runs"):
        for change in browse.changes(graph, run["id"]):
            by_author[change.author].append(change)
    return by_author


def traces(
    graph: Graph,
    papers: Mapping[str, Paper],
    authors: Authors,
    changes: Mapping[str, list[Change]],
) -> Statements:
    """Note the damage in a library of version 1."""
    loaded = dict(graph.pages("load_ticks", papers))
    doubled = [
        [row["a"], row["b"]]
        for row in graph.rows("resemblances")
        if loaded[row["a"]] != loaded[row["b"]] and _is_doubled(papers[row["a"]], papers[row["b"]])
    ]
    inherited = [
        {"id": id, "kind": "inherited"}
        for id, author in authors.items()
        if len(births := [change for change in changes.get(id, ()) if change.kind == "new"]) > 1
        if not any(alike(births[0].name, alias) for alias in author.values["aliases"])
    ]
    options = {tuple(orjson.loads(run["settings"]).items()) for run in graph.column("runs")}
    return [
        ("note_damage", {"rows": [*_overwritten(list(papers.values())), *inherited]}),
        ("note_doubled", {"rows": doubled}),
        ("set_former", {"rows": list(_swapped(authors, changes)) if len(options) > 1 else []}),
    ]


def _is_doubled(a: Paper, b: Paper) -> bool:
    local = all(is_derived(p.id) or not is_registered(p.id, p) for p in (a, b))
    return local and share_source(a, b) and is_edit(a, b)


def _overwritten(papers: Sequence[Paper]) -> Iterator[dict[str, str]]:
    """A record from two files with only a local id. It is sure if they gave it other authors, or
    have different papers under some other id."""
    by_id = defaultdict(list)
    for paper in papers:
        by_id[own_id(paper.id)].append(set(paper.sources))
    rivals = (pair for sources in by_id.values() for pair in combinations(sources[:10], 2))
    clashing = {tuple(sorted((x, y))) for a, b in rivals for x in a - b for y in b - a}
    for paper in papers:
        local = not (paper.doi or paper.pmid or is_registered(paper.id, paper))
        if local and len(paper.sources) > len(copies(paper)):
            sure = paper.retired or not clashing.isdisjoint(combinations(paper.sources, 2))
            for source in paper.sources:
                kind = "overwritten" if sure else "shared"
                yield {
                    "id": f"{paper.id} {source}",
                    "kind": kind,
                    "paper": paper.id,
                    "source": source,
                }


def _swapped(authors: Authors, changes: Mapping[str, list[Change]]) -> Iterator[tuple[str, str]]:
    """The mentions of each author that is as it was at first, while another has its first id."""
    for id, author in authors.items():
        first = mint(min(author.mentions))
        if first != id and first in authors and first in changes:
            born = changes[first][0]
            if (born.kind, born.gained) == ("new", len(author.mentions)):
                yield from ((mention, first) for mention in author.mentions)
