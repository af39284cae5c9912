"""Fixtures that all tests share. Every store test runs on a real Neo4j."""

import errno
import json
import os
import runpy
import secrets
import shutil
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    max_examples=50,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", max_examples=2000, deadline=None)
settings.load_profile("quick")

WIPE = "MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 5000 ROWS"
# Neo4j plans a statement again when the counts of nodes have changed much, and between tests
# they always have. Planning takes far longer than running a statement on so few nodes.
KEEP_PLANS = {"dbms.cypher.min_replan_interval": "1h"}

SERVER_FIXTURES = {"server", "own_server"}
SLOW_FIXTURES = {"shared", "browser", "dask", "small_disk"}
# Two processes take whole files in turn, and end together if the long ones come first.
LONGEST_FILES = [
    "test_releases.py",
    "test_pages.py",
    "test_whole_job.py",
    "test_safety.py",
    "test_managed.py",
    "test_notebooks.py",
    "test_schema.py",
    "test_own_server.py",
    "test_properties.py",
    "test_identity_machine.py",
]


def pytest_addoption(parser):
    parser.addoption(
        "--neo4j",
        choices=["managed", "cypher25", "5.26", "container", "given"],
        default="managed",
        help="the server of the store tests; all but the first are reached through NEO4J_URI",
    )
    parser.addoption(
        "--keep-neo4j",
        metavar="DIR",
        type=Path,
        help="leave the managed server running in DIR/test-library, for the next run",
    )
    parser.addoption(
        "--store-notebooks", action="store_true", help="save the notebooks with their new output"
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "managed: needs the shared server to be the managed one")
    config.addinivalue_line("markers", "store: uses a shared server; its fixtures give this mark")
    config.addinivalue_line("markers", "slow: takes seconds, so `make quick` leaves it out")
    config.addinivalue_line("markers", "restarts: kills the shared server, which loses its plans")
    # Tests wipe their database, so they must never find the developer's own.
    for name in list(os.environ):
        if name.startswith("NEO4J_") or name in ("GRAPHRES_LIBRARY", "GRAPHRES_PORT"):
            del os.environ[name]
    # Nor the developer's register or key, nor any outside service. Tests bring their own.
    os.environ["GRAPHRES_REGISTER"] = "none"
    for service in ("ZENODO", "OPENALEX", "CROSSREF"):
        os.environ[f"GRAPHRES_{service}_URL"] = "none"
    os.environ.pop("OPENALEX_API_KEY", None)


@pytest.hookimpl(tryfirst=True)  # before -m selects by the marks
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if fixtures & SERVER_FIXTURES:
            item.add_marker(pytest.mark.store)
        if fixtures & SLOW_FIXTURES:
            item.add_marker(pytest.mark.slow)

    def files_with(mark):
        return {item.path for item in items if item.get_closest_marker(mark)}

    longest = {item.path for item in items if item.path.name in LONGEST_FILES}
    restarting = files_with("restarts")
    # Nothing needs the shared server after a restart, and the quick files fill the last gaps.
    groups = [longest, files_with("store") - restarting, restarting, files_with("slow")]

    def place(item):
        return next((at for at, files in enumerate(groups) if item.path in files), len(groups))

    items.sort(key=place)


def pytest_runtest_setup(item):
    if item.get_closest_marker("managed") and item.config.getoption("--neo4j") != "managed":
        pytest.skip("needs the managed server")


@contextmanager
def as_users_own(folder, release):
    """Run a server, and give the environment variables that lead to it."""
    from graphres.store.server import start, stop

    try:
        running = start(folder, release=release)
        yield {"NEO4J_URI": running.uri, "NEO4J_PASSWORD": running.password_file.read_text()}
    finally:
        stop(folder)


def neo4j_cypher25(folder):
    """The current Neo4j, with Cypher 25 as its default language."""
    from graphres.store.server.java import CURRENT, Release

    settings = CURRENT.settings | KEEP_PLANS | {"db.query.default_language": "CYPHER_25"}
    return as_users_own(folder, Release(settings=settings))


def neo4j_526(folder):
    """A real Neo4j 5.26, the long-term release that users' own servers often are."""
    from graphres.store.server.java import CURRENT, Release

    # It has no fleet manager, and another name for the pause before it stops.
    settings = {k: v for k, v in CURRENT.settings.items() if "fleet" not in k and "quiet" not in k}
    settings |= KEEP_PLANS
    settings["internal.dbms.bolt.netty_server_shutdown_quiet_period"] = "0"
    settings["initial.dbms.default_database"] = "research"  # the account's home, as on Aura
    lock = Path(__file__).with_name("neo4j-5.26.30.lock")
    return as_users_own(folder, Release(lock, "org.neo4j.server.CommunityEntryPoint", settings))


