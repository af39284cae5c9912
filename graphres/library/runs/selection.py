"""What a later run takes from the index: all of it, or what new papers and decisions touch."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from graphres.evidence.encoding.corpus import Corpus
from graphres.library.curation import teaching
from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.index.segment import Encoded, Segment
from graphres.library.index.snapshot import NO_LABEL, Index, Labels
from graphres.library.runs import sampled_authors
from graphres.packed import PackedPapers
from graphres.records import Mention, Paper, locate, mentions_by_id
from graphres.resolver.protocol import Scope
from graphres.sparse.arrays import Ints, distinct, find, offsets, spans
from graphres.store import decision_store
from graphres.store.graph import Graph
from graphres.store.paper_store import Bylines


@dataclass
class WorkingSet:
    """What the resolver is given, and the authors that its mentions have now."""

    papers: PackedPapers | Corpus
    stored: Labels  # the author of each mention that is to be resolved, in the resolver's order
    claims: dict[str, str]
    kept: Encoded | None = None  # of the last whole run, if the papers are still the same
    # Only for a part of the library:
    scope: Scope | None = None
    touched: Set[str] = frozenset()  # the mentions that are weighed afresh
    authors: Mapping[str, Mapping[str, Mention]] = field(default_factory=dict)  # with all mentions
    sampled: Set[str] = frozenset()  # those authors stay whole, and only a sample is in focus

    def held(self) -> set[str]:
        """The mentions of the sampled authors."""
        return {mention for id in self.sampled for mention in self.authors[id]}


class _Member(NamedTuple):
    """A mention as the index has it."""

    id: str
    number: int
    mention: Mention  # with its name and identifiers, and perhaps no more
    author: int
    person: str | None  # as claimed


class _Touched(NamedTuple):
    """What the pending papers and authors reach."""

    mentions: dict[str, _Member]  # the new and changed ones
    authors: set[str]  # those that they have, or that decisions tie to them


def whole(index: Index) -> WorkingSet:
    kept = index.whole()
    papers = kept.corpus.papers if kept else index.papers()
    numbers = _in_order_of_id(index)
    claims = {}
    person = index.claims.of[numbers]
    starts = offsets(papers.teams)
    for mention in np.flatnonzero(person != NO_LABEL).tolist():
        paper = int(np.searchsorted(starts, mention, "right")) - 1
        id = list(mentions_by_id([papers[paper]]))[mention - starts[paper]]
        claims[id] = index.claims.texts[person[mention]]
    stored = Labels(index.authors.of[numbers], index.authors.texts)
    return WorkingSet(kept.corpus if kept else papers, stored, claims, kept)


def _in_order_of_id(index: Index) -> Ints:
    """The index's numbers for the mentions of `Index.papers`."""
    live = np.flatnonzero(index.is_live)
    base = index.base
    recent = index.recent
    if not len(recent.papers):
        return base.mentions_on(live)
    ids = [*base.papers.ids.pick(live), *recent.papers.ids]
    order = np.array(sorted(range(len(ids)), key=ids.__getitem__))
    starts = np.concatenate([base.starts[live], recent.starts[:-1] + base.mention_count])
    teams = np.concatenate([base.papers.teams[live], recent.papers.teams])
    return spans(starts[order], teams[order])[1]


def on_corpus(index: Index, work: WorkingSet, encoded: Encoded) -> Index:
    """The index with the corpus of a whole run that is not yet written."""
    papers = encoded.corpus.papers
    return replace(
        index,
        base=Segment(papers, encoded),
        is_live=np.ones(len(papers), bool),
        recent=Segment(PackedPapers.of([])),
        authors=work.stored,
        claims=Labels.none(len(work.stored.of)),
    )


def touched_or_near(
    graph: Graph, index: Index, papers: Iterable[str], authors: list[str]
) -> set[str]:
    """The mentions whose authors a run may change, if it is a whole one only for its statistics."""
    touched = _touched(graph, index, papers, authors)
    near = index.namesakes(member.mention for member in touched.mentions.values()).authors
    theirs = index.authors.mentions_of(np.union1d(near, _numbers(index, touched.authors)))
    return {*touched.mentions, *(member.id for member in _members(index, theirs))}


