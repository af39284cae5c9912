"""How often each rule for joining spellings without a register is right, by the register.

    GRAPHRES_REGISTER=DUMP python benchmarks/institutions.py EXPORT...

A pair is judged if the register's matcher finds an organisation for both of its spellings.
"""

import sys
from collections import Counter, defaultdict

from graphres import register
from graphres.affiliations.spellings import PROBABILITY
from graphres.institutions import Readings
from graphres.institutions.grouping import group
from graphres.library.inputs import read_papers
from graphres.library.timing import Stages


def main(paths: list[str]) -> None:
    judged = Counter[str]()
    right = Counter[str]()
    for path in paths:
        papers, _ = read_papers(path, Stages())
        votes = defaultdict(Counter[str])
        for namings in Readings.of(papers, register.in_use()).namings.values():
            for spelling, match in namings:
                if spelling and match:
                    votes[spelling.key][match.ror] += 1
        organisation = {key: own.most_common(1)[0][0] for key, own in votes.items()}
        for key, own in votes.items():  # each further address of a key, against its first
            judged["name"] += own.total() - 1
            right["name"] += own[organisation[key]] - 1
        clusters = group(Readings.of(papers, None), (), ()).clusters
        doubts = (pair for pair in clusters.doubts if pair.method == "words")
        for pair in (*clusters.joined_by.values(), *doubts):
            if pair.short in organisation and pair.long in organisation:
                judged[pair.method] += 1
                right[pair.method] += organisation[pair.short] == organisation[pair.long]
    print("| method | judged | right |\n|---|---|---|")
    for method in ("name", *PROBABILITY):
        print(f"| `{method}` | {judged[method]:,} | {right[method] / max(judged[method], 1):.2f} |")


if __name__ == "__main__":
    main(sys.argv[1:])
