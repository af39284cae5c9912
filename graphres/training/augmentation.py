"""Other collections that a labelled one might have been.

Users' exports lack fields, abbreviate names, and are of any size and any mix of prolific and
passing authors. A model meets all of that in these variants, and learns to tell which it faces.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

from graphres import names
from graphres.evidence.encoding.partitions import workplace
from graphres.records import Mention, Paper, locate, mention_id
from graphres.training.collection import Collection


class Augmentation(NamedTuple):
    sample: str  # whose papers are kept
    hidden: str = ""  # fields
    short: float = 0.0  # the share of papers that give only initials
    initials: int = 1  # how many of them
    namesakes: str = ""  # everyone shares a common surname and "initial", or a whole "name"
    twins: float = 0.0  # the share of people who take another's name
    moves: float = 0.0  # the chance that a person changes employer, and then that of doing so again


_ALL_BUT_PLACE = "abstract title venue year team"
AUGMENTATIONS = (
    Augmentation("tiny", twins=0.1),
    Augmentation("small", "abstract place", twins=0.2),
    Augmentation("established", "abstract place year", short=1, namesakes="initial"),
    Augmentation("fewer", "abstract", namesakes="name", moves=0.3),
    Augmentation("established", "abstract place", short=0.7, namesakes="initial"),
    Augmentation("fewer", "place", twins=0.3),
    Augmentation("passing", "abstract place language", short=0.3, namesakes="initial"),
    Augmentation("fewer", "venue", short=0.7, initials=3),
    Augmentation("fewer", "abstract year", short=1, namesakes="initial"),
    Augmentation("passing", namesakes="name"),
    Augmentation("fewer", _ALL_BUT_PLACE, short=0.5, initials=3, moves=0.5),
    Augmentation("small", "abstract title", short=1, initials=3, twins=0.1),
    Augmentation("small", "team", twins=0.2),
    Augmentation("small", "abstract place language", namesakes="name"),
    Augmentation("passing", "abstract", namesakes="name"),
    Augmentation("fewer", "abstract title venue year", short=0.6, initials=3, namesakes="initial"),
    Augmentation("established", "place", namesakes="name"),
    Augmentation(
        "established", _ALL_BUT_PLACE, short=0.5, initials=3, namesakes="initial", moves=0.6
    ),
)
# Function words, which make a title pass for one in another language, and count for nothing else.
_FOREIGN = "de del des das dos der die und la el en "
_TEAM = 30  # a variant's papers keep this many coauthors
_SURNAMES: tuple[str, ...] = ("Wang", "Zhang", "Chen", "Liu", "Lee", "Kim", "Huang", "Zhou", "Sun")
_SURNAMES += ("Lin", "Gao")
_SURNAMES += ("Smith", "Silva", "Kumar", "Suzuki", "Brown", "Fischer", "Garcia", "Rossi", "Hall")
_GIVEN: tuple[tuple[str, ...], ...] = (
    ("James", "John", "Jian", "Jun", "Jose", "Jing", "Joseph", "Julia", "Jae", "Jonas", "Jie"),
    ("Michael", "Maria", "Ming", "Mark", "Min", "Martin", "Mei", "Manoj", "Masato", "Mona"),
    ("Sang", "Steven", "Sara", "Sheng", "Sanjay", "Simon", "Shu", "Susan", "Satoshi", "Scott"),
)


def augment(collection: Collection) -> Iterator[Collection]:
    """Seeded variants of the collection's labelled papers, one for each augmentation."""
    spelling = {
        person: mention.name
        for paper in collection.papers
        for mention in paper.mentions
        if (person := collection.truth.get(mention_id(paper.id, mention.position)))
    }
    for seed, augmentation in enumerate(AUGMENTATIONS):
        random = Random(seed)
        truth = _sample(collection.truth, augmentation.sample, random)
        people = sorted(set(truth.values()))
        renamed = {}
        if augmentation.namesakes:
            renamed = _share_names(people, augmentation.namesakes, random)
        elif augmentation.twins * len(people) >= 1:
            twins = random.sample(people, int(augmentation.twins * len(people)) * 2)
            renamed = _twins(twins, [spelling[twin] for twin in twins])
        kept = {locate(mention)[0] for mention in truth}
        papers = [
            _vary(paper, truth, augmentation, renamed, random.random() < augmentation.short)
            for paper in collection.papers
            if paper.id in kept
        ]
        if augmentation.moves:
            _move(papers, truth, augmentation.moves, random)
        yield replace(collection, papers=papers, truth=truth)


