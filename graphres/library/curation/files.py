"""Decisions as a file, to keep and to bring into another library.

After a header, each line is a decision with `papers`: a descriptor of each mention or record that
it names, in order. Version 1 has none, so there only a mention's id and name can find it.
Version 3 adds `released` and `yields`.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from hashlib import blake2b
from pathlib import Path
from typing import Any

import orjson

from graphres import writers
from graphres.errors import InputError
from graphres.library.curation import listing, papers
from graphres.library.curation.apply import apply_imported
from graphres.library.curation.kinds import KINDS
from graphres.library.institutions import decisions as institutions
from graphres.library.updates import absent, descriptors
from graphres.library.updates.absent import Absent
from graphres.library.updates.descriptors import Descriptor, PaperIndex
from graphres.library.updates.diff import Statements
from graphres.library.updates.neighbourhood import descriptors_of
from graphres.messages import printable
from graphres.records import Decision, locate
from graphres.store import decision_store, paper_store
from graphres.store.decision_store import Values, decision_from, stored_decisions
from graphres.store.graph import Graph
from graphres.store.writer import Writer

FORMAT = "graphres-decisions"
VERSION = 3

Portable = tuple[Decision, list[Descriptor]]


def portable(graph: Graph) -> list[Portable]:
    """The decisions in force, the waiting too, each about the mentions that the user saw."""
    in_force = (values for values in graph.column("decisions") if not values.get("undone_at"))
    stored = list(map(decision_store.as_given, in_force))
    mentions = {m for v in stored if KINDS[v["kind"]].mentions for m in decision_from(v).mentions()}
    known = {id: each.latest or each.seen for id, each in absent.fetch(graph, mentions).items()}
    for paper in paper_store.fetch(graph, {locate(m)[0] for m in mentions - known.keys()}):
        known |= descriptors.of_mentions(paper)
    decisions = []
    for values in stored:
        decision = decision_from(values)
        if values.get("papers"):
            decisions.append((decision, descriptors_of(values)))
        elif KINDS[decision.kind].institutions:
            decisions.append((decision, []))
        else:
            decisions.append((decision, [known[mention] for mention in decision.mentions()]))
    return decisions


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
    if header.get("version") not in range(1, VERSION + 1):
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
    texts += d.released
    if kind.institutions:
        if not (all(isinstance(text, str) for text in texts) and institutions.is_whole(d)):
            raise ValueError("not a whole decision")
        return replace(d, by=printable(d.by), note=printable(d.note)), []
    paired = len(d.pair) == 2 and d.pair[0] in d.first and d.pair[1] in d.second
    if not (
        all(isinstance(text, str) for text in texts)
        and isinstance(mentions, tuple)
        and isinstance(d.yields, bool)
        and 0 < len(d.id) <= 100
        and len(mentions) == len(d.names) == len(described)
        and all((each.position is None) == kind.papers for each in described)
        and (d.first and (d.name if kind.names or kind.staff else d.second))
        and (len(mentions) == 2 if kind.papers else d.authors)
        and (paired or not (d.pair or d.kind == "skip"))
    ):
        raise ValueError("not a whole decision")
    return replace(
        d, by=printable(d.by), note=printable(d.note), name=d.name and printable(d.name)
    ), described


def import_decisions(writer: Writer, decisions: Sequence[Portable]) -> list[Decision]:
    """Apply those that are in force and not yet known. One that clashes is kept, and waits."""
    graph = writer.graph
    new = _unknown(graph, decisions)
    ids = {decision.id for decision, _ in new}
    in_file = ids | {decision.id for decision, _ in decisions}
    for decision, described in new:
        if KINDS[decision.kind].papers:
            papers.apply_decision(writer, decision, described, imported_with=in_file)
    institutions.adopt(writer, [each for each, _ in new if KINDS[each.kind].institutions])
    on_mentions = [each for each in new if KINDS[each[0].kind].mentions]
    index = PaperIndex.read(graph, (each for _, described in on_mentions for each in described))
    for decision, described in on_mentions:
        values, statements = _bind(graph, index, decision, described)
        apply_imported(writer, values, in_file, statements)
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


def _bind(
    graph: Graph, index: PaperIndex, decision: Decision, described: Sequence[Descriptor]
) -> tuple[Values, Statements]:
    """A decision with this library's mentions, and the statement that stores its absent ones."""
    ids: dict[str, str] = {}
    kept: dict[str, Absent] = {}
    for given, descriptor in zip(decision.mentions(), described, strict=True):
        mention, cause = index.mention(descriptor)
        each = Absent.of(descriptor)
        if mention:
            paper = index.paper(mention)
            # On a paper of several records it must know its own, in case they part.
            is_alone = len(paper.records) < 2 and mention not in ids.values()
            if is_alone or Absent.of(descriptors.of_mentions(paper)[mention]).id == each.id:
                ids[given] = mention
                continue
            each.bind(mention, paper)
        else:
            each.wait(cause)
        ids[given] = each.id
        kept[each.id] = each
    kept |= absent.fetch(graph, kept)
    stand_ins = {id: each.stand_in for id, each in kept.items()}
    rows = [{"values": each.to_values()} for each in kept.values()]
    return decision_store.rebound(asdict(decision), ids, stand_ins), [
        ("add_absent", {"rows": rows})
    ]
