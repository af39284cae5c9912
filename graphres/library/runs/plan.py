"""A later run's findings as a diff, written in the order and the batches in which it is safe to."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from graphres.library.results.assignment import confidence_by_id
from graphres.library.runs import record, sampled_authors
from graphres.library.runs.incremental import WorkingSet
from graphres.library.runs.record import RunRecord
from graphres.library.updates.diff import BATCH, AuthorDiff, NewAuthor, Statements
from graphres.library.updates.same_as_tree import span
from graphres.records import mentions_by_id
from graphres.store.author_store import Edge


@dataclass
class WritePlan:
    """A run that is resolved but not yet written."""

    run: RunRecord
    work: WorkingSet
    diff: AuthorDiff
    opening: Statements
    closing: list[Statements]
    changes_by_kind: Counter[str] = field(default_factory=Counter)  # known once `batches` has run

    def batches(self) -> Iterator[Statements]:
        """A small run is a single transaction."""
        if self.run.considered < BATCH and len(self.diff.moving()) < BATCH:
            return iter([[statement for batch in self._parts() for statement in batch]])
        return self._parts()

    def _parts(self) -> Iterator[Statements]:
        yield self.opening
        for page, (statements, changes) in enumerate(self.diff.batches(self.work.focus)):
            if changes:
                statements.append(("add_changes", record.changes_node(self.run.id, page, changes)))
                self.changes_by_kind.update(change.kind for change in changes)
            if statements:
                yield statements
        yield from self.closing
        yield self.run.finish(self.changes_by_kind)


def diff_authors(work: WorkingSet, run: RunRecord, chosen: Mapping[str, str]) -> AuthorDiff:
    """The authors that the run found, against the stored ones. They have no ids yet."""
    findings = run.findings
    mentions = list(findings.mentions)
    label_of = dict(zip(mentions, findings.labels.tolist(), strict=True))
    confidence = confidence_by_id(mentions, findings.confidence.tolist())
    people = mentions_by_id(work.papers)
    for author in work.sampled:  # the mentions that were not read go where the sample went
        label = label_of[min(author.mentions.keys() & label_of.keys())]
        for mention in sorted(author.mentions.keys() - label_of.keys()):
            label_of[mention] = label
            people[mention] = author.mentions[mention]
    groups = defaultdict(list)
    for mention, label in label_of.items():
        groups[label].append(mention)

    added = defaultdict(list)
    for merge in sorted(run.reasons.merges.merges(findings.columns), key=lambda merge: merge.step):
        if merge.method != sampled_authors.HELD:
            added[label_of[merge.a]].append(Edge(merge, run.id))
    kept = defaultdict(list)
    if work.scope:
        # What a part of the library leaves together stays as it was written, reasons and all.
        for author in work.before.values():
            for edge in author.edges:
                if edge.merge.a not in work.touched and edge.merge.b not in work.touched:
                    kept[label_of[edge.merge.a]].append(edge)
            if len({label_of[mention] for mention in author.mentions}) == 1:
                confidence |= {m: c for m, c in author.confidence.items() if m not in work.touched}

    after = []
    for label, group in groups.items():
        edges = span(set(group), kept[label], added.pop(label, ())) if len(group) > 1 else []
        after.append(NewAuthor(group, edges))
    return AuthorDiff(work.before, after, people, confidence, work.bylines, chosen, work.papers)
