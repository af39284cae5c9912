"""The one check of whether a single merge would break a constraint."""

from collections.abc import Callable, Sequence

import numpy as np

from graphres.evidence.encoding.corpus import Corpus
from graphres.resolver.constraints.cannot_link import CannotLink
from graphres.sparse.arrays import Ints


class ConstrainedSets:
    """Profiles that merge one pair at a time. `members` gives the mentions of one, as it began."""

    def __init__(
        self,
        corpus: Corpus,
        cannot_link: CannotLink,
        members: Callable[[int], Sequence[int] | Ints],
    ) -> None:
        self._corpus = corpus
        self._cannot_link = cannot_link
        self._members = members
        self._parent: dict[int, int] = {}
        self._papers: dict[int, set[int]] = {}
        self._values: dict[int, dict[int, set[int]]] = {}  # each profile's, by key
        self._forms: dict[int, set[int]] = {}

    def find(self, profile: int) -> int:
        """The profile that stands for all that this one has been merged with."""
        if profile not in self._parent:
            self._parent[profile] = profile
            members = self._members(profile)
            held = self._values.setdefault(profile, {})
            self._forms[profile] = set(map(self._corpus.form.item, members))
            self._papers[profile] = set(map(self._corpus.paper.item, members))
            for value in (v for m in members for v in self._cannot_link.values.row(m).tolist()):
                held.setdefault(self._cannot_link.key.item(value), set()).add(value)
        while self._parent[profile] != profile:
            profile = self._parent[profile]
        return profile

    def conflicts(self, a: int, b: int) -> set[str]:
        """The kinds of key on which two profiles disagree, and "paper" if they share one."""
        x = self.find(a)
        y = self.find(b)
        few, many = sorted((self._values[x], self._values[y]), key=len)
        values = (min(mine) for key, mine in few.items() if mine.isdisjoint(many.get(key, mine)))
        kinds = {self._cannot_link.kinds[value] for value in values}
        return kinds if x == y or self._papers[x].isdisjoint(self._papers[y]) else kinds | {"paper"}

    def unshared_forms(self, a: int, b: int) -> list[tuple[int, int]]:
        """The pairs of names that a merge would bring together. One that both bear is settled."""
        mine = self._forms[self.find(a)]
        theirs = self._forms[self.find(b)]
        return [(x, y) for x in mine - theirs for y in theirs - mine]

    def names_clash(self, a: int, b: int) -> bool:
        forms = self.unshared_forms(a, b)
        return bool(forms and self._corpus.forms.clash(*np.array(forms).T).any())

    def merge(self, a: int, b: int) -> bool:
        """Unite two profiles, unchecked. Were they two?"""
        x = self.find(a)
        y = self.find(b)
        if x == y:
            return False
        if len(self._papers[x]) < len(self._papers[y]):
            x, y = y, x
        self._parent[y] = x
        for key, values in self._values.pop(y).items():
            self._values[x].setdefault(key, set()).update(values)
        self._forms[x] |= self._forms.pop(y)
        self._papers[x] |= self._papers.pop(y)
        return True
