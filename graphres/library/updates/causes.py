"""Why a run joined or parted authors, in words for `changes`."""

from collections.abc import Collection, Iterable, Mapping

from graphres.records import Merge, locate
from graphres.store.author_store import Edge, StoredAuthor

_REASONS = 4


def of_joining(edges: Iterable[Edge], owner: Mapping[str, str]) -> str:
    """The merges of an author that bridge what were several. `owner` is as it was before."""
    merges = [edge.merge for edge in edges]
    direct = [m for m in merges if m.a in owner and m.b in owner and owner[m.a] != owner[m.b]]
    if direct:
        return _worded(min(direct, key=lambda merge: merge.probability))
    by_new_paper = [m for m in merges if (m.a in owner) != (m.b in owner)]
    if not by_new_paper:
        return ""
    weakest = min(by_new_paper, key=lambda merge: merge.probability)
    return f"a new paper fits both: {_worded(weakest)}"


def of_parting(mentions: Collection[str], former: Iterable[StoredAuthor]) -> str:
    """What had held these mentions to their former authors."""
    own = set(mentions)
    cut: list[Merge] = []
    for author in former:
        leaving = [person for id, person in author.mentions.items() if id in own]
        staying = {id: person for id, person in author.mentions.items() if id not in own}
        orcids = {person.orcid for person in leaving} - {None}
        others = {person.orcid for person in staying.values()} - {None}
        if orcids and others and orcids.isdisjoint(others):
            return "they have different ORCIDs"
        if {locate(id)[0] for id in own} & {locate(id)[0] for id in staying}:
            return "both are named on one paper"
        cut += [e.merge for e in author.edges if (e.merge.a in own) != (e.merge.b in own)]
    if not cut:
        return ""
    strongest = max(cut, key=lambda merge: merge.probability)
    return f"weighed again, what had joined them no longer holds: {_worded(strongest)}"


def _worded(merge: Merge) -> str:
    reasons = "; ".join(merge.reasons[:_REASONS]) or merge.method
    return f"{reasons} (probability {merge.probability:.2f})"
