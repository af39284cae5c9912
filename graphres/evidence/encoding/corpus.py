"""Papers as arrays: all that the evidence needs of them, and nothing of their strings."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from scipy.sparse import hstack

from graphres import affiliations, packed
from graphres.evidence.encoding import population, terms, typos
from graphres.evidence.encoding.coauthors import Coauthors, connect, namesake_ranks
from graphres.evidence.encoding.columns import Columns
from graphres.evidence.encoding.forms import Forms, read_forms
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed
from graphres.evidence.encoding.topics import Vectors, topics
from graphres.records import Mention, Paper, citable_keys, cited_key
from graphres.sparse.arrays import Floats, Ints, offsets, spans
from graphres.sparse.bags import Bag, bag, pool

_WORDS = 48  # the most telling words of a paper
_ABSTRACT = 1200  # characters; the rest adds time and little else
_INSTITUTIONS = 12  # of one team
_READINGS = {"venue": (terms.outlet, terms.stem), "workplace": (terms.place, terms.place_word)}

T = TypeVar("T")
Text = tuple[str, tuple[str, ...], str]  # a title, keywords and an abstract


@dataclass
class Field:
    """A field whose values repeat, such as the venue: each distinct value is encoded once."""

    row: Ints  # by paper or by mention
    whole: Bag
    words: Bag
    hashes: Ints  # of the words
    parts: tuple[Bag, ...] = ()  # of affiliations: institutions, cities and countries


@dataclass
class Corpus:
    """Papers are numbered in order of id, and mentions in order of paper and position."""

    papers: Sequence[Paper]
    mentions: Sequence[Mention]
    ids: Sequence[str]  # of the mentions
    identified: Ints  # the mentions that have an ORCID, an e-mail or a source's id
    statistics: CorpusStatistics
    forms: Forms
    coauthors: Coauthors
    # By mention:
    paper: Ints
    form: Ints
    workplace: Field
    namesake_ranks: Bag
    source_ids: Bag
    sources: Bag  # the sources that gave an id
    # By paper:
    team: Ints
    team_institutions: Bag
    year: Floats
    words: Bag
    topics: Vectors | Floats
    venue: Field
    references: Bag  # a cited paper of the corpus is the token of its own number

    @cached_property
    def index(self) -> dict[str, int]:
        return {mention: number for number, mention in enumerate(self.ids)}


def defer(executor: Executor | None, work: Callable[..., T], *arguments: Any) -> Callable[[], T]:
    """A wait for the work's result. Without an executor, it is done when that is called."""
    return executor.submit(work, *arguments).result if executor else partial(work, *arguments)


def encode(
    papers: Iterable[Paper],
    statistics: CorpusStatistics | None = None,
    executor: Executor | None = None,
    progress: Callable[[str, int, int], None] = lambda *_: None,
    on_forms: Callable[[Forms], None] = lambda _: None,
) -> Corpus:
    """The same arrays for the same papers, whatever their order.

    `on_forms` can begin work on the names while the rest is encoded.
    """
    papers = packed.by_id(papers)
    statistics = (
        replace(statistics, arrays=dict(statistics.arrays)) if statistics else CorpusStatistics()
    )
    texts: Iterable[Text] = map(attrgetter("title", "keywords", "abstract"), papers)
    texts = list(texts) if executor else texts
    reading = defer(executor, _words, texts, replace(statistics, arrays=dict(statistics.arrays)))
    columns = Columns(papers, lambda done: progress("encoding", done, len(papers)))
    team, paper = columns.team, columns.paper
    progress("parsing names", 0, 0)
    spelling, written = columns.spelling.take()
    form, forms = read_forms(written)
    form = form[spelling]
    del spelling, written
    if not isinstance(papers, list):
        forms = forms.packed()
    on_forms(forms)
    forms.local_commonness = population.estimate(forms, form, statistics)
    form = typos.correct(forms, form, paper, team)
    progress("connecting coauthors", 0, 0)
    coauthors = connect(paper, team, form, forms, statistics)
    progress("reading places and subjects", 0, 0)
    venue = _field(*columns.venue.take(), "venue", statistics)
    source_ids, sources = _source_ids(*columns.source_ids.take())
    places = _field(*columns.workplace.take(), "workplace", statistics)
    words, hashes, counted = reading()
    statistics.arrays.update(counted.arrays)
    subject = hstack([words.matrix(), venue.words.matrix()[venue.row] * np.float32(0.7)], "csr")
    hashes = np.concatenate([hashes, ~venue.hashes])
    return Corpus(
        papers=papers,
        mentions=columns.mentions,
        ids=columns.ids,
        identified=columns.identified,
        statistics=statistics,
        forms=forms,
        coauthors=coauthors,
        paper=paper,
        form=form,
        workplace=places,
        namesake_ranks=namesake_ranks(paper, team, form),
        source_ids=source_ids,
        sources=sources,
        team=team,
        team_institutions=_team_institutions(places, team),
        year=columns.year,
        words=words,
        topics=topics(subject, hashes, coauthors.teams, statistics),
        venue=venue,
        references=_references(papers, columns.has_references, statistics),
    )


