"""Fill an empty managed database from CSV files with Neo4j's offline importer."""

import re
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from graphres.errors import StoreError
from graphres.progress import Progress
from graphres.store.server import home as folder
from graphres.store.server import integrity, jars, java, location, managed
from graphres.store.server.connection import connect, is_managed
from graphres.store.server.failures import explain_failure

ANY_NODE = "CYPHER 5 MATCH (n) RETURN 1 LIMIT 1"


def is_new(library: Path) -> bool:
    """Whether the library is managed and has no database yet: empty, with no start to find out."""
    return is_managed() and not integrity.has_store(folder.home_of(library))


def bulk_import(
    library: Path,
    nodes: Mapping[str, Sequence[Path]],
    relationships: Mapping[str, Sequence[Path]],
    *,
    options: Sequence[str] = (),
    progress: Progress | None = None,
) -> None:
    """Replace the database with these files, by label and by type, and leave the server stopped.

    The files have `neo4j-admin database import` headers, and `options` are further flags of it.
    The database must be empty, and the caller keeps other writers out. The new one has no
    constraints or indexes. It is built aside and put in place whole.
    """
    if not is_managed():
        raise StoreError("A bulk import needs the managed server: unset NEO4J_URI.")
    if is_new(library):
        location.warn(library)
    else:
        require_empty(library)
    home = folder.home_of(library)
    files = [
        (f"--{kind}={name}", path)
        for kind, named in (("nodes", nodes), ("relationships", relationships))
        for name, paths in named.items()
        for path in paths
    ]
    size = sum(path.stat().st_size for _, path in files)
    command = java.command([jars.fetch(java.CURRENT.lock, progress)], size)
    with folder.locked(home):
        managed.halt(home)
        folder.discard_imports(home)
        # A new name each time, since the importer of a killed command may still be writing.
        with tempfile.TemporaryDirectory(prefix="import-", dir=home) as name:
            scratch = Path(name)
            folder.write_settings(scratch, java.CURRENT.settings)
            java.admin(
                scratch,
                command,
                *("database", "import", "full", folder.DATABASE),
                *("--bad-tolerance=0", "--max-off-heap-memory=25%", *options),
                *(f"{flag}={_name(path, scratch)}" for flag, path in files),
                hear=_reporter(progress),
            )
            # Not `created`: the importer's files are not yet all that a started store has.
            last = folder.read_state(home) or folder.State(java.CURRENT.version)
            folder.write_state(home, folder.State(last.neo4j, last.port, created=False))
            (scratch / "data").rename(home / "data.new")
        folder.adopt_import(home)


def _reporter(progress: Progress | None) -> Callable[[str], None]:
    """The importer names each of its steps, as in "(1/4) Node import", then prints percentages."""
    step = 1
    steps = 1

    def hear(line: str) -> None:
        nonlocal step, steps
        begun = re.match(r"\((\d+)/(\d+)\)", line)
        done = re.match(r"[-. ]+(\d+)%", line)
        if begun:
            step = int(begun[1])
            steps = int(begun[2])
        elif progress and done:
            progress("write store", (step - 1) * 100 + int(done[1]), steps * 100)

    return hear


def require_empty(library: Path) -> None:
    with connect(library) as connection, explain_failure(connection):
        answer = connection.driver.execute_query(ANY_NODE, database_=connection.database)
    if answer.records:
        raise StoreError(f"{library} is not empty, and a bulk import would replace what it holds.")


def _name(path: Path, scratch: Path) -> str:
    """A plain name for the file, since the importer splits paths at commas and reads patterns."""
    link = scratch / f"{len(list(scratch.iterdir()))}{path.suffix}"
    try:
        link.hardlink_to(path)
    except OSError:
        shutil.copyfile(path, link)
    return f"./{link.name}"
