"""Fetch the jars that a lock file names into the user's cache, and trust only their sums."""

import hashlib
import os
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from graphres.errors import StoreError

Progress = Callable[[str, int, int], None]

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


def cache() -> Path:
    return Path(os.environ.get("GRAPHRES_CACHE") or user_cache_path("graphres")).absolute()


def fetch(lock: Path, progress: Progress | None = None) -> Path:
    """The folder that holds the locked jars. Missing and damaged ones are fetched first."""
    folder = cache() / lock.stem
    missing = [jar for jar in read_lock(lock) if not jar.matches(folder / jar.name)]
    if not missing:
        return folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "fetch.lock"):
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
    obtain = _copy if os.environ.get("GRAPHRES_JARS") else _download

    def fetch_one(jar: Jar) -> None:
        if not jar.matches(folder / jar.name):  # another command may have fetched it meanwhile
            obtain(jar, scratch).replace(folder / jar.name)

    pool = ThreadPoolExecutor(THREADS)
    try:
        for done, _ in enumerate(pool.map(fetch_one, jars), 1):
            if progress:
                progress("Fetching Neo4j", done, len(jars))
    finally:
        pool.shutdown(cancel_futures=True)
        shutil.rmtree(scratch, ignore_errors=True)


def _copy(jar: Jar, scratch: Path) -> Path:
    source = Path(os.environ["GRAPHRES_JARS"])
    for path in (source / jar.name, source / jar.maven_path):
        if jar.matches(path):
            return shutil.copyfile(path, scratch / jar.name)
    raise StoreError(
        f"{source} holds no {jar.name} with the expected SHA-256: "
        "add it, or unset GRAPHRES_JARS to download it."
    )


def _download(jar: Jar, scratch: Path) -> Path:
    from jgo.maven import MavenContext

    mirror = os.environ.get("GRAPHRES_MAVEN_MIRROR", "").rstrip("/")
    maven = MavenContext(
        repo_cache=scratch, remote_repos={"mirror": mirror} if mirror else None, timeout=30
    )
    component = maven.project(jar.group, jar.artifact).at_version(jar.version)
    for _ in range(ATTEMPTS):
        (scratch / jar.maven_path).unlink(missing_ok=True)  # jgo would take it for whole
        # The causes are put in our own words since theirs quote the URL, which may hold a password.
        try:
            path = component.artifact(classifier=jar.classifier).resolve()
        except RuntimeError:
            cause = "the repository does not serve it"
        except OSError as error:
            if error.errno:  # from the disk: the errors of `requests` have no number
                raise
            cause = f"the connection failed: {type(error).__name__}"
        else:
            if jar.matches(path):
                return path
            cause = "its SHA-256 is not the expected one"
    raise StoreError(
        f"Cannot download {jar.name} ({cause}): check the network and run the command again, "
        "or set GRAPHRES_MAVEN_MIRROR to a Maven mirror or GRAPHRES_JARS to a folder of jars."
    )
