"""Read ROR's data dump: its zip archive, or the JSON file within, in schema 2."""

import re
import zipfile
import zlib
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec

from graphres.affiliations.places import countries, words
from graphres.errors import InputError
from graphres.register.organisations import ROR_ID, Organisation

_LARGEST = 2 << 30  # bytes of JSON, which is several times what ROR publishes
_RELEASE = re.compile(r"v\d+(?:\.\d+)*-\d{4}-\d\d-\d\d")
_Id = Annotated[str, msgspec.Meta(pattern=f"(^|/){ROR_ID}$")]


class _Name(msgspec.Struct, gc=False):
    value: str
    types: list[str]


class _Place(msgspec.Struct, gc=False):
    name: str | None = None
    country_subdivision_name: str | None = None
    country_name: str | None = None
    country_code: str | None = None


class _Location(msgspec.Struct, gc=False):
    geonames_details: _Place


class _Relationship(msgspec.Struct, gc=False):
    type: str
    id: _Id


class _ExternalId(msgspec.Struct, gc=False):
    type: str
    all: list[str]


class _Record(msgspec.Struct, gc=False):
    id: _Id
    names: Annotated[list[_Name], msgspec.Meta(min_length=1)]
    locations: list[_Location] = []
    types: list[str] = []
    status: str = "active"
    relationships: list[_Relationship] = []
    external_ids: list[_ExternalId] = []


class Dump(NamedTuple):
    release: str  # such as "v2.9-2026-06-23", or else the name of the file
    organisations: list[Organisation]  # in order of id


def read_dump(path: Path, name: str) -> Dump:
    """All of a dump, or an `InputError` that calls the file `name`."""
    try:
        member, content = _json_of(path, name)
        records = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"), type=list[_Record])
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(
            f"{name} is damaged or incomplete ({error}). Download it again."
        ) from error
    except msgspec.ValidationError as error:
        raise InputError(
            f"{name} is not ROR's data dump in schema 2 ({error}). Take release 1.45 or later."
        ) from error
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise InputError(
            f"{name} is damaged, incomplete, or not ROR's data dump ({error})."
        ) from error
    except OSError as error:
        raise InputError(f"{name} cannot be read ({error.strerror or error}).") from error
    del content
    if not records:
        raise InputError(f"{name} holds no organisations.")
    by_id = {record.id[-9:]: _organisation(record) for record in records}
    if len(by_id) < len(records):
        raise InputError(f"{name} is damaged: it lists an organisation twice.")
    release = _RELEASE.search(member)
    return Dump(release[0] if release else Path(name).name, [by_id[id] for id in sorted(by_id)])


def _json_of(path: Path, name: str) -> tuple[str, bytes]:
    """The name and content of the JSON file. An archive checks it against its checksum."""
    with path.open("rb") as file:
        is_archive = file.read(2) == b"PK"
    if not is_archive:
        return name, path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        members = [
            member
            for member in archive.infolist()
            if member.filename.endswith(".json") and not member.filename.startswith("__MACOSX")
        ]
        if not members:
            raise InputError(f"{name} holds no JSON file, so it is not ROR's data dump.")
        # Releases 1.45 to 1.74 have a file of each schema.
        member = max(members, key=lambda each: ("schema_v2" in each.filename, each.file_size))
        if member.file_size > _LARGEST:
            raise InputError(f"{name} unpacks to over 2 GB, so it is not ROR's data dump.")
        return member.filename, archive.read(member)


def _organisation(record: _Record) -> Organisation:
    def linked(kind: str) -> tuple[str, ...]:
        return tuple([link.id[-9:] for link in record.relationships if link.type == kind])

    shown = next((name for name in record.names if "ror_display" in name.types), record.names[0])
    others = [name for name in record.names if name is not shown]
    place = record.locations[0].geonames_details if record.locations else _Place()
    country = place.country_name or ""
    grids = [id for ids in record.external_ids if ids.type == "grid" for id in ids.all]
    return Organisation(
        ror=record.id[-9:],
        name=shown.value,
        names=tuple([name.value for name in others if "acronym" not in name.types]),
        acronyms=tuple([name.value for name in others if "acronym" in name.types]),
        city=place.name or "",
        region=place.country_subdivision_name or "",
        country=countries().get(words(country), country),
        country_code=place.country_code or "",
        types=tuple(record.types),
        status=record.status,
        parents=linked("parent"),
        children=linked("child"),
        related=linked("related"),
        successors=linked("successor"),
        grid=grids[0] if grids else "",
    )
