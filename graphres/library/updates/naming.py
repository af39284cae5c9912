"""The name that an author shows, where decisions have a say in it."""

from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass, field

from graphres.names import fullest
from graphres.records import Mention


@dataclass
class ChosenNames:
    """What curators' decisions say of authors' names."""

    by_mention: dict[str, str] = field(default_factory=dict)  # of two in an author, the later wins
    moved: Set[str] = frozenset()  # mentions that a curator gave to an author, who keeps their name

    def name(self, mentions: Collection[str], people: Mapping[str, Mention]) -> str:
        """That of the author of these mentions."""
        carriers = [mention for mention in mentions if mention in self.by_mention]
        if carriers:
            return self.by_mention[max(carriers, key=list(self.by_mention).index)]
        own = [mention for mention in mentions if mention not in self.moved]
        return fullest(people[mention].name for mention in own or mentions)
