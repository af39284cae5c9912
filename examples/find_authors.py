"""Find the authors of an export, with no Neo4j: `python examples/find_authors.py [EXPORT]`.

The people in papers.csv are invented. Two of them sign as "Tessaly, R.".
"""

import sys
from collections import defaultdict
from pathlib import Path

import graphres


def main(export: str | Path) -> None:
    result = graphres.resolve(export)
    if result.report:
        print(*result.report.lines(), sep="\n")

    # Group by id: two authors may have the same name.
    mentions = defaultdict(list)
    for paper, position, written, author, _, confidence in result.rows():
        mentions[author].append(f"{paper}:{position} as {written} ({confidence:.2f})")

    for author, name in sorted(result.authors.items(), key=lambda item: item[1]):
        print(f"\n{name}", *mentions[author], sep="\n  ")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("papers.csv"))