def _sample(truth: dict[str, str], sample: str, random: Random) -> dict[str, str]:
    """Keep each person's mentions at some rate."""
    sizes = Counter(truth.values())
    match sample:
        case "tiny" | "small":
            rates = dict.fromkeys(sizes, 0.05 if sample == "tiny" else 0.3)
        case "established":  # as in a department's list, or a curated bibliography
            least = random.choice([3, 5])
            rates = {person: 1.0 if size >= least else 0.1 for person, size in sizes.items()}
        case "passing":  # as in a search by topic, which catches most people once
            rates = {p: min(random.paretovariate(0.7) / size, 1) for p, size in sizes.items()}
        case _:  # fewer people, each with all their papers
            rates = {person: float(random.random() < 0.5) for person in sizes}
    # Past a few hundred papers a person teaches nothing new.
    return {m: p for m, p in truth.items() if random.random() < min(rates[p], 250 / sizes[p])}


def _twins(people: list[str], spellings: list[str]) -> dict[str, str]:
    """Give each two people the commoner of their names."""
    shares = names.commonness([names.parse(text) for text in spellings]).sum(axis=1)
    commoner = shares.reshape(-1, 2).argmax(axis=1)
    return {person: spellings[at - at % 2 + commoner[at // 2]] for at, person in enumerate(people)}


def _share_names(people: list[str], namesakes: str, random: Random) -> dict[str, str]:
    """Deal the people out to common names: the commoner a name, the more of them bear it."""
    blocks = [(surname, given) for surname in _SURNAMES for given in _GIVEN]
    if namesakes == "name":
        blocks = [(surname, (one,)) for surname, given in blocks for one in given]
    shares = names.commonness([names.parse(f"{surname}, {given[0]}") for surname, given in blocks])
    shares = shares.sum(axis=1) if namesakes == "name" else shares[:, 0]
    odds = (10 ** (shares / 2)).tolist()
    pool = random.choices(range(len(blocks)), odds, k=1 + len(people) // 18)
    luck = [10 ** (shares[block] * 0.4) * random.lognormvariate(0, 0.7) for block in pool]
    drawn = (blocks[block] for block in random.choices(pool, luck, k=len(people)))
    return {
        person: f"{surname}, {random.choice(given)}"
        for person, (surname, given) in zip(people, drawn, strict=True)
    }


def _move(papers: list[Paper], truth: dict[str, str], chance: float, random: Random) -> None:
    """Give people's later papers another's affiliation: collections often list only the last."""
    careers = defaultdict(list)
    for paper in sorted(papers, key=lambda paper: paper.year or 0):
        for mention in paper.mentions:
            person = truth.get(mention_id(paper.id, mention.position))
            if mention.affiliations and person:
                careers[person].append(mention)
    places = [career[0].affiliations for career in careers.values()]
    for career in careers.values():
        while len(career) > 2 and random.random() < chance:
            career = career[random.randrange(1, len(career)) :]
            place = random.choice(places)
            for mention in career:
                mention.affiliations = place


def _vary(
    paper: Paper,
    truth: dict[str, str],
    augmentation: Augmentation,
    renamed: dict[str, str],
    short: bool,
) -> Paper:
    hidden = augmentation.hidden.split()
    written = {}
    for place, mention in enumerate(paper.mentions):
        person = truth.get(mention_id(paper.id, mention.position), "")
        if person or ("team" not in hidden and place < _TEAM):
            name = renamed.get(person, mention.name)
            written[mention.position] = abbreviate(name, augmentation.initials) if short else name
    return without(paper, hidden, written)


def without(paper: Paper, hidden: list[str], written: dict[int, str]) -> Paper:
    """The paper less some fields and all identifiers, with only these positions and names."""
    mentions = tuple(
        Mention(written[m.position], m.position, () if "place" in hidden else workplace(m))
        for m in paper.mentions
        if m.position in written
    )
    blank: dict[str, Any] = {
        "title": "",
        "year": None,
        "venue": "",
        "abstract": "",
        "references": (),
    }
    keywords = () if "abstract" in hidden else paper.keywords
    blank = {field: blank[field] for field in hidden if field in blank}
    if "language" in hidden and paper.title:
        blank["title"] = _FOREIGN + paper.title
    return replace(paper, mentions=mentions, keywords=keywords, **blank)


@lru_cache(maxsize=1 << 17)
def abbreviate(text: str, initials: int) -> str:
    name = names.parse(text)
    letters = " ".join(f"{given[0].upper()}." for given in name.forenames[:initials])
    return f"{name.family}, {letters}" if letters else text
