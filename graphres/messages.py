"""The parts of messages to users: counts, commands to type, and text that is safe to print."""

import os
import re
import shlex
from collections.abc import Sequence
from functools import cache
from pathlib import Path

DEFAULT_LIBRARY = Path("graphres-library")

# Control characters, and the marks that reverse the direction of what follows them.
CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_SHELLS = {"powershell": "powershell", "pwsh": "powershell", "cmd": "cmd"}
_SHELLS |= dict.fromkeys(("sh", "bash", "dash", "zsh", "fish"), "posix")


def count(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun, and with its verb if both forms are given.

    >>> count(1200, "paper"), count(2, "person", "people"), count(1, "row is", "rows are")
    ('1,200 papers', '2 people', '1 row is')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Sequence[str]) -> str:
    """
    >>> listed(["peat", "bog", "fen"]), listed(["peat"])
    ('peat, bog and fen', 'peat')
    """
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def printable(text: str) -> str:
    r"""One line that cannot steer a terminal: each control character becomes a space.

    >>> printable("Ostrel\x1b[2J")
    'Ostrel [2J'
    """
    return text if text.isprintable() else CONTROL.sub(" ", text)


def command(*words: str | Path, library: str | Path | None = None) -> str:
    """A graphres command to type, with `--library` unless that library is found without it.

    >>> command("db", "stop", library="theses")
    'graphres db stop --library theses'
    """
    # GRAPHRES_LIBRARY may have been set for one command only, so it is never relied on.
    chosen = Path(os.environ.get("GRAPHRES_LIBRARY") or DEFAULT_LIBRARY)
    if library and not Path(library).absolute() == DEFAULT_LIBRARY.absolute() == chosen.absolute():
        words += ("--library", library)
    return " ".join(["graphres", *map(quoted, words)])


def quoted(word: str | Path, shell: str | None = None) -> str:
    """One argument as it is typed in `posix`, `powershell` or `cmd`; by default the user's shell.

    >>> print(*(quoted("Ib's papers", shell) for shell in ("posix", "powershell", "cmd")))
    'Ib'"'"'s papers' 'Ib''s papers' "Ib's papers"
    """
    text = str(word)
    if re.fullmatch(r"[\w./:-]+", text):
        return text
    shell = shell or users_shell()
    if shell == "posix":
        return shlex.quote(text)
    if re.fullmatch(r"[\w./:\\-]+", text):
        return text
    if shell == "powershell":  # which also takes typographic quotes for quotes
        return "'" + re.sub("(['‘’‚‛])", r"\1\1", text) + "'"
    # cmd expands % even inside quotes, and a backslash before a quote would escape it.
    parts = (re.sub(r'(\\+)(?="|$)', r"\1\1", part).replace('"', '""') for part in text.split("%"))
    return "^%".join(f'"{part}"' for part in parts)


@cache
def users_shell() -> str:
    """The kind of the nearest shell among this process's ancestors, or else the system's usual."""
    import psutil

    try:
        for parent in psutil.Process().parents():
            shell = _SHELLS.get(parent.name().lower().removesuffix(".exe"))
            if shell:
                return shell
    except (psutil.Error, OSError):
        pass
    return "powershell" if os.name == "nt" else "posix"
