"""Kill graphres or Neo4j at random moments, and see that nothing is lost.

A sequence of commands first runs undisturbed. Then it runs again and again with a kill in every
command. After each kill `check` must pass, and the same command must end in the undisturbed state.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from itertools import cycle
from pathlib import Path

import psutil

from graphres import Library
from graphres.store import server

WIPE = "MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 5000 ROWS"
STATE = "MATCH (s:Graphres) RETURN s.tick AS tick, s.busy AS busy"
GRAPH = (
    "MATCH (m:Mention) OPTIONAL MATCH (m)-[r:RESOLVES_TO]->(a) "
    "RETURN m.id, a.id, a.name, r.confidence",
    "MATCH (a)-[s:SAME_AS]->(b) RETURN a.id, b.id, s.method, s.probability",
    "MATCH (a)-[r:COAUTHOR|CITES]->(b) RETURN a.id, b.id, r.papers",
    "MATCH (r:Retired) RETURN r.id, r.mention",
    "MATCH (d:Decision) RETURN d.id, d.undone_at IS NULL",
    "MATCH (n:Pending) RETURN n.id",
    "MATCH (d:Doubt) RETURN d.kind, d.a, d.b",
)
SYLLABLES = ["bar", "dal", "fen", "gor", "hul", "kas", "lim", "mor", "nev", "ost", "pra", "sul"]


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
            file.write(json.dumps(paper) + "\n")
    return path


def state(path: Path) -> list[list[str]]:
    with Library(path) as library:
        return [sorted(map(str, library.query(cypher))) for cypher in GRAPH]


def tick(library: Library) -> int:
    # Not through `query`, which would wait for the writer's batch to end.
    return library._graph.state()["tick"]


def start(path: Path, command: list[str]) -> subprocess.Popen:
    line = [sys.executable, "-m", "graphres", *command, "--library", str(path)]
    return subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(path: Path, command: list[str]) -> None:
    process = start(path, command)
    complaint = process.communicate()[1]
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed: {complaint}")


def wipe(path: Path) -> None:
    with server.connect(path) as link, link.driver.session(database=link.database) as session:
        session.run(WIPE).consume()


def disturb(path: Path, command: list[str], victim: str, step: dict, chance: random.Random) -> str:
    """Start a command, kill a process, and tell in what the kill landed."""
    with Library(path) as library:
        before, process = tick(library), start(path, command)
        # Most of a short command is its start, so most kills wait for one of its commits.
        if chance.random() < 0.8:
            commits = chance.randrange(1, max(step["commits"], 2))
            while process.poll() is None and tick(library) < before + commits:
                time.sleep(0.002)
            time.sleep(chance.uniform(0, min(0.2, step["seconds"] / 50)))
        else:
            time.sleep(chance.uniform(0, step["seconds"]))
    if victim == "graphres":
        process.kill()
    else:
        java = psutil.Process(server.status(path).pid)
        java.kill()
        with suppress(psutil.NoSuchProcess):
            java.wait(60)
    if "Traceback" in (complaint := process.communicate()[1]):
        sys.exit(f"{' '.join(command)} crashed: {complaint}")
    with Library(path) as library:
        if problems := library.check():
            sys.exit(f"After killing {victim} in {' '.join(command)}: {problems}")
        (now,) = library.query(STATE)
    return "writing" if now["busy"] else "before it wrote" if now["tick"] == before else "ending"


def rehearse(path: Path, folder: Path, papers: int, most: int) -> list[dict]:
    """Run the commands undisturbed, and note what each leads to."""
    teams = papers // 8
    first = invent(folder / "first.jsonl", 0, papers, teams)
    second = invent(folder / "second.jsonl", papers, papers // 4, teams)
    commands = [
        ["load", str(first)],
        ["resolve"],
        ["merge", "p0:0", "p1:0"],
        ["load", str(second)],
        ["resolve"],
        ["split", "p2:0"],
        ["resolve", "--strictness", "0.99"],
        ["undo"],
    ]
    steps = []
    for command in commands[:most]:
        with Library(path) as library:
            if command == ["undo"]:
                command.append(library.decisions()[0].id)
            before, began = tick(library), time.perf_counter()
            finish(path, command)
            seconds, commits = time.perf_counter() - began, tick(library) - before
        steps.append(
            {"command": command, "seconds": seconds, "commits": commits, "state": state(path)}
        )
    return steps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--papers", type=int, default=2500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--library", type=Path, help="an empty one; by default a temporary one")
    given = parser.parse_args()
    if not server.is_managed():
        sys.exit(
            "This kills and wipes its server, so it runs only on a managed one: unset NEO4J_URI."
        )
    chance, landed = random.Random(given.seed), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        path = given.library or Path(scratch) / "library"
        try:
            if any(state(path)):
                sys.exit(f"{path} is not empty.")
            steps = rehearse(path, Path(scratch), given.papers, given.kills)
            victims = cycle(["graphres", "graphres", "Neo4j", "graphres", "graphres"])
            for number, step in zip(range(given.kills), cycle(steps)):
                if step is steps[0]:
                    wipe(path)
                command, victim = step["command"], next(victims)
                moment = disturb(path, command, victim, step, chance)
                finish(path, command)
                if state(path) != step["state"]:
                    sys.exit(f"Killing {victim} in {' '.join(command)} changed the result.")
                landed[victim, moment] += 1
                print(f"{number + 1}: {victim} killed, {command[0]} {moment}", file=sys.stderr)
        finally:
            if not given.library:
                server.stop(path)
    print(f"{given.kills} kills lost nothing.")
    for (victim, moment), count in sorted(landed.items()):
        print(f"  {victim} killed, the command {moment}: {count}")


if __name__ == "__main__":
    main()
