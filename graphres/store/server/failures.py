"""Turn the driver's errors into one line that names the cause and the remedy."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from graphres.errors import GraphresError, InputError, StoreError
from graphres.messages import command
from graphres.store.server.home import disk_full, home_of

if TYPE_CHECKING:
    from neo4j.exceptions import Neo4jError


class Endpoint(Protocol):
    """What a message needs to know of a connection."""

    @property
    def uri(self) -> str: ...
    @property
    def database(self) -> str: ...
    @property
    def managed(self) -> bool: ...
    @property
    def library(self) -> Path: ...


@contextmanager
def explain_failure(connection: Endpoint) -> Iterator[None]:
    """Raise a faulty statement as an `InputError` and any other failure as a `StoreError`."""
    from neo4j.exceptions import DriverError, Neo4jError

    try:
        yield
    except Neo4jError as error:
        raise _refusal(error, connection) from error
    except DriverError as error:
        raise _silence(error, connection) from error


def _silence(error: Exception, connection: Endpoint) -> StoreError:
    if connection.managed:
        home = home_of(connection.library)
        return disk_full(home) or StoreError(
            f"Neo4j stopped answering (see {home / 'console.log'}): "
            "run the command again, which restarts it."
        )
    if "CERTIFICATE_VERIFY_FAILED" in repr([error, error.__cause__]):
        return StoreError(
            f"The certificate of {connection.uri} is not trusted: add its issuer to this "
            "computer's certificates, or use neo4j+ssc:// for a self-signed one."
        )
    return StoreError(
        f"Neo4j does not answer at {connection.uri} ({_first_line(str(error))}): "
        "check that it is running and that NEO4J_URI is right."
    )


def _refusal(error: "Neo4jError", connection: Endpoint) -> GraphresError:
    code = error.code or ""
    message = _first_line(error.message or str(error))
    home = home_of(connection.library) if connection.managed else None
    stop = command("db", "stop", library=connection.library)
    if code.endswith(("Security.Unauthorized", "Security.AuthenticationRateLimit")):
        if home:
            return StoreError(
                f"Neo4j refused the password in {home / 'password'}: correct it, "
                f"or run `{stop}` and delete that file to get a new one."
            )
        return StoreError(
            "Neo4j refused the user name or password: check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    if code.endswith("Database.DatabaseNotFound") and not home:
        return StoreError(
            f"Neo4j at {connection.uri} has no database {connection.database!r}: "
            "check NEO4J_DATABASE."
        )
    if code.startswith("Neo.ClientError.Statement."):
        return InputError(f"Neo4j refused the query: {message}")
    if "OutOfMemory" in code or "MemoryLimit" in code:
        remedy = "give the server a larger heap"
        if home:
            remedy = f"run `{stop}`, and set GRAPHRES_HEAP to more, such as 4g"
        return StoreError(f"Neo4j ran out of memory: ask for less at once, or {remedy}.")
    if code.startswith("Neo.ClientError."):
        return StoreError(f"Neo4j refused the request: {message}")
    if home:
        return disk_full(home) or StoreError(
            f"Neo4j failed ({message}): see {home / 'logs' / 'debug.log'}, "
            f"then run `{stop}` and the command again."
        )
    return StoreError(f"Neo4j failed ({message}): check the server's free disk space and its log.")


def _first_line(text: str) -> str:
    return text.strip().partition("\n")[0].rstrip(".:")[:300]
