"""Enough of a mention or a record to find it in any library, and to refuse a stranger."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from graphres import names
from graphres.library.queries.keys import alike
from graphres.readers import join_keys, rows
from graphres.readers.deduplication.identity import copies, digest_of
from graphres.readers.deduplication.merging import could_be_slip, same_people
from graphres.readers.deduplication.versions import likeness
from graphres.records import Mention, Paper, Record, locate, mention_id, own_id
from graphres.store import paper_store
from graphres.store.graph import Graph, token

_BYLINE = 8  # authors that describe a paper, beside the mention's own namesakes
_FIELDS = {
    "id": str,
    "title": str,
    "year": int,
    "venue": str,
    "doi": str,
    "pmid": str,
    "locator": str,
}


@dataclass
class Descriptor:
    paper: Paper  # its citation alone
    position: int | None = None  # of a mention
    digest: str = ""  # of a record
    bare: bool = False  # it has only an id and a name, as decisions of version 1 do

    @classmethod
    def of_mention(cls, mention: str, name: str) -> Self:
        id, position = locate(mention)
        return cls(Paper(id, (Mention(name, position),)), position, bare=True)

    @classmethod
    def of_record(cls, copy: Paper) -> Self:
        return cls(_citation(copy, copy.mentions[:_BYLINE]), digest=digest_of(copy))

    def mention(self) -> str:
        return mention_id(self.paper.id, self.position or 0)

    def tokens(self) -> list[str]:
        return sorted(map(token, join_keys(self.paper)))

    def __str__(self) -> str:
        paper = self.paper
        title = f'"{paper.title[:80]}"' if paper.title else f"paper {paper.id}"
        name = "".join(f"{m.name} on " for m in paper.mentions if m.position == self.position)
        return name + title + (f" ({paper.year})" if paper.year else "")

    def to_json(self) -> dict[str, Any]:
        paper = self.paper
        values = {name: getattr(paper, name) for name in _FIELDS} | {
            "records": [record.id for record in paper.records],
            "authors": [[m.position, m.name, m.orcid, *m.affiliations] for m in paper.mentions],
            "truncated": paper.truncated,
            "digest": self.digest,
            "bare": self.bare,
        }
        return {key: value for key, value in values.items() if value} | {"position": self.position}

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        """Raises `ValueError` or `TypeError` unless `to_json` could have given the values."""
        people = [Mention(n, at, tuple(a), orcid=o) for at, n, o, *a in values.get("authors", ())]
        ids = values.get("records", ())
        position = values.get("position")
        texts = [*ids, *(text for m in people for text in (m.name, m.orcid or "", *m.affiliations))]
        given = {name: values[name] for name in _FIELDS if name in values}
        if not (
            all(type(value) is _FIELDS[name] for name, value in given.items())
            and all(type(text) is str for text in texts)
            and all(type(m.position) is int and m.position >= 0 for m in people)
            and position in (None, *(m.position for m in people))
        ):
            raise ValueError("not the description of a paper")
        records = tuple(Record(id, (), (), ()) for id in ids)
        paper = Paper(mentions=tuple(people), records=records, **given)
        paper.truncated = bool(values.get("truncated"))
        return cls(paper, position, str(values.get("digest", "")), bool(values.get("bare")))


def of_mentions(paper: Paper) -> dict[str, Descriptor]:
    """A descriptor for each mention of a paper, by its id."""
    blocks = defaultdict(list)
    for mention in paper.mentions:
        blocks[names.block(names.parse(mention.name))].append(mention)
    described: dict[str, Descriptor] = {}
    for namesakes in blocks.values():
        people = {m.position: m for m in (*paper.mentions[:_BYLINE], *namesakes)}
        cited = _citation(paper, [people[position] for position in sorted(people)])
        described |= {
            mention_id(paper.id, m.position): Descriptor(cited, m.position) for m in namesakes
        }
    return described


def _citation(paper: Paper, people: Iterable[Mention]) -> Paper:
    people = list(people)
    counts = Counter(mention.name for mention in people)
    repeated = {name for name, count in counts.items() if count > 1}
    # Only two of one name need their affiliations to be told apart.
    mentions = tuple(
        Mention(m.name, m.position, m.affiliations if m.name in repeated else (), orcid=m.orcid)
        for m in people
    )
    return replace(
        Paper(mentions=mentions, **{name: getattr(paper, name) for name in _FIELDS}),
        records=tuple(Record(record.id, (), (), ()) for record in paper.records),
        truncated=paper.truncated or len(mentions) < len(paper.mentions),
    )


class PaperIndex:
    """Papers in which to look for what descriptors describe."""

    def __init__(self, papers: Iterable[Paper]) -> None:
        self._by_key: dict[str, list[Paper]] = defaultdict(list)
        self._by_id: dict[str, Paper] = {}
        for paper in papers:
            self._by_id[paper.id] = paper
            for key in join_keys(paper):
                self._by_key[key].append(paper)

    @classmethod
    def read(cls, graph: Graph, descriptors: Iterable[Descriptor]) -> Self:
        keys = {key for descriptor in descriptors for key in descriptor.tokens()}
        return cls(paper_store.fetch(graph, paper_store.with_keys(graph, keys)))

    def paper(self, mention: str) -> Paper:
        """The paper of a mention that was found here."""
        return self._by_id[locate(mention)[0]]

    def _near(self, descriptor: Descriptor) -> Iterable[Paper]:
        keys = join_keys(descriptor.paper)
        return {paper.id: paper for key in keys for paper in self._by_key.get(key, ())}.values()

    def record(self, descriptor: Descriptor) -> tuple[Paper, Paper] | None:
        """The paper that holds a record, and the record."""
        ranked = []
        for paper in self._near(descriptor):
            for copy in copies(paper):
                exact = digest_of(copy) == descriptor.digest
                like = likeness(descriptor.paper, copy)
                if exact or like:
                    ranked.append(((exact, like, copy.id == descriptor.paper.id), paper, copy))
        return max(ranked, key=lambda entry: entry[0])[1:] if ranked else None

    def mention(self, descriptor: Descriptor) -> tuple[str | None, str]:
        """The id of a mention, or else why there is none."""
        ranked = sorted(self._named(descriptor) if descriptor.bare else self._cited(descriptor))
        if not ranked:
            return None, "is not in the library"
        best = {mention for rank, mention in ranked if rank == ranked[-1][0]}
        if len(best) > 1:
            return None, "could be on several papers of the library"
        return best.pop() or None, "is not among the authors of that paper"

    def _cited(self, descriptor: Descriptor) -> Iterator[tuple[tuple, str]]:
        for paper in self._near(descriptor):
            if like := max(likeness(descriptor.paper, each) for each in (paper, *copies(paper))):
                at = same_people(descriptor.paper, paper).get(descriptor.position or 0)
                mention = "" if at is None else mention_id(paper.id, at)
                yield (like, bool(mention), paper.id == descriptor.paper.id), mention

    def _named(self, descriptor: Descriptor) -> Iterator[tuple[tuple, str]]:
        """Any file's row may have had the id, so the name must settle which."""
        id = descriptor.paper.id
        (wanted,) = descriptor.paper.mentions
        for paper in self._near(descriptor):
            shown = [(paper.id, m.position, m.name, m.position) for m in paper.mentions]
            for record, position, name, target in (*rows(paper), *shown):
                exact = name == wanted.name
                in_place = position == wanted.position
                like = in_place and (alike(name, wanted.name) or could_be_slip(name, wanted.name))
                if own_id(record) == own_id(id) and (exact or like):
                    yield (
                        (exact, record == id != own_id(id), in_place),
                        mention_id(paper.id, target),
                    )
