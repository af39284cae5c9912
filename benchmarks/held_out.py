"""Judge `match` on papers that a library lacks, by a set's labels."""

import csv
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

Truth = dict[tuple[str, int], str]  # the person at each labelled (paper id, position)


def read_truth(folder: Path) -> Truth:
    with (folder / "truth.csv").open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        return {(row["paper_id"], int(row["position"])): row["person"] for row in rows}


class People:
    """Who a library's authors are. Each is the person who has most of its labelled mentions."""

    def __init__(self, result_rows: Iterable[Sequence], truth: Truth) -> None:
        votes = defaultdict(list)
        for paper, position, _, author, *_ in result_rows:
            if person := truth.get((paper, int(position))):
                votes[author].append(person)
        self.of_author = {author: statistics.mode(people) for author, people in votes.items()}
        self.known = {person for people in votes.values() for person in people}

    def is_right(self, person: str, author_id: str | None) -> bool:
        """Whether a verdict names the person's author, or says "new" of a person who is new."""
        if person in self.known:
            return self.of_author.get(author_id) == person
        return author_id is None
