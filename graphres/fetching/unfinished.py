"""The works of a fetch that has not ended, and where it stands, in an SQLite file.

A page and the cursor after it are one transaction, so a fetch resumes from wherever it was ended.
Nothing is held in memory, and no reader could take the file for a whole export.
"""

import sqlite3
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from graphres.errors import BusyError, InputError, StoreError

_STALE_SECONDS = 30 * 24 * 3600  # from which its works are too old to go into a file of today
_TABLES = """
CREATE TABLE IF NOT EXISTS state (name TEXT PRIMARY KEY, value BLOB);
CREATE TABLE IF NOT EXISTS items (asked TEXT PRIMARY KEY, outcome TEXT, id TEXT, work BLOB);
CREATE INDEX IF NOT EXISTS items_by_id ON items (id);
"""


class Item(NamedTuple):
    """What became of one listed work, or of one DOI."""

    asked: str  # the id under which it was listed, or the DOI
    outcome: str
    work: dict[str, Any] | None = None
    id: str | None = None  # of the work, which differs from `asked` if two were merged


class Unfinished:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def get(self, name: str) -> Any:
        row = self._database.execute("SELECT value FROM state WHERE name = ?", [name]).fetchone()
        return orjson.loads(row[0]) if row else None

    def add(self, items: Iterable[Item] = (), **state: Any) -> None:
        rows = [
            (asked, outcome, id, work and zlib.compress(orjson.dumps(work), 1))
            for asked, outcome, work, id in items
        ]
        values = [(name, orjson.dumps(value)) for name, value in state.items()]
        with self._database:
            self._database.executemany("INSERT OR REPLACE INTO items VALUES (?, ?, ?, ?)", rows)
            self._database.executemany("INSERT OR REPLACE INTO state VALUES (?, ?)", values)

    def has(self, asked: str) -> bool:
        query = "SELECT 1 FROM items WHERE asked = ?"
        return self._database.execute(query, [asked]).fetchone() is not None

    def outcomes(self) -> dict[str, int]:
        return dict(self._database.execute("SELECT outcome, count(*) FROM items GROUP BY outcome"))

    def __len__(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM items").fetchone()[0])

    def asked_with(self, outcome: str) -> list[str]:
        query = "SELECT asked FROM items WHERE outcome = ? ORDER BY rowid"
        return [asked for (asked,) in self._database.execute(query, [outcome])]

    def works(self) -> Iterator[bytes]:
        """Each once, as JSON, in order of id."""
        query = "SELECT work FROM items WHERE id IS NOT NULL GROUP BY id ORDER BY id"
        return (zlib.decompress(work) for (work,) in self._database.execute(query))

    def clear(self) -> None:
        with self._database:
            self._database.execute("DELETE FROM items")
            self._database.execute("DELETE FROM state")


def path_for(out: Path) -> Path:
    return out.with_name(f"{out.name}.unfinished")


@contextmanager
def opened(out: Path, request: str) -> Iterator[Unfinished]:
    """The fetch into `out`, new or resumed. It is kept unless the block ends well."""
    path = path_for(out)
    try:
        with closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            database.executescript(_TABLES)
            unfinished = Unfinished(database)
            if time.time() - (unfinished.get("begun") or 0) > _STALE_SECONDS or not len(unfinished):
                unfinished.clear()
                unfinished.add(request=request, begun=time.time())
            elif unfinished.get("request") != request:
                raise InputError(
                    f"{path} holds a part of another fetch. Finish that one, delete the file, "
                    "or name another --out."
                )
            yield unfinished
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise BusyError(f"Another fetch is writing {out}.") from error
        raise StoreError(f"Cannot write {path}: {error}.") from error
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise InputError(f"{path} is damaged. Delete it, and fetch again.") from error
    path.unlink()
