"""Score ordinary exports in the three forms in which users bring them, by exact F1.

    python benchmarks/ordinary.py [DATA] [--set NAME] [--splink]

whole: the export. small: up to eight slices of 750 random papers, each resolved alone. bare: the
same slices with only names, title, venue and year. It needs the models that accuracy.py writes.
"""

import argparse
import gzip
import json
import random
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path

import models
from sets import DATA, EXPORTS, MEASURING_ONLY

from graphres import evaluation, names, readers
from graphres.records import mention_id
from graphres.resolver import resolve
from graphres.resolver.protocol import Settings

SLICE = 750
SLICES = 8
BANDS = {"under .6": (0, 0.6), ".6 to .8": (0.6, 0.8), ".8 to .95": (0.8, 0.95), "above": (0.95, 2)}
SETS = [*EXPORTS, *MEASURING_ONLY]
ONLY_WHOLE = "pubmed-pairs-half"  # slices would part its pairs


def forms(folder: Path) -> Iterator[tuple[str, list[dict]]]:
    with gzip.open(folder / "papers.jsonl.gz") as lines:
        papers = list(map(json.loads, lines))
    yield "whole", papers
    if folder.name == ONLY_WHOLE:
        return
    mixed = random.Random(1).sample(papers, len(papers))
    slices = [mixed[at : at + SLICE] for at in range(0, len(mixed), SLICE)][:SLICES]
    yield from (("small", part) for part in slices)
    yield from (("bare", list(map(bare, part))) for part in slices)


def bare(paper: dict) -> dict:
    kept = {key: paper[key] for key in ("id", "title", "venue", "year") if key in paper}
    return kept | {"authors": [a if isinstance(a, str) else a["name"] for a in paper["authors"]]}


def exact(truth: Mapping[str, str], author_of: Mapping[str, Hashable]) -> Counter:
    """The people and authors with two labelled mentions or more, and those that agree."""
    people = defaultdict(set)
    authors = defaultdict(set)
    for mention, person in truth.items():
        people[person].add(mention)
        authors[author_of.get(mention, mention)].add(mention)
    a, b = ({frozenset(g) for g in side.values() if len(g) > 1} for side in (people, authors))
    return Counter(agreed=2 * len(a & b), groups=len(a) + len(b))


def splink(file: Path, shared: Path) -> dict[str, str]:
    import peers

    out = file.with_name("splink.csv")
    subprocess.run(peers.command("splink", shared, file, out, 1), check=True, capture_output=True)
    return dict(evaluation.read_result(out).authors)


def measure(folder: Path, with_splink: bool = False) -> dict[str, dict[str, float]]:
    """By form: each method's exact F1, and the calibration errors of graphres."""
    labels = {m: person for m, (person, _) in evaluation.read_truth(folder / "truth.csv").items()}
    counts: dict = defaultdict(lambda: defaultdict(Counter))
    graded: dict = defaultdict(lambda: defaultdict(list))
    for form, records in forms(folder):
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "papers.jsonl.gz")
            file.write_bytes(gzip.compress("\n".join(map(json.dumps, records)).encode(), 1))
            papers, _ = readers.read([file])
            groupings = (
                {"Splink": splink(file, folder.parents[2])}
                if with_splink and form == "whole"
                else {}
            )
        rows = [(paper.id, *row) for paper in papers for row in readers.rows(paper)]
        place = {mention_id(record, at): mention_id(id, to) for id, record, at, _, to in rows}
        written = {mention_id(record, at): name for _, record, at, name, _ in rows}
        truth = {mention: labels[mention] for mention in written if mention in labels}
        result = resolve(papers, settings=Settings(models.scoring(folder.name)))
        author = dict(zip(result.mentions, result.labels, strict=True))
        groupings["graphres"] = {mention: author[place[mention]] for mention in truth}
        groupings["equal names"] = written
        groupings["initials"] = {m: initial(written[m]) for m in truth}
        for method, authors in groupings.items():
            counts[form][method] += exact(truth, authors)
        person = {place[mention]: truth[mention] for mention in truth}
        right = evaluation.placed_right({m: (p, "") for m, p in person.items()}, author)
        sure = zip(result.mentions, result.confidence, strict=True)
        graded[form]["confidence"] += [(p, right[m]) for m, p in sure if m in person]
        graded[form]["probability"] += [
            (merge.probability, person[merge.a] == person[merge.b])
            for merge in result.merges()
            if merge.a in person and merge.b in person
        ]
    return {
        form: {method: c["agreed"] / c["groups"] for method, c in counts[form].items()}
        | {name: evaluation.calibration_error(pairs) for name, pairs in graded[form].items()}
        | bands(graded[form]["confidence"])
        for form in counts
    }


def bands(graded: list[tuple[float, bool]]) -> dict[str, float]:
    """For each of `BANDS` of confidence, its mentions and the share of them that are right."""
    figures = {}
    for band, (low, high) in BANDS.items():
        outcomes = [is_right for confidence, is_right in graded if low <= confidence < high]
        figures[f"mentions {band}"] = len(outcomes)
        figures[f"right {band}"] = sum(outcomes) / max(len(outcomes), 1)
    return figures


def initial(text: str) -> str:
    name = names.parse(text)
    return f"{names.fold(name.family).replace(' ', '')} {''.join(name.forenames)[:1]}"


def show(reports: dict[str, dict[str, dict[str, float]]]) -> None:
    print("| set | trivial grouping | Splink | graphres | `probability` | `confidence` |")
    print("|---" * 6 + "|")
    for name, report in reports.items():
        rows = [r | {"trivial": max(r["equal names"], r["initials"])} for r in report.values()]
        columns = "trivial", "Splink", "graphres", "probability", "confidence"
        cells = (" / ".join(f"{row[key]:.3f}" for row in rows if key in row) for key in columns)
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
    print("\n| whole set, by confidence | " + " | ".join(BANDS) + " |")
    print("|---" * (len(BANDS) + 1) + "|")
    for name, report in reports.items():
        whole = report["whole"]
        cells = (f"{whole[f'right {b}']:.0%} of {whole[f'mentions {b}']:,}" for b in BANDS)
        print(f"| {name} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=DATA.with_name("ordinary"))
    parser.add_argument("--set", action="append", choices=SETS)
    parser.add_argument("--splink", action="store_true", help="also run Splink, on the whole sets")
    args = parser.parse_args()
    show({name: measure(args.data / name, args.splink) for name in args.set or SETS})
