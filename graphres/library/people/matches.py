"""Which author each person of a staff list is, by curators' word and else by the evidence."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from graphres import names
from graphres.library.curation.kinds import KINDS
from graphres.library.people.lookup import CLEAR_LEAD, Description, Possibility, identify
from graphres.library.queries.search import summaries
from graphres.records import Mention
from graphres.store import decision_store
from graphres.store.graph import Graph

DECIDED = "a curator's decision"
"""The first reason of a candidate that a decision chose."""

_PLAUSIBLE = 0.05  # a candidate below this is not worth a person's look


@dataclass(slots=True)
class StaffMember:
    """A person of the list. Only one who is "found" has an author and papers.

    The counts are of the papers from their time of employment, and None where unknown.
    """

    id: str
    name: str
    status: str  # "found", "unclear" or "not found"
    author_id: str | None
    candidates: list[Possibility]  # the likeliest first
    departments: list[str] = field(default_factory=list)
    joined: int | None = None
    left: int | None = None
    papers: int | None = None
    first_author: int | None = None
    last_author: int | None = None
    corresponding_author: int | None = None
    fractional_papers: float | None = None
    citations: int | None = None
    outside_dates: int | None = None  # their other papers, which are not counted


@dataclass
class _Ruling:
    """What decisions say of one person."""

    author: str | None = None
    refused: set[str] = field(default_factory=set)


def match(graph: Graph, staff: Mapping[str, Mention]) -> list[StaffMember]:
    rulings = _rulings(graph, staff)
    assigned = {ruling.author for ruling in rulings.values() if ruling.author}
    chosen = {author.id: author for author in summaries(graph, sorted(assigned))}
    people = []
    identified = identify(graph, [Description(person) for person in staff.values()])
    for id, one in zip(staff, identified, strict=True):
        ruling = rulings.get(id, _Ruling())
        if ruling.author:
            own = (c.reasons for c in one.candidates if c.author.id == ruling.author)
            reasons = [DECIDED, *next(own, ["another name"])]
            decided = Possibility(chosen[ruling.author], 1.0, reasons)
            people.append(StaffMember(id, one.name, "found", ruling.author, [decided]))
            continue
        candidates = one.candidates
        author = one.author_id
        excluded = assigned | ruling.refused
        if any(each.author.id in excluded for each in candidates):
            candidates, author = _without(candidates, excluded)
        top = candidates[0].probability if candidates else 0
        # Among many namesakes each is unlikely, and yet the person is not absent.
        near = [c for c in candidates if c.probability >= min(_PLAUSIBLE, top / CLEAR_LEAD)]
        status = "found" if author else "unclear" if near else "not found"
        people.append(StaffMember(id, one.name, status, author, near))
    _withdraw_contested(people)
    return people


def _rulings(graph: Graph, staff: Mapping[str, Mention]) -> dict[str, _Ruling]:
    """By staff id. A decision names its person by that or by name, and a later one prevails."""
    if not decision_store.has_any(graph):
        return {}
    stored = decision_store.stored_decisions(graph)
    decisions = [each for each in stored if KINDS[each.kind].staff and not each.undone_at]
    mentions = {mention for each in decisions for mention in each.first}
    author_of = {row["id"]: row["author"] for row in graph.pages("mentions", mentions)}
    bearers = defaultdict(list)
    for id, person in staff.items():
        bearers[names.parse(person.name).folded].append(id)
    rulings: dict[str, _Ruling] = defaultdict(_Ruling)
    for decision in decisions:
        named = decision.name or ""
        ids = [named] if named in staff else bearers.get(names.parse(named).folded, [])
        # If the author has been split since, the person is the larger part.
        authors = Counter(filter(None, map(author_of.get, decision.first)))
        if len(ids) != 1 or not authors:
            continue
        ruling = rulings[ids[0]]
        author = authors.most_common(1)[0][0]
        if decision.kind == "staff":
            for other in rulings.values():
                other.author = None if other.author == author else other.author
            ruling.author = author
        else:
            ruling.refused.add(author)
            ruling.author = None if ruling.author == author else ruling.author
    return rulings


def _without(
    candidates: Sequence[Possibility], excluded: set[str]
) -> tuple[list[Possibility], str | None]:
    """The other candidates with their probabilities scaled up, and the one that clearly leads."""
    absent = max(1 - sum(each.probability for each in candidates), 1e-12)
    left = [each for each in candidates if each.author.id not in excluded]
    total = absent + sum(each.probability for each in left)
    rival = max(absent, left[1].probability if left[1:] else 0)
    leads = bool(left) and left[0].probability >= CLEAR_LEAD * rival
    scaled = [Possibility(each.author, each.probability / total, each.reasons) for each in left]
    return scaled, left[0].author.id if leads else None


def _withdraw_contested(people: list[StaffMember]) -> None:
    """An author whom two people of the list fit goes to neither, unless one fits clearly better."""
    rivals = defaultdict(list)
    for person in people:
        if person.author_id:
            sure = person.candidates[0].probability
            rivals[person.author_id].append((sure / max(1 - sure, 1e-9), person))
    for claims in rivals.values():
        for odds, person in claims:
            if any(other is not person and theirs * CLEAR_LEAD > odds for theirs, other in claims):
                person.status = "unclear"
                person.author_id = None
                person.candidates[0].reasons.append("also fits another person of the list")
