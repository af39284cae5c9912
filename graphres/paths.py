"""Users' paths as each system treats them: wildcards, files in use, and the cache folder."""

import glob
import os
import secrets
from pathlib import Path

from graphres.errors import InputError


def expand(source: str | Path) -> list[str | Path]:
    """The paths that `*`, `?` and `**` match, in order, since Windows shells leave that to us.

    A path that exists, or has no wildcard, stands for itself. Brackets are never wildcards:
    browsers put them in the names of downloads.
    """
    text = os.path.expanduser(source)  # noqa: PTH111 (Path's raises on "~nobody")
    if not {"*", "?"} & set(text) or os.path.lexists(text):
        return [source]
    matches = glob.glob(text.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    # Office keeps a `~$` file beside each open one.
    matching = sorted(path for path in matches if not Path(path).name.startswith("~$"))
    if matching:
        return [*matching]
    raise InputError(f"{source}: no file matches")


def check_writable(path: str | Path) -> None:
    """Refuse a result file that could not be put in place, before the work that would fill it."""
    file = Path(path)
    if str(path) == "-":
        return
    if file.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if not file.parent.is_dir():
        raise InputError(f"{path}: the folder {file.parent} does not exist.")
    if file.exists() and not file.is_file():  # a pipe or a device
        return
    error = write_error(file.resolve().parent)
    if error:
        raise InputError(f"Cannot write {path} ({error.strerror}). Name a file in another folder.")
    if os.name == "nt" and file.exists():  # other systems replace a file that is open or read-only
        if not os.access(file, os.W_OK):
            raise InputError(f"{path} is read-only. Name another file.")
        try:
            file.open("r+b").close()
            file.rename(file)  # refused just when replacing it would be
        except PermissionError as error:
            raise InputError(
                f"{path} is open in another program, such as Excel. Close it, or name another file."
            ) from error


def write_error(folder: Path) -> OSError | None:
    """Why no file can be made in an existing folder, if that is so.

    On Windows `os.access` ignores a folder's permissions, and `tempfile` then tries without end.
    """
    probe = folder / f".graphres-{secrets.token_hex(4)}"
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        return error
    return None


def nearest_existing(path: Path) -> Path:
    """The path itself, or the first of its parents that exists."""
    path = path.absolute()
    return next((each for each in (path, *path.parents) if os.path.lexists(each)), path)


def cache() -> Path:
    """Where this user's downloads and compiled code are kept."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("GRAPHRES_CACHE") or user_cache_path("graphres")).absolute()
