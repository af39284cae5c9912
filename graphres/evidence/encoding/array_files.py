"""Write the arrays of a corpus's parts to one file, and build the parts again over its pages.

A *layout* is JSON that names each part's class and fields, and tells where each array lies.
"""

import mmap
from dataclasses import fields
from tempfile import TemporaryFile
from typing import IO, Any, TypeVar

import numpy as np

from graphres import memory
from graphres.evidence.encoding.coauthors import CoauthorIndex, Coauthors
from graphres.evidence.encoding.columns import Columns
from graphres.evidence.encoding.contents import Field
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.topics import Vectors
from graphres.names import Name
from graphres.packed import PAPER_ROW, PackedPapers, PackedValues
from graphres.sparse.bags import Bag

T = TypeVar("T")
Layout = dict[str, Any]

_ALIGNMENT = 64  # bytes; numba compiles its kernels again for arrays that are not aligned
_WRITE_BYTES = 8 << 20
_NUMBERS = "biuf"  # numpy's kinds of dtype that hold no pointers
# Nothing else is ever built from a file.
_CLASSES: dict[str, Any] = {
    each.__name__: each
    for each in (Bag, Field, Vectors, Forms, Coauthors, CoauthorIndex, Columns, PackedPapers)
}
_KINDS: dict[str, Any] = {"text": str, "name": Name, "paper": PAPER_ROW}
_KIND_NAMES = {kind: name for name, kind in _KINDS.items()}


class ArrayWriter:
    """Appends arrays to a file. An array that several parts share is written once."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        # By id. The array is kept, so that no other can come to have its id.
        self._written: dict[int, tuple[np.ndarray, Layout]] = {}
        file.write(bytes(_ALIGNMENT))  # an empty file cannot be mapped

    def write(self, part: Any) -> Layout:
        if isinstance(part, np.ndarray):
            if id(part) not in self._written:
                self._written[id(part)] = part, self._write_array(part)
            return self._written[id(part)][1]
        if isinstance(part, bool):
            return {"type": "flag", "value": part}
        if isinstance(part, tuple):
            return {"type": "tuple", "items": list(map(self.write, part))}
        if isinstance(part, PackedValues):
            arrays = {"data": self.write(part.data), "ends": self.write(part.ends)}
            return {"type": "packed", "kind": _KIND_NAMES[part.kind], **arrays}
        layouts = {field.name: self.write(getattr(part, field.name)) for field in fields(part)}
        return {"type": type(part).__name__, "fields": layouts}

    def _write_array(self, array: np.ndarray) -> Layout:
        layout = {"dtype": array.dtype.str, "shape": array.shape}
        data = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
        pieces = [data[at : at + _WRITE_BYTES] for at in range(0, len(data), _WRITE_BYTES)]
        # Many fields are empty throughout, and their offsets need no room.
        if not any(piece.any() for piece in pieces):
            return {"type": "zeros", **layout}
        self._file.write(bytes(-self._file.tell() % _ALIGNMENT))
        offset = self._file.tell()
        for piece in pieces:
            self._file.write(piece.data)
            memory.release_pages(array)
        return {"type": "array", "offset": offset, **layout}


def build(layout: Layout, pages: mmap.mmap) -> Any:
    """The part that was written. Raises `LookupError`, `TypeError` or `ValueError` if damaged."""
    match layout["type"]:
        case "array":
            return np.ndarray(layout["shape"], _dtype(layout), pages, layout["offset"])
        case "zeros":
            return np.zeros(layout["shape"], _dtype(layout))
        case "flag":
            return layout["value"]
        case "tuple":
            return tuple(build(item, pages) for item in layout["items"])
        case "packed":
            data = build(layout["data"], pages)
            ends = build(layout["ends"], pages)
            return PackedValues(data, ends, _KINDS[layout["kind"]])
        case name:
            return _CLASSES[name](**build_each(layout["fields"], pages))


def build_each(layouts: dict[str, Layout], pages: mmap.mmap) -> dict[str, Any]:
    return {name: build(layouts[name], pages) for name in layouts}


def _dtype(layout: Layout) -> np.dtype:
    dtype = np.dtype(layout["dtype"])
    if dtype.kind not in _NUMBERS:
        raise ValueError(f"an array of {dtype}")
    return dtype


def in_temporary_file(part: T) -> T:
    """A copy of an array or of a corpus's part, of which only the pages in use take memory."""
    with memory.explain_full_disk(), TemporaryFile() as file:
        layout = ArrayWriter(file).write(part)
        file.flush()
        return build(layout, memory.map_file(file))
