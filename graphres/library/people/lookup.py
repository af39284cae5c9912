"""Rank the authors that a described person may be.

Each candidate gets odds against "not in this library": how well the names agree, over how many
strangers of that name a library of this size is expected to hold, times a factor for each other
trait. The factors are set by judgement; `benchmarks/roster.py` measures the whole.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from rapidfuzz import fuzz

from graphres import affiliations, names
from graphres.affiliations.names import is_nondescript
from graphres.affiliations.spellings import left_over
from graphres.affiliations.terms import terms
from graphres.institutions.lookup import Directory
from graphres.library.institutions import browse as institutions
from graphres.library.queries import keys
from graphres.library.views import AuthorSummary
from graphres.names import First, Middle, Name
from graphres.records import Mention
from graphres.store.graph import Graph

CLEAR_LEAD = 4
"""A person is found only if one author's odds are this many times any other's, and absence's."""

_FIRST = {First.EQUAL: 1.0, First.VARIANT: 0.5, First.INITIAL: 0.2, First.TYPO: 0.1}
_MIDDLE = {Middle.EQUAL: 1.5, Middle.INITIAL: 1.5, Middle.ABSENT: 1.0, Middle.ONE_SIDED: 0.7}
_LATER_NAME = 0.05  # too little to find anyone by, unless another trait agrees
_FEWEST_STRANGERS = 0.01  # the tables cannot vouch for a name being rarer
_FACTORS = {
    "same ORCID": 1e5,
    "another ORCID": 1e-4,
    "same e-mail": 1e4,
    "has that paper": 1e3,
    "has that coauthor": 20,
    "same institution": 12,
    "same department": 5,
    "other institutions": 0.2,
    "not that coauthor": 0.5,
    "not that paper": 0.5,
}
_SAME_TITLE = 90  # of 100


@dataclass(slots=True)
class Description:
    """What is known of a person."""

    person: Mention
    coauthors: Sequence[str] = ()
    titles: Sequence[str] = ()


@dataclass(slots=True)
class Possibility:
    """An author that a person may be."""

    author: AuthorSummary
    probability: float
    reasons: list[str]


@dataclass(slots=True)
class Identification:
    """Who a person is. `author_id` is None unless one candidate clearly leads."""

    name: str
    author_id: str | None
    candidates: list[Possibility]  # the likeliest first


class _Weighed(NamedTuple):
    odds: float
    author: AuthorSummary
    reasons: list[str]


def identify(graph: Graph, sought: Sequence[Description]) -> list[Identification]:
    candidates = _candidates(graph, [one.person for one in sought])
    ids = sorted({author.id for authors in candidates for author in authors})
    papers = any(one.coauthors or one.titles for one in sought)
    traits = {row["id"]: row for row in graph.pages("people_traits", ids, 500, papers=papers)}
    size = graph.row("counts")["authors"]
    given = {text for one in sought for text in one.person.affiliations}
    known = institutions.directory(graph) if given else Directory(())
    meant = {text: {each.id for each in known.in_address(text)} for text in given}
    identified = []
    for one, authors in zip(sought, candidates, strict=True):
        employers = {id for text in one.person.affiliations for id in meant[text]}
        identified.append(_rank(one, employers, authors, traits, size))
    return identified


def _candidates(graph: Graph, people: Sequence[Mention]) -> list[list[AuthorSummary]]:
    """Also by the later given names: "Md Mizanur" and "Mizanur" share a block, where they clash."""
    candidates = keys.candidates(graph, people)
    shortened = {}
    for place, person in enumerate(people):
        name = names.parse(person.name)
        if _is_full(name._replace(forenames=name.forenames[1:])):
            shortened[place] = Mention(f"{name.family}, {' '.join(name.forenames[1:])}", 0)
    for place, more in zip(shortened, keys.candidates(graph, [*shortened.values()]), strict=True):
        candidates[place] = list({a.id: a for a in (*candidates[place], *more)}.values())
    return candidates


def _rank(
    one: Description,
    employers: set[str],
    authors: Sequence[AuthorSummary],
    traits: dict[str, Any],
    size: int,
) -> Identification:
    weighed = []
    for author in authors:
        odds, likeness = _name_odds(names.parse(one.person.name), author.aliases, size)
        reasons = _agreements(one, employers, traits[author.id])
        if not odds and not {"same ORCID", "same e-mail"}.intersection(reasons):
            continue
        odds = odds or 0.01  # people change their names
        for reason in reasons:
            odds *= _FACTORS[reason]
        weighed.append(_Weighed(odds, author, [likeness, *reasons]))
    weighed.sort(key=lambda entry: (-entry.odds, -entry.author.papers, entry.author.id))
    best = weighed[0].odds if weighed else 0.0
    second = weighed[1].odds if len(weighed) > 1 else 0.0
    total = 1 + sum(entry.odds for entry in weighed)
    return Identification(
        one.person.name,
        weighed[0].author.id if best >= CLEAR_LEAD * max(second, 1) else None,
        [Possibility(author, odds / total, reasons) for odds, author, reasons in weighed],
    )


