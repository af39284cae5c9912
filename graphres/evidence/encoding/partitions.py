"""Encode the contents of papers a chunk at a time, wherever workers keep the chunks.

A chunk is read once. Weights, institutions and topics belong to the whole corpus, so each is
counted in all chunks and then applied to each. The result does not depend on where chunks end.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from graphres import affiliations
from graphres.affiliations import Address
from graphres.evidence.encoding import emails, terms, topics
from graphres.evidence.encoding.columns import ChunkColumns, read_chunk
from graphres.evidence.encoding.contents import Contents, Field, stack
from graphres.evidence.encoding.statistics import CorpusStatistics, hashed, long_hashes
from graphres.packed import Chunk
from graphres.records import Mention, Paper, citable_keys
from graphres.sparse.arrays import Ints, distinct, offsets, runs
from graphres.sparse.bags import Bag, bag, pool
from graphres.workers import Partitions

_WORDS = 48  # the most telling words of a paper
_ABSTRACT = 1200  # characters; the rest adds time and little else
_INSTITUTIONS = 12  # of one team
_PLACES = ("key", "city", "country")

Counts = tuple[Ints, Ints, int]  # tokens' keys, the documents with each, and those with any


class Addresses(NamedTuple):
    of: Bag  # by distinct workplace
    each: list[Address]


@dataclass
class Partition:
    first_paper: int
    first_mention: int
    team: Ints
    contents: Contents
    # Until the corpus has been counted:
    columns: ChunkColumns | None
    addresses: Addresses | None

    def __sizeof__(self) -> int:
        return self.contents.__sizeof__() * (2 if self.columns else 1)


def read(has_references: bool, chunk: Chunk) -> Partition:
    """Split papers into tokens, which have no weights yet."""
    papers = list(chunk)
    mentions = [mention for paper in papers for mention in paper.mentions]
    texts = (" ".join((p.title, *p.keywords, p.abstract[:_ABSTRACT])) for p in papers)
    place, places = terms.number(map(workplace, mentions))
    venue, venues = terms.number((paper.venue,) if paper.venue else () for paper in papers)
    source_ids, sources = _source_ids(mentions)
    cited = citable = _nothing(len(papers))
    if has_references:
        cited = terms.keyed(terms.tally((paper.references for paper in papers), str.lower))
        citable = terms.keyed(terms.tally(map(_citable, papers), str))
    contents = Contents(
        workplace=_field(place, places, terms.place, terms.place_word),
        source_ids=source_ids,
        sources=sources,
        team_institutions=_nothing(len(papers)),
        year=np.array([paper.year or np.nan for paper in papers], np.float32),
        words=terms.keyed(terms.tally_words(texts, terms.stem)),
        topics=topics.Vectors(np.zeros((len(papers), 0), np.int8)),
        venue=_field(venue, venues, terms.outlet, terms.stem),
        references=cited,
        citable=citable,
    )
    team = np.array([len(paper.mentions) for paper in papers], np.int32)
    own = read_chunk(papers, mentions)
    return Partition(
        chunk.first_paper, chunk.first_mention, team, contents, own, _addresses(places)
    )


def first_mention(part: Partition) -> int:
    return part.first_mention


def take(mentions: Ints, part: Partition) -> Contents:
    """The contents of those of some sorted mentions that the part has, and of their papers."""
    starts = offsets(part.team) + part.first_mention
    own = mentions[slice(*np.searchsorted(mentions, starts[[0, -1]]))]
    papers = distinct(np.searchsorted(starts, own, "right") - 1)
    return part.contents.take(papers, own - part.first_mention)


def workplace(mention: Mention) -> tuple[str, ...]:
    """The affiliations, and the e-mail's domain where it tells an employer."""
    domain = emails.employer(mention.email) if mention.email else ""
    return (*mention.affiliations, domain) if domain else mention.affiliations


def _nothing(height: int) -> Bag:
    return bag(np.zeros(0, np.int32), np.zeros(0, np.int32), height, 0)


def _field(
    row: Ints,
    values: Sequence[tuple[str, ...]],
    phrase: Callable[[str], str],
    word: Callable[[bytes], str],
) -> Field:
    whole = terms.keyed(terms.tally(values, phrase))
    words = terms.keyed(terms.tally_words((" ".join(value)[:1000] for value in values), word))
    return Field(row, long_hashes(map(ascii, values)), whole, words)


def _addresses(values: list[tuple[str, ...]]) -> Addresses:
    # One string may list several affiliations; past a few, it is the whole team's.
    rows = [[text for joined in value for text in joined.split("; ")][:8] for value in values]
    number, each = terms.number(map(affiliations.parse, chain.from_iterable(rows)))
    owner = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    return Addresses(bag(owner, number, len(rows), len(each)), each)


def _source_ids(mentions: Sequence[Mention]) -> tuple[Bag, Bag]:
    rows = [mention.source_ids for mention in mentions]
    if not any(rows):
        return _nothing(len(rows)), _nothing(len(rows))
    sources = terms.tally(rows, lambda id: id.partition(":")[0] + ":")
    return terms.keyed(terms.tally(rows, str)), terms.keyed(sources)


