"""A later run's findings as a diff, written in the order and the batches in which it is safe to."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from graphres.library.index.snapshot import NO_LABEL, Index
from graphres.library.results.assignment import confidence_by_id
from graphres.library.runs import record, sampled_authors, selection
from graphres.library.runs.record import RunRecord
from graphres.library.runs.selection import WorkingSet
from graphres.library.updates.diff import BATCH, AuthorDiff, NewAuthor, Statements
from graphres.library.updates.naming import ChosenNames
from graphres.library.updates.same_as_tree import span
from graphres.records import locate, mentions_by_id
from graphres.sparse.arrays import Ints, Mask
from graphres.store import author_store
from graphres.store.author_store import Edge
from graphres.store.graph import Graph


@dataclass
class WritePlan:
    """A run that is resolved but not yet written."""

    run: RunRecord
    diff: AuthorDiff
    opening: Statements
    closing: list[Statements]
    focus: Set[str] | None = None  # if given, only the authors of these mentions are written
    changes_by_kind: Counter[str] = field(default_factory=Counter)  # known once `batches` has run

    def batches(self) -> Iterator[Statements]:
        """A small run is a single transaction."""
        if self.run.considered < BATCH and len(self.diff.moving()) < BATCH:
            return iter([[statement for batch in self._parts() for statement in batch]])
        return self._parts()

    def _parts(self) -> Iterator[Statements]:
        yield self.opening
        for page, (statements, changes) in enumerate(self.diff.batches(self.focus)):
            if self.run.number == 1:  # all that they have is gained, and would only fill the pages
                changes = [replace(change, papers=[]) for change in changes]
            if changes:
                statements.append(("add_changes", record.changes_node(self.run.id, page, changes)))
                self.changes_by_kind.update(change.kind for change in changes)
            if statements:
                yield statements
        yield from self.closing
        yield self.run.finish(self.changes_by_kind)


def same_mentions(author: Ints, stored: Ints) -> Ints:
    """For each author found, the stored one with just its mentions, or `NO_LABEL`.

    Both columns are by mention.
    """
    sizes = np.bincount(author)
    candidate = np.empty(len(sizes), np.int64)
    candidate[author] = stored  # that of any one of its mentions
    shared = np.bincount(author[stored == candidate[author]], minlength=len(sizes))
    stored_sizes = np.bincount(stored - NO_LABEL)[candidate - NO_LABEL]
    return np.where((shared == sizes) & (stored_sizes == sizes), candidate, NO_LABEL)


def diff_authors(
    graph: Graph,
    index: Index,
    work: WorkingSet,
    run: RunRecord,
    may_differ: Mask,
    chosen: ChosenNames,
) -> AuthorDiff:
    """The authors whose mentions `may_differ`, against the stored ones. They have no ids yet."""
    findings = run.findings
    rows = np.flatnonzero(may_differ)
    stored_ids = (work.stored.texts[author] for author in work.stored.among(rows).tolist())
    before = author_store.fetch(graph, stored_ids)
    mentions = list(compress(findings.mentions, may_differ.tolist())) if len(rows) else []
    label_of = dict(zip(mentions, findings.labels[rows].tolist(), strict=True))
    confidence = confidence_by_id(mentions, findings.confidence[rows].tolist())
    people = {m: person for author in before.values() for m, person in author.mentions.items()}
    unresolved = {locate(mention)[0] for mention in mentions if mention not in people}
    papers, bylines = selection.papers_with_bylines(index, unresolved)
    people |= mentions_by_id(papers)
    for id in sorted(work.sampled & before.keys()):  # the rest go where the sample went
        own = before[id].mentions.keys()
        label = label_of[min(mention for mention in own if mention in label_of)]
        label_of |= dict.fromkeys(sorted(m for m in own if m not in label_of), label)
    groups = defaultdict(list)
    for mention, label in label_of.items():
        groups[label].append(mention)

    added = defaultdict(list)
    merges = run.reasons.merges
    first_ends = findings.columns.ids(merges.a) if label_of else ()
    merges = merges.take(np.flatnonzero([mention in label_of for mention in first_ends]))
    for merge in sorted(merges.merges(findings.columns), key=lambda merge: merge.step):
        if merge.method != sampled_authors.HELD:
            added[label_of[merge.a]].append(Edge(merge, run.id))
    kept = defaultdict(list)
    if work.scope:
        # What a part of the library leaves together stays as it was written, reasons and all.
        for author in before.values():
            for edge in author.edges:
                if edge.merge.a not in work.touched and edge.merge.b not in work.touched:
                    kept[label_of[edge.merge.a]].append(edge)
            if len({label_of[mention] for mention in author.mentions}) == 1:
                confidence |= {m: c for m, c in author.confidence.items() if m not in work.touched}

    after = []
    for label, group in groups.items():
        edges = span(set(group), kept[label], added.pop(label, ())) if len(group) > 1 else []
        after.append(NewAuthor(group, edges))
    return AuthorDiff(before, after, people, confidence, bylines, chosen, papers)
