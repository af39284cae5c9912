"""Which pairs of profiles are worth scoring: a bounded number for each, so work stays linear."""

import numpy as np
from scipy.sparse import hstack

from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.encoding.topics import unit
from graphres.evidence.profiles import Profiles
from graphres.messages import count, printable
from graphres.resolver.history import sizes
from graphres.sparse.arrays import Floats, Ints, Mask, distinct, marked, offsets, pack, unpack
from graphres.sparse.bags import Pairs
from graphres.sparse.kernels import compiled

_POOL = 160  # the largest compatible profiles, which are always considered
_WINDOW = 12  # profiles on either side in the list of those that share a token


def ordered(a: Ints, b: Ints, size: Ints) -> Pairs:
    """The distinct pairs, each with its larger profile first, sorted by that one."""
    swap = (size[b] > size[a]) | ((size[b] == size[a]) & (b < a))
    large, small = unpack(distinct(pack(np.where(swap, b, a), np.where(swap, a, b))))
    return Pairs(large.astype(np.int32), small.astype(np.int32))


def neighbourhood(corpus: Corpus, mentions: Ints) -> Ints:
    """The mentions that these could be merged with, and these mentions' coauthors."""
    compatible = corpus.forms.compatible
    forms = compatible.tokens[compatible.entries(distinct(corpus.form[mentions]))[1]]
    wanted = marked(forms, compatible.height)[corpus.form]
    wanted[corpus.coauthors_of(mentions).tokens] = True
    return np.flatnonzero(wanted).astype(np.int32)


def limited(corpus: Corpus, labels: Ints, mentions: Ints) -> list[str]:
    """A note on the names whose bearers were too many for each to be considered for each."""
    form = corpus.form[mentions]
    uses = sizes(form, len(corpus.forms.block))
    often = (uses > _POOL)[form]
    borne = unpack(distinct(pack(form[often], labels[mentions[often]])))[0]
    authors = sizes(borne, len(uses))
    common = np.flatnonzero((authors > _POOL) | (uses > 10 * _POOL))
    if not len(common):
        return []
    name = corpus.columns.name(mentions[np.argmax(form == common[uses[common].argmax()])])
    more = f" (and {count(len(common) - 1, 'other name')})" if len(common) > 1 else ""
    return [
        f"{printable(name)}{more} is so common here that each mention was compared only with its "
        "likeliest candidates; some of its authors may be left in parts."
    ]


def candidates(profiles: Profiles, most: int | Ints, is_query: Mask | None = None) -> Pairs:
    """Pair each query profile with the `most` likeliest compatible ones at least as large.

    Likeliest is by a cheap score: shared coauthors, institutes, venues and ids, topic, and size.
    """
    _, place, compatible = profiles.compatible
    bags = [(profiles.coauthor_blocks, 1.5), (profiles.institutes, 1), (profiles.venues, 0.4)]
    bags += [(profiles.source_ids, 4), (profiles.namesake_ranks, 40)]
    tokens = hstack([bag.matrix() * weight for bag, weight in bags], "csr")  # a row a profile
    # Not `tocsc`, which would make each batch cost as much as the corpus is wide.
    entries = np.arange(tokens.nnz, dtype=np.int32)
    token, entry = unpack(np.sort(pack(tokens.indices, entries)))
    holder = np.repeat(np.arange(len(place), dtype=np.int32), np.diff(tokens.indptr))[entry]
    where = np.empty_like(entries)
    where[entry] = entries
    limits = np.full(len(place), most, np.int32)
    chosen = np.full((len(place), limits.max(initial=1)), -1, np.int32)
    _choose(
        np.arange(len(place)) if is_query is None else np.flatnonzero(is_query),
        place,
        offsets(np.bincount(place)),
        compatible.indptr.astype(np.int64),
        compatible.indices.astype(np.int32),
        profiles.size,
        (0.12 * np.log(profiles.size)).astype(np.float32),
        unit(profiles.centres.copy()),
        tokens.indptr.astype(np.int64),
        tokens.data.astype(np.float32),
        where,
        holder,
        token.astype(np.int32),
        limits,
        chosen,
    )
    small, column = np.nonzero(chosen >= 0)
    return ordered(chosen[small, column], small, profiles.size)


@compiled
def _choose(
    queries: Ints,
    form: Ints,
    form_starts: Ints,
    compatible_starts: Ints,
    compatible: Ints,
    size: Ints,
    bonus: Floats,
    topics: Floats,
    starts: Ints,
    weights: Floats,
    where: Ints,
    holder: Ints,
    token: Ints,
    limits: Ints,
    chosen: Ints,
) -> None:
    """Fill each query's row of `chosen` with its best candidates, `limits` at most.

    `starts` and `weights` give each profile's entries. `token` and `holder` list the same entries
    by token, and `where` is each entry's place in that list.
    """
    rows = len(chosen)
    allowed = np.full(rows, -1)  # by form: the last query that it was compatible with
    seen = np.full(rows, -1)  # by profile: the last query that considered it
    considered = np.full(rows, -1)  # the first `n` are the present query's
    score = np.zeros(rows, np.float32)
    best = np.zeros(chosen.shape[1], np.float32)  # the scores of the query's row, falling
    for i in queries:
        n = 0
        most = limits[i]
        # First, the largest profiles of each compatible form.
        quota = 2 + _POOL // (compatible_starts[form[i] + 1] - compatible_starts[form[i]])
        for k in range(compatible_starts[form[i]], compatible_starts[form[i] + 1]):
            other = compatible[k]
            allowed[other] = i
            for j in range(form_starts[other], form_starts[other + 1]):
                rank = j - form_starts[other]
                if size[j] < size[i] or rank >= _POOL or (rank >= quota and other != form[i]):
                    break
                if j != i:
                    seen[j] = i
                    score[j] = 0
                    considered[n] = j
                    n += 1
        # Then those that share a token. Profiles are sorted by name, so namesakes stand together
        # among a token's holders.
        for entry in range(starts[i], starts[i + 1]):
            for at in range(where[entry] - _WINDOW, where[entry] + _WINDOW + 1):
                if 0 <= at < len(token) and token[at] == token[where[entry]]:
                    j = holder[at]
                    if j != i and allowed[form[j]] == i and size[j] >= size[i]:
                        if seen[j] != i:
                            seen[j] = i
                            score[j] = 0
                            considered[n] = j
                            n += 1
                        score[j] += weights[entry]
        # Last, keep the best by insertion. Topics are compared only if some must be left out.
        for k in range(n):
            j = considered[k]
            value = score[j] + bonus[j] + np.float32(0.3 if form[j] == form[i] else 0)
            if n > most:
                for d in range(topics.shape[1]):
                    value += topics[i, d] * topics[j, d]
            if k >= most and value <= best[most - 1]:
                continue
            slot = k if k < most else most - 1
            while slot and best[slot - 1] < value:
                best[slot] = best[slot - 1]
                chosen[i, slot] = chosen[i, slot - 1]
                slot -= 1
            best[slot] = value
            chosen[i, slot] = j
