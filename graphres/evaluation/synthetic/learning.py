"""Infer a world from a labelled collection."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from graphres import names
from graphres.errors import InputError
from graphres.evaluation.synthetic.sampling import draw, normalised, tally
from graphres.evaluation.synthetic.world import World
from graphres.records import Paper, mention_id

TOPICS = 600
WEAKEST_TOPIC = 0.1  # a topic with less weight in a paper says nothing of its authors
LARGEST_TEAM = 50  # above it, a paper makes no ties between its unlabelled authors

Key = TypeVar("Key", bound=Hashable)


def learn(
    papers: Sequence[Paper], truth: Mapping[str, str], topics: int | None = None, seed: int = 0
) -> World:
    """Profiles from the papers that have a labelled mention; `truth` maps its id to its person.

    Unlabelled mentions of equal names count as one coauthor.
    """
    rng = np.random.default_rng([seed, 0])
    papers = [p for p in papers if any(mention_id(p.id, m.position) in truth for m in p.mentions)]
    if not papers:
        raise InputError("There is no labelled mention to learn from.")
    mentions = [mention for paper in papers for mention in paper.mentions]
    sizes = np.array([len(paper.mentions) for paper in papers])
    paper_of = np.repeat(np.arange(len(papers)), sizes)
    labels = [truth.get(mention_id(p.id, m.position), "") for p in papers for m in p.mentions]
    people, person = _index(
        (label, "" if label else m.name) for label, m in zip(labels, mentions, strict=True)
    )
    shape = (len(people), len(papers))
    known = np.array([bool(label) for label in labels])
    wrote = tally(person, paper_of, shape)
    close = known | (sizes[paper_of] <= LARGEST_TEAM)
    ties = (tally(person[close], paper_of[close], shape) @ wrote.T).tocoo()
    apart = ties.row != ties.col

    def habit(values: np.ndarray) -> csr_array:
        """Each person's distribution of a value that is given for each mention."""
        return tally(person, values, (len(people), values.max() + 1))

    titles = [_terms(paper.title) for paper in papers]
    term_names, terms, paper_topics = _topics(titles, topics, rng)
    venue_names, venue = _index(paper.venue for paper in papers)
    main = paper_topics.argmax(axis=1)
    affiliation_names, affiliation = _index("; ".join(m.affiliations) for m in mentions)
    fullest, style = _spellings([mention.name for mention in mentions], person)
    return World(
        names=fullest,
        labels=[label for label, _ in people],
        style=style,
        output=wrote.sum(axis=1),
        mentor=np.full(len(people), -1),
        team=habit(sizes[paper_of] - 1),
        coauthors=tally(ties.row[apart], ties.col[apart], ties.shape, ties.data[apart]),
        length=habit(np.array([len(title) for title in titles])[paper_of]),
        topics=normalised(wrote @ paper_topics),
        affiliations=habit(affiliation),
        years=habit(np.array([max(paper.year or 0, 0) for paper in papers])[paper_of]),
        terms=terms,
        venues=tally(
            main, venue, (terms.shape[0], len(venue_names)), paper_topics.max(axis=1).toarray()
        ),
        affiliation_names=affiliation_names,
        term_names=term_names,
        venue_names=venue_names,
        leads=draw(tally(paper_of[known], person[known], shape[::-1]), np.arange(len(papers)), rng),
    )


def _index(values: Iterable[Key]) -> tuple[list[Key], np.ndarray]:
    places: dict[Key, int] = {}
    index = np.array([places.setdefault(value, len(places)) for value in values], np.intp)
    return list(places), index


def _terms(title: str) -> list[str]:
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

    words = dict.fromkeys(re.findall(r"\w\w+", title.lower()))
    return [word for word in words if word not in ENGLISH_STOP_WORDS]


def _topics(
    titles: list[list[str]], count: int | None, rng: Generator
) -> tuple[list[str], csr_array, csr_array]:
    """The terms, each topic's weights for them, and each paper's weights for the topics."""
    from graphres.evaluation.synthetic.lda import assign_topics

    count = count or max(min(TOPICS, len(titles) // 2), 1)
    words, term = _index(word for title in titles for word in title)
    paper = np.repeat(np.arange(len(titles)), [len(title) for title in titles])
    topic = assign_topics(paper, term, count, rng)
    untitled = np.flatnonzero([not title for title in titles])  # they still need one, for a venue
    papers = np.concatenate([paper, untitled])
    topics = np.concatenate([topic, rng.integers(count, size=len(untitled))])
    weights = normalised(tally(papers, topics, (len(titles), count)))
    floor = np.minimum(weights.max(axis=1).toarray(), WEAKEST_TOPIC)
    weights.data[weights.data < np.repeat(floor, np.diff(weights.indptr))] = 0
    weights.eliminate_zeros()
    return words, tally(topic, term, (count, len(words))), weights


def _spellings(
    written: list[str], person: np.ndarray
) -> tuple[list[tuple[str, str, str]], np.ndarray]:
    """Each person's fullest name, and how often it was shortened in each way."""
    forms: list[list[tuple[str, str, str]]] = [[] for _ in range(person.max() + 1)]
    for text, who in zip(written, person.tolist(), strict=True):
        name = names.parse(text)
        first, _, middle = name.given.partition(" ")
        forms[who].append((first, middle, name.family or text))
    fullest = [max(own, key=lambda form: (len(form[0]), len(form[1]))) for own in forms]
    style = [
        np.mean([(_is_initial(a), not b, _is_initial(b)) for a, b, _ in own], axis=0)
        for own in forms
    ]
    return fullest, np.array(style)


def _is_initial(part: str) -> bool:
    return len(part.rstrip(".")) == 1
