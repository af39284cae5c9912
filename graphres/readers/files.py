"""Turn paths, folders, standard input and archives into plain files."""

import hashlib
import io
import lzma
import os
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import IO, Any

from graphres.errors import InputError
from graphres.paths import expand
from graphres.readers import limits
from graphres.readers.source import Opener, Unreadable

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ": "lzma"}
_COMPRESSIONS |= {b"BZh%d1AY" % level: "bz2" for level in range(1, 10)}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)


@dataclass(frozen=True)
class File:
    """A file to read."""

    name: str  # for messages
    open: Opener
    asked_for: bool  # named by the user, not just found in a folder or an archive
    compressed: Opener | None = None  # the bytes as they were given, if `open` inflates them

    def sha256(self) -> str:
        with (self.compressed or self.open)() as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]


def find(sources: Iterable[str | Path]) -> Iterator[File]:
    """The plain files in these paths, each once. Every path is checked before any is read."""
    paths: dict[Path | None, tuple[Path, bool]] = {}
    walked: list[Path] = []
    for source in (each for given in sources for each in expand(given)):
        path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises on "~nobody")
        if source == "-" or str(source) == "-":
            paths[None] = (path, True)
        elif not source or not os.path.exists(path):  # noqa: PTH110 (Path's raises on long names)
            raise InputError(f"{_printable(source)}: no such file or folder")
        elif path.is_dir():
            inside = list(_walk(path))
            if not inside:
                raise InputError(f"{_printable(source)}: the folder has no files")
            walked.append(path.resolve())
            for inner in inside:
                paths.setdefault(Path(os.path.realpath(inner)), (inner, False))
        else:
            paths[path.resolve()] = (path, True)
    for key, (path, asked_for) in paths.items():
        if key is None:
            yield from _spool("stdin", lambda: sys.stdin.buffer)
        elif path.is_file():
            file = File(_printable(path), partial(_open, path), asked_for)
            yield from unpack(file, path.stat().st_size)
        elif path.is_dir():
            if not any(map(key.is_relative_to, walked)):
                reason = "a link to a folder, which is read only if it is named"
                yield File(_printable(path), _refuse(reason), False)
        elif asked_for:  # a pipe, which can be read only once
            yield from _spool(_printable(path), partial(_open, path))
        else:
            yield File(_printable(path), _refuse("not a regular file"), False)


def unpack(file: File, size: int) -> Iterator[File]:
    """The file itself, or what it holds if it is compressed."""
    return _unpack(file, _Allowance(max(limits.FREE_EXPANSION, size * limits.EXPANSION)), 0)


@contextmanager
def explain_damage() -> Iterator[None]:
    """Say in a user's words why a file could not be opened or unpacked."""
    try:
        yield
    except _DAMAGE as error:
        raise Unreadable("the compressed data is damaged or cut short") from error
    except OSError as error:
        raise Unreadable(f"cannot be read ({error.strerror or error})") from error


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _walk(folder: Path) -> Iterator[Path]:
    """The files below a folder, and the links to folders, which are not followed."""

    def unlisted(error: OSError) -> None:
        raise InputError(f"{_printable(error.filename)}: cannot be read ({error.strerror})")

    for root, folders, names in os.walk(folder, onerror=unlisted):
        folders[:] = sorted(f for f in folders if not (_is_litter(f) or _is_ours(Path(root, f))))
        links = [name for name in folders if Path(root, name).is_symlink()]
        yield from (Path(root, name) for name in sorted(names + links) if not _is_litter(name))


def _is_ours(folder: Path) -> bool:
    """The default library, or the server's folder in any other. Its logs would pass for JSON."""
    is_server = folder.name == "neo4j" and os.path.lexists(folder / "server.json")
    return is_server or folder.name == "graphres-library"


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name in ("__MACOSX", "Thumbs.db", "desktop.ini")


def _printable(path: str | Path) -> str:
    return str(path).encode("utf-8", "replace").decode()


