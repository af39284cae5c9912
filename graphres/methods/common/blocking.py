"""Blocking keys, and all the pairs of compatible names that a key brings together."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise

import numpy as np
from scipy.sparse import csr_array

from graphres import names
from graphres.errors import InputError
from graphres.evidence.encoding import terms
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.forms import Forms
from graphres.names import Name
from graphres.resolver.clustering import components
from graphres.sparse.arrays import Ints, distinct, offsets, pack, runs, spans
from graphres.sparse.bags import Pairs, bag

LARGEST = 6000  # mentions in a block: these methods compare all their pairs
_BATCH = 1_000_000  # pairs of several small blocks that are handled together
CODES: dict[str, Callable[[str], str]] = {
    "nysiis": names.nysiis,
    "metaphone": lambda token: names.double_metaphone(token)[0],
    "soundex": names.soundex,
}


def keys(written: Sequence[Name], kind: str) -> list[str]:
    """Each name's key: a phonetic one, "surname" (whole, with the initial) or graphres's "block".

    A compound surname goes with its last part if its first part has been seen there as a last
    given name, and else with its first part (Louppe et al., section 3.1).

    >>> written = ["Torres, A. Martinez", "Martinez Torres, A.", "Smith-Jones, A.", "Smyth, A."]
    >>> keys([names.parse(name) for name in written], "soundex")
    ['T620 a', 'T620 a', 'S530 a', 'S530 a']
    """
    if kind == "block":
        return list(map(names.block, written))
    initials = [name.forenames[0][0] if name.forenames else "" for name in written]
    if kind == "surname":
        return [f"{''.join(name.surname)} {i}" for name, i in zip(written, initials, strict=True)]
    code = cache(lambda token: CODES[kind](token) or token)
    strayed = {
        (code(name.surname[0]), code(name.forenames[-1]))
        for name in written
        if len(name.surname) == 1 and len(name.forenames) > 1 and len(name.forenames[-1]) > 1
    }
    codes = []
    for name in written:
        first, last = map(code, (name.surname[0], name.surname[-1]) if name.surname else ("", ""))
        codes.append(last if (last, first) in strayed else first)
    return [f"{sound} {initial}" for sound, initial in zip(codes, initials, strict=True)]


@dataclass
class Blocks:
    """Mentions by block and then by form. No two blocks hold compatible names of one key."""

    corpus: Corpus
    mentions: Ints
    starts: Ints
    compatible: csr_array  # each form's compatible forms in its block, itself included
    block: Ints  # by form

    def __iter__(self) -> Iterator[Ints]:
        return (self.mentions[start:end] for start, end in pairwise(self.starts.tolist()))

    def batches(self, report: Callable[[int, int], None] | None = None) -> Iterator[Ints]:
        """Runs of whole blocks."""
        cost = offsets(np.diff(self.starts) ** 2 // 2 + 50 * np.diff(self.starts))
        ends = self.starts[runs(cost[:-1] // _BATCH)].tolist()
        for start, end in pairwise(ends):
            if report:
                report(start, len(self.mentions))
            yield self.mentions[start:end]

    def among(self, mentions: Ints) -> Pairs:
        """The places of every two compatible names, in mentions that are sorted as the blocks'."""
        form = self.corpus.form[mentions]
        edges = runs(form)
        start, end = np.zeros((2, len(self.block)), np.int32)
        start[form[edges[:-1]]] = edges[:-1]
        end[form[edges[:-1]]] = edges[1:]
        item, at = spans(self.compatible.indptr[form], np.diff(self.compatible.indptr)[form])
        other = self.compatible.indices[at]
        first = np.maximum(start[other], item + 1)
        sizes = np.maximum(end[other] - first, 0)
        second = np.repeat((first - offsets(sizes)[:-1]).astype(np.int32), sizes)
        second += np.arange(len(second), dtype=np.int32)
        return Pairs(np.repeat(item.astype(np.int32), sizes), second)

    def pairs(self, mentions: Ints) -> Pairs:
        """The same as mentions, less those of one paper."""
        a, b = (mentions[side] for side in self.among(mentions))
        return Pairs(a, b).where(self.corpus.paper[a] != self.corpus.paper[b])


def block(corpus: Corpus, mentions: Ints, kind: str = "block") -> Blocks:
    """The blocks of two mentions or more. Refuses one that is too large."""
    forms = corpus.forms
    form = corpus.form[mentions]
    present = distinct(form)
    count = len(forms.names)
    key = np.full(count, -1)
    key[present] = terms.number(keys([forms.names[f] for f in present.tolist()], kind))[0]
    _check(corpus, present, key[present], np.arange(count))
    a, b = _compatible_under_one_key(forms, present, key)
    home = components(count, a, b)
    _check(corpus, mentions, home[form], corpus.form)
    mentions = mentions[np.argsort(pack(home[form], form), kind="stable")]
    homes = home[corpus.form[mentions]]
    mentions = mentions[np.bincount(homes)[homes] > 1].astype(np.int32)
    compatible = bag(a, b, count, count).matrix()
    return Blocks(corpus, mentions, runs(home[corpus.form[mentions]]), compatible, home)


def _check(corpus: Corpus, items: Ints, home: Ints, form: Ints) -> None:
    sizes = np.bincount(home, minlength=1)
    if sizes.max() > LARGEST:
        name = corpus.forms.names[int(np.bincount(form[items[home == sizes.argmax()]]).argmax())]
        raise InputError(
            f"{sizes.max():,} names are like '{name.family}, {name.given}', and the published "
            f"methods compare at most {LARGEST:,}: use the default method, which has no limit"
        )


def _compatible_under_one_key(forms: Forms, present: Ints, key: Ints) -> tuple[Ints, Ints]:
    """The pairs of compatible forms that share a key, each in both orders."""
    a = forms.compatible.owners()
    b = forms.compatible.tokens
    inside = (key[a] == key[b]) & (key[a] >= 0)
    x, y = np.array(list(_across(forms, present, key)), np.int64).reshape(-1, 2).T
    return np.r_[a[inside], x, y], np.r_[b[inside], y, x]


def _across(forms: Forms, present: Ints, key: Ints) -> Iterator[tuple[int, int]]:
    """The compatible forms that share a key but not one of graphres's blocks."""
    groups: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for form in present.tolist():
        groups[key.item(form)][forms.firsts[form][:3]].append(form)
    home = forms.block.tolist()
    for group in groups.values():
        every = [form for alike in group.values() for form in alike]
        if len({home[form] for form in every}) > 1:
            near = [pair for alike in group.values() for pair in combinations(alike, 2)]
            near += [(x, y) for x in group.get("", ()) for y in every if forms.firsts[y]]
            for x, y in near:
                if home[x] != home[y] and names.compatible(forms.names[x], forms.names[y]):
                    yield x, y