@contextmanager
def neo4j_container():
    from testcontainers.community.neo4j import Neo4jContainer

    from graphres.store.server.java import CURRENT

    password = secrets.token_hex(16)
    container = Neo4jContainer(f"neo4j:{CURRENT.version}-community", password=password)
    container.ports["7687"] = ("127.0.0.1", None)  # any free port, but on loopback only
    for key, value in CURRENT.settings.items():
        # It is reached from outside its container, and testcontainers waits for HTTP's log line.
        if key not in ("server.default_listen_address", "server.http.enabled"):
            container.with_env("NEO4J_" + key.replace("_", "__").replace(".", "_"), value)
    with container:
        yield {"NEO4J_URI": container.get_connection_url(), "NEO4J_PASSWORD": password}


@contextmanager
def neo4j_given():
    """A running server, which the tests will wipe: so not the one of `NEO4J_URI`."""
    yield {name: os.environ[f"TEST_{name}"] for name in ("NEO4J_URI", "NEO4J_PASSWORD")}


@pytest.fixture(scope="session")
def server(request, tmp_path_factory):
    """The folder of a library whose server all tests share."""
    from graphres.store.server import start, stop
    from graphres.store.server.java import CURRENT, Release

    kind = request.config.getoption("--neo4j")
    kept = request.config.getoption("--keep-neo4j")
    library = (kept or tmp_path_factory.mktemp("shared")).absolute() / "test-library"
    library.mkdir(parents=True, exist_ok=True)
    if kind == "managed":
        try:
            start(library, release=Release(settings=CURRENT.settings | KEEP_PLANS))
            yield library
        finally:
            if not kept:
                stop(library)
        return
    if started_here := {"cypher25": neo4j_cypher25, "5.26": neo4j_526}.get(kind):
        other = started_here(tmp_path_factory.mktemp("own"))
    else:
        other = neo4j_container() if kind == "container" else neo4j_given()
    with other as variables, pytest.MonkeyPatch.context() as patch:
        for name, value in variables.items():
            patch.setenv(name, value)
        yield library


@pytest.fixture(scope="session")
def wipe(server):
    """A function that empties the shared library. Constraints and indexes stay, for speed."""
    from graphres.store.server import connect

    def wipe():
        with connect(server) as link, link.driver.session(database=link.database) as session:
            session.run(WIPE).consume()
        for path in server.iterdir():
            if path.name != "neo4j":
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        return server

    return wipe


@pytest.fixture
def empty(wipe):
    """The folder of the shared library, with nothing in it."""
    return wipe()


@pytest.fixture(scope="session")
def own_server(tmp_path_factory):
    """The environment variables that lead to a second server, a Neo4j 5.26."""
    with neo4j_526(tmp_path_factory.mktemp("own")) as variables:
        yield variables


@pytest.fixture(scope="session")
def shared():
    """The folder of benchmarks and real exports, which is not part of the repository."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the benchmark data is not beside the repository")
    return folder


@pytest.fixture
def openalex(monkeypatch):
    """A stand-in for OpenAlex and Crossref with 250 works. The client's pauses are only noted."""
    from graphres import network

    stand_in = runpy.run_path(str(Path(__file__).parent / "fetching" / "stand_in.py"))
    with stand_in["serving"](250) as server:
        server.pauses = []
        monkeypatch.setattr(network, "time", SimpleNamespace(sleep=server.pauses.append))
        for name, value in server.environment().items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.fixture
def symlink():
    """A function that makes a link, or skips the test: Windows may refuse, and Wine ignores it."""

    def symlink(link, target):
        with suppress(OSError):
            link.symlink_to(target)
        if not link.is_symlink():
            pytest.skip("symbolic links cannot be made here")
        return link

    return symlink


@pytest.fixture
def read_only(monkeypatch):
    """A function that has a folder refuse `touch`. Permissions would not stop root or Windows."""
    folders = []
    touch = Path.touch

    def refusing(path, *arguments, **options):
        if any(map(path.is_relative_to, folders)):
            raise PermissionError(errno.EACCES, "Permission denied")
        touch(path, *arguments, **options)

    def read_only(folder):
        folders.append(folder)
        return folder

    monkeypatch.setattr(Path, "touch", refusing)
    return read_only


@pytest.fixture(scope="session")
def invented_dump(tmp_path_factory):
    invented = runpy.run_path(str(Path(__file__).with_name("register") / "conftest.py"))
    path = tmp_path_factory.mktemp("register") / "v2.1-2026-01-15-ror-data.json"
    path.write_text(json.dumps([invented["record"](*row) for row in invented["ORGANISATIONS"]]))
    return path


@pytest.fixture
def register_in_use(invented_dump, monkeypatch):
    """The invented organisations of the register's tests are in use."""
    monkeypatch.setattr("graphres.paths.cache", lambda: invented_dump.parent / "cache")
    monkeypatch.setenv("GRAPHRES_REGISTER", str(invented_dump))
