"""The accuracy of a living library: ten loads against one run, and `match`."""

import argparse
import csv
import gzip
import json
import random
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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
    found = {f"{paper}:{position}": author for paper, position, _, author, *_ in result.rows()}
    return score(read_truth(folder / "truth.csv"), found)["micro"]["b3_f1"]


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
        stepwise, problems = f1(folder, library.result()), library.check()
    whole = f1(folder, graphres.resolve(papers, model=model, jobs=None))
    print(f"{folder.name}: B³ F1 {stepwise:.4f} after ten loads, {whole:.4f} after one run")
    if problems:
        sys.exit(f"check failed: {problems}")


def withheld(folder: Path, model: str) -> None:
    """Build a library without some papers, and match those."""
    papers, truth = records(folder), defaultdict(dict)
    with (folder / "truth.csv").open(newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            truth[row["paper_id"]][int(row["position"])] = row["person"]
    random.Random(0).shuffle(papers)
    held, kept = papers[:WITHHELD], papers[WITHHELD:]
    with scratch_library() as library:
        library.run(kept, model=model, jobs=None)
        accuracy(folder.name, library, held, truth)
        claims = {(p["id"], at): who for p in kept for at, who in truth[p["id"]].items()}
        library.resolve(claims=claims, jobs=None)
        accuracy(f"{folder.name}, with the library's labels as claims", library, held, truth)


def accuracy(name: str, library: graphres.Library, held: list[dict], truth: dict) -> None:
    """An author stands for the person who has most of its labelled mentions."""
    votes = defaultdict(list)
    for paper, position, _, author, *_ in library.result().rows():
        if person := truth[paper].get(position):
            votes[author].append(person)
    person_of = {author: statistics.mode(persons) for author, persons in votes.items()}
    known = {person for persons in votes.values() for person in persons}
    ranks, right, total = [], 0, 0
    for paper in held:
        for match in library.match(paper, top=10):
            if person := truth[paper["id"]].get(match.position):
                total += 1
                right += (
                    person_of.get(match.author_id) == person
                    if person in known
                    else not match.author_id
                )
                if person in known:
                    people = [person_of.get(each.author.id) for each in match.candidates]
                    ranks.append(people.index(person) + 1 if person in people else None)
    found = [rank for rank in ranks if rank]
    print(
        f"{name}: of {len(ranks):,} withheld mentions of known people, top-1 "
        f"{ranks.count(1) / len(ranks):.3f}; {len(found) / len(ranks):.3f} are in the top 10, "
        f'at a mean rank of {statistics.fmean(found):.2f}. The verdict, "new" included, is '
        f"right for {right / total:.3f} of {total:,}"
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
