"""Keep one library's index in step with Neo4j, in memory and on disk."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

from graphres import paths
from graphres.progress import Progress, silent
from graphres.store import commit_log
from graphres.store.graph import Graph
from graphres.store.writer import Writer, set_state

if TYPE_CHECKING:
    from graphres.library.index.segment import Encoded
    from graphres.library.index.snapshot import Index
    from graphres.sparse.arrays import Ints

_SAVED_EVERY = 20  # commits; replaying fewer takes less time than saving them


def folder_of(graph: Graph) -> Path:
    """Beside a managed library. For the user's own server it is in the user's cache."""
    connection = graph.connection
    if connection.managed:
        return connection.library / "index"
    address = blake2b(f"{connection.uri} {connection.database}".encode(), digest_size=8)
    return paths.cache() / "indexes" / address.hexdigest()


class IndexCache:
    """Threads may share one. Several processes may each have one for the same library."""

    def __init__(self, progress: Progress | None = None) -> None:
        self._progress = progress or silent
        self._lock = Lock()
        self._index: Index | None = None
        self._saved_revision: str | None = None  # what was on disk when this process last looked
        self._saved_commits = 0
        self._has_warned = False

    def current(self, graph: Graph, encoded: bool = True) -> "Index":
        """The index of the library as it is. Call it within `Graph.read`, or as the writer.

        A whole run, which encodes the papers itself, asks for one that need not be `encoded`.
        """
        state = graph.state()
        with self._lock:
            index = self._index
            if index is None or index.revision != commit_log.revision(state):
                index = self._caught_up(graph)
                if graph.state(fresh=True)["tick"] != state["tick"]:
                    return index  # it may be torn, and `Graph.read` is about to try again
                self._index = index
            if encoded and index.statistics:
                index.encoded(self._progress)
                is_new = not (index.base.folder and index.recent.folder)
                if is_new or state.get("commits", 0) - self._saved_commits >= _SAVED_EVERY:
                    self._save(graph, index)
            return index

    def _caught_up(self, graph: Graph) -> "Index":
        from graphres.library.index import files, reading

        folder = folder_of(graph)
        on_disk = files.saved_revision(folder)
        if on_disk and on_disk != self._saved_revision:
            self._saved_revision = on_disk
            with suppress(files.UnusableError):
                if index := self._follow(graph, files.load(folder, self._index), is_saved=True):
                    return index
        if self._index and (index := self._follow(graph, self._index)):
            return index
        return reading.rebuilt(graph, self._progress)

    def _follow(self, graph: Graph, index: "Index", is_saved: bool = False) -> "Index | None":
        """None if the index cannot be brought up to date."""
        from graphres.library.index import reading

        state = graph.state()
        if index.background != state.get("background"):
            return None
        touched = commit_log.touched_since(graph, index.revision)
        if touched.everything:
            return None
        if is_saved:
            self._saved_commits = state.get("commits", 0) - touched.commits
        if touched.commits:
            try:
                index = reading.followed(graph, index, touched, self._progress)
            except reading.OutOfStepError:
                return None
        return index if index.mention_count() == graph.row("counts")["mentions"] else None

    def keep(
        self,
        writer: Writer,
        encoded: "Encoded",
        author: "Ints",
        author_ids: Sequence[str],
        claims: Mapping[str, str],
        digests: "Ints | None" = None,
    ) -> None:
        """Take over the corpus of a whole run that has just been written, with its statistics.

        `author` has a place in `author_ids` for each mention, as the library now stores them.
        """
        import numpy as np

        from graphres.library.index.segment import Segment
        from graphres.library.index.snapshot import Index, Labels
        from graphres.packed import PackedPapers

        writer.write([set_state(encoded=writer.tick)])  # papers loaded later are `Index.recent`
        state = writer.graph.state()
        corpus = encoded.corpus
        claimed = [corpus.index[mention] for mention in claims]
        index = Index(
            revision=commit_log.revision(state),
            background=state["background"],
            statistics=corpus.statistics.dump(),
            base=Segment(corpus.columns.papers, encoded, self._folder_with(encoded)),
            is_measured=True,
            is_live=np.ones(len(corpus.team), bool),
            recent=Segment(PackedPapers.of([])),
            authors=Labels(author.astype(np.int32), list(author_ids)),
            claims=Labels.none(len(author)).changed(claimed, list(claims.values())),
            digests=np.zeros(len(author_ids), np.int64) if digests is None else digests,
        )
        with self._lock:
            self._index = index
            if self._save(writer.graph, index):  # then the next use maps it, and memory is freed
                self._index = None
                self._saved_revision = None

    def _folder_with(self, encoded: "Encoded") -> str | None:
        """The saved part that a run took its corpus from, which need not be written again."""
        base = self._index.base if self._index else None
        if not base or not base.encoded:
            return None
        is_same = (
            base.encoded.lookups is encoded.lookups and base.encoded.similar is encoded.similar
        )
        return base.folder if is_same else None

    def discard(self, graph: Graph) -> None:
        """Forget the index, when the library may have been changed behind graphres's back."""
        from graphres.library.index import files

        with self._lock, suppress(OSError):
            self._index = None
            files.discard(folder_of(graph))

    def _save(self, graph: Graph, index: "Index") -> bool:
        from graphres.library.index import files

        if self._has_warned:
            return False
        try:
            files.save(index, folder_of(graph))
        except OSError as error:
            self._has_warned = True
            logging.getLogger("graphres").warning(
                "Warning: cannot keep the index in %s (%s). Nothing is lost, but each command "
                "will have to make it again.",
                folder_of(graph),
                error.strerror,
            )
            return False
        self._saved_revision = index.revision
        self._saved_commits = graph.state().get("commits", 0)
        return True
