"""Which register is in use, and how one is installed."""

import hashlib
import os
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec

from graphres import paths
from graphres.errors import InputError
from graphres.progress import Progress, silent
from graphres.register import storage
from graphres.register.dump import read_dump
from graphres.register.indexing import build_index
from graphres.register.matcher import Register

VARIABLE = "GRAPHRES_REGISTER"
ADVICE = (
    "Institutions were told apart by their spellings alone. `graphres register update` installs"
    " ROR's register, which adds official names, ids and parent organisations."
)
_MATCHER = 3  # raise it when the same index and ranking would give other matches
_RANKING = Path(__file__).parent / "matching" / "ranking.json"
_KEPT_DUMPS = 3  # indexes of dumps that the variable has named


@dataclass(frozen=True)
class RegisterStatus:
    """The register in use. `chosen_by` is "installation", "GRAPHRES_REGISTER", or "" for none."""

    in_use: bool
    chosen_by: str = ""
    release: str = ""
    organisations: int = 0
    source: str = ""
    checksum: str = ""
    installed: str = ""
    path: str = ""


def in_use(progress: Progress = silent) -> Register | None:
    """The dump that GRAPHRES_REGISTER names, or else the installed register. Never downloads."""
    path = _current_file(progress)
    return _opened(path, _stamp(path)) if path else None


def identity() -> str:
    """Changes whenever an address could get other matches. It is "" without a register."""
    path = _current_file(silent)
    if not path:
        return ""
    manifest = storage.read_manifest(path)
    return f"{manifest.checksum[:16]} {manifest.indexed_with} {_matcher_version()}"


def status(progress: Progress = silent) -> RegisterStatus:
    """Reads all of the register, so that damage shows."""
    chosen_by = VARIABLE if os.environ.get(VARIABLE) else "installation"
    path = _current_file(progress)
    if not path:
        return RegisterStatus(in_use=False, chosen_by=VARIABLE if chosen_by == VARIABLE else "")
    _opened(path, _stamp(path))
    return _status(path, in_use=True, chosen_by=chosen_by)


def update(dump: str | Path | bytes | None = None, progress: Progress = silent) -> RegisterStatus:
    """Install a dump, by default the latest from Zenodo. If that fails, the earlier one stays."""
    target = _folder() / "installed.npz"
    _prepare(target.parent)
    if isinstance(dump, str | Path):
        file = Path(dump).expanduser()
        _index(file, str(dump), str(file.absolute()), target, progress)
    else:
        with TemporaryDirectory(prefix="graphres-") as folder:
            file = Path(folder) / "dump"
            if dump is None:
                from graphres.register import zenodo

                source = zenodo.download_latest(file, progress)
            else:
                file.write_bytes(dump)
                source = "the upload"
            _index(file, source, source, target, progress)
    is_overruled = bool(os.environ.get(VARIABLE))
    return _status(target, in_use=not is_overruled, chosen_by="installation")


def _folder() -> Path:
    return paths.cache() / "register"


def _prepare(folder: Path) -> None:
    error = paths.write_error(paths.nearest_existing(folder))
    if error:
        raise InputError(
            f"Cannot keep a register in {folder} ({error.strerror})."
            " Set GRAPHRES_CACHE to another folder."
        )
    folder.mkdir(parents=True, exist_ok=True)


def _current_file(progress: Progress) -> Path | None:
    """The index of the register in use, which is made first if it is missing or outdated."""
    named = os.environ.get(VARIABLE, "")
    if named.lower() == "none":
        return None
    if named:
        return _index_of_named(Path(named).expanduser().absolute(), progress)
    path = _folder() / "installed.npz"
    if not path.exists():
        return None
    manifest = storage.read_manifest(path)
    if manifest.indexed_with != storage.index_version():
        index = build_index(storage.read_organisations(path), progress)
        manifest = msgspec.structs.replace(manifest, indexed_with=storage.index_version())
        storage.save(path, manifest, index)
    return path


def _index_of_named(dump: Path, progress: Progress) -> Path:
    if not dump.is_file():
        raise InputError(f"{VARIABLE} names {dump}, which is no file. Name ROR's dump, or `none`.")
    key = repr((str(dump), _stamp(dump), storage.index_version()))
    path = _folder() / f"named-{hashlib.sha256(key.encode()).hexdigest()[:16]}.npz"
    if not path.exists():
        _prepare(path.parent)
        _index(dump, str(dump), str(dump), path, progress)
        for old in sorted(path.parent.glob("named-*.npz"), key=_stamp)[:-_KEPT_DUMPS]:
            old.unlink(missing_ok=True)
    return path


def _index(file: Path, name: str, source: str, target: Path, progress: Progress) -> None:
    progress("read the register", 0, 0)
    dump = read_dump(file, name)
    with file.open("rb") as content:
        checksum = hashlib.file_digest(content, "sha256").hexdigest()
    manifest = storage.Manifest(
        release=dump.release,
        organisations=len(dump.organisations),
        checksum=checksum,
        source=source,
        installed=datetime.now(UTC).isoformat(timespec="seconds"),
        indexed_with=storage.index_version(),
    )
    storage.save(target, manifest, build_index(dump.organisations, progress))


def _stamp(path: Path) -> tuple[int, int, int]:
    facts = path.stat()
    return facts.st_mtime_ns, facts.st_size, facts.st_ino


@lru_cache(maxsize=1)
def _opened(path: Path, stamp: tuple[int, int, int]) -> Register:
    """The stamp is only a key, by which a long-running server notices an update."""
    return Register(storage.read_index(path))


@cache
def _matcher_version() -> str:
    return f"{_MATCHER}-{zlib.crc32(_RANKING.read_bytes()):08x}"


def _status(path: Path, in_use: bool, chosen_by: str) -> RegisterStatus:
    manifest = storage.read_manifest(path)
    return RegisterStatus(
        in_use=in_use,
        chosen_by=chosen_by,
        release=manifest.release,
        organisations=manifest.organisations,
        source=manifest.source,
        checksum=manifest.checksum,
        installed=manifest.installed,
        path=str(path),
    )