def _words(
    texts: Iterable[Text], statistics: CorpusStatistics
) -> tuple[Bag, Ints, CorpusStatistics]:
    """Each paper's most telling words, the words' hashes, and the statistics that count them."""
    joined = (" ".join((title, *keys, abstract[:_ABSTRACT])) for title, keys, abstract in texts)
    words, hashes = terms.weighted(terms.tally_words(joined, terms.stem), "words", statistics)
    # Among equally rare words the hash chooses, so a paper keeps the same ones in any corpus.
    rarity = words.weight + hashes * np.float32(1e-13)
    return words.top(_WORDS, rarity[words.tokens]), hashes, statistics


def _field(
    row: Ints, seen: list[tuple[str, ...]], name: str, statistics: CorpusStatistics
) -> Field:
    phrase, word = _READINGS[name]
    uses = np.bincount(row, minlength=len(seen))
    whole, _ = terms.weighted(terms.tally(seen, phrase), name, statistics, uses)
    words = terms.tally_words((" ".join(value)[:1000] for value in seen), word)
    parts = tuple(_places(seen, statistics, uses)) if name == "workplace" else ()
    return Field(row, whole, *terms.weighted(words, f"{name} words", statistics, uses), parts)


def _places(values: list[tuple[str, ...]], stats: CorpusStatistics, uses: Ints) -> Iterator[Bag]:
    # One string may list several affiliations; past a few, it is the whole team's.
    rows = [[text for joined in value for text in joined.split("; ")][:8] for value in values]
    parsed = affiliations.unify(text for row in rows for text in row)
    for part in ("key", "city", "country"):
        tokens = {text: getattr(one, part).lower() for text, one in parsed.items()}
        yield terms.weighted(terms.tally(rows, tokens.__getitem__), f"place {part}", stats, uses)[0]


def _team_institutions(places: Field, team: Ints) -> Bag:
    found = pool(places.parts[0], offsets(team), places.row)
    # A consortium's many institutions tell nothing of one member.
    found = found.where(np.repeat(found.sizes <= _INSTITUTIONS, found.sizes))
    return replace(found, counts=found.counts[:0])


def _source_ids(row: Ints, seen: list[tuple[str, ...]]) -> tuple[Bag, Bag]:
    each, vocabulary = terms.tally(seen, str)
    held = np.flatnonzero(each.sizes[row])
    owner, at = spans(each.indptr[row[held]], each.sizes[row[held]])
    ids = bag(held[owner], each.tokens[at], len(row), len(vocabulary))
    source, sources = terms.number(token.partition(":")[0] for token in vocabulary)
    return ids, bag(ids.owners(), source[ids.tokens], len(row), len(sources))


def _references(papers: Sequence[Paper], has_any: bool, statistics: CorpusStatistics) -> Bag:
    cited, vocabulary = terms.tally((p.references for p in (papers if has_any else ())), str.lower)
    own = {key: k for k, p in enumerate(papers if vocabulary else ()) for key in citable_keys(p)}
    outside = enumerate(map(cited_key, vocabulary), len(papers))
    rename = np.array([own.get(token, number) for number, token in outside], np.int32)
    hashes = np.zeros(len(papers) + len(vocabulary), np.uint32)
    hashes[rename] = hashed(vocabulary)
    cited = bag(cited.owners(), rename[cited.tokens], len(papers), len(hashes))
    return terms.idf_weight(cited, hashes, "references", statistics)
