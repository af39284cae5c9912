"""A real scheduler and two workers, as separate processes on loopback."""

import json
import socket
import subprocess
import sys
from dataclasses import asdict, replace

import pytest

import graphres
from graphres.errors import InputError
from graphres.records import locate
from graphres.resolver import resolve
from graphres.resolver.protocol import Settings
from graphres.workers import cluster

distributed = pytest.importorskip("distributed")
_LIMIT = "--memory-limit", "2GB"


@pytest.fixture
def dask(tmp_path):
    """The scheduler's address, and the workers' processes."""
    file, started = tmp_path / "scheduler.json", []

    def start(role, *flags):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--scheduler-file", file, *flags]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return started[-1]

    try:
        start("scheduler", "--port", "0")
        workers = [start("worker", "--no-nanny", "--nthreads", "1", *_LIMIT) for _ in range(2)]
        with distributed.Client(scheduler_file=str(file), timeout=120) as client:
            client.wait_for_workers(2, 120)
        yield json.loads(file.read_text())["address"], workers
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_result_even_when_a_worker_dies(
    dask, invented, small_batches, monkeypatch, tmp_path
):
    address, workers = dask
    # Every kind of evidence and constraint must survive being cut into parts.
    papers = [
        replace(
            paper,
            references=(invented.papers[k // 2].id, f"book {k % 90}"),
            mentions=tuple(
                replace(
                    m,
                    source_ids=(f"dblp:{k}",) if k % 9 == m.position else (f"x:{m.name}",)[: k % 2],
                )
                for m in paper.mentions
            ),
        )
        for k, paper in enumerate(invented.papers)
    ]
    claims = dict(sorted(invented.truth.items())[::3])
    (path := tmp_path / "papers.jsonl").write_text("\n".join(map(as_json, papers)))
    monkeypatch.setattr("graphres.readers.batches.BYTES", 50_000)

    def kill_midway(stage, done, total):
        if stage == "resolving" and done >= 200:
            workers[0].kill()

    given = {"claims": {locate(mention): person for mention, person in claims.items()}}
    local = graphres.resolve(path, **given)
    remote = graphres.resolve(path, **given, scheduler=address, progress=kill_midway)
    assert workers[0].wait(60) != 0
    assert list(remote.rows()) == list(local.rows())
    assert remote.conflicts == local.conflicts != []

    local, remote = resolve(papers), resolve(papers, settings=Settings(scheduler=address))
    assert (remote.labels, remote.confidence) == (local.labels, local.confidence)
    assert list(remote.merges()) == list(local.merges())


def as_json(paper):
    fields = {name: getattr(paper, name) for name in ("id", "title", "year", "venue", "references")}
    return json.dumps(fields | {"authors": list(map(asdict, paper.mentions))})


def test_a_missing_scheduler_is_one_line(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 1)
    with socket.socket() as held:  # bound but not listening, so that it refuses
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            resolve([], settings=Settings(scheduler=address))


def test_a_scheduler_without_graphres_is_one_line(dask):
    address, _ = dask
    with distributed.Client(address) as client:
        client.run_on_scheduler(exec, "import sys; sys.modules['graphres'] = None", {})
    with pytest.raises(InputError, match=r"the scheduler of the cluster at .* has no graphres"):
        resolve([], settings=Settings(scheduler=address))
