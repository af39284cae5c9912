"""The built-in world: invented people in labs, who write on invented topics.

Common names have their real shares, and the rest are made of syllables. So, as in a real library,
both the number of names and the number of people behind a common name grow with its size.
"""

from itertools import product

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from graphres import names
from graphres.evaluation.synthetic.sampling import draw, normalised, pick, tally
from graphres.evaluation.synthetic.world import World
from graphres.names import tables

MENTIONS_A_PERSON = 3
LARGEST = 20_000_000  # mentions; past it the people, who are held in memory, just write more
LAB_SIZE = 12
LABS_A_TOPIC = 15
TERMS_A_TOPIC = 120
STYLE = (0.2, 0.4, 0.5)
LAST_YEAR = 2020
ONSETS = "b d f g h k l m n p r s t v z br dr gr kl st tr"
SYLLABLES = ["".join(parts) for parts in product(ONSETS.split(), "aeiou", ("", "l", "n", "r", "s"))]
PINYIN = (
    "bin bo chen cheng chun dong fan fang fei feng gang guo hai hao hong hua hui jia jian jie jin "
    "jing jun kai lan lei li liang lin ling long mei min ming ning peng ping qi qiang qing rong "
    "rui shan sheng shu tao tian ting wei wen xiang xiao xin xue ya yan yang yi ying yong yu yuan "
    "yue yun ze zhen zhi zi"
)


def invent(mentions: int, seed: int = 0) -> World:
    """A world with as many people as a library of so many mentions has."""
    rng = np.random.default_rng([seed, 0])
    mentions = min(mentions, LARGEST)
    count = max(mentions // MENTIONS_A_PERSON, LAB_SIZE)
    people = np.arange(count)
    lab = np.unique(
        pick(rng.lognormal(0, 0.6, count // LAB_SIZE), count, rng), return_inverse=True
    )[1]
    labs = int(lab.max()) + 1
    topics = max(labs // LABS_A_TOPIC, 20)
    output = np.minimum(rng.pareto(1.4, count) + 0.4, 120)

    def each(columns: np.ndarray, width: int, weights: np.ndarray | float = 1) -> csr_array:
        """A table from an array that has a row of choices for each person."""
        spread = np.broadcast_to(weights, columns.shape).ravel()
        return tally(np.repeat(people, columns.shape[1]), columns.ravel(), (count, width), spread)

    # Labs and topics lie on a ring, and neighbours have most in common.
    home = np.arange(labs) * topics // labs
    interests = (home[:, None] + np.rint(rng.normal(0, 3, (labs, 4))).astype(int)) % topics
    places = max(labs // 4, 3)
    place = np.column_stack([rng.integers(1, places + 1, labs)[lab], np.zeros(count, int)])
    first_year = rng.integers(LAST_YEAR - 30, LAST_YEAR - 1, labs)[lab] + rng.integers(-3, 3, count)
    years = first_year[:, None] + rng.random((count, 4)) * (2 + 4 * np.log1p(output))[:, None]
    words = invented_words(int(2000 + 60 * mentions**0.5) + places + topics, rng)
    vocabulary = len(words) - places - topics
    near = np.arange(topics).repeat(5)
    return World(
        names=_names(count, rng),
        labels=[f"person-{person}" for person in range(count)],
        style=np.tile(STYLE, (count, 1)),
        output=output,
        mentor=np.full(count, -1),
        team=each(rng.poisson(2.9, (count, 3)), 64),
        coauthors=_coauthors(lab, output, rng),
        length=each(4 + rng.poisson(3, (count, 3)), 64),
        topics=normalised(each(interests[lab], topics, rng.gamma(0.7, size=(count, 4)) + 0.01)),
        affiliations=each(place, places + 1),
        years=each(np.minimum(years.astype(int), LAST_YEAR), LAST_YEAR + 1),
        terms=_terms(topics, vocabulary, rng),
        venues=tally(near, (near + rng.integers(-4, 5, len(near))) % topics, (topics, topics)),
        affiliation_names=["", *(f"University of {w.title()}" for w in words[vocabulary:-topics])],
        term_names=words[:vocabulary],
        venue_names=[f"Journal of {word.title()} Studies" for word in words[-topics:]],
    )


def invented_words(count: int, rng: Generator) -> list[str]:
    parts = rng.integers(len(SYLLABLES), size=(count, 3)).tolist()
    sizes = rng.choice([2, 3], count, p=[0.4, 0.6]).tolist()
    return ["".join(SYLLABLES[i] for i in row[:n]) for row, n in zip(parts, sizes, strict=True)]


def _coauthors(lab: np.ndarray, output: np.ndarray, rng: Generator) -> csr_array:
    """Mostly labmates, the prolific above all; some from labs nearby, and a few from anywhere."""
    count = len(lab)
    labs = int(lab.max()) + 1
    members = tally(lab, np.arange(count), (labs, count), output)
    people = np.repeat(np.arange(count), 7 + np.minimum(output / 2, 40).astype(int))
    reach = rng.choice([0, 20, labs], len(people), p=[0.8, 0.17, 0.03])
    others = draw(members, (lab[people] + rng.integers(-reach, reach + 1)) % labs, rng)
    apart = people != others
    weights = np.where(reach, 0.5, 1.0)
    return tally(people[apart], others[apart], (count, count), weights[apart])


def _terms(topics: int, vocabulary: int, rng: Generator) -> csr_array:
    """Each topic has words of its own and words that all use, by Zipf's law."""
    size = topics * TERMS_A_TOPIC
    common = pick(1 / np.arange(5, vocabulary + 5), size, rng)
    words = np.where(rng.random(size) < 0.5, common, rng.integers(vocabulary, size=size))
    weights = np.tile(1 / np.arange(5, TERMS_A_TOPIC + 5), topics)
    return tally(np.arange(topics).repeat(TERMS_A_TOPIC), words, (topics, vocabulary), weights)


def _names(count: int, rng: Generator) -> list[tuple[str, str, str]]:
    known = tables.surnames()
    rare = invented_words(count // 4 + 1, rng)
    tail = 1 / np.sqrt(np.arange(100, len(rare) + 100))
    shares = np.concatenate([list(known.values()), tail / tail.sum() * (1 - sum(known.values()))])
    surnames = [*known, *rare]
    used, surname = np.unique(pick(shares, count, rng), return_inverse=True)
    lasts = [surnames[index] for index in used]
    odds = names.origin([names.Name(last, "", "", (last,), ()) for last in lasts])
    origin = draw(csr_array(odds.astype(float)), surname, rng)

    forenames = {name: row for name, row in tables.forenames().items() if len(name) > 2}
    bearers = csr_array(np.array([row.split() for row in forenames.values()], float).T)
    pinyin = ["".join(pair) for pair in product(PINYIN.split(), repeat=2)]
    given = [name.title() for name in (*forenames, *pinyin, *rare)] + [""]
    chinese = origin == names.ORIGINS.index("chinese")
    unusual = len(forenames) + np.where(
        chinese,
        rng.integers(len(pinyin), size=count),
        len(pinyin) + rng.integers(len(rare), size=count),
    )
    first = np.where(rng.random(count) < 0.15, unusual, draw(bearers, origin, rng))
    middle = np.where((rng.random(count) < 0.35) & ~chinese, draw(bearers, origin, rng), -1)
    lasts = [last.title() for last in lasts]
    parts = zip(first.tolist(), middle.tolist(), surname.tolist(), strict=True)
    return [(given[a], given[b], lasts[c]) for a, b, c in parts]
