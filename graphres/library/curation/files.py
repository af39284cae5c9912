"""Decisions as a file, to keep and to bring into another library.

After a header, each line is a decision with `papers`: a descriptor of each mention or record that
it names, in order. Version 1 has none, so there only a mention's id and name can find it.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from hashlib import blake2b
from pathlib import Path
from typing import Any

import orjson

from graphres import writers
from graphres.errors import ContradictionError, InputError
from graphres.library.curation import listing, papers
from graphres.library.curation.apply import apply_decision
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.curation.kinds import KINDS
from graphres.library.updates import absent, descriptors
from graphres.library.updates.descriptors import Descriptor, PaperIndex
from graphres.library.updates.diff import Statements
from graphres.messages import printable
from graphres.records import Decision, locate
from graphres.store import decision_store, paper_store
from graphres.store.decision_store import decision_from, stored_decisions
from graphres.store.graph import Graph
from graphres.store.writer import Writer

FORMAT = "graphres-decisions"
VERSION = 2

Portable = tuple[Decision, list[Descriptor]]


def portable(graph: Graph) -> list[Portable]:
    """The decisions in force, the waiting too."""
    stored = [values for values in graph.column("decisions") if not values.get("undone_at")]
    mentions = {m for v in stored if not v.get("papers") for m in decision_from(v).mentions()}
    known = {
        row["id"]: Descriptor.from_json(orjson.loads(row["data"]))
        for row in graph.pages("absent", mentions)
    }
    for paper in paper_store.fetch(graph, {locate(m)[0] for m in mentions - known.keys()}):
        known |= descriptors.of_mentions(paper)
    return [
        (
            d,
            papers.descriptors_of(values)
            if values.get("papers")
            else [known[m] for m in d.mentions()],
        )
        for values, d in zip(stored, map(decision_from, stored), strict=True)
    ]


def write_decisions(decisions: Sequence[Portable], path: str | Path) -> None:
    with writers.output(path) as file:
        file.write(orjson.dumps({"format": FORMAT, "version": VERSION}) + b"\n")
        for decision, described in decisions:
            line = asdict(decision) | {"papers": [each.to_json() for each in described]}
            del line["waiting"]
            file.write(orjson.dumps(line) + b"\n")


def read_decisions(path: str | Path) -> list[Portable]:
    try:
        lines = Path(path).read_bytes().removeprefix(b"\xef\xbb\xbf").splitlines()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    header = _parsed(lines[0] if lines else b"")
    if header.get("format") != FORMAT:
        raise InputError(f"{path}, line 1: not a file of `graphres decisions --export`")
    if header.get("version") not in (1, VERSION):
        raise InputError(f"{path}: made by a newer graphres. Upgrade this one.")
    decisions = []
    for number, line in enumerate(lines[1:], 2):
        if not line.strip():
            continue
        try:
            decisions.append(_portable(_parsed(line), header["version"]))
        except (TypeError, ValueError, KeyError, AttributeError):
            raise InputError(f"{path}, line {number}: not a whole decision") from None
    return decisions


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        values = orjson.loads(line)
    except orjson.JSONDecodeError:
        return {}
    return values if isinstance(values, dict) else {}


def _portable(values: dict[str, Any], version: int) -> Portable:
    d = decision_from(values | {"waiting": None})
    kind = KINDS[d.kind]
    mentions = d.mentions()
    if version == 1:
        described = list(map(Descriptor.of_mention, mentions, d.names))
    else:
        described = list(map(Descriptor.from_json, values["papers"]))
    texts = [d.id, d.by, d.at, d.note, d.name or "", *mentions, *d.names, *d.authors, *d.pair]
    paired = len(d.pair) == 2 and d.pair[0] in d.first and d.pair[1] in d.second
    if not (
        all(isinstance(text, str) for text in texts)
        and isinstance(mentions, tuple)
        and 0 < len(d.id) <= 100
        and len(mentions) == len(d.names) == len(described)
        and all((each.position is None) == kind.papers for each in described)
        and (d.first and (d.name if kind.names else d.second))
        and (len(mentions) == 2 if kind.papers else d.authors)
        and (paired or not (d.pair or d.kind == "skip"))
    ):
        raise ValueError("not a whole decision")
    return replace(
        d, by=printable(d.by), note=printable(d.note), name=d.name and printable(d.name)
    ), described


def import_decisions(writer: Writer, decisions: Sequence[Portable]) -> list[Decision]:
    """Apply those that are in force and not yet known. One contradiction refuses them all."""
    graph = writer.graph
    new = _unknown(graph, decisions)
    on_papers = [each for each in new if KINDS[each[0].kind].papers]
    on_mentions = [each for each in new if not KINDS[each[0].kind].papers]
    papers.refuse_contradiction(graph, [papers.values_of(*each) for each in on_papers])
    _refuse_contradiction(graph, [decision for decision, _ in _bind(graph, on_mentions)])
    for decision, described in on_papers:
        papers.apply_decision(writer, decision, described, imported=True)
    for decision, missing in _bind(graph, on_mentions):  # anew, as papers may have changed
        apply_decision(writer, decision, missing)
    ids = {decision.id for decision, _ in new}
    return [decision for decision in listing.decisions(graph) if decision.id in ids]


def _unknown(graph: Graph, decisions: Sequence[Portable]) -> list[Portable]:
    """Two libraries can give one id to two decisions. The one from outside then gets another."""
    known = {d.id: (d.kind, d.at, d.names) for d in stored_decisions(graph)}
    new = []
    for decision, described in decisions:
        id = decision.id
        content = (decision.kind, decision.at, decision.names)
        while known.get(id, content) != content:
            id = "d" + blake2b(orjson.dumps([id, content]), digest_size=5).hexdigest()
        if id not in known and not decision.undone_at:
            known[id] = content
            new.append((replace(decision, id=id), described))
    return new


def _bind(graph: Graph, decisions: Sequence[Portable]) -> list[tuple[Decision, Statements]]:
    """Each decision with this library's mention ids, and the statements for its absent ones."""
    index = PaperIndex.read(graph, (each for _, described in decisions for each in described))
    bound = []
    for decision, described in decisions:
        ids: dict[str, str] = {}
        missing = []
        for mention, descriptor in zip(decision.mentions(), described, strict=True):
            found, cause = index.mention(descriptor)
            # Two records that are one paper here cannot have their mentions told apart.
            opposed = KINDS[decision.kind].parts and mention not in decision.first
            if found and opposed and found in map(ids.get, decision.first):
                found = None
                cause = "is on both sides here"
            if not found:
                missing.append(absent.row(descriptor, cause))
            ids[mention] = found or missing[-1]["values"]["id"]
        values = decision_store.renamed(asdict(decision), ids)
        bound.append((decision_from(values), [("add_absent", {"rows": missing})]))
    return bound


def _refuse_contradiction(graph: Graph, new: list[Decision]) -> None:
    claims = dict(graph.value("claims"))
    known = DecisionConstraints.read(graph, claims).decisions
    try:
        DecisionConstraints.of(graph, [*known, *new], claims).refuse_contradiction("The file")
    except ContradictionError:
        for end, decision in enumerate(new, 1):  # find the first that is to blame
            constraints = DecisionConstraints.of(graph, [*known, *new[:end]], claims)
            constraints.refuse_contradiction(f"The imported decision {decision.id}", decision)
        raise
