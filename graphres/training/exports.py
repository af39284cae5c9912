"""Labelled variants of an ordinary export, made from its full names and no labels.

Labelled collections are built around ambiguous names, whereas users bring a topic or an
institution. There a rare full name is one person. Shuffling the surnames, or cutting first names to
initials, then makes namesakes as often as they occur in life, with every mention labelled.
Identifiers would not do: they label a pair of one person far more often than a pair of namesakes.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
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
# Expected namesakes, from which a name alone does not tell a person. About here, two bearers with
# no coauthor in common are as often two people as one.
_NAMESAKES = 0.3


class Variant(NamedTuple):
    papers: int
    hidden: str = ""  # fields
    short: float = 0.0  # the share of papers that give only initials
    initials: int = 3
    shuffled: bool = True  # the surnames
    concentration: float = 0.0  # the share of people who bear one of their country's top surnames
    twins: float = 0.0  # the share who take the whole name of another, as in a search by name


VARIANTS = (
    Variant(4000),
    Variant(9000, _BARE),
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
    Variant(1000, f"{_BARE} language", short=0.3),
)
# Only among several fields can a corpus show that its rare names hide strangers.
MIXED_VARIANTS = (
    Variant(4000, "references"),
    Variant(3000, _BARE, short=0.5, shuffled=False),
    Variant(1500, "references", short=0.5),
    Variant(1500, _BARE, short=0.5),
    Variant(1500, short=1, shuffled=False),
    Variant(1500, _BARE, short=1, concentration=0.3),
    Variant(500, _BARE, short=0.5),
    Variant(2000, "references", short=0.5, shuffled=False, twins=0.005),
    Variant(1500, _BARE, short=0.3, shuffled=False, twins=0.01),
    Variant(1500, _BARE, short=0.5, shuffled=False, twins=0.025),
    Variant(1500, "references", short=0.3, shuffled=False, twins=0.03),
    Variant(1500, "abstract references", short=0.7, shuffled=False, twins=0.06),
    Variant(1000, _BARE, short=0.7, shuffled=False, twins=0.1),
)
CURATED_VARIANTS = (
    Variant(12_000, shuffled=False),
    Variant(5000, _BARE, shuffled=False),
    Variant(3000, _BARE, short=0.5, shuffled=False),
    Variant(2000, shuffled=False),
    Variant(2000, short=1, shuffled=False),
    Variant(1000, _BARE, shuffled=False),
    Variant(750, _BARE, short=1, shuffled=False),
    Variant(500, _BARE, short=0.2, shuffled=False),
)


def variants(name: str, papers: Sequence[Paper]) -> Iterator[Collection]:
    """One seeded sample of the export for each of `VARIANTS`."""
    corpus = encode(_at_most(papers, _MOST))
    return _samples(name, corpus, _people(corpus), VARIANTS)


def mixed_variants(name: str, exports: Sequence[Sequence[Paper]]) -> Iterator[Collection]:
    """The same for exports of unrelated fields, put together. Nobody is in two of them."""
    corpus = encode(
        replace(paper, id=f"{number}-{paper.id}")
        for number, papers in enumerate(exports)
        for paper in _at_most(papers, _MOST // len(exports))
    )
    export = np.array([int(id.partition("-")[0]) for id in corpus.ids])
    people = _people(corpus)
    people = np.where(people < 0, -1, people * len(exports) + export)
    return _samples(name, corpus, people, MIXED_VARIANTS)


def curated_variants(collection: Collection) -> Iterator[Collection]:
    """Samples of an export in which nearly every mention has a true label."""
    corpus = encode(_at_most(collection.papers, _MOST))
    number = {person: k for k, person in enumerate(sorted(set(collection.truth.values())))}
    people = np.array([number.get(collection.truth.get(id, ""), -1) for id in corpus.ids])
    return _samples(collection.name, corpus, people, CURATED_VARIANTS)


def _at_most(papers: Sequence[Paper], most: int) -> list[Paper]:
    return [papers[k] for k in Random(0).sample(range(len(papers)), min(len(papers), most))]


def _samples(
    name: str, corpus: Corpus, person: Ints, wanted: Sequence[Variant]
) -> Iterator[Collection]:
    """`person` is by mention, and -1 where unknown."""
    people = person.tolist()
    truth = {id: str(p) for id, p in zip(corpus.ids, people, strict=True) if p >= 0}
    for seed, variant in enumerate(wanted):
        yield Collection(name, *_sample(corpus, people, truth, variant, Random(seed)))


def _sample(
    corpus: Corpus, people: list[int], truth: dict[str, str], variant: Variant, random: Random
) -> tuple[list[Paper], dict[str, str]]:
    """Some papers as a variant writes them, and their part of the truth."""
    surname = _shuffled(corpus, people, variant, random) if variant.shuffled else {}
    count = len(corpus.papers)
    papers = [corpus.papers[k] for k in random.sample(range(count), min(count, variant.papers))]
    borrowed = _twins(papers, truth, variant.twins, random)
    sample = []
    labels = {}
    for paper in papers:
        short = random.random() < variant.short
        written = {}
        for mention in paper.mentions[:_TEAM]:
            text = mention.name
            id = f"{paper.id}:{mention.position}"
            if id in truth:
                labels[id] = truth[id]
                parsed = names.parse(borrowed.get(truth[id], text))
                text = f"{surname.get(truth[id], parsed.family)}, {parsed.given}"
            written[mention.position] = abbreviate(text, variant.initials) if short else text
        sample.append(without(paper, variant.hidden.split(), written))
    return sample, labels


def _twins(
    papers: list[Paper], truth: dict[str, str], share: float, random: Random
) -> dict[str, str]:
    """For a share of these papers' people, the name of another of them."""
    spelling = {
        person: mention.name
        for paper in papers
        for mention in paper.mentions[:_TEAM]
        if (person := truth.get(f"{paper.id}:{mention.position}"))
    }
    chosen = random.sample(sorted(spelling), 2 * int(share * len(spelling)))
    return {one: spelling[other] for one, other in zip(chosen[::2], chosen[1::2], strict=True)}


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
