"""Regroup the mentions of a few authors so that every decision and claim holds."""

from collections.abc import Collection, Iterable, Sequence

from graphres.library.curation.constraints import DecisionConstraints
from graphres.library.updates.same_as_tree import DisjointSets
from graphres.store.author_store import Edge


def regroup(
    mentions: Collection[str],
    targets: Sequence[Sequence[str]],
    edges: Iterable[Edge],
    constraints: DecisionConstraints,
) -> list[list[str]]:
    """Keep each target group together as far as the constraints allow.

    Only a must-link joins two of them. A mention that is in none follows its strongest edges.
    """
    sets = DisjointSets()
    marked = {}  # by root, a few mentions that have all the conflicts of its set
    for group in constraints.must_link.groups(mentions):
        sets.join_all(group)
        marked[group[0]] = constraints.representatives(group)

    def join(a: str, b: str) -> bool:
        """Join under the root of `a` if that is allowed, and tell whether the two are now one."""
        a = sets.find(a)
        b = sets.find(b)
        if constraints.conflict(marked[a], marked[b]):
            return False
        marked[a] = constraints.representatives(marked[a] + marked[b])
        sets.join(a, b)
        return True

    targeted = {mention: i for i, target in enumerate(targets) for mention in target}
    merges = sorted((edge.merge for edge in edges), key=lambda m: (-m.probability, m.a, m.b))
    merges = [merge for merge in merges if merge.a in mentions and merge.b in mentions]
    for merge in merges:
        if merge.a in targeted and targeted[merge.a] == targeted.get(merge.b):
            join(merge.a, merge.b)
    for target in targets:
        pieces: list[str] = []
        for mention in target:
            if not any(join(piece, mention) for piece in pieces):
                pieces.append(mention)
    fixed = {sets.find(mention) for mention in targeted}
    for merge in merges:
        a = sets.find(merge.a)
        b = sets.find(merge.b)
        if b not in fixed:
            join(a, b)
        elif a not in fixed:
            join(b, a)
    return sets.groups(sorted(mentions))
