import subprocess
import sys

import pytest

from graphres import InputError, shortcut

ODD = "Zoë's 100% $HOME & co"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_the_script_for_macos_passes_an_odd_path_on(tmp_path, monkeypatch):
    python = tmp_path / "my python"
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    made = shortcut.create(tmp_path / ODD, tmp_path / "Desktop", "graphres", "darwin")
    words = subprocess.run([made], capture_output=True, text=True, check=True).stdout.splitlines()
    assert words[:4] == ["-m", "graphres", "serve", "--open"]
    assert words[-1] == str((tmp_path / ODD).resolve())


@pytest.mark.parametrize(
    ("system", "name", "quoted"),
    [
        ("win32", "graphres.cmd", "Zoë's 100%% $HOME & co\"\r\n"),
        ("linux", "graphres.desktop", "Zoë's 100%% \\\\$HOME & co\"\n"),
    ],
)
def test_each_system_has_its_own_quoting(tmp_path, system, name, quoted):
    made = shortcut.create(tmp_path / ODD, tmp_path, "graphres", system)
    assert made.name == name
    assert quoted.encode() in made.read_bytes()


def test_it_replaces_only_its_own_file(tmp_path):
    made = shortcut.create(tmp_path / "one", tmp_path, "graphres")
    assert "two" in shortcut.create(tmp_path / "two", tmp_path, "graphres").read_text("utf-8")
    made.write_text("the user's own")
    with pytest.raises(InputError, match="no shortcut"):
        shortcut.create(tmp_path / "one", tmp_path, "graphres")