def _spool(name: str, opener: Opener) -> Iterator[File]:
    from graphres import scratch

    with scratch.folder() as folder:
        path = folder / "input"
        try:
            with explain_damage(), path.open("wb") as copy:
                shutil.copyfileobj(opener(), copy)
        except Unreadable as error:
            raise InputError(f"{name}: {error}") from error
        yield from unpack(File(name, partial(_open, path), True), path.stat().st_size)


def _refuse(reason: str) -> Opener:
    """An opener that fails, so that the fault is reported as that of any unreadable file."""

    def opener() -> IO[bytes]:
        raise Unreadable(reason)

    return opener


@dataclass
class _Allowance:
    """The bytes that one file on disk may still unpack to, over all its layers."""

    left: int

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise Unreadable(
                f"unpacks to more than {limits.EXPANSION} times its size, which is the limit; "
                "if it is a real export, unpack it first"
            )


def _unpack(file: File, allowance: _Allowance, depth: int) -> Iterator[File]:
    try:
        with explain_damage():
            with file.open() as stream:
                magic = stream.read(8)
            module = next((m for mark, m in _COMPRESSIONS.items() if magic.startswith(mark)), None)
            if not module and not magic.startswith(_ZIP):
                yield file
            elif depth == limits.ARCHIVES:
                raise Unreadable(f"archives are nested deeper than the limit of {limits.ARCHIVES}")
            elif module:
                inflate = _Inflater(file.open, import_module(module).open, allowance)
                inflated = replace(file, open=inflate, compressed=file.compressed or file.open)
                yield from _unpack(inflated, allowance, depth + 1)
            else:
                yield from _members(file, allowance, depth + 1)
    except Unreadable as error:
        yield replace(file, open=_refuse(str(error)))


def _members(file: File, allowance: _Allowance, depth: int) -> Iterator[File]:
    with ExitStack() as stack:
        stream = stack.enter_context(file.open())
        if not stream.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, copy)
            stream = copy
        try:
            archive = stack.enter_context(zipfile.ZipFile(stream))
        except ValueError as error:
            raise zipfile.BadZipFile(error) from error
        members = archive.infolist()
        if len(members) > limits.MEMBERS:
            raise Unreadable(f"holds more than the limit of {limits.MEMBERS:,} files")
        # zipfile stops at the declared sizes, so they can be trusted.
        allowance.spend(sum(member.file_size for member in members))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):  # an office document
            stream.seek(0)
            yield replace(file, open=partial(io.BytesIO, stream.read()))
            return
        members = [m for m in members if _is_content(m.filename)]
        if not members:
            raise Unreadable("the archive has no files")
        for member in sorted(members, key=lambda member: member.filename):
            opener: Opener = partial(_open_member, archive, member)
            inner = File(f"{file.name}/{member.filename}", opener, False)
            yield from _unpack(inner, allowance, depth)


def _is_content(name: str) -> bool:
    return not name.endswith("/") and not any(map(_is_litter, PurePosixPath(name).parts))


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise Unreadable("protected by a password: unpack it first")
    try:
        return io.BufferedReader(_Stream(archive.open(member), ExitStack(), lambda _: None))
    except ValueError as error:
        raise zipfile.BadZipFile(error) from error


@dataclass
class _Inflater:
    """Opens a compressed stream, charging each byte once however often it is read."""

    packed: Opener
    decompress: Callable[[IO[bytes]], IO[bytes]]
    allowance: _Allowance
    charged: int = 0

    def __call__(self) -> IO[bytes]:
        stack = ExitStack()
        stream = self.decompress(stack.enter_context(self.packed()))
        return io.BufferedReader(_Stream(stream, stack, self._reach), 1 << 18)

    def _reach(self, offset: int) -> None:
        self.allowance.spend(max(offset - self.charged, 0))
        self.charged = max(offset, self.charged)


class _Stream(io.RawIOBase):
    """A forward-only stream that tells how far it has come."""

    def __init__(self, inner: IO[bytes], stack: ExitStack, reach: Callable[[int], None]) -> None:
        self.inner = stack.enter_context(inner)
        self.stack = stack
        self.reach = reach
        self.offset = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.inner.read(len(buffer))
        self.offset += len(data)
        self.reach(self.offset)
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self.stack.close()
        super().close()
