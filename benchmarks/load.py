"""Sixteen clients use `graphres serve` for a minute, while runs keep regrouping its authors.

It fails on any 5xx and on any half-written author. The server and the library are its own, on
loopback. The runs come from a second process and from the server itself, in turn.
"""

import argparse
import os
import random
import re
import signal
import statistics
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path
from time import monotonic
from typing import Any

import httpx
from living import scratch_library

from graphres import Library, Paper
from graphres.store import server

WARM_UP = 10  # seconds, in which Neo4j plans each query
STRICTNESS = (0.9, 0.2)  # far apart, so that each run splits or merges many authors


@dataclass
class Client:
    """One user, who checks that whatever comes back is whole."""

    http: httpx.Client
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    statuses: Counter[int] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)

    def ask(self, method: str, path: str, **options: Any) -> Any:
        began = monotonic()
        answer = self.http.request(method, path, **options)
        self.seconds[path.split("/")[1]].append(monotonic() - began)
        self.statuses[answer.status_code] += 1
        if not answer.is_success:
            self.faults.append(f"{answer.status_code} for {answer.url}: {answer.text}")
        return answer.json() if answer.is_success else None

    def expect(self, whole: bool, fault: str) -> None:
        if not whole:
            self.faults.append(fault)

    def visit(self, paper: Paper, rng: random.Random) -> None:
        person = rng.choice(paper.mentions)
        mention = f"{paper.id}:{person.position}"
        if explanation := self.ask("GET", "/explanation", params={"a": mention}):
            (summary,) = explanation["authors"]
            steps = explanation["steps"]
            ends = {mention, *(step[end] for step in steps for end in "ab")}
            self.expect(len(ends) == len(steps) + 1, f"the merges of {mention} are no tree")
            self.expect(papers_of(ends) == summary["papers"], f"{mention} has a wrong count")
            if author := self.ask("GET", f"/authors/{summary['id']}"):
                names = {each["name"] for each in author["papers"]}
                self.expect(names == set(author["aliases"]), f"{author['id']} lacks a spelling")
        if shown := self.ask("GET", f"/papers/{paper.id}"):
            self.expect(all(m["author_id"] for m in shown["mentions"]), f"{paper.id} lacks authors")
        self.ask("GET", "/authors", params={"q": person.name})
        self.ask("GET", "/network", params={"author": mention})
        if rng.random() < 0.2:
            self.ask("GET", "/questions")
            self.ask("POST", "/match", json={"title": paper.title, "authors": [person.name]})


def papers_of(mentions: set[str]) -> int:
    return len({mention.rpartition(":")[0] for mention in mentions})


def browse(url: str, papers: list[Paper], seed: int, deadline: float) -> Client:
    rng = random.Random(seed)
    with connect(url) as http:
        client = Client(http)
        while monotonic() < deadline:
            client.visit(rng.choice(papers), rng)
    return client


def connect(url: str) -> httpx.Client:
    return httpx.Client(base_url=url, timeout=120, follow_redirects=True, trust_env=False)


def keep_resolving(library: Library, url: str, deadline: float) -> list[int]:
    """The number of authors that each run changed."""
    changed = []
    with connect(url) as http:
        for strictness in cycle(STRICTNESS):
            changed.append(sum(library.resolve(strictness=strictness).changes.values()))
            if monotonic() > deadline:
                break
            job = http.post("/runs?full=true").json()
            while job["state"] in ("waiting", "running"):
                job = http.get(f"/jobs/{job['id']}?wait=30").json()
            if job["problem"]:
                sys.exit(f"A run failed: {job['problem']['message']}")
            changed.append(sum(job["resolved"]["changes"].values()))
            if monotonic() > deadline:
                break
    return changed


@contextmanager
def serving(library: Library) -> Iterator[str]:
    command = [sys.executable, "-m", "graphres", "serve", "--port", "0", "--library", library.path]
    environment = os.environ | {"GRAPHRES_TOKEN": ""}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        url = next(
            address for line in process.stderr if (address := re.search(r"http://\S+", line))
        )
        with ThreadPoolExecutor(1) as echo:
            echo.submit(sys.stderr.writelines, process.stderr)
            try:
                yield f"{url[0]}/api/v1"
            finally:
                process.send_signal(signal.SIGINT)


def measure(library: Library, given: argparse.Namespace) -> list[str]:
    library.load(given.papers)
    library.resolve()
    papers = [paper for paper in library.result().papers if paper.mentions]
    with serving(library) as url, ThreadPoolExecutor(given.clients) as pool:
        browse(url, papers, -1, monotonic() + WARM_UP)
        deadline = monotonic() + given.seconds
        users = [pool.submit(browse, url, papers, n, deadline) for n in range(given.clients)]
        changed = keep_resolving(library, url, deadline)
        clients = [user.result() for user in users]
    statuses = sum((client.statuses for client in clients), Counter())
    print(f"{len(changed)} runs changed {changed} authors. Statuses: {dict(statuses)}")
    for route in sorted({route for client in clients for route in client.seconds}):
        times = [1000 * time for client in clients for time in client.seconds[route]]
        middle = statistics.median(times)
        slow = sorted(times)[int(0.95 * len(times))]
        print(f"  {route:<12}{len(times):>7,} requests, median {middle:.0f} ms, p95 {slow:.0f} ms")
    return [fault for client in clients for fault in client.faults] + library.check()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", type=Path, help="any file that graphres reads")
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--seconds", type=float, default=60)
    given = parser.parse_args()
    if not server.is_managed():
        sys.exit("This makes a library of its own: unset NEO4J_URI.")
    with scratch_library() as library:
        faults = measure(library, given)
    print(f"{len(faults)} faults", *faults[:20], sep="\n  ")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
