"""Other collections that a labelled one might have been.

Users' exports lack fields, abbreviate names, and are of any size and any mix of prolific and
passing authors. A model meets all of that in these variants, and learns to tell which it faces.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from random import Random

from graphres import names
from graphres.records import Mention, Paper, locate, mention_id
from graphres.training.collection import Collection

_TEAM = 30  # a variant's papers keep this many coauthors
_HIDDEN = {"abstract": 0.6, "title": 0.1, "venue": 0.2, "year": 0.35, "place": 0.45, "team": 0.08}
# Bearers of these are never alone in a real library.
_COMMON = [
    f"{surname}, {initial}."
    for surname in ["Wang", "Zhang", "Chen", "Liu", "Lee", "Kim", "Smith", "Silva", "Kumar", "Gupta", "Suzuki", "Brown", "Garcia"]
    for initial in "AJMS"
]


def variants(collection: Collection, count: int) -> Iterator[Collection]:
    """The collection itself, then `count` seeded variants of its labelled papers."""
    yield collection
    for seed in range(count):
        random = Random(f"{len(collection.truth)} {seed}")
        truth = _sample(collection.truth, seed, random)
        hidden = {field for field, chance in _HIDDEN.items() if random.random() < chance}
        shortened = (0.0, 1.0, 0.0, 0.7, 0.0)[seed % 5]
        renamed = _namesakes(truth, random) if seed % 5 == 1 or seed % 10 == 3 else {}
        kept = {locate(mention)[0] for mention in truth}
        papers = [
            _vary(paper, truth, hidden, renamed, random.random() < shortened)
            for paper in collection.papers
            if paper.id in kept
        ]
        yield replace(collection, papers=papers, truth=truth)


def _sample(truth: dict[str, str], seed: int, random: Random) -> dict[str, str]:
    """Keep each person's mentions at some rate."""
    sizes = Counter(truth.values())
    match seed % 4:
        case 0:  # a smaller library
            share = random.choice([0.04, 0.15, 0.4])
            rates = dict.fromkeys(sizes, share)
        case 1:  # a list of established authors
            least = random.choice([3, 5, 8])
            rates = {person: 1.0 if size >= least else 0.1 for person, size in sizes.items()}
        case 2:  # a search by topic, which catches most people in passing
            rates = {p: min(random.paretovariate(0.8) / size, 1) for p, size in sizes.items()}
        case _:  # fewer people, each with all their papers
            rates = {person: float(random.random() < 0.6) for person in sizes}
    return {m: person for m, person in truth.items() if random.random() < rates[person]}


def _namesakes(truth: dict[str, str], random: Random) -> dict[str, str]:
    """Give the people a few common names to share."""
    people = sorted(set(truth.values()))
    shared = random.sample(_COMMON, min(len(_COMMON), 1 + len(people) // 25))
    shares = [random.lognormvariate(0, 0.8) for _ in shared]
    return dict(zip(people, random.choices(shared, shares, k=len(people)), strict=True))


def _vary(
    paper: Paper, truth: dict[str, str], hidden: set[str], renamed: dict[str, str], short: bool
) -> Paper:
    mentions = []
    for place, mention in enumerate(paper.mentions):
        person = truth.get(mention_id(paper.id, mention.position))
        if person is None and ("team" in hidden or place >= _TEAM):
            continue
        name = renamed.get(person or "") or (_initial(mention.name) if short else mention.name)
        mentions.append(
            Mention(name, mention.position, () if "place" in hidden else mention.affiliations)
        )
    bare = not hidden.isdisjoint({"title", "abstract"})
    return Paper(
        id=paper.id,
        mentions=tuple(mentions),
        title="" if "title" in hidden else paper.title,
        year=None if "year" in hidden else paper.year,
        venue="" if "venue" in hidden else paper.venue,
        abstract="" if bare else paper.abstract,
        keywords=() if bare else paper.keywords,
    )


@lru_cache(maxsize=1 << 17)
def _initial(text: str) -> str:
    name = names.parse(text)
    return f"{name.family}, {name.forenames[0][0].upper()}." if name.forenames else text
