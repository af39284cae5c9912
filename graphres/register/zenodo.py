"""Download the latest release of ROR's data dump from Zenodo."""

import hashlib
import os
from pathlib import Path

import msgspec

from graphres.network import Client, ServiceError
from graphres.progress import Progress

_ALL_RELEASES = "/api/records/6347574"  # which leads to the latest
_BY_HAND = (
    "You can download the dump at https://doi.org/10.5281/zenodo.6347574, and install it with"
    " `graphres register update --from FILE`."
)


class _Links(msgspec.Struct):
    content: str = msgspec.field(name="self")


class _File(msgspec.Struct):
    key: str
    size: int
    checksum: str  # "md5:" and its digits
    links: _Links


class _Record(msgspec.Struct):
    files: list[_File]


def download_latest(target: Path, progress: Progress) -> str:
    """Write the archive, checked against the size and checksum in its record. Gives its URL."""
    site = os.environ.get("GRAPHRES_ZENODO_URL") or "https://zenodo.org"
    progress("ask Zenodo for the latest release", 0, 0)
    try:
        with Client("Zenodo") as client:
            record = client.require_success(client.get(site.rstrip("/") + _ALL_RELEASES))
            archive = _archive_in(record.content)

            def advance(size: int) -> None:
                if size > archive.size:
                    raise ServiceError("The download is larger than Zenodo's record says.")
                progress("download the register", size, archive.size)

            client.download(archive.links.content, target, advance)
        _check(target, archive)
    except ServiceError as error:
        raise ServiceError(f"{error} {_BY_HAND}") from error
    return archive.links.content


def _archive_in(record: bytes) -> _File:
    try:
        files = msgspec.json.decode(record, type=_Record).files
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise ServiceError(f"Zenodo's answer is not the record of a dump ({error}).") from error
    archives = [file for file in files if file.key.endswith(".zip")]
    if not archives:
        raise ServiceError("Zenodo's record lists no archive.")
    return archives[-1]


def _check(target: Path, archive: _File) -> None:
    kind, _, expected = archive.checksum.rpartition(":")
    if kind not in ("md5", "sha256"):
        raise ServiceError(f"Zenodo's record has a checksum of an unknown kind, {kind!r}.")
    with target.open("rb") as file:
        digest = hashlib.file_digest(file, lambda: hashlib.new(kind, usedforsecurity=False))
    if digest.hexdigest() != expected.lower():
        raise ServiceError("The download is damaged or incomplete: its checksum is wrong.")
