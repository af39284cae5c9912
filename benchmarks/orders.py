"""Load a folder's files in every order, twice, with one unloaded and loaded again.

Each order must give the papers of one read of all the files, whatever their ids.
"""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, permutations
from pathlib import Path

from graphres import Library, Paper, readers
from graphres.store import server


def contents(papers: Iterable[Paper]) -> Counter[str]:
    """All of each paper but what its oldest record decides: the id, and the order of authors."""

    def content(paper: Paper) -> str:
        people = sorted(repr(replace(mention, position=0)) for mention in paper.mentions)
        return repr((replace(paper, id="", mentions=(), records=()), people, len(paper.records)))

    return Counter(map(content, papers))


def load_in_order(library: Library, files: tuple[Path, ...], turn: int) -> None:
    loads = [(file, library.load(file).load) for file in files * 2]
    again = files[turn % len(files)]
    for file, load in loads:
        if file == again:
            library.unload(load)
    library.load(again)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", type=int, help="try only the first so many")
    given = parser.parse_args()
    files = sorted(given.folder.iterdir(), reverse=True)
    expected = contents(readers.read(files)[0])
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "library")
        try:
            with Library(path) as library:
                library.backup(empty := Path(scratch, "empty.gz"))
                for turn, order in enumerate(islice(permutations(files), given.orders)):
                    library.restore(empty, replace=True)
                    load_in_order(library, order, turn)
                    papers = contents(library.result().papers)
                    unlike = (papers - expected).total() + (expected - papers).total()
                    names = ", ".join(file.name for file in order)
                    print(f"{names}: {papers.total():,} papers, {unlike} unlike", flush=True)
                    if unlike or library.check():
                        sys.exit("This order gives another library.")
        finally:
            server.stop(path)


if __name__ == "__main__":
    main()
