"""Reading a library, so that no reader sees a write half done."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from hashlib import blake2b
from pathlib import Path
from threading import local
from typing import Any, TypeVar

from neo4j import READ_ACCESS, WRITE_ACCESS, ManagedTransaction, Record, Session
from neo4j.exceptions import ClientError, DriverError, Forbidden, TransientError

from graphres.errors import InputError, StoreError
from graphres.store import read_only
from graphres.store.queries import named, pinned, statements
from graphres.store.server import connect, explain_failure

T = TypeVar("T")
PAGE = 5000
_AHEAD = 2
_KEYS_A_QUERY = 500  # Lucene takes 1,024 clauses


class Graph:
    """A connection to one library. Any number of threads may share it."""

    def __init__(
        self, library: Path, progress: Callable[[str, int, int], None] | None = None
    ) -> None:
        self.connection = connect(library, progress)
        self._thread = local()
        self._is_indexed = False

    def close(self) -> None:
        self.connection.close()

    @contextmanager
    def session(self, mode: str = WRITE_ACCESS) -> Iterator[Session]:
        driver = self.connection.driver
        database = self.connection.database
        # The bookmarks let a cluster's readers see what this process wrote.
        marks = driver.execute_query_bookmark_manager
        with (
            explain_failure(self.connection),
            driver.session(
                database=database, bookmark_manager=marks, default_access_mode=mode
            ) as session,
        ):
            yield session

    def rows(self, name: str, /, **parameters: Any) -> list[Record]:
        """The rows of a statement of `cypher/store/`, each a mapping from column to value."""
        return self.run(statements()[name], parameters)

    def run(self, cypher: str, parameters: Mapping[str, Any]) -> list[Record]:
        cypher = pinned(cypher)
        self._await_indexes(cypher)

        def work(tx: ManagedTransaction) -> list[Record]:
            return list(tx.run(cypher, dict(parameters)))

        with self.session(READ_ACCESS) as session:
            # One round trip instead of three, unless the driver has to retry.
            with suppress(DriverError, TransientError):
                return list(session.run(cypher, dict(parameters)))
            return session.execute_read(work)

    def _await_indexes(self, cypher: str) -> None:
        """Search indexes are built in the background, so only what needs them waits."""
        if not self._is_indexed and "db.index.fulltext" in cypher:
            self.rows("await_indexes")
            self._is_indexed = True

    def row(self, name: str, /, **parameters: Any) -> Record:
        """The row of a statement that always gives one."""
        return self.rows(name, **parameters)[0]

    def column(self, name: str, /, **parameters: Any) -> list[Any]:
        """The values of a statement that has one column."""
        return [row.value() for row in self.rows(name, **parameters)]

    def value(self, name: str, /, **parameters: Any) -> Any:
        """The first value of such a column, or None."""
        return next(iter(self.column(name, **parameters)), None)

    def pages(self, name: str, ids: Iterable[Any], size: int = PAGE, **more: Any) -> Iterator[Any]:
        """What a statement collects for `ids`. One row a page is far faster than one an item."""
        pages = list(chunks(list(ids), size))
        if len(pages) < 2:
            for page in pages:
                yield from self.value(name, rows=page, **more)
            return
        # The server collects the next pages while this one is unpacked.
        threads = ThreadPoolExecutor(_AHEAD)
        waiting = deque[Future]()
        try:
            for page in pages:
                waiting.append(threads.submit(self.value, name, rows=page, **more))
                if len(waiting) > _AHEAD:
                    yield from waiting.popleft().result()
            while waiting:
                yield from waiting.popleft().result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def state(self, fresh: bool = False) -> dict[str, Any]:
        """The library's own node. Within `read`, unless `fresh`, as it was when that began."""
        state = (not fresh and getattr(self._thread, "state", None)) or self.value("state")
        if state is None:
            raise StoreError("The library is gone from its database. Open it again.")
        return dict(state)

    def read(self, work: Callable[[], T]) -> T:
        """Run `work`, which only reads, on one state of the library.

        Neo4j has no snapshots: a query can see a part of a transaction that commits beside it.
        So `work` counts only if no write began meanwhile, and else runs between two batches.
        """
        if getattr(self._thread, "state", None):
            return work()
        try:
            return self._read(work)
        finally:
            self._thread.state = None

    def _read(self, work: Callable[[], T]) -> T:
        self._thread.state = before = self.state(fresh=True)
        if before.get("restoring"):
            raise StoreError("A restore of this library has not ended. Run `db restore` again.")
        if not before["busy"]:
            try:
                result = work()
            except Exception:
                if self.state(fresh=True)["tick"] == before["tick"]:
                    raise
            else:
                if self.state(fresh=True)["tick"] == before["tick"]:
                    return result
        with self.session() as session, session.begin_transaction() as gate:
            try:
                gate.run(statements()["gate"]).consume()
            except Forbidden as error:
                raise StoreError(
                    "The library is being written, and this read-only user cannot wait for a "
                    "whole state of it. Try again when the writer has ended."
                ) from error
            self._thread.state = self.state(fresh=True)
            result = work()
            gate.rollback()
            return result

    def query(self, cypher: str, parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
        """Run a named query's Cypher, or a user's own, in the database's default language."""
        self._await_indexes(cypher)
        ours = any(cypher == query.cypher for query in named().values())

        def work(tx: ManagedTransaction) -> list[dict[str, Any]]:
            result = tx.run(pinned(cypher) if ours else cypher, dict(parameters))
            return [{key: _plain(value) for key, value in row.items()} for row in result]

        with self.session() as session:
            try:
                if not ours:
                    read_only.require(session, cypher, parameters)
                return session.execute_read(work)
            except OverflowError as error:
                raise InputError("A parameter is too large: integers have 64 bits.") from error
            except ClientError as error:
                code = error.code or ""
                if code.endswith(("AccessMode", "Forbidden")):
                    raise InputError(read_only.REFUSAL) from error
                if ".Statement." in code or ".Procedure." in code:
                    cause = (error.message or code).partition("\n")[0]
                    raise InputError(f"The query failed: {cause}") from error
                raise


def _plain(value: Any) -> Any:
    """A driver's value as JSON can hold it: nodes and relationships become their properties."""
    if value is None or isinstance(value, str | int | float):
        return value
    if hasattr(value, "items"):
        return {key: _plain(item) for key, item in value.items()}
    if hasattr(value, "iso_format"):
        return value.iso_format()
    if hasattr(value, "relationships"):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return _plain([value.start_node, *(part for step in steps for part in step)])
    return [_plain(item) for item in value] if isinstance(value, Iterable) else str(value)


def chunks(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def token(key: str) -> str:
    """A key as the full-text indexes hold it: one short word that needs no escaping."""
    return blake2b(key.encode(), digest_size=7).hexdigest()


def any_key(tokens: Iterable[str]) -> list[str]:
    """Lucene queries that together find the nodes that hold any of the tokens."""
    return [f"keys:({' '.join(part)})" for part in chunks(sorted(tokens), _KEYS_A_QUERY)]


def sendable(text: str) -> str:
    """Text without lone surrogates, which the driver cannot send."""
    return text.encode(errors="replace").decode()
