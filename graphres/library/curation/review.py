"""The review queue: the doubts of the last run that are still open, weighed as things are now."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter
from pathlib import Path
from threading import Lock

from graphres import readers
from graphres.errors import InputError
from graphres.library.curation.open_doubts import OpenDoubt, OpenDoubts
from graphres.library.people.matches import match
from graphres.library.queries import keys, search
from graphres.library.queries.search import AuthorRef
from graphres.library.queries.weighing import Weigher
from graphres.library.views import Question, ReviewStatus
from graphres.resolver.protocol import SURE
from graphres.store.graph import Graph

KINDS = ("merge", "split", "misfit", "conflict")
SORTS = ("gain", "papers")
_SPACING = 10  # one question in this many may be one that the evidence is sure of
_PAGE = 20  # questions, among the first of which at most `_SURE_IN_PAGE` are sure ones
_SURE_IN_PAGE = _PAGE // _SPACING
_CHECKED = 60  # questions whose place depends on the evidence now, and not on the last run's


@dataclass(frozen=True)
class Filters:
    kind: str | None = None
    name: str = ""
    institution: str = ""
    staff: str | Path | bytes | None = None
    columns: Mapping[str, str] | None = None  # of the staff list
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.kind not in (None, *KINDS):
            known = ", ".join(KINDS)
            raise InputError(f"There are no questions of the kind {self.kind!r}. Use {known}.")


class Queue:
    """One library's questions. Decisions leave the doubts, so undoing one brings its own back."""

    def __init__(self, weigher: Weigher) -> None:
        self._weigher = weigher
        self._doubts = OpenDoubts()
        self._lock = Lock()
        self._filtered_by: object = None  # what `_passing` was found for
        self._passing: set[str] = set()

    def questions(
        self, graph: Graph, filters: Filters, sort: str, offset: int, limit: int
    ) -> list[Question]:
        if sort not in SORTS:
            raise InputError(f"Questions cannot be sorted by {sort!r}. Use {' or '.join(SORTS)}.")
        if offset < 0 or limit < 0:
            raise InputError("offset and limit cannot be negative.")
        page = slice(min(offset, 2**30), min(offset + limit, 2**30))
        return graph.read(lambda: self._questions(graph, filters, sort, page))

    def every(self, graph: Graph, most: int) -> list[Question]:
        """The queue, and then the sure questions that it holds back, for a list that is final."""

        def listed() -> list[Question]:
            first = self._questions(graph, Filters(), "gain", slice(0, most))
            asked = {(question.a, question.b) for question in first}
            doubts = (each for each in self._open(graph, Filters()) if not each.skipped)
            held = [each for each in doubts if (each.doubt.a, each.doubt.b) not in asked]
            return first + self._weighed(graph, held[: most - len(first)])

        return graph.read(listed)

    def _questions(self, graph: Graph, filters: Filters, sort: str, page: slice) -> list[Question]:
        of_kind = _of_kind(self._open(graph, filters), filters.kind)
        doubts = [each for each in of_kind if not each.skipped]
        if sort == "papers":
            doubts.sort(key=lambda each: -max(author.papers for author in each.authors))
        unsure = [each for each in doubts if not _is_sure(each.doubt.probability)]
        asked: dict[OpenDoubt, Question] = {}

        def ask(some: Sequence[OpenDoubt]) -> None:
            new = [each for each in some if each not in asked]
            asked.update(zip(new, self._weighed(graph, new), strict=True))

        def probability(doubt: OpenDoubt) -> float:
            if doubt not in asked:  # weighing the next ones with it costs little more
                place = unsure.index(doubt)
                ask(unsure[place : place + min(page.stop, _CHECKED)])
            # A source that gives two authors one id deserves an answer, whatever the names say.
            if _has_one_source_id(asked[doubt]):
                return doubt.doubt.probability
            return asked[doubt].probability

        ordered = _spaced(doubts, probability, graph.value("decision_count"))
        shown = list(islice(ordered, page.start, page.stop))
        ask(shown)
        return [asked[each] for each in shown]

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
        staff = None
        if filters.staff is not None:
            staff = readers.read_staff(
                filters.staff, columns=filters.columns, encoding=filters.encoding
            )
        key = graph.state().get("runs"), filters.institution, staff
        if key != self._filtered_by:
            passing = []
            if filters.institution.strip():
                passing.append(set(search.authors_at(graph, filters.institution)))
            if staff is not None:
                people = match(graph, staff)
                passing.append({each.author.id for person in people for each in person.candidates})
            self._passing = self._doubts.mentions_of(set.intersection(*passing))
            self._filtered_by = key
        return self._passing

    def _weighed(self, graph: Graph, doubts: Sequence[OpenDoubt]) -> list[Question]:
        questions = list(map(_as_the_run_left_it, doubts))
        pairs = [
            (AuthorRef(each.authors[0].id, each.a), AuthorRef(each.authors[1].id, each.b))
            for each in questions
        ]
        try:
            comparisons = self._weigher.weigh(graph, pairs)
        except InputError:  # the model has moved, which `resolve` and `explain` say
            return questions
        for question, each, comparison in zip(questions, doubts, comparisons, strict=True):
            question.probability = comparison.probability
            question.reasons = list(comparison.reasons)
            question.against = list(comparison.against)
            question.constraint = comparison.constraint
            question.rule = comparison.rule
            misfit = [aspect for aspect in each.doubt.misfit if aspect in comparison.unlike]
            question.misfit = misfit if len(misfit) > 1 else []
        return questions


def _as_the_run_left_it(each: OpenDoubt) -> Question:
    doubt = each.doubt
    return Question(
        kind=doubt.kind,
        a=doubt.a,
        b=doubt.b,
        authors=list(each.authors),
        probability=doubt.probability,
        gain=doubt.gain,
        reasons=list(doubt.reasons),
    )


def _has_one_source_id(question: Question) -> bool:
    from graphres.resolver.explanation.phrases import of_feature

    return question.kind == "merge" and of_feature("same_source_id") in question.reasons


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
    """The doubts in their order, but with those that the evidence is sure of spread thinly.

    A sure question is seldom worth asking, yet only such questions catch a model that is sure and
    wrong. So they wait, and one is let in at every tenth place. Places are counted from the
    library's first answer, or a curator who always takes the top question would never meet one.
    After twenty answers the order reflects the model's mistakes, and the first two sure questions
    stay where it puts them.
    """
    waiting: deque[OpenDoubt] = deque()
    place = 0
    sure_shown = 0
    for each in doubts:
        if each.doubt.kind == "conflict":
            yield each
            continue
        is_sure = _is_sure(each.doubt.probability)
        if not is_sure and place < _CHECKED:
            is_sure = _is_sure(probability(each))
        may_show_sure = sure_shown < _SURE_IN_PAGE
        if is_sure and not (may_show_sure and answered >= _PAGE):
            waiting.append(each)
            continue
        is_tenth = (answered + place + 1) % _SPACING == 0
        if is_sure:
            sure_shown += 1
        elif waiting and is_tenth and (may_show_sure or place >= _PAGE):
            place += 1
            sure_shown += 1
            yield waiting.popleft()
        place += 1
        yield each
    # A short queue is not filled up with them: the others come as these are answered.
    yield from waiting if place >= _PAGE else islice(waiting, _SURE_IN_PAGE - sure_shown)


def _is_sure(probability: float) -> bool:
    return max(probability, 1 - probability) > SURE
