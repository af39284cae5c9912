"""Institutions as the graph holds them: their nodes, and each paper's edges to them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import orjson

from graphres.affiliations.spellings import collect
from graphres.institutions import Institution, Link, Placed, Placement, anchors
from graphres.records import Paper

Holder = int | None  # a mention's position, or None for the paper


class Edge(NamedTuple):
    """`AT` from the mention at a position, or with none `FROM` the paper."""

    position: Holder
    institution: str
    values: dict[str, Any]


class PaperLinks(NamedTuple):
    """Statements take it as a list."""

    paper: str
    countries: list[str] | None
    edges: list[Edge]

    def row(self) -> list[Any]:
        return [self.paper, self.countries, list(map(list, self.edges))]


def node(institution: Institution) -> dict[str, Any]:
    """What is unknown is not stored."""
    drawn = {"spellings": institution.spellings, "keys": institution.keys}
    values = {
        "id": institution.id,
        "name": institution.name,
        "ror": institution.ror,
        "city": institution.city,
        "country": institution.country,
        "spellings": institution.names(),
        "former_ids": sorted(institution.former),
        "blocks": sorted({institution.id, *blocks([*institution.spellings, *institution.keys])}),
        "drawn": orjson.dumps(drawn | {"former": institution.former}).decode(),
    }
    return {name: value for name, value in values.items() if value}


def blocks(named: Iterable[str]) -> set[str]:
    """Short strings, one of which a stored institution must have to matter to these anchors."""
    named = list(named)
    spelt = {anchors.spelling(each): 1 for each in named if anchors.is_spelling(each)}
    shared = {block for spelling in collect(spelt).values() for block in spelling.blocks()}
    return shared.union(each for each in named if not anchors.is_spelling(each))


def institution_from(values: Mapping[str, Any], parents: Any) -> Institution:
    """From a node. One that an older graphres wrote has only its name and place."""
    written = " | ".join(values.get(name) or "" for name in ("name", "city", "country"))
    drawn = orjson.loads(values["drawn"]) if values.get("drawn") else {"spellings": [written]}
    described: dict[str, Any] = {name: values.get(name) for name in ("ror", "city", "country")}
    return Institution(values["id"], values["name"], parents=dict(parents), **described, **drawn)


def part_of(institution: Institution) -> list[list[str]]:
    return sorted(map(list, institution.parents.items()))


def surest_links(placed: Iterable[Placed]) -> dict[tuple[Holder, str], Link]:
    """The best ground for each mention, and for the paper, being at each institution."""
    surest: dict[tuple[Holder, str], Link] = {}
    for address, link, _, _ in placed:
        if link:
            holders = (address.mention.position, None) if address.mention else (None,)
            for holder in holders:
                known = surest.get((holder, link.institution))
                if known is None or link.confidence > known.confidence:
                    surest[holder, link.institution] = link
    return surest


def paper_links(paper: Paper, placement: Placement) -> PaperLinks:
    placed = placement.of_paper(paper)
    numbers = defaultdict(list)  # of the addresses that each edge rests on
    for address, link, _, _ in placed:
        if link:
            holder = address.mention.position if address.mention else None
            numbers[holder, link.institution].append(address.number)
    edges = []
    for ends, link in surest_links(placed).items():
        values: dict[str, Any] = {"confidence": link.confidence, "method": link.method}
        if ends in numbers:
            values["addresses"] = numbers[ends]
        edges.append(Edge(*ends, values))
    countries = sorted({each.country for each in placed if each.country})
    return PaperLinks(paper.id, countries or None, in_order(edges))


def in_order(edges: Iterable[Edge]) -> list[Edge]:
    return sorted(edges, key=lambda e: (-1 if e.position is None else e.position, e.institution))
