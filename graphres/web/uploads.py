"""A file in a request: its whole body, or the one file of a form."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Query, Request
from starlette.datastructures import UploadFile
from starlette.requests import ClientDisconnect

from graphres.errors import InputError

_FILE = {"type": "string", "format": "binary"}
_RECORD = {
    "title": "Methane flux from rewetted peat",
    "year": 2024,
    "authors": ["Ostrel, Mina", {"name": "Yarrow, Ben", "affiliation": "Univ A"}],
}
DESCRIPTION: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "description": "Any format that graphres reads. It is told by content, not by type.",
        "content": {
            "application/json": {"schema": {"type": ["object", "array"]}, "example": _RECORD},
            "application/octet-stream": {"schema": _FILE},
            "multipart/form-data": {
                "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
            },
        },
    }
}
DUMP_DESCRIPTION: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "description": "ROR's data dump: its zip archive, or the JSON file within.",
        "content": {"application/octet-stream": {"schema": _FILE}},
    }
}


@dataclass
class Upload:
    """`Library` takes a string for a path, so it is only ever given these bytes."""

    data: bytes
    name: str
    columns: dict[str, str]
    encoding: str | None


async def _receive(
    request: Request,
    name: Annotated[
        str | None, Query(max_length=255, description="The file's name, for reports.")
    ] = None,
    column: Annotated[
        list[str] | None, Query(description="Where a table has a field: `authors=Creators`.")
    ] = None,
    encoding: Annotated[
        str | None, Query(pattern=r"^[\w-]{1,40}$", description="For a file that marks none.")
    ] = None,
) -> Upload:
    if any("=" not in item for item in column or ()):
        raise InputError("column takes FIELD=HEADER, as in authors=Creators.")
    data, given = await _whole_content(request)
    columns = dict(item.split("=", 1) for item in column or ())
    return Upload(data, name or given or "upload", columns, encoding)


async def _receive_bytes(request: Request) -> bytes:
    data, _ = await _whole_content(request)
    return data


async def _whole_content(request: Request) -> tuple[bytes, str | None]:
    try:
        return await _content(request)
    except ClientDisconnect as error:
        raise InputError("The upload was cut short.") from error


async def _content(request: Request) -> tuple[bytes, str | None]:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await request.body(), None
    async with request.form(max_files=1, max_fields=0) as form:
        for file in form.values():
            if isinstance(file, UploadFile):
                return await file.read(), (file.filename or "")[-255:]
    raise InputError("The form holds no file.")


Uploaded = Annotated[Upload, Depends(_receive)]
Content = Annotated[bytes, Depends(_receive_bytes)]
