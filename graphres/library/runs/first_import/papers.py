"""The importer's rows for papers and mentions, and for what follows from their content."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from graphres import packed
from graphres.library.updates import links
from graphres.packed import Chunk, PackedValues
from graphres.readers import join_keys
from graphres.readers.deduplication.duplicates import KeyHashes
from graphres.readers.deduplication.versions import near_duplicates
from graphres.records import Paper, citable_keys, cited_key
from graphres.resolver.protocol import Progress, silent
from graphres.sparse.arrays import Ints, distinct, pack, spans, unpack
from graphres.store import bulk, paper_store
from graphres.store.graph import token
from graphres.workers import Workers

Resemblances = list[tuple[str, str, str]]
CHUNK = 12_000  # mentions


class Written(NamedTuple):
    resemblances: Resemblances
    citations: list[int | None]  # by paper
    identifiers: PackedValues[tuple]  # of the mentions that have any: e-mail, ORCID, source ids


class _Keyed(NamedTuple):
    keys: Ints
    papers: Ints


class _Part(NamedTuple):
    """A chunk's rows, and what can be written only with the other chunks in view."""

    rows: list[bulk.Rows]
    venues: list[tuple[int, str]]  # papers', by node
    institutions: list[dict[str, Any]]
    affiliations: list[tuple[int, str]]
    near: KeyHashes
    cited: _Keyed
    citable: _Keyed
    citations: list[int | None]
    identifiers: PackedValues[tuple]


def write_papers(
    tables: bulk.Tables, papers: Sequence[Paper], workers: Workers, progress: Progress = silent
) -> Written:
    """The papers are in order of id, and the tables are empty."""
    tables.reserve(len(papers) + packed.count_mentions(papers))
    venues: dict[str, int] = {}
    institutions: dict[str, tuple[int, dict[str, Any]]] = {}
    near, citations = KeyHashes(), list[int | None]()
    cited, citable, identifiers = [], [], []
    read = partial(_read, len(papers), packed.cite(papers))
    for part in workers.map(read, packed.chunks(papers, CHUNK)):
        new = sorted({name for _, name in part.venues} - venues.keys())
        first = tables.add_nodes("Venue", [{"name": name} for name in new])
        venues.update(zip(new, range(first, first + len(new)), strict=True))
        for row in part.institutions:
            if row["id"] not in institutions:
                institutions[row["id"]] = tables.reserve(1), row
            known = institutions[row["id"]][1]
            known["city"] = known["city"] or row["city"]
        tables.write(
            *part.rows,
            _edges("PUBLISHED_IN", ((paper, venues[name]) for paper, name in part.venues)),
            _edges("AT", ((mention, institutions[id][0]) for mention, id in part.affiliations)),
        )
        near.extend(part.near)
        citations += part.citations
        cited.append(part.cited)
        citable.append(part.citable)
        identifiers.append(part.identifiers)
        progress("write files", len(citations), len(papers))
    numbers, rows = ([each[k] for each in institutions.values()] for k in (0, 1))
    tables.write(bulk.nodes("Institution", numbers, rows))  # type: ignore[arg-type]
    tables.write(*_citations(cited, _Keyed._make(map(np.concatenate, zip(*citable, strict=True)))))

    number = {packed.ids(papers)[at]: at for at in near.meeting()}
    resemblances = list(near_duplicates(map(papers.__getitem__, number.values()), number))
    ends = ([number[pair[side]] for pair in resemblances] for side in (0, 1))
    tables.write(bulk.edges("RESEMBLES", *ends, reason=[pair[2] for pair in resemblances]))
    return Written(resemblances, citations, PackedValues.joined(identifiers))


def _read(first_mention: int, has_references: bool, chunk: Chunk) -> _Part:
    papers, first = list(chunk), chunk.first_paper
    nodes = range(first, first + len(papers))
    keys = {paper.id: join_keys(paper) for paper in papers}
    rows = [paper_store.row(paper, links.tokens(paper, keys[paper.id]), 0) for paper in papers]
    mentions = [mention for _, _, own in rows for mention in own]
    start = first_mention + chunk.first_mention
    node = dict(zip((m["id"] for m in mentions), range(start, start + len(mentions)), strict=True))
    institutions, affiliations = links.institutions(papers)
    people = chain.from_iterable(paper.mentions for paper in papers)
    citing = papers if has_references else ()
    return _Part(
        rows=[
            bulk.nodes("Paper", nodes, [values for values, _, _ in rows]),
            bulk.nodes("Mention", node.values(), mentions),
            bulk.edges("ON", node.values(), np.repeat(nodes, packed.teams(papers)).tolist()),
        ],
        venues=[(at, paper.venue) for at, paper in enumerate(papers, first) if paper.venue],
        institutions=institutions,
        affiliations=[(node[mention], id) for mention, id in affiliations],
        near=KeyHashes(papers, lambda paper: keys[paper.id]),
        cited=_keyed((map(cited_key, paper.references) for paper in citing), first),
        citable=_keyed(map(citable_keys, citing), first),
        citations=[paper.citations for paper in papers],
        identifiers=PackedValues.of(
            (
                (m.email, m.orcid, m.source_ids)
                for m in people
                if m.email or m.orcid or m.source_ids
            ),
            tuple[str | None, str | None, tuple[str, ...]],
        ),
    )


def _edges(kind: str, pairs: Iterable[tuple[int, int]]) -> bulk.Rows:
    found = list(pairs)
    return bulk.edges(kind, (a for a, _ in found), (b for _, b in found))


def _keyed(keys: Iterable[Iterable[str]], first: int) -> _Keyed:
    pairs = [(int(token(key), 16), at) for at, own in enumerate(keys, first) for key in own]
    return _Keyed(*np.array(pairs, np.int64).reshape(-1, 2).T)


def _citations(cited: list[_Keyed], citable: _Keyed) -> Iterable[bulk.Rows]:
    keys = citable.keys[order := np.argsort(citable.keys)]
    for part in cited:
        starts, ends = (np.searchsorted(keys, part.keys, side) for side in ("left", "right"))
        reference, at = spans(starts, ends - starts)
        a, b = unpack(distinct(pack(part.papers[reference], citable.papers[order[at]])))
        yield bulk.edges("CITES", a[a != b].tolist(), b[a != b].tolist())
