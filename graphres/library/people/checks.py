"""What needs a look before a staff report is handed on."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from graphres.library.people.credits import Credit
from graphres.library.people.lookup import Possibility
from graphres.library.people.matches import DECIDED, StaffMember
from graphres.messages import count
from graphres.readers.filters import PaperFilter
from graphres.records import mention_id
from graphres.store.graph import Graph

KINDS = ("unclear", "doubtful match", "doubtful paper", "no papers", "not on the list")

SURE_MATCH = 0.9  # the probability that a person is their author
SURE_PAPER = 0.7  # a mention's confidence


@dataclass(slots=True)
class Check:
    kind: str  # one of `KINDS`
    staff_id: str | None
    name: str
    author_id: str | None
    papers: int | None  # that it is about
    detail: str


def describe(candidates: Sequence[Possibility]) -> str:
    return "; ".join(
        f"{c.author.id} {c.author.name} (papers: {c.author.papers}, {', '.join(c.reasons)})"
        for c in candidates
    )


def of_person(person: StaffMember, own: Sequence[Credit]) -> Iterator[Check]:
    def check(kind: str, papers: int | None, detail: str) -> Check:
        return Check(kind, person.id, person.name, person.author_id, papers, detail)

    if person.status == "unclear":
        yield check("unclear", None, f"may be {describe(person.candidates[:3])}")
        return
    if person.status == "not found":
        yield check("no papers", 0, "no author has a like name")
        return
    best = person.candidates[0]
    if best.reasons[:2] == [DECIDED, "another name"]:
        yield check("doubtful match", len(own), f"assigned to an unlike name: {best.author.name}")
    elif best.probability < SURE_MATCH:
        detail = f"taken for {describe([best])} with probability {best.probability:.2f}"
        if person.candidates[1:]:
            detail += f"; may also be {describe(person.candidates[1:3])}"
        yield check("doubtful match", len(own), detail)
    doubtful = [each for each in own if each.confidence < SURE_PAPER]
    if doubtful:
        mentions = (mention_id(each.paper.id, each.positions[0]) for each in doubtful)
        yield check("doubtful paper", len(doubtful), ", ".join(mentions))
    if not own and person.outside_dates:
        detail = f"{count(person.outside_dates, 'paper is', 'papers are')} not from their time here"
        yield check("no papers", 0, detail)
    elif not own:
        yield check("no papers", 0, f"none of their {count(best.author.papers, 'paper')} counts")


def unlisted(
    graph: Graph, home: Collection[str], people: Iterable[StaffMember], chosen: PaperFilter
) -> list[Check]:
    """The authors with an address at the `home` institutions who are nobody on the list."""
    listed = set()
    resembled: dict[str, StaffMember] = {}
    for person in people:
        listed.add(person.author_id)
        resembled.update((each.author.id, person) for each in person.candidates)
    years = defaultdict(list)
    for author, name, _, year, type in graph.value("authorships_at", ids=list(home)):
        if author not in listed and chosen.passes(year, type):
            years[author, name].append(year)
    checks = []
    for (author, name), own in years.items():
        dated = list(filter(None, own))
        details = [f"last there in {max(dated)}"] if dated else []
        if author in resembled:
            details.append(f"may be {resembled[author].name} ({resembled[author].id})")
        checks.append(Check("not on the list", None, name, author, len(own), "; ".join(details)))
    return sorted(checks, key=lambda check: (-(check.papers or 0), check.name, check.author_id))
