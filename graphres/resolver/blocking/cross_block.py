"""Secondary blocking: the profiles of different blocks that are compared after the rounds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from graphres import names
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.profiles import Profiles, canonical_forms
from graphres.resolver.blocking.candidates import ordered
from graphres.resolver.history import sizes
from graphres.sparse.arrays import (
    Floats,
    Ints,
    cut,
    distinct,
    find,
    marked,
    offsets,
    pack,
    product,
    runs,
    spans,
    unpack,
)
from graphres.sparse.bags import Pairs, shared

_SIDE = 30  # the largest profiles of a name that are compared across blocks
_PLAIN = 0.66  # similarity from which two names are compared with no shared neighbour
_BATCH = 30_000  # mentions
UNLIKE = -np.inf  # the similarity of two names that only a source's author id brings together


class FormPairs(NamedTuple):
    """Pairs of forms of different blocks that may be one person's."""

    a: Ints
    b: Ints
    similarity: Floats

    def forms(self) -> Ints:
        """The forms of both sides."""
        return np.concatenate([self.a, self.b])

    def where(self, keep: Ints | slice) -> "FormPairs":
        return FormPairs._make(column[keep] for column in self)

    @staticmethod
    def join(parts: "list[FormPairs]") -> "FormPairs":
        return FormPairs._make(map(np.concatenate, zip(*parts, strict=True)))


def batches(
    corpus: Corpus, labels: Ints, mentions: Ints, known: FormPairs
) -> Iterator[tuple[Ints, FormPairs]]:
    """Similar forms, with the mentions of all profiles that bear them. A profile may recur."""
    form = corpus.form[mentions]
    count = len(corpus.forms.block)
    lost = _misblocked(corpus.forms, form, canonical_forms(corpus, labels)[mentions])
    similar = FormPairs.join([known, lost])
    similar = similar.where(np.argsort(similar.a, kind="stable"))
    bearers = marked(similar.forms(), count)[form]
    borne = distinct(pack(form[bearers], labels[mentions[bearers]]))
    members = mentions[marked(unpack(borne)[1], len(labels))[labels[mentions]]]
    members = np.sort(pack(labels[members], members))
    uses = sizes(form, count)
    del form, bearers

    block = corpus.forms.block[similar.a]
    starts = runs(block)
    home, needed = unpack(distinct(pack(np.tile(block, 2), similar.forms())))
    mentions_needed = np.diff(offsets(uses[needed])[runs(home)])  # by block
    for blocks in cut(mentions_needed, _BATCH):
        own = similar.where(slice(starts[blocks.start], starts[blocks.stop]))
        profiles = distinct(_paired(borne, distinct(own.forms())))
        if len(profiles):
            yield _paired(members, profiles).astype(np.int32), own


def _paired(keys: Ints, highs: Ints) -> Ints:
    """The low halves of the sorted packed keys that have these high ones."""
    lowest = np.zeros_like(highs)
    starts = np.searchsorted(keys, pack(highs, lowest))
    ends = np.searchsorted(keys, pack(highs + 1, lowest))
    return unpack(keys[spans(starts, ends - starts)[1]])[1]


def _misblocked(forms: Forms, form: Ints, canonical: Ints) -> FormPairs:
    """Forms in a profile of an unlike canonical form, each paired with its compatible ones."""
    other = canonical != form
    fullest, own = unpack(distinct(pack(canonical[other], form[other])))
    lost = distinct(own[forms.compatible.locate(fullest, own) < 0]).astype(np.int32)
    which, at = forms.compatible.entries(lost)
    return FormPairs(lost[which], forms.compatible.tokens[at], np.ones(len(at), np.float32))


def across(profiles: Profiles, similar: FormPairs) -> Pairs:
    """The pairs of profiles whose names are similar, and that have a reason to be compared."""
    held = profiles.forms
    owner = held.owners()
    order = np.argsort(
        pack(held.tokens, len(profiles.members) - profiles.size[owner]), kind="stable"
    )
    bearer = owner[order]  # by form, the largest first
    borne = held.tokens[order]
    starts = runs(borne)
    x, has_a = find(borne[starts[:-1]], similar.a)
    y, has_b = find(borne[starts[:-1]], similar.b)
    both = np.flatnonzero(has_a & has_b)
    similar = similar.where(both)
    link, mine, theirs = product(starts, np.minimum(np.diff(starts), _SIDE), x[both], y[both])
    pairs = Pairs(bearer[mine].astype(np.int32), bearer[theirs].astype(np.int32))
    has_one_id = shared(profiles.source_ids, profiles.source_ids, pairs) > 0
    near = shared(profiles.coauthors, profiles.coauthors, pairs)
    near += 0.6 * shared(profiles.places[0], profiles.places[0], pairs)
    # The less alike two names are, the more they must have in common.
    keep = near >= 4 * (_PLAIN - similar.similarity[link])
    # An initial bridges nothing here either: Holt, M. is no way from Martin to Hold, Michael.
    forms = profiles.corpus.forms
    a, b = map(profiles.canonical.take, pairs)
    by_initial = np.minimum(forms.first[similar.a], forms.first[similar.b])[link] < 0
    for k in np.flatnonzero(keep & by_initial & (np.minimum(forms.first[a], forms.first[b]) >= 0)):
        keep[k] = names.compatible(forms.names[a[k]], forms.names[b[k]])
    keep |= has_one_id
    return ordered(*pairs.where(keep & (pairs.large != pairs.small)), profiles.size)
