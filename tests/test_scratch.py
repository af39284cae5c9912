import subprocess
import sys
import tempfile

from graphres import scratch

DIES = """
import os
from graphres import scratch
with scratch.folder() as folder:
    (folder / "nodes.csv").touch()
    os._exit(0)
"""


def test_only_the_folder_of_a_dead_process_is_swept(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "graphres-library" / "scratch").mkdir(parents=True)
    with scratch.folder() as living:
        subprocess.run([sys.executable, "-c", DIES], check=True)
        assert living.is_dir()
        assert len(list(tmp_path.iterdir())) == 3
    with scratch.folder():
        pass
    assert [path.name for path in tmp_path.iterdir()] == ["graphres-library"]
