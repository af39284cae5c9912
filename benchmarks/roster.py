"""Measure `roster` on an institution's papers whose ORCIDs are hidden and serve as labels.

    python benchmarks/roster.py FOLDER --affiliation "University of Basel" [--model DIR]

The staff are the labelled people with a paper at that affiliation. Each is listed by the fullest of
their names, with the affiliation and then without. A listed paper is wrong if its mention has
another label, and right if it has the person's; mentions without a label cannot be judged.
"""

import argparse
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from statistics import fmean

from graphres import Library, affiliations, names
from graphres.records import locate, mention_id
from graphres.store.server import stop
from graphres.training import collection


def measure(library: Library, labelled: collection.Collection, affiliation: str) -> None:
    mentions = {mention_id(p.id, m.position): m for p in labelled.papers for m in p.mentions}
    own = defaultdict(list)
    for mention, person in labelled.truth.items():
        own[person].append(mention)

    def institution(text: str) -> str:
        return affiliations.parse(text).key.partition(",")[0]

    staff = {
        person: names.fullest(mentions[id].name for id in ids)
        for person, ids in own.items()
        if institution(affiliation)
        in {institution(text) for id in ids for text in mentions[id].affiliations}
    }
    on_paper = {(a, locate(m)[0]): m for m, a in library.result().author_of.items()}
    print("| staff list | found | unclear | not found | papers right | papers listed | by person |")
    print("|---" * 7 + "|")
    for title, more in (("name", {}), ("name and affiliation", {"affiliation": affiliation})):
        roster = library.roster([{"id": id, "name": name} | more for id, name in staff.items()])
        right = Counter[str]()
        wrong = 0
        for person, author, paper, *_ in roster.rows:
            label = labelled.truth.get(on_paper[author, paper])
            right[person] += label == person
            wrong += label not in (None, person)
        status = Counter(person.status for person in roster.people)
        shares = (
            right.total() / (right.total() + wrong),
            right.total() / sum(len(own[person]) for person in staff),
            fmean(right[person] / len(own[person]) for person in staff),
        )
        cells = [status[key] for key in ("found", "unclear", "not found")]
        print("|", " | ".join(map(str, [title, *cells, *(f"{s:.3f}" for s in shares)])), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with papers.jsonl.gz and truth.csv")
    parser.add_argument("--affiliation", required=True)
    parser.add_argument("--model", help="one that never saw these labels")
    arguments = parser.parse_args()
    labelled = collection.read(arguments.folder)
    with tempfile.TemporaryDirectory() as folder:
        try:
            with Library(folder) as library:
                library.run(arguments.folder / "papers.jsonl.gz", model=arguments.model)
                measure(library, labelled, arguments.affiliation)
        finally:
            stop(Path(folder))


if __name__ == "__main__":
    main()
