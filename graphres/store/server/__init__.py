"""Reach a library's Neo4j: the user's own, or one that graphres fetches and runs."""

from graphres.store.server.bulk import bulk_import, is_new
from graphres.store.server.connection import Connection, connect, is_managed
from graphres.store.server.failures import explain_failure
from graphres.store.server.managed import Status, start, status, stop

__all__ = [
    "Connection",
    "Status",
    "bulk_import",
    "connect",
    "explain_failure",
    "is_managed",
    "is_new",
    "start",
    "status",
    "stop",
]
