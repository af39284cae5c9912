"""The accuracy of a living library: ten loads against one run, and `match`."""

import argparse
import gzip
import json
import random
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import held_out
from sets import DATA, FAMILY, MODELS

import graphres
from graphres.evaluation import read_truth, score
from graphres.store import server

WITHHELD = 700


def records(folder: Path) -> list[dict]:
    with gzip.open(folder / "papers.jsonl.gz") as file:
        return [json.loads(line) for line in file]


@contextmanager
def scratch_library() -> Iterator[graphres.Library]:
    with tempfile.TemporaryDirectory() as folder:
        try:
            with graphres.Library(Path(folder) / "library") as library:
                yield library
        finally:
            server.stop(Path(folder) / "library")


def f1(folder: Path, result) -> float:
    author_of = {f"{paper}:{position}": author for paper, position, _, author, *_ in result.rows()}
    return score(read_truth(folder / "truth.csv"), author_of)["micro"]["b3_f1"]


def ten_loads(folder: Path, model: str) -> None:
    papers = sorted(records(folder), key=lambda paper: paper.get("year") or 0)
    with scratch_library() as library:
        for part in range(10):
            library.load(papers[part * len(papers) // 10 : (part + 1) * len(papers) // 10])
            done = library.resolve(model=model, jobs=None)
            print(
                f"  load {part + 1}: weighed {done.considered:,} of {done.mentions:,}",
                file=sys.stderr,
            )
        stepwise = f1(folder, library.result())
        problems = library.check()
    whole = f1(folder, graphres.resolve(papers, model=model, jobs=None))
    print(f"{folder.name}: B³ F1 {stepwise:.4f} after ten loads, {whole:.4f} after one run")
    if problems:
        sys.exit(f"check failed: {problems}")


def withheld(folder: Path, model: str) -> None:
    """Build a library without some papers, and match those."""
    papers = records(folder)
    truth = held_out.read_truth(folder)
    random.Random(0).shuffle(papers)
    held = papers[:WITHHELD]
    kept = papers[WITHHELD:]
    with scratch_library() as library:
        library.run(kept, model=model, jobs=None)
        accuracy(folder.name, library, held, truth)
        kept_ids = {paper["id"] for paper in kept}
        claims = {mention: person for mention, person in truth.items() if mention[0] in kept_ids}
        library.resolve(claims=claims, jobs=None)
        accuracy(f"{folder.name}, with the library's labels as claims", library, held, truth)


def accuracy(name: str, library: graphres.Library, held: list[dict], truth: held_out.Truth) -> None:
    people = held_out.People(library.result().rows(), truth)
    verdicts = []
    ranks = []  # of each known person among the candidates, or None
    for paper in held:
        for match in library.match(paper, top=10):
            person = truth.get((paper["id"], match.position))
            if person is None:
                continue
            verdicts.append(people.is_right(person, match.author_id))
            if person in people.known:
                offered = [people.of_author.get(each.author.id) for each in match.candidates]
                ranks.append(offered.index(person) + 1 if person in offered else None)
    listed = [rank for rank in ranks if rank]
    print(
        f"{name}: of {len(ranks):,} withheld mentions of known people, top-1 "
        f"{ranks.count(1) / len(ranks):.3f}; {len(listed) / len(ranks):.3f} are in the top 10, "
        f'at a mean rank of {statistics.fmean(listed):.2f}. The verdict, "new" included, is '
        f"right for {statistics.fmean(verdicts):.3f} of {len(verdicts):,}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["arnetminer", "acl"])
    parser.add_argument("--only", choices=["loads", "withheld"])
    given = parser.parse_args()
    if not server.is_managed():
        sys.exit("This makes libraries of its own: unset NEO4J_URI.")
    for name in given.sets:
        model = MODELS / FAMILY[name]
        if not model.is_dir():
            sys.exit(f"{model} is missing. `make accuracy` trains a model without each family.")
        if given.only != "withheld":
            ten_loads(DATA / name, str(model))
        if given.only != "loads":
            withheld(DATA / name, str(model))


if __name__ == "__main__":
    main()
