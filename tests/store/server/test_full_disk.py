import os
import shutil
import subprocess
from contextlib import suppress

import psutil
import pytest

from graphres.errors import StoreError
from graphres.store.server import connect, explain_failure, status, stop

FULL = r"^The disk of .* is full"


@pytest.fixture
def small_disk(tmp_path):
    """A file system of 64 MB, so that no real disk is ever filled."""
    line = ["mount", "-t", "tmpfs", "-o", "size=64m", "graphres-test", tmp_path]
    if not shutil.which("mount") or subprocess.run(line, capture_output=True).returncode:
        pytest.skip("needs the right to mount a file system")
    yield tmp_path
    stop(tmp_path / "library")
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


@pytest.mark.managed
def test_a_full_disk_is_named_and_loses_nothing(small_disk):
    library = small_disk / "library"
    filler = small_disk / "filler"

    def ask(cypher):
        with connect(library) as link, explain_failure(link), link.driver.session() as session:
            return session.run(cypher).value()

    ask("CREATE (:Note {text: 'kept'})")
    server = psutil.Process(status(library).pid)
    with connect(library) as link, link.driver.session() as session:
        with suppress(OSError):
            filler.write_bytes(bytes(64 * 2**20))
        with pytest.raises(StoreError, match=FULL), explain_failure(link):
            session.run("CREATE (:Note {text: $text})", text=os.urandom(2**14).hex()).consume()
    server.wait(60)  # it ends unasked, so no later stop can garble its log
    with pytest.raises(StoreError, match=FULL):
        ask("RETURN 1")
    filler.unlink()
    assert ask("MATCH (n:Note) RETURN n.text") == ["kept"]
