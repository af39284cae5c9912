"""The index on disk: parts that never change, and a manifest that names the present ones.

A part is written whole before a new manifest replaces the old, so a kill leaves either index and
at worst a stray part, which the next save removes. Every part has a checksum, since compiled code
does not survive a damaged array.
"""

import secrets
import shutil
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import orjson
from filelock import FileLock

from graphres import institutions
from graphres.evidence.encoding import storage
from graphres.evidence.encoding.excerpts import Source
from graphres.library.index.segment import Encoded, Lookups, Multimap, Segment
from graphres.library.index.snapshot import Index, Labels
from graphres.resolver.blocking.cross_block import FormPairs

FORMAT = 1  # an index of another format or package version is made anew, never migrated
_MANIFEST = "manifest.json"
_PARTS = ("base", "recent", "state")
_BLOCK = 1 << 20  # bytes


class UnusableError(Exception):
    """The folder has no index that can be trusted."""


def _locked(folder: Path) -> FileLock:
    """Held only while files are read or written, so that it never waits on Neo4j."""
    return FileLock(folder / "lock")


def saved_revision(folder: Path) -> str | None:
    try:
        return str(_manifest(folder)["revision"])
    except UnusableError:
        return None


def _manifest(folder: Path) -> dict[str, Any]:
    try:
        checksum, _, text = (folder / _MANIFEST).read_bytes().partition(b"\n")
        if int(checksum) != zlib.crc32(text):
            raise UnusableError
    except (OSError, ValueError) as error:
        raise UnusableError from error
    manifest: dict[str, Any] = orjson.loads(text)
    if (manifest.get("format"), manifest.get("graphres")) != (FORMAT, _version()):
        raise UnusableError
    return manifest


def _version() -> str:
    """The register is a part of it, since it decides which addresses share an institution."""
    return f"{_package_version()} {institutions.fingerprint()}"


@cache
def _package_version() -> str:
    return version("graphres")


def load(folder: Path, held: Index | None = None) -> Index:
    """The saved index. The segments that it shares with the one already `held` are not read."""
    opened = {segment.folder: segment for segment in (held.base, held.recent)} if held else {}
    try:
        with _locked(folder):
            manifest = _manifest(folder)
            base, recent = (
                opened.get(manifest[name]) or _load_segment(_verified(folder, manifest[name]))
                for name in ("base", "recent")
            )
            state = _verified(folder, manifest["state"])
            texts = orjson.loads((state / "texts.json").read_bytes())
            return Index(
                revision=manifest["revision"],
                background=manifest["background"],
                statistics=(state / "statistics.npz").read_bytes(),
                base=base,
                is_measured=manifest["is_measured"],
                is_live=np.load(state / "is_live.npy"),
                recent=recent,
                authors=Labels(np.load(state / "authors.npy"), texts["authors"]),
                claims=Labels(np.load(state / "claims.npy"), texts["claims"]),
                digests=np.load(state / "digests.npy"),
            )
    except (OSError, storage.DamagedCorpusError) as error:
        raise UnusableError from error


def _verified(folder: Path, part: str) -> Path:
    """A part's name ends in the checksum of its files."""
    if not part.endswith(f"-{_checksum(folder / part)}"):
        raise UnusableError
    return folder / part


def _checksum(part: Path) -> str:
    checksum = 0
    for path in sorted(path for path in part.rglob("*") if path.is_file()):
        checksum = zlib.crc32(path.name.encode(), checksum)
        with path.open("rb") as file:
            while block := file.read(_BLOCK):
                checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"


def _load_segment(part: Path) -> Segment:
    def mapped(name: str) -> np.ndarray:
        return np.asarray(np.load(part / f"{name}.npy", mmap_mode="r"))

    corpus = storage.open(part / "corpus")
    tables = (Multimap(mapped(f"{k}.keys"), mapped(f"{k}.values")) for k in Lookups._fields)
    similar = None
    if (part / "similar.a.npy").exists():
        similar = FormPairs._make(np.load(part / f"similar.{k}.npy") for k in FormPairs._fields)
    encoded = Encoded(Source(corpus), Lookups._make(tables), similar)
    return Segment(corpus.columns.papers, encoded, part.name)


def save(index: Index, folder: Path) -> None:
    """Raises `OSError` if it cannot be written, and then leaves the index that was there."""
    base, recent = index.encoded()
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    with _locked(folder):
        try:
            previous = _manifest(folder)
        except UnusableError:
            previous = {}
        parts = {name: previous.get(name) for name in _PARTS}
        try:
            for segment, encoded in ((index.base, base), (index.recent, recent)):
                if not segment.folder or segment.folder not in parts.values():
                    segment.folder = _add_part(folder, _save_segment, encoded)
            manifest = {
                "format": FORMAT,
                "graphres": _version(),
                "revision": index.revision,
                "background": index.background,
                "is_measured": index.is_measured,
                "base": index.base.folder,
                "recent": index.recent.folder,
                "state": _add_part(folder, _save_state, index),
            }
            text = orjson.dumps(manifest)
            (folder / "manifest.new").write_bytes(b"%d\n%s" % (zlib.crc32(text), text))
            (folder / "manifest.new").replace(folder / _MANIFEST)
            parts = {name: manifest[name] for name in _PARTS}
        finally:
            _remove_parts(folder, keep=set(parts.values()))


def mapped(encoded: Encoded, folder: Path) -> Encoded:
    """The same, read from a part that no manifest names yet. Raises `OSError` as `save` does."""
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    with _locked(folder):
        segment = _load_segment(folder / _add_part(folder, _save_segment, encoded))
    saved = segment.encode(None)  # it is encoded already, but a part holds no statistics
    corpus = replace(saved.corpus, statistics=encoded.corpus.statistics)
    return Encoded(Source(corpus), saved.lookups, saved.similar)


def discard(folder: Path) -> None:
    if folder.is_dir():
        with _locked(folder):
            (folder / _MANIFEST).unlink(missing_ok=True)
            _remove_parts(folder, keep=set())


def _remove_parts(folder: Path, keep: set[str | None]) -> None:
    for path in folder.glob("part-*"):
        if path.name not in keep:
            # Windows cannot remove what another process has mapped. A later save will.
            shutil.rmtree(path, ignore_errors=True)


def _add_part(folder: Path, write: Callable[[Any, Path], None], content: Any) -> str:
    part = folder / f"part-{secrets.token_hex(4)}"
    part.mkdir()
    write(content, part)
    return part.rename(f"{part}-{_checksum(part)}").name


def _save_segment(encoded: Encoded, part: Path) -> None:
    storage.save(encoded.corpus, part / "corpus")
    for name, table in encoded.lookups._asdict().items():
        np.save(part / f"{name}.keys.npy", table.keys)
        np.save(part / f"{name}.values.npy", table.values)
    if encoded.similar is not None:
        for name, column in encoded.similar._asdict().items():
            np.save(part / f"similar.{name}.npy", column)


def _save_state(index: Index, part: Path) -> None:
    """All but the segments."""
    (part / "statistics.npz").write_bytes(index.statistics)
    np.save(part / "is_live.npy", index.is_live)
    np.save(part / "authors.npy", index.authors.of)
    np.save(part / "claims.npy", index.claims.of)
    np.save(part / "digests.npy", index.digests)
    texts = {"authors": index.authors.texts, "claims": index.claims.texts}
    (part / "texts.json").write_bytes(orjson.dumps(texts))
