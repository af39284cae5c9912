"""Institutions, and which of them each address names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from graphres.affiliations import parse_all
from graphres.institutions import anchors
from graphres.records import Mention, Paper


@dataclass(slots=True)
class Institution:
    """An employer. What is unknown is None."""

    id: str
    name: str
    ror: str | None = None  # as https://ror.org/ID
    city: str | None = None
    country: str | None = None
    spellings: list[str] = field(default_factory=list)  # anchors, the commonest first
    keys: dict[str, str] = field(default_factory=dict)  # each with the method by which it joined
    parents: dict[str, str] = field(default_factory=dict)  # by id, the method that found it
    former: dict[str, str] = field(default_factory=dict)  # the anchor of each id that it absorbed

    def names(self) -> list[str]:
        """As the papers write it, the commonest first."""
        return list(dict.fromkeys(anchors.spelling(each).institution for each in self.spellings))

    def anchors(self) -> list[str]:
        """Those by which it is found again, with a register or without."""
        return [*filter(None, [self.ror]), *self.spellings[:1]]


class Link(NamedTuple):
    """That an address names an institution."""

    institution: str  # its id
    confidence: float
    method: str


class Written(NamedTuple):
    """An address on a paper."""

    mention: Mention | None  # None if it is nobody's
    number: int  # among the mention's affiliations, or the paper's `addresses`
    text: str
    stated: str  # the text, followed by the ROR ids that the source gives it


class Placed(NamedTuple):
    """One institution of one address. An address that names none is placed with no link."""

    address: Written
    link: Link | None
    city: str | None
    country: str | None


class _Site(NamedTuple):
    link: Link | None
    city: str | None
    country: str | None


def addresses(paper: Paper) -> Iterator[Written]:
    """Those of the mentions in order, then those that are nobody's."""
    given: dict[str, str] = defaultdict(str)
    for entry in paper.ror_ids:
        id, _, text = entry.partition(" ")
        given[text] += f" {anchors.ROR}{id}"
    for mention in paper.mentions:
        for number, text in enumerate(mention.affiliations):
            yield Written(mention, number, text, text + given.get(text, ""))
    for number, text in enumerate(paper.addresses):
        yield Written(None, number, text, text + given.get(text, ""))


@dataclass
class Placement:
    """The institutions of some papers."""

    institutions: Mapping[str, Institution]  # by id
    links: Mapping[str, Sequence[Link]]  # by an address as it is `stated`
    _sites: dict[str, list[_Site]] = field(default_factory=dict, repr=False, compare=False)

    def of_paper(self, paper: Paper) -> list[Placed]:
        return [
            Placed(address, *site)
            for address in addresses(paper)
            for site in self._sites.get(address.stated) or self._locate(address)
        ]

    def _locate(self, address: Written) -> list[_Site]:
        """The place that an address gives beats the institution's seat, as for a firm's branch."""
        cities: dict[str, str] = {}  # by country
        for each in parse_all(address.text):
            cities[each.country] = cities.get(each.country) or each.city
        countries = list(filter(None, cities))
        sites = []
        for link in sorted(self.links.get(address.stated, ())):
            institution = self.institutions[link.institution]
            is_at_home = not countries or institution.country in countries
            country = institution.country if is_at_home else countries[0]
            city = cities.get(country or "") or (institution.city if is_at_home else None)
            sites.append(_Site(link, city, country))
        covered = {site.country for site in sites}
        sites += [_Site(None, cities[c] or None, c) for c in countries if c not in covered]
        self._sites[address.stated] = sites or [_Site(None, cities.get("") or None, None)]
        return self._sites[address.stated]

    def wholes(self, id: str) -> list[str]:
        """The institutions that one is in the end a part of, or itself."""
        reached = [id]
        for each in reached:
            reached += [up for up in self.institutions[each].parents if up not in reached]
        return [each for each in reached if not self.institutions[each].parents] or [id]

    def with_parents(self) -> "Placement":
        """The same with each hospital or institute replaced by what it is a part of."""
        wholes = {id: self.wholes(id) for id in self.institutions}

        def lifted(links: Sequence[Link]) -> list[Link]:
            by_whole = {
                whole: link._replace(institution=whole)
                for link in sorted(links, key=lambda link: link.confidence)
                for whole in wholes[link.institution]
            }
            return list(by_whole.values())

        return Placement(self.institutions, {text: lifted(own) for text, own in self.links.items()})
