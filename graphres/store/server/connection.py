"""Open a driver on the server that `NEO4J_URI` names, or else on the library's own."""

import logging
import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

import psutil

from graphres.errors import StoreError
from graphres.progress import Progress
from graphres.store.server import managed
from graphres.store.server.failures import explain_failure
from graphres.store.server.home import DATABASE, USERNAME, home_of, read_password

if TYPE_CHECKING:
    from neo4j import Driver

_OLDEST = (5, 23)  # the first that knows `CALL (x) {...}`, though only 5.26 and later are tested
_UNSOUND_SECONDS = 3  # a server whose database has failed may never end by itself
_VERSION = (
    "CYPHER 5 CALL dbms.components() YIELD name, versions "
    "WHERE name = 'Neo4j Kernel' RETURN versions[0]"
)
_HOLDS_LIBRARY = "CYPHER 5 MATCH (n:Graphres) RETURN 1 LIMIT 1"


@dataclass(frozen=True)
class Connection:
    """An open driver. Closing it leaves the server running."""

    driver: "Driver"
    database: str
    managed: bool
    uri: str
    started: bool  # the managed server was started for this connection
    library: Path
    process: psutil.Process | None = None  # of the managed server

    def has_died(self) -> bool:
        """Whether the managed server has ended, so that only a new connection can start it."""
        return self.process is not None and not managed.is_alive(self.process)

    def version(self) -> str:
        with explain_failure(self):
            return self.driver.execute_query(_VERSION, database_=self.database).records[0][0]

    def close(self) -> None:
        self.driver.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def is_managed() -> bool:
    return not os.environ.get("NEO4J_URI")


def connect(library: Path, progress: Progress | None = None) -> Connection:
    """Connect to the library's database, and make sure that it answers."""
    if not is_managed():
        return _connect_own(library)
    try:
        return _connect_managed(library, progress)
    except _UnsoundError:
        # After a full disk the process lives on, but its database refuses all work until a restart.
        managed.stop(library, _UNSOUND_SECONDS)
        return _connect_managed(library, progress)


class _UnsoundError(StoreError):
    """A managed server that was found running does not work."""


def _connect_managed(library: Path, progress: Progress | None) -> Connection:
    from neo4j.exceptions import ClientError

    server = managed.start(library, progress=progress)
    driver = _driver(server.uri, (USERNAME, read_password(home_of(library))))
    connection = Connection(driver, DATABASE, True, server.uri, server.started, Path(library))
    with suppress(psutil.NoSuchProcess):  # then it fails the check
        connection = replace(connection, process=psutil.Process(server.pid))
    try:
        return _checked(connection)
    except StoreError as error:
        if server.started or isinstance(error.__cause__, ClientError):
            raise
        raise _UnsoundError(*error.args) from error


def _connect_own(library: Path) -> Connection:
    from neo4j.exceptions import ConfigurationError

    uri = os.environ["NEO4J_URI"]
    password = os.environ.get("NEO4J_PASSWORD")
    auth = (os.environ.get("NEO4J_USERNAME") or USERNAME, password) if password else None
    try:
        driver = _driver(uri, auth)
    except (ConfigurationError, ValueError) as error:
        # The value is not quoted, since it may hold a password.
        raise StoreError(
            "NEO4J_URI is not a Neo4j address: write it as bolt://HOST:7687 or neo4j+s://HOST, "
            "with the account in NEO4J_USERNAME and NEO4J_PASSWORD."
        ) from error
    named = os.environ.get("NEO4J_DATABASE", "")
    connection = _checked(Connection(driver, named, False, uri, False, Path(library)))
    if named or connection.database == DATABASE or _holds_library(connection):
        return connection
    # graphres 0.1 used `neo4j` whatever the account's home, and its libraries must still be found.
    former = replace(connection, database=DATABASE)
    return former if _holds_library(former) else connection


def _holds_library(connection: Connection) -> bool:
    from neo4j.exceptions import DriverError, Neo4jError

    with (
        suppress(DriverError, Neo4jError),
        connection.driver.session(database=connection.database) as session,
    ):
        return bool(session.run(_HOLDS_LIBRARY).values())
    return False


def _driver(uri: str, auth: tuple[str, str] | None) -> "Driver":
    from neo4j import GraphDatabase

    log = logging.getLogger("neo4j")
    if not log.handlers:  # or each retry is printed before our one line
        log.addHandler(logging.NullHandler())
    return GraphDatabase.driver(
        uri,
        auth=auth,
        notifications_min_severity="OFF",
        telemetry_disabled=True,
        connection_timeout=10,
        max_transaction_retry_time=5,
    )


def _checked(connection: Connection) -> Connection:
    """The connection, once it has answered. With no database named, it gets the account's home."""
    try:
        with (
            explain_failure(connection),
            connection.driver.session(database=connection.database or None) as session,
        ):
            # Not a managed transaction, so it fails at once.
            answer = session.run("RETURN 1").consume()
        if not connection.managed:
            _require_version(answer.server.agent, connection.uri)
    except BaseException:
        connection.close()
        raise
    return replace(connection, database=connection.database or answer.database or DATABASE)


def _require_version(agent: str, uri: str) -> None:
    version = re.match(r"Neo4j/(\d+)\.(\d+)", agent)
    if version and (int(version[1]), int(version[2])) < _OLDEST:
        raise StoreError(
            f"{uri} is {agent}, and graphres needs 5.26 or later: upgrade it, "
            "or unset NEO4J_URI for a server that graphres runs."
        )
