"""Which ids the authors of a change get, and what becomes of the ids that are left over.

A retired id follows one mention, and leads to whichever author holds that. Its `size` is how many
mentions it had: it comes back only for an author who is at least half as large.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from graphres.resolver import ids
from graphres.store import author_store
from graphres.store.author_store import Retired
from graphres.store.graph import Graph

# An id that was moved to a mention that it never had must not come back. Stored libraries and
# their backups say that by the size alone, so it is one that no author can reach half of.
_SIZE_NEVER_REVIVED = 2**40


@dataclass
class GivenIds:
    """The id of each group of mentions, and what was learnt of older ids in giving them."""

    ids: list[str] = field(default_factory=list)
    revived: set[str] = field(default_factory=set)
    following: dict[str, list[Retired]] = field(default_factory=dict)  # by mention
    earlier_mentions: dict[str, list[str]] = field(default_factory=dict)  # by id

    def retire(self, id: str, mentions: Collection[str], homes: Mapping[str, str]) -> Retired:
        """Leave an id with the author that takes most of its mentions. `homes` says which do."""
        own = self.earlier_mentions.get(id) or list(mentions)  # not those it only had for a time
        heirs = Counter(homes[mention] for mention in own if mention in homes)
        if not heirs:
            return Retired(id, min(own), 1)
        heir = min(heirs, key=lambda author: (-heirs[author], author))
        return Retired(id, min(m for m in own if homes.get(m) == heir), len(own))

    def keep_with_survivor(
        self, members: Collection[str], staying: Collection[str], homes: Mapping[str, str]
    ) -> Iterator[Retired]:
        """Move the ids that follow an author's `members` to those `staying`, if theirs strays."""
        if not staying:
            return
        for mention in members:
            if mention in staying or mention not in self.following:
                continue
            home = homes.get(mention)
            along = sum(homes.get(other) == home for other in members) if home else 0
            for retired in self.following[mention]:
                if retired.id not in self.revived and 2 * along < retired.size:
                    yield Retired(retired.id, min(staying), _SIZE_NEVER_REVIVED)


def give(
    graph: Graph,
    groups: Sequence[Sequence[str]],
    owner: Mapping[str, str],
    earlier: Mapping[str, str],
) -> GivenIds:
    """`owner` has the mentions' present ids. `earlier` overrides them to bring old ones back."""
    sizes = {mention: len(group) for group in groups for mention in group}
    following = defaultdict(list)
    revivable = []
    for retired in author_store.retired_with(graph, list({*sizes, *owner})):
        following[retired.mention].append(retired)
        if 2 * sizes.get(retired.mention, 0) >= retired.size:
            revivable.append((retired.id, retired.mention))
    earlier_mentions = defaultdict(list)
    for mention, id in earlier.items():
        earlier_mentions[id].append(mention)
    if earlier:
        owner = {mention: id for mention, id in owner.items() if id not in earlier_mentions}
    given = ids.assign(groups, owner, revivable, partial(author_store.taken, graph), earlier)
    revived = {*earlier_mentions, *(id for id, _ in revivable)}.intersection(given)
    return GivenIds(given, revived, dict(following), dict(earlier_mentions))
