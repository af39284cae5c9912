"""Labelled variants of an ordinary export, made from its full names and no labels.

Labelled collections are built around ambiguous names, whereas users bring a topic or an
institution. There a rare full name is one person. Shuffling the surnames, or cutting first names to
initials, then makes namesakes as often as they occur in life, with every mention labelled.
Identifiers would not do: they label a pair of one person far more often than a pair of namesakes.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding.corpus import Corpus, encode
from graphres.evidence.encoding.population import Population
from graphres.records import Paper
from graphres.resolver.clustering import components
from graphres.sparse.arrays import Ints, pack, runs
from graphres.training.augmentation import abbreviate, without
from graphres.training.collection import Collection

_BARE = "abstract place references"
_MOST = 12_000  # papers of one export
_TEAM = 30
_NAMESAKES = 0.1  # expected, from which a name alone does not tell a person


class Variant(NamedTuple):
    papers: int
    hidden: str = ""  # fields
    short: float = 0.0  # the share of papers that give only initials
    initials: int = 3
    shuffled: bool = True  # the surnames
    concentration: float = 0.0  # the share of people who bear one of their country's top surnames


VARIANTS = (
    Variant(4000),
    Variant(1500, _BARE),
    Variant(3000, "references", short=1, concentration=0.3),
    Variant(1500, short=0.4),
    Variant(750, _BARE, short=0.3),
    Variant(750, _BARE, short=1, shuffled=False),
    Variant(1500, short=1, shuffled=False),
    Variant(750, "references", concentration=0.3),
    Variant(750, "references", short=1, concentration=0.5),
    Variant(2000, _BARE, short=0.5, shuffled=False),
    Variant(1000, "abstract references title venue", short=0.1),
    Variant(1000, _BARE, short=1, concentration=0.4),
    Variant(250, _BARE, short=0.2),
    Variant(250, short=0.5, initials=1),
)


def variants(name: str, papers: Sequence[Paper]) -> Iterator[Collection]:
    """One seeded sample of the export for each of `VARIANTS`."""
    corpus = encode(Random(0).sample(list(papers), min(len(papers), _MOST)))
    people = _people(corpus).tolist()
    truth = {id: str(p) for id, p in zip(corpus.ids, people, strict=True) if p >= 0}
    for seed, variant in enumerate(VARIANTS):
        yield Collection(name, *_sample(corpus, people, truth, variant, Random(seed)))


def _sample(
    corpus: Corpus, people: list[int], truth: dict[str, str], variant: Variant, random: Random
) -> tuple[list[Paper], dict[str, str]]:
    """Some papers as a variant writes them, and their part of the truth."""
    surname = _shuffled(corpus, people, variant, random) if variant.shuffled else {}
    sample = []
    labels = {}
    for paper in random.sample(list(corpus.papers), min(len(corpus.papers), variant.papers)):
        short = random.random() < variant.short
        written = {}
        for mention in paper.mentions[:_TEAM]:
            text = mention.name
            id = f"{paper.id}:{mention.position}"
            if id in truth:
                labels[id] = truth[id]
                parsed = names.parse(text)
                text = f"{surname.get(truth[id], parsed.family)}, {parsed.given}"
            written[mention.position] = abbreviate(text, variant.initials) if short else text
        sample.append(without(paper, variant.hidden.split(), written))
    return sample, labels


def _people(corpus: Corpus) -> Ints:
    """By mention, a person, or -1 for an initial that could be several people's."""
    forms = corpus.forms
    count = len(corpus.paper)
    people = Population.of(corpus.statistics).people
    rare = people * 10 ** forms.local_commonness.sum(axis=1) < _NAMESAKES
    # An initial goes with the only first name of its block.
    first = np.full(len(forms.blocks), -1, np.int64)
    np.maximum.at(first, forms.block, forms.first)
    several = np.bincount(forms.block, (forms.first >= 0) & (forms.first != first[forms.block])) > 0
    known = (forms.first >= 0) | (rare & ~several[forms.block])
    key = pack(forms.block, np.where(forms.first >= 0, forms.first, first[forms.block]) + 1)
    name = np.unique(key, return_inverse=True)[1][corpus.form]
    # Bearers of a common name are one person only through a coauthor or an institution.
    alone = np.flatnonzero(np.bincount(name, ~rare[corpus.form] & known[corpus.form])[name] == 0)
    each = np.arange(count + 1)
    index = corpus.coauthors.aliases
    coauthors = index.pool(corpus.coauthors_of(each[:-1]), each)
    coauthors = coauthors.where(coauthors.weight[coauthors.tokens] > 0.4)
    places = corpus.workplace.parts[0].matrix()[corpus.workplace.row].tocoo()
    links = [
        (alone, np.zeros_like(alone)),  # the name alone links these, so they all hold one token
        (coauthors.owners(), coauthors.tokens),
        (places.row, places.col),
    ]
    a, b = np.hstack([_chains(at, pack(name[at], tokens)) for at, tokens in links])
    return np.where(known[corpus.form], components(count, a, b), -1)


def _chains(mentions: Ints, keys: Ints) -> Ints:
    """Pairs of mentions that connect all those with one key."""
    order = np.argsort(keys, kind="stable")
    starts = runs(keys[order])
    return np.array([mentions[order], np.repeat(mentions[order[starts[:-1]]], np.diff(starts))])


def _shuffled(
    corpus: Corpus, people: list[int], variant: Variant, random: Random
) -> dict[str, str]:
    """For each person, the surname of another of like origin and in the same country.

    Namesakes tend to be compatriots, so a shared country must not be taught as proof.
    """
    forms = corpus.forms
    countries = corpus.workplace.parts[2]
    groups = defaultdict(list)
    origin = forms.origin.argmax(axis=1).tolist()
    for person, mention in {person: mention for mention, person in enumerate(people)}.items():
        form = corpus.form[mention]
        country = countries.row(corpus.workplace.row[mention])
        groups[origin[form], *country[:1].tolist()].append((str(person), forms.names[form].family))
    surnames = {}
    for group in groups.values():
        dealt = [family for _, family in random.sample(group, len(group))]
        for (who, _), family in zip(group, dealt, strict=True):
            top = dealt[int(min(len(dealt), 30) * random.random() ** 2)]
            surnames[who] = top if random.random() < variant.concentration else family
    return surnames
