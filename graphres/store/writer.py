"""Writing a library: one writer at a time, each batch exactly once, many batches all or none."""

import os
import secrets
import socket
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import orjson
from neo4j import ManagedTransaction
from neo4j.exceptions import DriverError, Neo4jError

from graphres.errors import BusyError, StoreError
from graphres.store import commit_log
from graphres.store.graph import Graph
from graphres.store.queries import pinned, statements

Batch = Sequence[tuple[str, dict[str, Any]]]
"""Statements, by name or as Cypher, with their parameters. A batch is one transaction, and leads
from one sound library to another."""


class Writer:
    """The holder of a library's lock. `writing` makes one."""

    def __init__(self, graph: Graph, purpose: str) -> None:
        self.graph = graph
        self.token = secrets.token_hex(8)
        holder = f"{purpose}, process {os.getpid()} on {socket.gethostname()}"

        def take_over(tx: ManagedTransaction) -> dict[str, Any]:
            # The gate waits for a last transaction of a killed writer; the token bars later ones.
            state: dict[str, Any] = tx.run(statements()["gate"]).value()[0]
            tx.run(statements()["set_state"], values={"writer": self.token, "holder": holder})
            return state

        with graph.session() as session:
            state = session.execute_write(take_over)
        self.tick: int = state["tick"]
        self.busy: bool = state["busy"]

    def write(self, batch: Batch) -> None:
        """Commit one batch."""
        if not self.busy:
            self._commit([set_state(busy=True)])  # readers now wait for the gaps between batches
            self.busy = True
        self._commit(batch)

    def _commit(self, batch: Batch) -> None:
        tick = self.tick + 1
        touched = commit_log.touched_by(batch)

        def work(tx: ManagedTransaction) -> None:
            state = tx.run(statements()["gate"]).value()[0]
            if state["writer"] != self.token:
                raise BusyError(f"Another writer took over the library ({state['holder']}).")
            if state["tick"] >= tick:
                return  # the driver is retrying a commit whose answer was lost
            for name, parameters in [*batch, *commit_log.entry(touched, state, tick)]:
                if parameters.get("rows", True):
                    tx.run(pinned(statements().get(name, name)), parameters).consume()

        with self.graph.session() as session:
            session.execute_write(work)
        self.tick = tick

    def write_all(
        self, batches: Iterable[Batch], progress: Callable[[int, int], None] | None = None
    ) -> None:
        """Commit the batches in order. If this process dies, the next writer commits the rest.

        They are first stored as a journal, which counts from the moment that it is whole.
        """
        steps = [packed(batch) for batch in batches]
        if len(steps) < 2:
            for data in steps:
                self.write(_unpack(data))
            return
        for number, data in enumerate(steps):
            self.write([("add_step", {"id": number, "data": data})])
        self.write([set_state(journal=True)])
        for number, data in enumerate(steps):
            self.write([*_unpack(data), ("drop_step", {"id": number})])
            if progress:
                progress(number + 1, len(steps))
        self.write([set_state(journal=None)])

    def recover(self) -> None:
        """Finish the journal of a writer that died, or drop it if it was not whole."""
        state = self.graph.state()
        if state.get("restoring"):
            raise StoreError("A restore of this library has not ended. Run `db restore` again.")
        if not (state["busy"] or state.get("journal")):
            return
        whole = state.get("journal")
        for number in self.graph.column("steps"):
            batch = _unpack(self.graph.value("step", id=number)) if whole else []
            self.write([*batch, ("drop_step", {"id": number})])
        if whole:
            self.write([set_state(journal=None)])

    def rest(self) -> None:
        """Tell readers that no more batches follow for now."""
        if self.busy:
            self._commit([set_state(busy=False)])
            self.busy = False


def set_state(**values: Any) -> tuple[str, dict[str, Any]]:
    return "set_state", {"values": values}


def packed(batch: Batch) -> str:
    """A batch as the journal holds it."""
    return b64encode(zlib.compress(orjson.dumps(batch), 1)).decode()


def _unpack(data: str) -> Batch:
    batch: Batch = orjson.loads(zlib.decompress(b64decode(data)))
    return batch


@contextmanager
def writing(graph: Graph, purpose: str, wait: float, recover: bool = True) -> Iterator[Writer]:
    """Become the library's one writer, waiting about `wait` seconds for another to end.

    The lock is an open transaction, so the server frees it the moment that its holder dies.
    """
    _await_lock(graph, wait)
    with graph.session() as session:
        lock = session.begin_transaction(timeout=0)
        try:
            lock.run(statements()["lock"]).consume()
            writer = Writer(graph, purpose)
            if recover:
                writer.recover()
                writer.rest()
            yield writer
            writer.rest()
        finally:
            with suppress(DriverError, Neo4jError):
                lock.close()


def _await_lock(graph: Graph, wait: float) -> None:
    # A timeout covers a whole transaction, so the one that holds the lock can have none.
    with graph.session() as session:
        try:
            with session.begin_transaction(timeout=max(wait, 1)) as probe:
                probe.run(statements()["lock"]).consume()
                probe.rollback()
        except Neo4jError as error:
            if not any(word in (error.code or "") for word in ("Lock", "TimedOut", "Terminated")):
                raise
            holder = graph.state().get("holder")
            raise BusyError(
                f"The library is being written ({holder}). Try again when that has ended."
            ) from error
