"""The installed form of a register: one archive of plain arrays, each with a checksum."""

import os
import secrets
import zipfile
import zlib
from functools import cache
from pathlib import Path
from typing import get_type_hints

import msgspec
import numpy as np

from graphres.affiliations import places, terms
from graphres.errors import GraphresError
from graphres.register.index import Index, Texts
from graphres.register.organisations import Organisation

FORMAT = 2  # raise it when the same dump would give other arrays
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError)


class DamagedRegisterError(GraphresError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"The register in {path} is damaged. Install it again with `graphres register update`,"
            " or set GRAPHRES_REGISTER=none."
        )


class Manifest(msgspec.Struct, frozen=True):
    release: str
    organisations: int
    checksum: str  # SHA-256 of the dump
    source: str
    installed: str  # ISO 8601
    indexed_with: str  # `index_version()` at the time


@cache
def index_version() -> str:
    """Changes with the format, and with the tables of terms and places that an index rests on."""
    tables = terms.TABLE.read_bytes() + repr(sorted(places.countries().items())).encode()
    return f"{FORMAT}-{zlib.crc32(tables):08x}"


def save(path: Path, manifest: Manifest, index: Index) -> None:
    """Replace the file in one step, so that a reader or a crash finds the old one or the new."""
    arrays = {"manifest": np.frombuffer(msgspec.json.encode(manifest), np.uint8)}
    for part_name, part in index._asdict().items():
        arrays |= {f"{part_name}.{name}": array for name, array in part._asdict().items()}
    draft = path.with_name(f"{secrets.token_hex(4)}.part")
    try:
        with draft.open("wb") as file:
            np.savez(file, allow_pickle=False, **arrays)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_manifest(path: Path) -> Manifest:
    (manifest,) = _read(path, ["manifest"])
    return msgspec.json.decode(manifest.tobytes(), type=Manifest)


def read_index(path: Path) -> Index:
    """The arrays are read and not mapped: Windows cannot replace a file that is mapped."""
    parts = get_type_hints(Index)
    names = [f"{name}.{field}" for name, part in parts.items() for field in part._fields]
    arrays = iter(_read(path, names))
    return Index(*(part(*(next(arrays) for _ in part._fields)) for part in parts.values()))


def read_organisations(path: Path) -> list[Organisation]:
    """What is needed to index a register again, whichever version indexed it."""
    records = Texts(*_read(path, ["records.data", "records.starts"]))
    decode = msgspec.json.Decoder(Organisation).decode
    return [decode(records.get(number)) for number in range(len(records.starts) - 1)]


def _read(path: Path, names: list[str]) -> list[np.ndarray]:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            return [archive[name] for name in names]
    except _DAMAGE as error:
        raise DamagedRegisterError(path) from error
