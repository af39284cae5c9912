import sys
import time

import psutil
import pytest

from graphres.store.server import java
from graphres.store.server.home import has_panicked

# Python, like Java, takes Ctrl-C on Windows and SIGTERM elsewhere as a request to end.
POLITE = """
import signal, sys, time
for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, lambda *_: sys.exit("ended cleanly"))
print("ready", flush=True)
for _ in range(60_000):
    time.sleep(0.01)
"""


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_kept_process_is_asked_to_end_and_not_killed(tmp_path):
    log = tmp_path / "console.log"
    alive = java.spawn(tmp_path, [sys.executable, "-c", POLITE])
    until(lambda: "ready" in log.read_text() and (tmp_path / "pid").exists())
    java.ask_to_stop(psutil.Process(int((tmp_path / "pid").read_text())))
    until(lambda: not alive())
    assert log.read_text().splitlines() == ["ready", "ended cleanly"]


def test_only_a_new_panic_ends_it_and_by_a_kill(tmp_path):
    panic = '"o.n.m.DatabaseHealth","message":"Database panic: The database has encountered"\n'
    ready = '"o.n.k.a.DatabaseAvailabilityGuard","message":"DatabaseId{35[neo4j]} is ready."\n'
    console = tmp_path / "console.log"
    debug = tmp_path / "logs" / "debug.log"
    debug.parent.mkdir()
    debug.write_text(panic + ready)
    alive = java.spawn(tmp_path, [sys.executable, "-c", POLITE])
    until(lambda: "ready" in console.read_text())
    assert alive() and not has_panicked(tmp_path)
    with debug.open("a") as file:
        file.write(panic)
    until(lambda: not alive())
    assert console.read_text().splitlines() == ["ready"] and has_panicked(tmp_path)


@pytest.mark.parametrize("ending", ["pass", "sys.exit(1)", "time.sleep(600)"])
def test_only_a_finished_class_archive_is_put_in_place(tmp_path, ending):
    listed, draft, target = (tmp_path / name for name in ("list", "draft", "archive"))
    listed.touch()
    dump = f"import sys, time; open(sys.argv[1], 'w').close(); {ending}"
    work = [*map(str, (listed, draft, target)), sys.executable, "-c", dump, str(draft)]
    alive = java.spawn(tmp_path, [sys.executable, "-c", POLITE], work)
    until(lambda: draft.exists() if "sleep" in ending else not listed.exists())
    until(lambda: (tmp_path / "pid").exists())
    psutil.Process(int((tmp_path / "pid").read_text())).kill()
    until(lambda: not alive())
    assert [path.exists() for path in (listed, draft, target)] == [False, False, ending == "pass"]
