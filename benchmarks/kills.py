"""Kill graphres or Neo4j at random moments, and see that nothing is lost.

A sequence of commands first runs undisturbed. Then it runs again and again with a kill in every
command. After each kill `check` must pass, a file must be the old one or whole, and the same
command must end in the undisturbed state, after a `resolve` if it decides about papers.

Two things make a kill cheap. Commands are forked from a process that has done their imports, and
their batches are made smaller, so that a small library takes as many commits as a large one.
"""

import argparse
import json
import multiprocessing
import os
import random
import sys
import tempfile
import time
import zipfile
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import cycle
from multiprocessing.process import BaseProcess
from pathlib import Path
from unittest.mock import patch

import psutil

from graphres import Library, cli
from graphres.store import backup, schema, server
from graphres.store.graph import Graph

WIPE = "MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 5000 ROWS"
GRAPH = (
    "MATCH (s:Graphres) RETURN s.schema",
    "MATCH (p:Paper) RETURN p.id, p.title, p.keys",
    "MATCH (m:Mention) OPTIONAL MATCH (m)-[r:RESOLVES_TO]->(a) "
    "RETURN m.id, m.family, a.id, a.name, a.papers, r.confidence",
    "MATCH (a)-[s:SAME_AS]->(b) RETURN a.id, b.id, s.method, s.probability",
    "MATCH (a)-[r:COAUTHOR|CITES|AT|ABOUT|RESEMBLES]->(b) RETURN type(r), a.id, b.id, r.papers",
    "MATCH (r:Record) OPTIONAL MATCH (r)-[:OF]->(p) RETURN r.id, p.id",
    "MATCH (r:Retired) RETURN r.id, r.mention",
    "MATCH (d:Decision) RETURN d.id, d.first, d.second, d.undone_at IS NULL",
    "MATCH (n:Pending|Absent|Damage|Institution) RETURN n.id",
    "MATCH (d:Doubt) RETURN d.kind, d.a, d.b",
)
SYLLABLES = ["bar", "dal", "fen", "gor", "hul", "kas", "lim", "mor", "nev", "ost", "pra", "sul"]
SMALLER = 40  # how many times
OLD_FILE = b"an earlier result"
DECISIONS = (["merge", "p0:0", "p1:0"], ["split", "p2:0"], ["rename", "p5:0", "Ostrel, Mina"])

processes = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")


@dataclass
class Step:
    """A command, and what it leads to when undisturbed."""

    name: str
    command: list[str]
    writes: Path | None = None  # a file, and not the library
    unmigrated: Path | None = None  # a backup whose library, of an earlier version, it starts from
    seconds: float = 0
    commits: int = 0
    outcome: object = None


def invent(path: Path, first: int, count: int, teams: int) -> Path:
    """Papers of invented teams, with abbreviated names and citations."""

    def word(chance: random.Random, length: int) -> str:
        return "".join(chance.choices(SYLLABLES, k=length)).title()

    with path.open("w") as file:
        for number in range(first, first + count):
            chance = random.Random(number)
            team = random.Random(f"team {chance.randrange(teams)}")
            people = [(word(team, 3), word(team, 2)) for _ in range(6)]
            topic = [word(team, 3) for _ in range(12)]
            names = [f"{a}, {b[0] if chance.random() < 0.3 else b}" for a, b in people]
            paper = {"id": f"p{number}", "title": " ".join(chance.sample(topic, 6))}
            paper |= {"year": 2000 + number % 20, "authors": chance.sample(names, 4)}
            paper |= {"references": [f"p{chance.randrange(first + count)}"]}
            place = f"University of {word(team, 2)}, Oslo, Norway"
            paper["authors"] = [{"name": name, "affiliation": place} for name in paper["authors"]]
            file.write(json.dumps(paper) + "\n")
            if number == 3:  # for the decisions about papers: one to join, and one to part
                file.write(json.dumps(paper | {"id": "retitled", "title": "Another title"}) + "\n")
            if number == 4:
                file.write(json.dumps(paper | {"id": "twin"}) + "\n")
    return path


