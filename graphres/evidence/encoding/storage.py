"""Save a corpus in a folder, and open it again without reading it.

`corpus.bin` holds the arrays, and `corpus.json` their layout. The statistics are not saved.
"""

import os
from dataclasses import fields
from pathlib import Path

import orjson

from graphres import memory
from graphres.errors import StoreError
from graphres.evidence.encoding.array_files import ArrayWriter, build_each
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.statistics import CorpusStatistics

FORMAT = 2  # raise it when a field of `Paper`, `Name` or a part of `Corpus` changes
ARRAYS = "corpus.bin"
LAYOUT = "corpus.json"


class DamagedCorpusError(StoreError):
    """A saved corpus is missing, cut short, or of another format."""


def save(corpus: Corpus, folder: Path) -> None:
    """Write a corpus to a folder that holds none. It is on the disk when this returns."""
    folder.mkdir(parents=True, exist_ok=True)
    # Never over an old file: whoever has mapped it would crash.
    with (folder / ARRAYS).open("xb") as file:
        writer = ArrayWriter(file)
        names = [field.name for field in fields(corpus) if field.name != "statistics"]
        layouts = {name: writer.write(getattr(corpus, name)) for name in names}
        size = file.tell()
        file.flush()
        os.fsync(file.fileno())
    with (folder / LAYOUT).open("wb") as file:
        file.write(orjson.dumps({"format": FORMAT, "bytes": size, "fields": layouts}))
        file.flush()
        os.fsync(file.fileno())


def open(folder: Path, statistics: CorpusStatistics | None = None) -> Corpus:
    """The saved corpus, with these statistics. Its arrays are mapped, and must not be changed."""
    try:
        manifest = orjson.loads((folder / LAYOUT).read_bytes())
        if manifest["format"] != FORMAT:
            raise ValueError(f"its format is {manifest['format']}, not {FORMAT}")
        with (folder / ARRAYS).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size != manifest["bytes"]:
                raise ValueError(f"{ARRAYS} has {size:,} bytes, not {manifest['bytes']:,}")
            pages = memory.map_file(file)
        parts = build_each(manifest["fields"], pages)
        return Corpus(**parts, statistics=statistics or CorpusStatistics())
    except (OSError, LookupError, TypeError, ValueError) as error:
        raise DamagedCorpusError(f"The corpus in {folder} cannot be opened: {error}") from error
