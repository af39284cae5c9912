"""The review queue: the doubts of the last run that are still open, weighed as things are now."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from operator import attrgetter
from pathlib import Path
from threading import Lock

from graphres import readers
from graphres.errors import InputError, NotFoundError
from graphres.library.curation.open_doubts import OpenDoubt, OpenDoubts
from graphres.library.people.roster import roster
from graphres.library.queries import keys, search
from graphres.library.queries.explain import weighing
from graphres.library.queries.scoring import StatisticsCache, Version, version
from graphres.library.views import Question, ReviewStatus
from graphres.resolver.protocol import SURE
from graphres.store.graph import Graph

KINDS = ("merge", "split", "misfit", "conflict")
SORTS = ("gain", "papers")
_SPACING = 10  # one question in this many may be one that the evidence is sure of
_CHECKED = 60  # questions whose place depends on the evidence now, and not on the last run's


@dataclass(frozen=True)
class Filters:
    kind: str | None = None
    name: str = ""
    institution: str = ""
    staff: str | Path | bytes | None = None

    def __post_init__(self) -> None:
        if self.kind not in (None, *KINDS):
            known = ", ".join(KINDS)
            raise InputError(f"There are no questions of the kind {self.kind!r}. Use {known}.")


class Queue:
    """One library's questions. Decisions leave the doubts, so undoing one brings its own back."""

    def __init__(self, cache: StatisticsCache) -> None:
        self._cache, self._doubts, self._lock = cache, OpenDoubts(), Lock()
        self._chosen: tuple[object, set[str]] = None, set()

    def questions(
        self, graph: Graph, filters: Filters, sort: str, offset: int, limit: int
    ) -> list[Question]:
        if sort not in SORTS:
            raise InputError(f"Questions cannot be sorted by {sort!r}. Use {' or '.join(SORTS)}.")
        if offset < 0 or limit < 0:
            raise InputError("offset and limit cannot be negative.")
        doubts, decided, now = graph.read(
            lambda: (
                self._open(graph, filters),
                graph.value("decision_count"),
                version(graph.state()),
            )
        )
        doubts = [each for each in _of_kind(doubts, filters.kind) if not each.skipped]
        if sort == "papers":
            doubts.sort(key=lambda each: -max(author.papers for author in each.authors))
        ask = partial(self._question, graph, now)
        ordered = _spaced(doubts, lambda each: ask(each).probability, decided)
        return list(map(ask, islice(ordered, min(offset, 2**30), min(offset + limit, 2**30))))

    def status(self, graph: Graph, filters: Filters) -> ReviewStatus:
        doubts, counts = graph.read(lambda: (self._open(graph, filters), graph.row("counts")))
        kinds = Counter([each.kinds for each in doubts if not each.skipped])
        doubts = _of_kind(doubts, filters.kind)
        skipped = sum(map(attrgetter("skipped"), doubts))
        # A gain counts the loss of both precision and recall, and F1 is about their mean.
        error = sum(map(attrgetter("error"), doubts)) / max(2 * counts["mentions"], 1)
        mistakes = sum(map(attrgetter("chance_of_mistake"), doubts))
        by_kind = {kind: sum(n for own, n in kinds.items() if kind in own) for kind in KINDS}
        return ReviewStatus(len(doubts) - skipped, by_kind, skipped, round(mistakes, 1), error)

    def _open(self, graph: Graph, filters: Filters) -> list[OpenDoubt]:
        with self._lock:
            doubts = self._doubts.read(graph)
            if filters.institution.strip() or filters.staff is not None:
                chosen = self._chosen_mentions(graph, filters)
                doubts = [each for each in doubts if chosen & {each.doubt.a, each.doubt.b}]
        if words := keys.words(filters.name) or filters.name.split():
            doubts = [d for d in doubts if any(_is_called(a.aliases, words) for a in d.authors)]
        return doubts

    def _chosen_mentions(self, graph: Graph, filters: Filters) -> set[str]:
        """The doubts' mentions whose authors pass the filters. Unlike ids, they outlast answers."""
        staff = None if filters.staff is None else readers.read_staff(filters.staff)
        key = graph.state().get("runs"), filters.institution, staff
        if key != self._chosen[0]:
            found = []
            if filters.institution.strip():
                found.append(set(search.authors_at(graph, filters.institution)))
            if staff is not None:
                people = roster(graph, staff).people
                found.append({each.author.id for person in people for each in person.candidates})
            self._chosen = key, self._doubts.mentions_of(set.intersection(*found))
        return self._chosen[1]

    def _question(self, graph: Graph, now: Version, each: OpenDoubt) -> Question:
        doubt = each.doubt
        asked = doubt.kind, doubt.a, doubt.b, list(each.authors)
        try:
            found = self._cache.comparisons.get(graph, now, (doubt.a, doubt.b))
            found = found or graph.read(lambda: weighing(graph, self._cache, doubt.a, doubt.b))()
        except (InputError, NotFoundError):  # the model has moved, or a paper has just gone
            return Question(*asked, doubt.probability, doubt.gain, list(doubt.reasons))
        words = list(found.reasons), list(found.against), found.constraint, found.rule
        misfit = [aspect for aspect in doubt.misfit if aspect in found.unlike]
        return Question(*asked, found.probability, doubt.gain, *words, misfit if misfit[1:] else [])


def _of_kind(doubts: list[OpenDoubt], kind: str | None) -> list[OpenDoubt]:
    return [each for each in doubts if kind in each.kinds] if kind else doubts


def _is_called(spellings: Iterable[str], words: Sequence[str]) -> bool:
    return any(
        all(any(own.startswith(word) for own in keys.words(spelling)) for word in words)
        for spelling in spellings
    )


def _spaced(
    doubts: Iterable[OpenDoubt], probability: Callable[[OpenDoubt], float], answered: int
) -> Iterator[OpenDoubt]:
    """In the given order, but those that the evidence is sure of wait for every tenth place.

    Places are counted from the first answer, so that one who always takes the first gets them too.
    Once the answers have a say in the order, two in twenty keep the place that it gives them.
    """
    waiting: deque[OpenDoubt] = deque()
    place = sure = 0
    for each in doubts:
        if each.doubt.kind == "conflict":
            yield each
        elif _is_sure(each.doubt.probability) or (place < _CHECKED and _is_sure(probability(each))):
            if answered < 2 * _SPACING or sure >= 2:
                waiting.append(each)
                continue
            place, sure = place + 1, sure + 1
            yield each
        else:
            is_due = (answered + place + 1) % _SPACING == 0 and (sure < 2 or place >= 2 * _SPACING)
            if waiting and is_due:
                place, sure = place + 1, sure + 1
                yield waiting.popleft()
            place += 1
            yield each
    # A short queue is not filled up with them: the others come as these are answered.
    yield from waiting if place >= 2 * _SPACING else islice(waiting, 2 - sure)


def _is_sure(probability: float) -> bool:
    return max(probability, 1 - probability) > SURE
