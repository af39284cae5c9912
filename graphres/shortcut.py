"""A launcher on the desktop that opens the page on one library."""

import re
import shlex
import sys
import zlib
from collections.abc import Sequence
from pathlib import Path

from graphres.errors import InputError

_ICON = Path(__file__).parent / "web" / "static" / "icon.svg"
_PORTS = range(8100, 8900)
_MARK = "Made by graphres shortcut"


def create(library: Path, folder: Path, name: str, system: str = sys.platform) -> Path:
    """Write the launcher of this `system`. It replaces only an earlier launcher."""
    library = library.resolve()
    # The browser keeps a reviewer's name and staff list by port, so a library always has the same.
    port = _PORTS[zlib.crc32(str(library).encode(errors="replace")) % len(_PORTS)]
    command = [sys.executable, "-m", "graphres", "serve", "--open", "--reuse"]
    command += ["--port", str(port), "--library", str(library)]
    if not re.fullmatch(r"\w[\w .-]{0,60}", name):
        raise InputError(f"{name!r} cannot name a shortcut. Use letters, digits and spaces.")
    if not all(map(str.isprintable, command)):
        raise InputError(f"A shortcut cannot hold the path {str(library)!r}.")
    if system == "win32":
        path = folder / f"{name}.cmd"
        text = _batch_file(command)
    elif system == "darwin":
        path = folder / f"{name}.command"
        text = f"#!/bin/sh\n# {_MARK}\nexec {shlex.join(command)}\n"
    else:
        path = folder / f"{name}.desktop"
        text = _desktop_entry(command, name)
    if path.exists() and _MARK.encode() not in path.read_bytes():
        raise InputError(f"{path} exists, and is no shortcut of graphres. Choose another --name.")
    folder.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())
    path.chmod(0o755)
    return path


def _batch_file(command: Sequence[str]) -> str:
    """Code page 65001 makes cmd read the later lines as UTF-8. On a failure its window stays."""
    quoted = " ".join(f'"{word}"' for word in command).replace("%", "%%")
    quoted = quoted.replace('\\"', '\\\\"')  # as after a drive's root, which would hide the quote
    lines = ["@echo off", f"rem {_MARK}", "chcp 65001 >nul", "title graphres", quoted]
    return "\r\n".join([*lines, "if errorlevel 1 pause", ""])


def _desktop_entry(command: Sequence[str], name: str) -> str:
    """By freedesktop.org's specification, which escapes an argument and then the whole value."""
    words = (re.sub(r'(["`$\\])', r"\\\1", word) for word in command)
    line = " ".join(f'"{word}"' for word in words).replace("\\", "\\\\").replace("%", "%%")
    lines = ["[Desktop Entry]", f"# {_MARK}", "Type=Application", f"Name={name}", f"Exec={line}"]
    return "\n".join([*lines, f"Icon={_ICON}", "Terminal=true", ""])
