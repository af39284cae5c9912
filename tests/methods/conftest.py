import csv
import json
import random

import pytest

from graphres import readers

_NAMES = ["Qiao, Xinrui", "Qiao, Xuefen", "Falkner, Jorin", "Ostrel, Mina", "Ostrel, Marek"]


def _word(rng):
    return "".join(rng.choice("bdfgklmnprstvz") + rng.choice("aeiou") for _ in range(3))


def _invent(namesakes=3, each=8):
    """Papers by namesakes, each with a team, a subject, a journal and an institute of their own."""
    rng, records, truth = random.Random(1), [], {}
    for name in _NAMES:
        for number in range(namesakes):
            team = [f"{_word(rng)}, {_word(rng)}".title() for _ in range(4)]
            words = [_word(rng) for _ in range(10)]
            venue, place = f"{_word(rng)} {_word(rng)}", f"{_word(rng)} {_word(rng)}"
            for k in range(each):
                written = name if k % 4 else name[: name.index(",") + 3] + "."
                truth[f"p{len(records):03}:0"] = f"{name} {number}"
                records.append(
                    {
                        "id": f"p{len(records):03}",
                        "title": " ".join([*rng.sample(words, 4), _word(rng), _word(rng)]),
                        "year": 2000 + k,
                        "venue": venue,
                        "abstract": " ".join(rng.choices(words, k=20)),
                        "keywords": rng.sample(words, 2),
                        "authors": [
                            {"name": written, "affiliation": place},
                            *rng.sample(team, 3),
                        ],
                    }
                )
    return records, truth


@pytest.fixture(scope="session")
def read():
    """Papers from dicts, or from lists of authors."""

    def read(*records):
        dicts = (one if isinstance(one, dict) else {"authors": one} for one in records)
        return readers.read_objects([{"id": f"p{k}", **one} for k, one in enumerate(dicts)])[0]

    return read


@pytest.fixture(scope="session")
def papers(read):
    return read(*_invent()[0])


@pytest.fixture(scope="session")
def truth():
    return _invent()[1]


@pytest.fixture(scope="session")
def collection(tmp_path_factory):
    """The same papers as a labelled folder, with half of the labels as claims."""
    folder, (records, truth) = tmp_path_factory.mktemp("invented"), _invent()
    (folder / "papers.jsonl").write_text("\n".join(map(json.dumps, records)))
    rows = [(*mention.split(":"), person, person[0]) for mention, person in truth.items()]
    for name, part in (("truth.csv", rows), ("claims.csv", rows[::2])):
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows([("paper_id", "position", "person", "group"), *part])
    return folder
