"""Which known record each newly read one is: unchanged, corrected or renumbered."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from graphres.readers.deduplication import versions
from graphres.readers.deduplication.duplicates import RIVALS
from graphres.readers.deduplication.identity import digest_of, is_derived, is_registered, near_keys
from graphres.records import Paper, own_id

Sources = tuple[str, ...]  # a new record's: its file's name, or nothing for a program's objects


class Pairing:
    """Pairs new records with known ones, one to one and the surest first."""

    def __init__(self, new: Sequence[Paper], known: Sequence[Paper]) -> None:
        self.twins: dict[str, Paper] = {}  # the known record, by the id of the new one
        self.moved: set[str] = set()  # the new ids of those whose id has changed
        self.renumbered: set[Sources] = set()
        self._new = new
        self._known = known
        self._digests = {id(copy): digest_of(copy) for copy in (*new, *known)}
        self._sizes = Counter(copy.sources for copy in new)
        self._held = {((s,), self._digests[id(old)]) for old in known for s in old.sources}
        self._rows: dict[tuple[Sources, str], Paper] = {
            ((s,), own_id(old.id)): old for old in known for s in old.sources
        }

        self._pair(lambda copy: [(copy.id, self._digests[id(copy)])], self._is_nearest)
        self._pair(lambda copy: [(own_id(copy.id), self._digests[id(copy)])], self._is_nearest)
        # How many records each new file has in common with each known one.
        self._common = Counter(
            (copy.sources, source)
            for copy in new
            if copy.id in self.twins
            for source in self.twins[copy.id].sources or ("",)
        )
        shifted = self._pair(lambda copy: [self._digests[id(copy)]], self._may_move)
        self._pair(_by_id, lambda a, b: versions.corrects(a, b, self.same_file(a, b)))
        edited = self._pair(near_keys, self._may_be_edit, alone=True)
        self._keep_moves([*shifted, *edited])
        self._pair(_by_id, self._is_retitled)

    def same_file(self, new: Paper, old: Paper) -> bool:
        """Whether they are from files of one name, or from versions of one file."""
        return versions.share_source(new, old) or any(self.continues(new, s) for s in old.sources)

    def continues(self, new: Paper, source: str) -> bool:
        """Whether at least half of a new record's file is as a known file had it."""
        return 2 * self._common[new.sources, source] >= self._sizes[new.sources]

    def _pair(
        self,
        keys: Callable[[Paper], Iterable[Hashable]],
        fits: Callable[[Paper, Paper], bool] = lambda new, old: True,
        alone: bool = False,
    ) -> list[Paper]:
        """Pair the unpaired that share a key and fit, with `alone` only if no other does."""
        waiting = [copy for copy in self._new if copy.id not in self.twins]
        if not waiting:
            return []
        claimed = {old.id for old in self.twins.values()}
        index = defaultdict(list)
        for old in self._known:
            if old.id not in claimed:
                for key in keys(old):
                    index[key].append(old)
        if not index:
            return []
        offers = []
        for new in waiting:
            rivals = {old.id: old for key in keys(new) for old in index.get(key, ())[:RIVALS]}
            offers.append((new, [old for old in rivals.values() if fits(new, old)]))
        suitors = Counter(old.id for _, offered in offers for old in offered)
        paired = []
        for new, offered in offers:
            free = [old for old in offered if old.id not in claimed]
            if free and not (alone and (len(offered) > 1 or suitors[free[0].id] > 1)):
                self.twins[new.id] = min(
                    free, key=lambda old: (not versions.share_source(new, old), old.id != new.id)
                )
                claimed.add(self.twins[new.id].id)
                paired.append(new)
        return paired

    def _is_nearest(self, new: Paper, old: Paper) -> bool:
        """A row that moved or was corrected is its own file's, though another's now equals it."""
        if versions.share_source(new, old):
            return True
        if (new.sources, self._digests[id(new)]) in self._held:
            return False
        own = self._rows.get((new.sources, own_id(new.id)))
        return not (own and versions.corrects(new, own, True))

    def _may_move(self, new: Paper, old: Paper) -> bool:
        local = all(is_derived(c.id) or not is_registered(c.id, c) for c in (new, old))
        return local and self.same_file(new, old)

    def _may_be_edit(self, new: Paper, old: Paper) -> bool:
        return self._may_move(new, old) and versions.is_edit(new, old)

    def _is_retitled(self, new: Paper, old: Paper) -> bool:
        if not versions.share_source(new, old):
            return False
        keyed = old.id == own_id(old.id) and not old.id.isdigit()  # row numbers say nothing
        vouched = not new.sources or self.continues(new, new.sources[0])
        return keyed and vouched and versions.is_retitled(new, old)

    def _keep_moves(self, moved: Sequence[Paper]) -> None:
        """Keep the pairs with unlike ids where the file as a whole shows that it was edited.

        Any other is a second copy of a paper, or another paper much like it.
        """
        paired = Counter(copy.sources for copy in self._new if copy.id in self.twins)
        now = {(copy.sources, own_id(copy.id)) for copy in self._new}
        held = [(source, own_id(old.id)) for old in self._known for source in old.sources or ("",)]
        before = set(held)
        sizes = Counter(source for source, _ in held)
        for new in moved:
            file = new.sources
            name = "".join(new.sources[:1])
            vacated = (file, own_id(self.twins[new.id].id)) in now
            filled = (name, own_id(new.id)) in before and paired[file] > 1
            if (vacated or filled) and 2 * paired[file] >= min(self._sizes[file], sizes[name]):
                self.renumbered.add(file)
        steady = {file for file, _ in self._common}
        for new in moved:
            file = new.sources
            edited = file in steady or (file and 2 * paired[file] >= self._sizes[file])
            # A program that gives one paper two ids means both.
            if file in self.renumbered or (edited and (file or is_derived(self.twins[new.id].id))):
                self.moved.add(new.id)
            else:
                del self.twins[new.id]


def _by_id(copy: Paper) -> list[str]:
    return [own_id(copy.id)]