def _name_odds(name: Name, aliases: Sequence[str], size: int) -> tuple[float, str]:
    spellings = [names.parse(alias) for alias in aliases]
    # An author who is Dorian is not Delphine, although both may sign as D.
    spellings = [spelling for spelling in spellings if _is_full(spelling)] or spellings
    if not name.surname or not spellings:
        return 0.0, "another name"
    likeness, spelling = max((_likeness(name, spelling), spelling) for spelling in spellings)
    vaguer = spelling if _is_full(name) else name
    strangers = size * 10 ** float(names.commonness([vaguer]).sum())
    words = "another name" if not likeness else "same name" if likeness >= 0.7 else "like name"
    if likeness and not _is_full(vaguer):
        words = "same surname and initial"
    return likeness / (strangers + _FEWEST_STRANGERS), words


def _is_full(name: Name) -> bool:
    return bool(name.forenames) and len(name.forenames[0]) > 1


def _likeness(a: Name, b: Name) -> float:
    first, middle = names.agreement(a, b)
    given = _FIRST.get(first, 0.0) * _MIDDLE.get(middle, 0.0)
    if a.surname == b.surname:
        # "Md Tanvir" signs as "Tanvir", and others go by a middle name.
        return given or names.similarity(a, b) * _LATER_NAME
    if names.block(a) == names.block(b):  # the same last part of a compound surname
        return given / 2
    return names.similarity(a, b) * (given or _FIRST[First.VARIANT]) / 2


def _agreements(one: Description, employers: set[str], traits: dict[str, Any]) -> list[str]:
    """The keys of `_FACTORS` that hold. `employers` are the institutions that the person names."""
    person = one.person
    reasons = []
    if person.orcid and traits["orcids"]:
        reasons.append("same ORCID" if person.orcid in traits["orcids"] else "another ORCID")
    if person.email in traits["emails"]:
        reasons.append("same e-mail")
    reasons += _places(person.affiliations, employers, traits)
    if one.coauthors:
        others = set(chain(*traits["coauthors"]))
        shared = any(keys.alike(given, other) for given in one.coauthors for other in others)
        reasons.append("has that coauthor" if shared else "not that coauthor")
    if one.titles:
        own = [names.fold(title) for title in traits["titles"]]
        pairs = ((names.fold(given), title) for given in one.titles for title in own)
        shared = any(fuzz.ratio(*pair, score_cutoff=_SAME_TITLE) for pair in pairs)
        reasons.append("has that paper" if shared else "not that paper")
    return reasons


def _places(given: Sequence[str], employers: set[str], traits: dict[str, Any]) -> list[str]:
    """Staff lists name an institution, a department or both, and seldom as papers write them."""
    written = [terms(text) for text in set(chain(*traits["affiliations"]))] if given else []
    if not written:
        return []
    is_same = not employers.isdisjoint(chain(*traits["institutions"]))
    has_department = False
    for text in given:
        place = affiliations.parse(text)
        name = place.institution.partition(",")[0]
        is_employer = bool(name) and not is_nondescript(terms(name))
        # A unit that the papers name after their employer is no institution of the library.
        if is_employer and not employers:
            is_same |= any(_is_within(name, address) for address in written)
        if is_same or not is_employer:
            others = {terms(name)} if is_employer else set()
            others.update(map(terms, (place.city, place.country)))
            units = [unit for unit in text.split(",") if terms(unit) not in others]
            has_department |= any(_is_within(u, address) for u in units for address in written)
    agreements = {"same institution": is_same, "same department": has_department}
    if any(agreements.values()):
        return [reason for reason, holds in agreements.items() if holds]
    # Papers may leave a department out, or know the institution by a name that is not recognised.
    # So only an institution that the library has can disagree.
    return ["other institutions"] if employers else []


def _is_within(part: str, address: Sequence[str]) -> bool:
    """Whether each telling word is there, perhaps cut short as Web of Science does.

    >>> _is_within("Department of Biophysics", terms("Aarhus Univ, Biophys Lab"))
    True
    """
    wanted = [term for term in terms(part) if term != "department"]
    return bool(wanted) and left_over(wanted, address, "") is not None