def part(graph: Graph, index: Index, papers: Iterable[str], authors: list[str]) -> WorkingSet:
    """The pending papers and authors, with the authors that their mentions could join."""
    touched = _touched(graph, index, papers, authors)
    candidates = _candidates(index, [member.mention for member in touched.mentions.values()])
    concerned = _numbers(index, {*touched.authors, *candidates})
    members = list(_members(index, index.authors.mentions_of(concerned)))
    by_author: dict[str, dict[str, Mention]] = defaultdict(dict)
    for member in members:
        by_author[index.authors.texts[member.author]][member.id] = member.mention
    claimed = [member for member in members if member.person is not None]

    weighed_whole = touched.authors | {index.authors.texts[member.author] for member in claimed}
    if decision_store.has_any(graph):
        weighed_whole.update(graph.pages("decided_authors", by_author))
    sampled = sampled_authors.choose(by_author, candidates, weighed_whole)
    wanted = sampled_authors.papers(by_author, sampled) | {locate(m)[0] for m in touched.mentions}
    every = (*members, *touched.mentions.values())
    shown = [member.number for member in every if locate(member.id)[0] in wanted]
    view = index.view(_with_coauthors(index, np.array(shown, np.int64)))

    corpus = view.known.corpus
    author = index.authors.of[view.mentions]
    is_new = np.isin(view.mentions, [member.number for member in touched.mentions.values()])
    in_focus = is_new | np.isin(author, concerned)
    known = np.flatnonzero(~in_focus & (author != NO_LABEL))
    known_ids = (index.authors.texts[number] for number in author[known].tolist())
    coauthors = dict(zip(corpus.columns.ids(known), known_ids, strict=True))
    return WorkingSet(
        papers=corpus,
        stored=Labels(author[in_focus], index.authors.texts),
        claims={member.id: member.person for member in every if member.person},
        scope=Scope(set(corpus.columns.ids(np.flatnonzero(in_focus))), coauthors, index.statistics),
        touched=touched.mentions.keys(),
        authors=by_author,
        sampled=sampled,
    )


def _touched(graph: Graph, index: Index, papers: Iterable[str], authors: list[str]) -> _Touched:
    regrouped = [*authors, *teaching.coauthors_in_doubt(graph, authors)]
    on_papers = np.array([number for id in papers for number in index.mentions_on(id)], np.int64)
    numbers = np.union1d(on_papers, index.authors.mentions_of(_numbers(index, regrouped)))
    mentions = {member.id: member for member in _members(index, numbers)}
    theirs = {index.authors.texts[author] for author in index.authors.among(numbers).tolist()}
    tied = DecisionConstraints.around(graph, mentions).related(mentions)
    return _Touched(mentions, {*theirs, *tied})


def _candidates(index: Index, people: Iterable[Mention]) -> Counter[str]:
    """How many of the people could join each author."""
    alike = Counter((p.name, p.email, p.orcid, p.source_ids) for p in people)
    candidates: Counter[str] = Counter()
    for (name, email, orcid, source_ids), times in alike.items():
        person = Mention(name, 0, (), email, orcid, source_ids)
        for author in index.namesakes([person]).authors.tolist():
            candidates[index.authors.texts[author]] += times
    return candidates


def _numbers(index: Index, author_ids: Iterable[str]) -> Ints:
    numbers = index.authors.numbers
    return np.array([numbers[id] for id in author_ids if id in numbers], np.int64)


def _by_segment(index: Index, numbers: Ints) -> Iterator[tuple[Corpus, Ints, int]]:
    """Each segment's corpus, its own numbers for some mentions, and the index's for its first."""
    base, recent = index.encoded()
    shift = index.base.mention_count
    yield base.corpus, numbers[numbers < shift], 0
    yield recent.corpus, numbers[numbers >= shift] - shift, shift


def _members(index: Index, numbers: Ints) -> Iterator[_Member]:
    for corpus, own, shift in _by_segment(index, numbers):
        columns = corpus.columns
        _, is_identified = find(columns.identified, own)
        rows = zip(
            own.tolist(),
            columns.ids(own),
            columns.names(own),
            is_identified.tolist(),
            index.authors.of[own + shift].tolist(),
            index.claims.of[own + shift].tolist(),
            strict=True,
        )
        for number, id, name, has_identifiers, author, person in rows:
            mention = corpus.mentions[number] if has_identifiers else Mention(name, 0)
            claim = None if person == NO_LABEL else index.claims.texts[person]
            yield _Member(id, number + shift, mention, author, claim)


def _with_coauthors(index: Index, numbers: Ints) -> Ints:
    """All the mentions on the papers of some, in order."""
    parts = []
    for corpus, own, shift in _by_segment(index, numbers):
        papers = distinct(corpus.paper[own])
        parts.append(spans(corpus.columns.starts[papers], corpus.team[papers])[1] + shift)
    return np.concatenate(parts)


def papers_with_bylines(index: Index, ids: Iterable[str]) -> tuple[list[Paper], Bylines]:
    """Some of the library's papers, and the authors that their mentions have now."""
    wanted = set(ids)
    papers = []
    bylines: Bylines = {}
    for segment, shift in ((index.recent, index.base.mention_count), (index.base, 0)):
        numbers = [at for at, id in enumerate(segment.papers.ids) if id in wanted]
        for number, paper in zip(numbers, segment.papers.take(numbers), strict=True):
            wanted.remove(paper.id)  # `base` may have an earlier version
            first = shift + segment.starts.item(number)
            authors = index.authors.of[first : first + len(paper.mentions)].tolist()
            named = (None if at == NO_LABEL else index.authors.texts[at] for at in authors)
            papers.append(paper)
            bylines[paper.id] = dict(zip(mentions_by_id([paper]), named, strict=True))
        if not wanted:
            break
    return papers, bylines
