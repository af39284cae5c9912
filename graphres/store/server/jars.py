"""Fetch the jars that a lock file names into the user's cache, and trust only their sums."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from graphres.errors import StoreError
from graphres.paths import cache
from graphres.progress import Progress

NEO4J = Path(__file__).with_name("neo4j-2026.08.1.lock")
BROWSER = Path(__file__).with_name("neo4j-browser-5.24.0.lock")
THREADS = 8
ATTEMPTS = 3


@dataclass(frozen=True)
class Jar:
    """One line of a lock file."""

    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def name(self) -> str:
        return "-".join(filter(None, (self.artifact, self.version, self.classifier))) + ".jar"

    @property
    def maven_path(self) -> Path:
        return Path(*self.group.split("."), self.artifact, self.version, self.name)

    def matches(self, path: Path) -> bool:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == self.sha256


def read_lock(lock: Path) -> list[Jar]:
    """The jars of a file of `SHA256 group:artifact:version[:classifier]` lines."""
    lines = [line.split() for line in lock.read_text().splitlines() if not line.startswith("#")]
    return [Jar(sha256, *coordinates.split(":")) for sha256, coordinates in lines]


def lacking(lock: Path) -> list[Jar]:
    """The locked jars that are missing from the cache, or damaged."""
    return [jar for jar in read_lock(lock) if not jar.matches(cache() / lock.stem / jar.name)]


def probe(jar: Jar) -> None:
    """Obtain one jar just as `fetch` would, and keep nothing."""
    with tempfile.TemporaryDirectory() as scratch, _system_certificates():
        _obtain(jar, Path(scratch), attempts=1)


def fetch(lock: Path, progress: Progress | None = None) -> Path:
    """The folder that holds the locked jars. Missing and damaged ones are fetched first."""
    folder = cache() / lock.stem
    missing = lacking(lock)
    if not missing:
        return folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "fetch.lock"), _system_certificates():
            _fetch_all(missing, folder, progress)
    except OSError as error:
        raise StoreError(
            f"Cannot keep Neo4j in {folder} ({error.strerror}): "
            "make room there, or set GRAPHRES_CACHE to another folder."
        ) from error
    return folder


def _fetch_all(jars: list[Jar], folder: Path, progress: Progress | None) -> None:
    scratch = folder / "partial"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()

    def fetch_one(jar: Jar) -> None:
        if not jar.matches(folder / jar.name):  # another command may have fetched it meanwhile
            _obtain(jar, scratch).replace(folder / jar.name)

    pool = ThreadPoolExecutor(THREADS)
    try:
        for done, _ in enumerate(pool.map(fetch_one, jars), 1):
            if progress:
                progress("Fetching Neo4j", done, len(jars))
    finally:
        pool.shutdown(cancel_futures=True)
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _system_certificates() -> Iterator[None]:
    """Trust what this computer trusts too, as behind an institution's proxy that opens TLS."""
    import ssl

    import truststore

    ours = ssl.SSLContext is not truststore.SSLContext  # else the calling program has done so
    truststore.inject_into_ssl()
    try:
        yield
    finally:
        if ours:
            truststore.extract_from_ssl()


def _obtain(jar: Jar, scratch: Path, attempts: int = ATTEMPTS) -> Path:
    if os.environ.get("GRAPHRES_JARS"):
        return _copy(jar, scratch)
    return _download(jar, scratch, attempts)


def _copy(jar: Jar, scratch: Path) -> Path:
    source = Path(os.environ["GRAPHRES_JARS"])
    for path in (source / jar.name, source / jar.maven_path):
        if jar.matches(path):
            return shutil.copyfile(path, scratch / jar.name)
    raise StoreError(
        f"{source} holds no {jar.name} with the expected SHA-256: "
        "add it, or unset GRAPHRES_JARS to download it."
    )


def _download(jar: Jar, scratch: Path, attempts: int) -> Path:
    from jgo.maven import MavenContext

    mirror = os.environ.get("GRAPHRES_MAVEN_MIRROR", "").rstrip("/")
    maven = MavenContext(
        repo_cache=scratch, remote_repos={"mirror": mirror} if mirror else None, timeout=30
    )
    component = maven.project(jar.group, jar.artifact).at_version(jar.version)
    for _ in range(attempts):
        (scratch / jar.maven_path).unlink(missing_ok=True)  # jgo would take it for whole
        remedy = "check the network"
        try:
            path = component.artifact(classifier=jar.classifier).resolve()
        except RuntimeError:
            cause = "the repository does not serve it"
        except OSError as error:
            if error.errno:  # from the disk: the errors of `requests` have no number
                raise
            cause, remedy = _explain(error)
        else:
            if jar.matches(path):
                return path
            cause = "its SHA-256 is not the expected one"
            remedy = "sign in to the network if it asks for that"
    raise StoreError(
        f"Cannot download {jar.name} ({cause}): {remedy} and run the command again, "
        "or set GRAPHRES_MAVEN_MIRROR to a Maven mirror or GRAPHRES_JARS to a folder of jars."
    )


def _explain(error: OSError) -> tuple[str, str]:
    """A cause and its remedy, in our own words: theirs quote URLs, which may hold a password."""
    kind = type(error).__name__
    text = str(error)
    if "CA certificate bundle" in text:
        return "the file of certificates does not exist", "correct REQUESTS_CA_BUNDLE"
    if kind == "SSLError":
        return (
            "the server's certificate is not trusted, as behind a proxy that opens TLS",
            "name your institution's certificate file in REQUESTS_CA_BUNDLE",
        )
    if kind == "ProxyError" and "failed: 407" in text:
        return "the proxy wants a password", "set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT"
    if "Proxy" in kind:
        return "the proxy does not answer, or refuses", "correct HTTPS_PROXY"
    return "the connection failed", "check the network, set HTTPS_PROXY if it has a proxy,"
