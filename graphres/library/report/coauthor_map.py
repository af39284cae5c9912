"""Lay out who writes with whom."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from graphres import names
from graphres.library.report.people import Person
from graphres.library.results import coauthors, communities
from graphres.sparse.arrays import Floats

if TYPE_CHECKING:
    import networkx

WIDTH = 720
MOST_NODES = 50
COLOURS = 8  # in the style sheet; further groups are grey

_CANDIDATES = 300  # the most prolific, among whom those with a tie are drawn
_LETTER = 5.9  # the mean width of one in a label
_LINE = 13
_LONGEST_LABEL = 20


@dataclass
class Node:
    person: Person
    label: str
    radius: float
    colour: int  # from 1; 0 is grey
    x: float = 0
    y: float = 0


class Tie(NamedTuple):
    a: Node
    b: Node
    papers: int


class Map(NamedTuple):
    nodes: list[Node]
    ties: list[Tie]
    legend: list[tuple[str, int]]  # departments with their colours; empty if groups have them
    height: int


def draw(people: Sequence[Person], by_department: bool) -> Map | None:
    """`people` are in order of papers. None if no two of them wrote together."""
    pairs = _pairs(people[:_CANDIDATES])
    tied = {id for pair in pairs for id in pair}
    shown = {person.id for person in [each for each in people if each.id in tied][:MOST_NODES]}
    network = communities.network((*pair, n) for pair, n in pairs.items() if shown >= set(pair))
    if not network:
        return None
    drawn = [person for person in people if person.id in network]
    legend = []
    if by_department:
        units = Counter(person.unit for person in drawn if person.unit).most_common(COLOURS)
        legend = [(unit, colour) for colour, (unit, _) in enumerate(units, 1)]
        colours = {person.id: dict(legend).get(person.unit or "", 0) for person in drawn}
    else:
        groups = enumerate(communities.groups(network)[:COLOURS], 1)
        colours = {id: colour for colour, members in groups for id in members}
    nodes = {
        person.id: Node(
            person=person,
            label=_label(person.name),
            radius=3 + 11 * sqrt(person.papers / drawn[0].papers),
            colour=colours.get(person.id, 0),
        )
        for person in drawn
    }
    height = min(200 + 14 * len(nodes), 640)
    _place(nodes, network, height)
    ties = [Tie(nodes[a], nodes[b], papers) for a, b, papers in network.edges(data="weight")]
    return Map(list(nodes.values()), ties, legend, height)


def _pairs(people: Sequence[Person]) -> Counter[tuple[str, str]]:
    bylines = defaultdict(list)
    for person in people:
        for entry in person._entries:
            if len(entry.paper.mentions) <= coauthors.MOST_COAUTHORS:
                bylines[entry.paper.id].append(person.id)
    return coauthors.count_by_id(bylines.values())


def _label(name: str) -> str:
    parsed = names.parse(name)
    label = f"{parsed.family} {parsed.given[:1]}".strip() or name
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _place(nodes: Mapping[str, Node], network: "networkx.Graph", height: int) -> None:
    """As far apart as their chain of coauthors is long. More papers make a link shorter."""
    import networkx

    def length(_a: str, _b: str, edge: Mapping[str, int]) -> float:
        return 0.55 + 0.6 / sqrt(edge["weight"])

    reached = dict(networkx.all_pairs_dijkstra_path_length(network, weight=length))
    # Those whom no chain links lie about as far apart as the farthest who are linked.
    apart = max(2.2, 0.8 * max(max(own.values()) for own in reached.values()))
    centres = _embedded(np.array([[reached[a].get(b, apart) for b in nodes] for a in nodes]))
    # Each node takes a box, with its label under its circle.
    halves = np.array(
        [(max(n.radius, _LETTER * len(n.label) / 2), n.radius + _LINE / 2) for n in nodes.values()]
    )
    halves += 3
    frame = np.array([WIDTH, height])
    margin = halves.max(axis=0)
    extent = np.ptp(centres, axis=0)
    spread = np.where(
        extent > 1e-3, (centres - centres.min(axis=0)) / np.maximum(extent, 1e-3), 0.5
    )
    centres = _parted(margin + spread * (frame - 2 * margin), halves, frame)
    for node, (x, y) in zip(nodes.values(), centres.tolist(), strict=True):
        node.x = round(x, 1)
        node.y = round(y - _LINE / 2, 1)


def _embedded(distances: Floats) -> Floats:
    """Points in the plane at about these distances, by stress majorisation (Gansner et al.).

    networkx's layout of this kind imports scipy.optimize, which takes a tenth of a report's time.
    """
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    # Classical scaling gives the start. The noise parts those who have the same coauthors.
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    points = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]))
    points += np.random.default_rng(0).normal(0, 0.01, points.shape)
    for _ in range(200):
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        pull = weights * distances / np.maximum(apart, 1e-9)
        points = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ points
    return points


def _parted(centres: Floats, halves: Floats, frame: np.ndarray) -> Floats:
    """Push boxes that overlap apart, each pair along the axis on which that is the shorter way."""
    order = np.arange(len(centres))
    tiebreak = 1e-3 * (order[:, None] - order)[..., None]
    for _ in range(300):
        offset = centres[:, None] - centres + tiebreak
        overlap = halves[:, None] + halves - np.abs(offset)
        collides = (overlap > 0.5).all(axis=2) & (order[:, None] != order)
        if not collides.any():
            break
        is_shorter = overlap == overlap.min(axis=2, keepdims=True)
        push = np.where(collides[..., None] & is_shorter, np.sign(offset) * overlap / 2, 0)
        centres = np.clip(centres + push.sum(axis=1), halves, frame - halves)
    return centres