def plan(folder: Path, papers: int, earlier: Path | None) -> list[Step]:
    first = invent(folder / "first.jsonl", 0, papers, papers // 8)
    second = invent(folder / "second.jsonl", papers, papers // 4, papers // 8)
    saved = folder / "backup.gz"
    book = folder / "authors.xlsx"
    table = folder / "authors.csv"
    steps = [
        Step("load", ["load", str(first)]),
        Step("resolve", ["resolve"]),
        Step("author decision", DECISIONS[0]),
        Step("load", ["load", str(second)]),
        Step("resolve", ["resolve"]),
        *(Step("author decision", command) for command in DECISIONS[1:]),
        Step("paper decision", ["same-paper", "p3", "retitled"]),
        Step("paper decision", ["different-papers", "p4", "twin"]),
        Step("resolve", ["resolve", "--strictness", "0.99"]),
        Step("undo", ["undo"]),
        Step("export", ["export", str(book)], book),
        Step("export", ["export", str(table), "--table", "authors"], table),
        Step("backup", ["db", "backup", str(saved)], saved),
        Step("restore", ["db", "restore", str(saved), "--replace"]),
    ]
    if earlier:
        steps.append(Step("migration", ["check"], unmigrated=earlier))
        steps.append(Step("migration", ["db", "restore", str(earlier), "--replace"]))
    return steps


def wipe(path: Path) -> None:
    with server.connect(path) as link, link.driver.session(database=link.database) as session:
        session.run(WIPE).consume()


def prepare(path: Path, step: Step) -> None:
    if step.writes:
        step.writes.write_bytes(OLD_FILE)
    if step.unmigrated:
        with Library(path) as library, patch.object(schema, "migrate"):
            library.restore(step.unmigrated, replace=True)


def progress(graph: Graph) -> dict:
    """The library's state. A `Library` would migrate it, and wait for the writer's batch."""
    return graph.value("state") or {"tick": 0, "busy": False}


def contents(file: Path) -> object:
    """What a whole file holds, without the times in it."""
    if file.suffix == ".gz":
        return backup.verify(file)["Mention"]
    if file.suffix == ".xlsx":
        with zipfile.ZipFile(file) as book:
            return [book.read(name) for name in book.namelist() if name.startswith("xl/")]
    return file.read_bytes()


def outcome(path: Path, step: Step) -> object:
    if step.writes:
        return contents(step.writes)
    with closing(Graph(path)) as graph:
        return [sorted(map(str, graph.run(cypher, {}))) for cypher in GRAPH]


def child(arguments: list[str], log: Path) -> None:
    for name, module in list(sys.modules.items()):
        if name.startswith("graphres.") and isinstance(getattr(module, "BATCH", None), int):
            module.BATCH //= SMALLER
    sys.stdout = sys.stderr = log.open("w", buffering=1)
    cli.main(arguments)


def start(path: Path, step: Step, log: Path) -> BaseProcess:
    process = processes.Process(target=child, args=([*step.command, "--library", str(path)], log))
    process.start()
    return process


def finish(path: Path, step: Step, log: Path) -> None:
    process = start(path, step, log)
    process.join()
    if process.exitcode:
        sys.exit(f"{' '.join(step.command)} failed: {log.read_text()}")
    # Repeating such a decision does not repeat the small run that follows it.
    if step.name == "paper decision":
        finish(path, Step("resolve", ["resolve"]), log)


def rehearse(path: Path, step: Step, log: Path) -> None:
    if step.command == ["undo"]:
        with Library(path) as library:
            step.command.append(library.decisions()[0].id)
    prepare(path, step)
    with closing(Graph(path)) as graph:
        before = progress(graph)["tick"]
        began = time.perf_counter()
        finish(path, step, log)
        step.seconds = time.perf_counter() - began
        step.commits = progress(graph)["tick"] - before
    step.outcome = outcome(path, step)


def disturb(path: Path, step: Step, log: Path, victim: str, chance: random.Random) -> str:
    """Start a command, kill a process, and tell in what the kill landed."""

    def drafts() -> list[Path]:
        return list(log.parent.glob(".*.partial"))

    prepare(path, step)
    with closing(Graph(path)) as graph:
        before = progress(graph)["tick"]
        process = start(path, step, log)
        # Much of a short command is reading, so most kills wait until it writes.
        if chance.random() < 0.1:
            time.sleep(chance.uniform(0, step.seconds / 2))
        elif step.writes:
            while process.is_alive() and not drafts():
                time.sleep(0.001)
        else:
            commits = chance.randrange(1, max(step.commits - 1, 2))
            while process.is_alive() and progress(graph)["tick"] < before + commits:
                time.sleep(0.005)
            time.sleep(chance.uniform(0, 0.02))
    ended = not process.is_alive()
    if victim == "graphres":
        process.kill()
    else:
        java = psutil.Process(server.status(path).pid)
        java.kill()
        with suppress(psutil.NoSuchProcess):
            java.wait(60)
    process.join()
    if "Traceback" in log.read_text():
        sys.exit(f"{' '.join(step.command)} crashed: {log.read_text()}")
    with closing(Graph(path)) as graph:
        now = progress(graph)
    moment = "writing" if now["busy"] or drafts() else "before it wrote"
    if step.writes and step.writes.read_bytes() != OLD_FILE:
        moment = "ending"
        if contents(step.writes) != step.outcome:
            sys.exit(f"Killing {victim} left {step.writes.name} half written.")
    elif not now["busy"] and now["tick"] != before:
        moment = "ending"
    for draft in drafts():
        draft.unlink()
    if not now.get("restoring"):  # such a library refuses all but the restore
        with Library(path) as library:
            if problems := library.check():
                sys.exit(f"After killing {victim} in {' '.join(step.command)}: {problems}")
    return "already over" if ended else moment


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--papers", type=int, default=120)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--library", type=Path, help="an empty one; by default a temporary one")
    parser.add_argument("--earlier", type=Path, help="a backup of an earlier release, to migrate")
    given = parser.parse_args()
    if not server.is_managed():
        sys.exit("This kills and wipes its server, so it needs a managed one: unset NEO4J_URI.")
    processes.set_forkserver_preload(["graphres.cli", "graphres.library.api", "numba", "openpyxl"])
    chance = random.Random(given.seed)
    landed = Counter()
    kinds = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        path = given.library or folder / "library"
        log = folder / "output"
        try:
            with Library(path) as library:
                if library.overview().papers or library.decisions(undone=True):
                    sys.exit(f"{path} is not empty.")
            wipe(path)
            steps = plan(folder, given.papers, given.earlier)[: given.kills]
            for step in steps:
                rehearse(path, step, log)
            # A new start of Neo4j costs as much as a dozen other kills.
            victims = cycle(["graphres"] * 2 + ["Neo4j"] + ["graphres"] * 16)
            for step, victim in zip(cycle(steps), victims):
                if step is steps[0]:
                    wipe(path)
                moment = disturb(path, step, log, victim, chance)
                finish(path, step, log)
                if outcome(path, step) != step.outcome:
                    sys.exit(f"Killing {victim} in {' '.join(step.command)} changed the result.")
                if moment == "already over":  # no kill to count
                    continue
                landed[victim, moment] += 1
                kinds[step.name] += 1
                print(f"{landed.total()}: {victim} killed, {step.name} {moment}", file=sys.stderr)
                if landed.total() == given.kills:
                    break
        finally:
            if not given.library:
                server.stop(path)
    print(f"{landed.total()} kills lost nothing.")
    for (victim, moment), count in sorted(landed.items()):
        print(f"  {victim} killed, the command {moment}: {count}")
    print("  " + ", ".join(f"{name}: {count}" for name, count in kinds.items()))


if __name__ == "__main__":
    main()
