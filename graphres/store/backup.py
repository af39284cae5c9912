"""Backups: the whole graph as gzipped JSON Lines, which any server can take in.

The first line is a header with the versions and the library's state. Each further line holds a page
of nodes or relationships, and the last counts them. Labels and types come from `schema` alone.
"""

import gzip
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import orjson

from graphres.errors import InputError
from graphres.store import schema
from graphres.store.graph import Graph, chunks
from graphres.store.writer import Writer, set_state

FORMAT = "graphres-backup"
VERSION = 3
_PAGE = 2500
_KEPT = (  # of the state
    *("schema", "runs", "loads", "options", "first_options"),
    *("fingerprint", "size", "background", "answers", "encoded", "institutions"),
)


def backup(writer: Writer, file: IO[bytes]) -> dict[str, int]:
    """Write the library, and return how many nodes and relationships it has of each kind."""
    state = writer.graph.state()
    kept = {key: state.get(key) for key in _KEPT}
    header = {"format": FORMAT, "version": VERSION, "state": kept, "tick": state["tick"]}
    file.write(orjson.dumps(header) + b"\n")
    counts = dict.fromkeys([*schema.KEYS, *schema.RELATIONSHIPS], 0)
    for kind, rows in _pages(writer.graph):
        counts[kind] += len(rows)
        file.write(orjson.dumps({"kind": kind, "rows": rows}) + b"\n")
    file.write(orjson.dumps({"counts": counts}) + b"\n")
    return counts


def _pages(graph: Graph) -> Iterator[tuple[str, list[Any]]]:
    def paged(kind: str, label: str, rest: str) -> Iterator[tuple[str, list[Any]]]:
        key = schema.KEYS[label]
        ids = sorted(graph.run(f"MATCH (n:{label}) RETURN collect(n.{key})", {})[0].value())
        # Few of these are looked up by key, so they have no index, and are found by a scan.
        cypher = f"MATCH (n:{label}) WHERE n.{key} IN $rows {rest}"
        for page in chunks(ids, 10 if label == "Changes" else _PAGE):
            rows = graph.run(cypher, {"rows": page})[0].value()
            yield from ((kind, list(part)) for part in chunks(rows, 4 * _PAGE))

    for label in schema.KEYS:
        yield from paged(label, label, "RETURN collect([properties(n), n:Pending])")
    for kind, (start, end) in schema.RELATIONSHIPS.items():
        row = f"[n.{schema.KEYS[start]}, m.{schema.KEYS[end]}, properties(r)]"
        yield from paged(kind, start, f"MATCH (n)-[r:{kind}]->(m) RETURN collect({row})")


def verify(path: Path) -> dict[str, int]:
    """Read a backup to its end, so that a damaged one is refused before anything is written."""
    lines = _lines(path)
    header = next(lines, {})
    if header.get("format") != FORMAT:
        raise InputError(f"{path} is not a graphres backup.")
    try:
        if header["version"] > VERSION or header["state"]["schema"] > schema.VERSION:
            raise InputError(f"{path} was made by a newer graphres. Upgrade this one.")
        counts = dict.fromkeys([*schema.KEYS, *schema.RELATIONSHIPS], 0)
        stated = None
        for line in lines:
            stated = line.get("counts")
            if stated is None:
                counts[line["kind"]] += len(line["rows"])
    except (KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: it has no {error}.") from error
    if stated is None or any(stated.get(kind, 0) != count for kind, count in counts.items()):
        raise InputError(f"{path} is damaged: it does not hold all that it should.")
    return counts


def _lines(path: Path) -> Iterator[dict[str, Any]]:
    try:
        with gzip.open(path) as file:
            for line in file:
                values = orjson.loads(line)
                yield values if isinstance(values, dict) else {}
    except (gzip.BadGzipFile, EOFError, zlib.error, orjson.JSONDecodeError) as error:
        raise InputError(f"{path} is damaged, or is not a graphres backup ({error}).") from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def restore(
    writer: Writer,
    path: Path,
    replace: bool,
    migrations: schema.Migrations,
    progress: Callable[[int], None],
) -> None:
    """Fill the library from a verified backup. Until that ends, it refuses all but a restore."""
    graph = writer.graph
    held = any(graph.run(f"MATCH (n:{label}) RETURN 1 LIMIT 1", {}) for label in schema.KEYS)
    if held and not replace and not graph.state().get("restoring"):
        raise InputError("The library is not empty. Restore into a new one, or give --replace.")
    writer.write([set_state(restoring=True, journal=None, inspected=None)])
    _clear(writer)
    lines = _lines(path)
    header = next(lines)
    done = 0
    for line in lines:
        if "kind" in line:
            writer.write([(_creating(line["kind"]), {"rows": line["rows"]})])
            done += len(line["rows"])
            progress(done)
    writer.tick = max(writer.tick, header["tick"])  # papers and decisions are dated by it
    writer.write([set_state(**{key: header["state"].get(key) for key in _KEPT})])
    schema.migrate(writer, migrations)
    writer.write([set_state(restoring=None)])


def _creating(kind: str) -> str:
    if kind in schema.KEYS:
        pending = "WITH n, row WHERE row[1] SET n:Pending"
        return f"UNWIND $rows AS row CREATE (n:{kind}) SET n = row[0] {pending}"
    a, b = (
        f"{label} {{{schema.KEYS[label]}: row[{i}]}}"
        for i, label in enumerate(schema.RELATIONSHIPS[kind])
    )
    return f"UNWIND $rows AS row MATCH (a:{a}), (b:{b}) CREATE (a)-[r:{kind}]->(b) SET r = row[2]"


def _clear(writer: Writer) -> None:
    patterns = [f"(:{start})-[n:{kind}]->()" for kind, (start, _) in schema.RELATIONSHIPS.items()]
    for pattern in [*patterns, *(f"(n:{label})" for label in (*schema.KEYS, "GraphresStep"))]:
        while writer.graph.run(f"MATCH {pattern} RETURN 1 LIMIT 1", {}):
            writer.write([(f"MATCH {pattern} WITH n LIMIT 20000 DETACH DELETE n", {})])
