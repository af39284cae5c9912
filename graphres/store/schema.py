"""The version of the stored graph, and how a database becomes a library of this version."""

from collections.abc import Callable, Mapping

from neo4j import ManagedTransaction

from graphres.errors import StoreError
from graphres.store import queries
from graphres.store.graph import Graph
from graphres.store.writer import Writer, set_state, writing

VERSION = 3

Migrations = Mapping[int, Callable[[Writer], None]]
"""What leads from each earlier version to the next."""

KEYS = {
    "Venue": "name",
    "Paper": "id",
    "Mention": "id",
    "Author": "id",
    "Retired": "id",
    "Run": "id",
    "Changes": "id",
    "Background": "id",
    "Doubt": "id",
    "Decision": "id",
    "Institution": "id",
    "Absent": "id",
    "Damage": "id",
    "AuditSample": "id",
    "AuditedAuthor": "id",
    "Load": "id",
    "Record": "id",
}
"""The labels that hold a library's data, each with the property that tells its nodes apart."""

RELATIONSHIPS = {
    "PUBLISHED_IN": ("Paper", "Venue"),
    "CITES": ("Paper", "Paper"),
    "ON": ("Mention", "Paper"),
    "SAME_AS": ("Mention", "Mention"),
    "RESOLVES_TO": ("Mention", "Author"),
    "COAUTHOR": ("Author", "Author"),
    "AT": ("Mention", "Institution"),
    "FROM": ("Paper", "Institution"),
    "PART_OF": ("Institution", "Institution"),
    "ABOUT": ("Decision", "Mention"),
    "RESEMBLES": ("Paper", "Paper"),
    "OF": ("Record", "Paper"),
}


def prepare(
    graph: Graph, wait: float, migrations: Migrations, progress: Callable[[str, int, int], None]
) -> None:
    """Make the database a library of this version, or refuse it untouched."""
    state = graph.value("state")
    version = state["schema"] if state else 0
    if version > VERSION:
        raise StoreError(
            f"The library has schema version {version}, and this graphres knows only up to "
            f"{VERSION}. Upgrade graphres; the library was not touched."
        )
    if version == VERSION:
        return
    if version:
        progress("upgrade the library", 0, 0)
    if not state:
        _refuse_foreign(graph)
    # Search indexes are built in the background, where they slow all else. An import's come last.
    is_imported = bool(state and state.get("built"))
    last = [cypher for cypher in queries.schema() if is_imported and "FULLTEXT" in cypher]
    _write(graph, [cypher for cypher in queries.schema() if cypher not in last])
    _write(graph, [queries.statements()["init_state"]])
    with writing(graph, "setting up", wait, recover=False) as writer:
        if is_imported:
            writer.recover()
            _write(graph, last)
        if not writer.graph.state().get("restoring"):  # else the next restore migrates
            migrate(writer, migrations)


def migrate(writer: Writer, migrations: Migrations) -> None:
    state = writer.graph.state()
    if not state.get("restoring"):
        writer.recover()
    version = state["schema"]
    if version == 0:  # just made, perhaps by the importer, whose first version did not sign it
        filled = writer.graph.row("counts")["papers"]
        version = state.get("built", 1 if filled else VERSION)
        writer.write([set_state(schema=version, built=None)])
    for step in range(version, VERSION):
        migrations[step](writer)
        writer.write([set_state(schema=step + 1, inspected=None)])


def _refuse_foreign(graph: Graph) -> None:
    for label in graph.column("foreign_label", labels=[*KEYS, "Pending"]):
        # Another graphres may have made the library since we looked.
        if graph.run(f"MATCH (n:{label}) RETURN 1 LIMIT 1", {}) and not graph.value("state"):
            raise StoreError(
                f"The database holds :{label} nodes of another application. "
                "Name an empty one with NEO4J_DATABASE, or use another server."
            )


def _write(graph: Graph, statements: list[str]) -> None:
    def work(tx: ManagedTransaction) -> None:
        for cypher in statements:
            tx.run(cypher).consume()

    with graph.session() as session:
        session.execute_write(work)
