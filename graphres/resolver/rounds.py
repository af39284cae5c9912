"""Merge profiles in rounds, at a falling threshold, scoring them afresh as they grow."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from graphres import evidence
from graphres.ensemble.model import Scores
from graphres.evidence import Evidence
from graphres.evidence.arrays import Floats, Ints, distinct, runs
from graphres.evidence.bags import Pairs
from graphres.evidence.coauthors import Naming
from graphres.evidence.corpus import Corpus
from graphres.evidence.profiles import Profiles, group, leads
from graphres.resolver import blocking, constraints
from graphres.resolver.candidates import candidates
from graphres.resolver.constraints import Marks
from graphres.resolver.history import History, Judged, join, nothing
from graphres.resolver.linkage import link
from graphres.resolver.protocol import Progress

CUTS = (3.5, 2.8, 2.1, 1.5, 1.0, 0.5, *[0.0] * 6)  # log-odds above the final threshold
LATE = CUTS.index(0)
_CROSS_CUTS = (1.5, 0.0, 0.0)
_CANDIDATES = (6, 8, 12)  # of each profile, by round; the last holds from then on
_BATCH = 12_000  # mentions that are scored together
_DOUBTFUL = -4.5  # log-odds down to which a pair is remembered for review
QUOTED = {
    "names": ["name_rarity"],
    "graph": ["three_hops"],
    "text": ["topic_cosine"],
    "context": ["address_cosine"],
}

Scorer = Callable[[Profiles, Pairs, Evidence], Scores]
Outcome = tuple[Judged, Judged]  # the merges, and the pairs left apart


@dataclass(frozen=True)
class Round:
    """All that the tasks of one round share."""

    corpus: Corpus
    marks: Marks
    scorer: Scorer
    resolved: Naming
    number: int
    cut: Floats  # by block


Mapper = Callable[[Round, list[Ints]], Iterable[Outcome]]


def settle(state: Round, mentions: Ints) -> Outcome:
    """One round for some whole blocks."""
    profiles = group(state.corpus, state.resolved, mentions)
    most = _CANDIDATES[min(state.number, len(_CANDIDATES) - 1)]
    return _decide(state, profiles, candidates(profiles, most))


def in_turn(state: Round, batches: list[Ints]) -> Iterable[Outcome]:
    return map(partial(settle, state), batches)


def judge(profiles: Profiles, pairs: Pairs, scorer: Scorer, found: Evidence) -> Judged:
    fused, experts = scorer(profiles, pairs, found)
    quoted = {name: found[family][name] for family, names in QUOTED.items() for name in names}
    details = experts | quoted | found["signs"]
    return Judged(profiles.first[pairs.large], profiles.first[pairs.small], fused, details)


def _decide(state: Round, profiles: Profiles, pairs: Pairs) -> Outcome:
    marks = state.marks
    barred = marks.firm.clash(profiles, pairs) | constraints.names_clash(profiles, pairs)
    pairs = pairs.where(~barred)
    if not len(pairs.large):
        return nothing(), nothing()
    found = evidence.weigh(profiles, pairs, min(state.number, LATE))
    judged = judge(profiles, pairs, state.scorer, found)
    # Pairs that only identifiers part are scored all the same, since identifiers can be wrong.
    disputed = marks.clash(profiles, pairs) if marks.firm is not marks else barred[~barred]
    logits = np.where(disputed, -np.inf, judged.logit)
    merged = link(profiles, marks, pairs, logits, state.cut[profiles.block[pairs.small]])
    apart = replace(judged, details={"disputed": disputed.astype(np.float32)})
    return judged.where(merged), apart.where(judged.logit > _DOUBTFUL)


def _batches(mentions: Ints, home: Ints) -> list[Ints]:
    """Runs of whole blocks. They do not depend on the number of jobs, so neither do results."""
    starts = runs(home[mentions])
    count = -(-len(mentions) // _BATCH)
    wanted = np.linspace(0, len(mentions), count + count % 2 * (len(mentions) > 3000) + 1)
    ends = distinct(starts[np.searchsorted(starts, wanted)])
    return [mentions[start:end] for start, end in pairwise(ends)]


def within(
    state: Round, history: History, mentions: Ints, cuts: Iterable[float], mapper: Mapper
) -> Iterator[None]:
    """The rounds inside the blocks, yielding after each. `state.cut` is the final threshold."""
    corpus, blocks = state.corpus, len(state.cut)
    home = corpus.forms.block[leads(corpus, history.labels)]
    mentions = mentions[np.argsort(home[mentions], kind="stable")]
    crowded = np.bincount(home[distinct(history.labels[mentions])], minlength=blocks) > 1
    hope = np.where(crowded, np.inf, -np.inf)  # each block's best score, if it is still current
    apart = nothing()
    for number, rise in enumerate(cuts):
        cut = state.cut + rise
        # Scores drift as the rounds go on and coauthors are resolved, so near misses are retried.
        active = hope > cut - (1.0 if number <= LATE else 0.0)
        resolved = corpus.coauthors.resolved(history.labels)
        batches = _batches(mentions[active[home[mentions]]], home)
        now = replace(state, resolved=resolved, number=number, cut=cut)
        outcomes = list(mapper(now, batches))
        merges, fresh = (join([outcome[side] for outcome in outcomes]) for side in (0, 1))
        history.record(merges)
        apart = join([apart.where(~active[home[apart.small]]), fresh])
        hope[active] = -np.inf
        if len(fresh.logit):
            free = fresh.where(fresh.details["disputed"] == 0)
            np.maximum.at(hope, home[free.small], free.logit.astype(hope.dtype))
        hope[home[merges.small]] = np.inf
        yield
    history.open.append(apart)


def between(state: Round, history: History, mentions: Ints) -> None:
    """The rounds across blocks, for the names that a bridge brings together."""
    corpus = state.corpus
    form = corpus.form[mentions]
    known = blocking.bridge(corpus.forms, distinct(form))
    for rise in _CROSS_CUTS:
        labels = history.labels
        strays = blocking.strays(corpus.forms, form, leads(corpus, labels)[mentions])
        bridges = blocking.Bridges(*map(np.concatenate, zip(known, strays, strict=True)))
        resolved = corpus.coauthors.resolved(labels)
        ends = np.zeros(len(corpus.forms.names), bool)
        ends[bridges.a] = ends[bridges.b] = True
        bearers = np.zeros(len(labels), bool)
        bearers[labels[mentions[ends[form]]]] = True
        if not bearers.any():
            return
        profiles = group(corpus, resolved, mentions[bearers[labels[mentions]]])
        now = replace(state, resolved=resolved, number=len(CUTS), cut=state.cut + rise)
        merges, apart = _decide(now, profiles, blocking.across(profiles, bridges))
        history.record(merges)
        if not rise and not len(merges.logit):
            break
    history.open.append(apart)


def run(
    state: Round,
    labels: Ints,
    mentions: Ints,
    mapper: Mapper = in_turn,
    progress: Progress | None = None,
) -> History:
    """Resolve these mentions, starting from these labels."""
    history = History(labels, labels)
    for done, _ in enumerate(within(state, history, mentions, CUTS, mapper), 1):
        if progress:
            progress("resolving", done, len(CUTS) + 1)
    between(state, history, mentions)
    if progress:
        progress("resolving", len(CUTS) + 1, len(CUTS) + 1)
    return history


def inside(
    corpus: Corpus, marks: Marks, scorer: Scorer, mentions: Ints, cut: float = 0.0
) -> History:
    """Only the rounds inside the blocks, from single mentions, in this thread."""
    labels = np.arange(len(corpus.paper), dtype=np.int32)
    cuts = np.full(len(corpus.forms.blocks), cut)
    state = Round(corpus, marks, scorer, corpus.coauthors.resolved(labels), 0, cuts)
    history = History(labels, labels)
    for _ in within(state, history, mentions, CUTS, in_turn):
        pass
    return history
