"""What keeps two profiles apart, whatever the evidence.

Two profiles that share a paper are different people. So are two that hold one key with different
values: for the key "ORCID" the value is the ORCID, and for "claimed" it is the person.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from graphres.evidence.encoding import terms
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import Profiles
from graphres.records import Mention
from graphres.resolver.protocol import Constraints
from graphres.sparse.arrays import Ints, Mask, distinct, find, pack, runs, spans, unpack
from graphres.sparse.bags import Bag, Pairs, bag, pool, shared

# Sources whose ids people have checked, so that two different ones mean two persons.
_CURATED = ("dblp",)
IDENTIFIERS = ("orcid", *_CURATED)


def identifiers(mention: Mention) -> Iterator[tuple[str, str]]:
    """The identifiers of which a person has only one, as (kind, value)."""
    if mention.orcid:
        yield "orcid", mention.orcid
    for source_id in mention.source_ids:
        source, _, _ = source_id.partition(":")
        if source in _CURATED:
            yield source, source_id


@dataclass
class CannotLink:
    values: Bag  # by mention; a value belongs to one key
    key: Ints  # by value
    kinds: list[str]  # by value

    def clash(self, profiles: Profiles, pairs: Pairs) -> Mask:
        """Whether each pair must stay apart."""
        return profiles.share_paper(pairs) | self.disagree(profiles, pairs)

    def disagree(self, profiles: Profiles, pairs: Pairs) -> Mask:
        """Whether each pair holds a key with different values: it shares more keys than values."""
        values = pool(self.values, profiles.starts, profiles.members)
        keys = pool(self.values, profiles.starts, profiles.members, self.key)
        return shared(keys, keys, pairs) > shared(values, values, pairs)

    @cached_property
    def hard(self) -> "CannotLink":
        """The constraints that cannot be mistaken: all but the identifiers."""
        doubtful = np.array([kind in IDENTIFIERS for kind in self.kinds], bool)
        if not doubtful.any():
            return self
        return replace(self, values=self.values.where(~doubtful[self.values.tokens]))


def cannot_links(corpus: Corpus, constraints: Constraints, among: Ints | None = None) -> CannotLink:
    """With `among`, only the identifiers of those mentions are read."""
    identified = corpus.columns.identified
    if among is not None:
        identified = np.intersect1d(identified, among)
    keyed: list[tuple[int, tuple[str, object, object]]] = [
        (number, (kind, kind, value))
        for number in identified.tolist()
        for kind, value in identifiers(corpus.mentions[number])
    ]
    for mention, person in sorted(constraints.claims.items()):
        if mention in corpus.index:
            keyed.append((corpus.index[mention], ("claim", "claim", person)))
    for pair in sorted(constraints.cannot_link):
        if all(mention in corpus.index for mention in pair):
            keyed += [(corpus.index[mention], ("curator", pair, mention)) for mention in pair]
    value, values = terms.number(value for _, value in keyed)
    key, _ = terms.number(key for _, key, _ in values)
    rows = np.array([number for number, _ in keyed], np.int64)
    every = bag(rows, value, len(corpus.paper), len(values))
    return CannotLink(every, key, [kind for kind, _, _ in values])


def names_clash(profiles: Profiles, pairs: Pairs) -> Mask:
    """Whether any name of one profile rules out any of the other's: an initial bridges nothing."""
    held = profiles.forms
    clash = np.zeros(len(pairs.large), bool)
    several = np.flatnonzero(held.sizes[pairs.large] + held.sizes[pairs.small] > 2)
    large, small = pairs.where(several)
    pair, mine = spans(held.indptr[large], held.sizes[large])
    entry, theirs = spans(held.indptr[small[pair]], held.sizes[small[pair]])
    pair = pair[entry]
    x = held.tokens[mine[entry]]
    y = held.tokens[theirs]
    forms_clash = profiles.corpus.forms.clash(x, y)
    # A name that both already bear is settled, even where an identifier put it beside another.
    both = distinct(pack(pair, x)[x == y])
    _, x_is_settled = find(both, pack(pair, x))
    _, y_is_settled = find(both, pack(pair, y))
    clash[several[pair[forms_clash & ~x_is_settled & ~y_is_settled]]] = True
    return clash


def broken(profiles: Profiles, cannot_link: CannotLink, group: Ints) -> Mask:
    """For each group of profiles, whether uniting it could break a constraint."""
    owner = np.repeat(group, profiles.size)
    which, at = cannot_link.values.entries(profiles.members)
    holder, value = unpack(distinct(pack(owner[which], cannot_link.values.tokens[at])))
    is_broken = np.zeros(len(group), bool)
    # A group holds one key with two values, or two mentions of one paper.
    for keys in map(np.sort, (pack(holder, cannot_link.key[value]), pack(owner, profiles.papers))):
        holds_twice, _ = unpack(keys[1:][keys[1:] == keys[:-1]])
        is_broken[holds_twice] = True

    holder, form = unpack(distinct(pack(owner, profiles.corpus.form[profiles.members])))
    starts = runs(holder)
    sizes = np.diff(starts)
    mine, theirs = spans(np.repeat(starts[:-1], sizes), np.repeat(sizes, sizes))
    is_broken[holder[mine[profiles.corpus.forms.clash(form[mine], form[theirs])]]] = True
    return is_broken
