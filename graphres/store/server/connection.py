"""Open a driver on the server that `NEO4J_URI` names, or else on the library's own."""

import logging
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from graphres.errors import StoreError
from graphres.store.server import managed
from graphres.store.server.failures import explain_failure
from graphres.store.server.home import DATABASE, USERNAME, home_of, read_password
from graphres.store.server.jars import Progress

if TYPE_CHECKING:
    from neo4j import Driver


@dataclass(frozen=True)
class Connection:
    """An open driver. Closing it leaves the server running."""

    driver: "Driver"
    database: str
    managed: bool
    uri: str
    started: bool  # the managed server was started for this connection
    library: Path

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
        managed.stop(library)
        return _connect_managed(library, progress)


class _UnsoundError(StoreError):
    """A managed server that was found running does not work."""


def _connect_managed(library: Path, progress: Progress | None) -> Connection:
    from neo4j.exceptions import ClientError

    server = managed.start(library, progress=progress)
    driver = _driver(server.uri, (USERNAME, read_password(home_of(library))))
    connection = Connection(driver, DATABASE, True, server.uri, server.started, Path(library))
    try:
        return _checked(connection)
    except StoreError as error:
        if server.started or isinstance(error.__cause__, ClientError):
            raise
        raise _UnsoundError(*error.args) from error


def _connect_own(library: Path) -> Connection:
    from neo4j.exceptions import ConfigurationError

    uri, password = os.environ["NEO4J_URI"], os.environ.get("NEO4J_PASSWORD")
    auth = (os.environ.get("NEO4J_USERNAME") or USERNAME, password) if password else None
    try:
        driver = _driver(uri, auth)
    except (ConfigurationError, ValueError) as error:
        # The value is not quoted, since it may hold a password.
        raise StoreError(
            "NEO4J_URI is not a Neo4j address: write it as bolt://HOST:7687 or neo4j+s://HOST, "
            "with the account in NEO4J_USERNAME and NEO4J_PASSWORD."
        ) from error
    database = os.environ.get("NEO4J_DATABASE") or DATABASE
    return _checked(Connection(driver, database, False, uri, False, Path(library)))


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
    try:
        with (
            explain_failure(connection),
            connection.driver.session(database=connection.database) as session,
        ):
            session.run("RETURN 1").consume()  # not a managed transaction, so it fails at once
    except BaseException:
        connection.close()
        raise
    return connection