def _citable(paper: Paper) -> list[str]:
    bare = [key.partition(":")[2] for key in citable_keys(paper)]
    return bare + [f"pmid:{id}" for id in bare if id.isdigit()]


def weigh(parts: Partitions[Partition], statistics: CorpusStatistics) -> None:
    """Unify the institutions and weigh all tokens. The counts are kept in the statistics."""
    addresses: Counter[Address] = Counter()
    for own in parts.gather(_count_addresses):
        addresses.update(own)
    parts.apply(partial(_locate, affiliations.usual_addresses(addresses)))
    if len(parts) > 1:
        totals: dict[str, Counts] = {}
        for counts in parts.gather(_count):
            totals = {name: _add(own, totals.get(name)) for name, own in counts.items()}
        for name, total in totals.items():
            statistics.frequency(name, *total)
        statistics = statistics.only(totals)
    parts.apply(partial(_weigh, statistics))


def _count_addresses(part: Partition) -> dict[Address, int]:
    assert part.addresses
    counts, _ = terms.count_documents(part.addresses.of, _uses(part.contents.workplace))
    return dict(zip(part.addresses.each, counts.tolist(), strict=True))


def _locate(usual: Mapping[str, Address], part: Partition) -> Partition:
    assert part.addresses
    of, places = part.addresses.of, []
    each = [affiliations.respelt(address, usual) for address in part.addresses.each]
    for name in _PLACES:
        texts = [getattr(address, name).lower() for address in each]
        named = np.array(list(map(bool, texts)), bool)
        keys = distinct((hashes := hashed(texts))[named])
        held = of.where(named[of.tokens])
        found = bag(held.owners(), np.searchsorted(keys, hashes)[held.tokens], of.height, len(keys))
        places.append(replace(found, keys=keys))
    field = replace(part.contents.workplace, parts=tuple(places))
    return replace(
        part, contents=replace(part.contents, workplace=field), columns=None, addresses=None
    )


def _uses(field: Field) -> Ints:
    return np.bincount(field.row, minlength=len(field.keys))


def _weighted(contents: Contents) -> Iterator[tuple[str, Bag, Ints | None]]:
    """The bags that have weights: each one's name in the statistics, and its rows' uses."""
    yield "words", contents.words, None
    yield "references", contents.references, None
    for name in ("venue", "workplace"):
        uses = _uses(field := getattr(contents, name))
        yield name, field.whole, uses
        yield f"{name} words", field.words, uses
        yield from ((f"place {n}", own, uses) for n, own in zip(_PLACES, field.parts, strict=False))


def _count(part: Partition) -> dict[str, Counts]:
    each = _weighted(part.contents)
    return {name: (own.keys, *terms.count_documents(own, uses)) for name, own, uses in each}


def _add(one: Counts, other: Counts | None) -> Counts:
    if other is None:
        return one
    keys = np.concatenate([one[0], other[0]])
    order = np.argsort(keys, kind="stable")  # two sorted runs, which this merges in linear time
    starts = runs(keys := keys[order])[:-1]
    counts = np.add.reduceat(np.concatenate([one[1], other[1]])[order], starts)
    return keys[starts], counts, one[2] + other[2]


def _weigh(statistics: CorpusStatistics, part: Partition) -> Partition:
    old = part.contents
    new = {
        name: terms.idf_weight(own, own.keys, name, statistics, uses)
        for name, own, uses in _weighted(old)
    }
    places = tuple(new[f"place {name}"] for name in _PLACES)
    teams = pool(places[0], offsets(part.team), old.workplace.row)
    # A consortium's many institutions tell nothing of one member.
    teams = teams.where(np.repeat(teams.sizes <= _INSTITUTIONS, teams.sizes))
    words, work = new["words"], old.workplace
    contents = replace(
        old,
        # Among equally rare words the hash chooses, so a paper keeps the same ones in any corpus.
        words=words.top(_WORDS, words.weight[words.tokens]),
        references=new["references"],
        venue=replace(old.venue, whole=new["venue"], words=new["venue words"]),
        workplace=replace(work, whole=new["workplace"], words=new["workplace words"], parts=places),
        team_institutions=replace(teams, counts=teams.counts[:0], keys=places[0].keys),
    )
    return replace(part, contents=contents)


def fit_topics(
    parts: Partitions[Partition], step: int, teams: csr_array, statistics: CorpusStatistics
) -> None:
    """To every `step`th paper. `teams` tells which rarely named people wrote those."""
    sample = stack(list(parts.gather(partial(_sample, step))))
    topics.fit(*_subjects(sample), teams, statistics)


def _sample(step: int, part: Partition) -> Contents:
    papers = np.arange(-part.first_paper % step, len(part.team), step)
    return part.contents.take(papers, papers[:0])


def with_topics(statistics: CorpusStatistics, part: Partition) -> Partition:
    found = topics.project(*_subjects(part.contents), statistics)
    return replace(part, contents=replace(part.contents, topics=found))


def _subjects(contents: Contents) -> tuple[csr_array, Ints]:
    """Each paper's weighted words and those of its venue, and the hashes of the columns."""
    venue = contents.venue
    found = [contents.words.matrix(), venue.words.matrix()[venue.row] * np.float32(0.7)]
    return hstack(found, "csr"), np.concatenate([contents.words.keys, ~venue.words.keys])
