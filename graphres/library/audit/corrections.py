"""Bring the authors as they are now into line with an answer about them as they were drawn."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from graphres.errors import ContradictionError
from graphres.library.curation.curator import Curator
from graphres.library.views import AuditAnswer, AuditPaper, AuditQuestion, Outcome
from graphres.messages import count
from graphres.records import locate
from graphres.store import author_store


def shown_papers(question: AuditQuestion) -> dict[str, AuditPaper]:
    authors = (question.author, *question.namesakes)
    return {paper.mention: paper for author in authors for paper in author.papers}


class Corrector:
    """Makes at most a split, a move and a merge. `notes` say what it could not do."""

    def __init__(self, curator: Curator, question: AuditQuestion) -> None:
        self._curator = curator
        self._graph = curator.writer.graph
        self._question = question
        self.outcomes: list[Outcome] = []
        self.notes: list[str] = []

    def correct(self, given: AuditAnswer) -> None:
        if not (given.wrong or given.missing):
            return
        anchor = self._question.anchor
        named = [anchor, *given.wrong, *given.missing]
        author_of = self._authors(named)
        if gone := [mention for mention in named if mention not in author_of]:
            self.notes.append(
                f"The answer counts, but {count(len(gone), 'mention')} changed since the draw "
                f"and could not be corrected, first {gone[0]}."
            )
        if anchor in author_of:
            self._part(given, author_of)
            self._join(given.missing)

    def _authors(self, mentions: Sequence[str]) -> dict[str, str]:
        """The author of each that is still the mention that was shown. Ids can be used again."""
        shown = shown_papers(self._question)
        rows = [row for row in self._graph.pages("mentions", mentions) if row["author"]]
        papers = dict(self._graph.pages("titles", {locate(row["id"])[0] for row in rows}))
        author_of = {}
        for row in rows:
            then = shown.get(row["id"])
            title = papers[locate(row["id"])[0]][0]
            if then is None or (then.name, then.title) == (row["name"], title):
                author_of[row["id"]] = row["author"]
        return author_of

    def _part(self, given: AuditAnswer, author_of: Mapping[str, str]) -> None:
        host = author_of[self._question.anchor]
        strays = [mention for mention in given.wrong if author_of.get(mention) == host]
        if not strays:
            return
        doubted = {*given.wrong, *given.unsure}
        right = [p.mention for p in self._question.author.papers if p.mention not in doubted]
        staying = [mention for mention, id in self._authors(right).items() if id == host]
        # The side that is split off gets a new id, so that is the smaller one.
        self._decide(lambda: self._curator.split(min(strays, staying, key=len)))

    def _join(self, missing: Sequence[str]) -> None:
        author_of = self._authors([self._question.anchor, *missing])
        host = author_of[self._question.anchor]
        elsewhere = defaultdict(list)
        for mention, author in author_of.items():
            if author != host:
                elsewhere[author].append(mention)
        others = author_store.fetch(self._graph, elsewhere)
        whole = [id for id, own in elsewhere.items() if len(own) == len(others[id].mentions)]
        single = [mention for id, own in elsewhere.items() if id not in whole for mention in own]
        # By authors' ids. A decision that names two mentions would teach the model as an answer
        # from the review queue does, and from an audit it would hear only "same".
        if single:
            self._decide(lambda: self._curator.move(single, host))
        if whole:
            self._decide(lambda: self._curator.merge(host, *whole))

    def _decide(self, decide: Callable[[], Outcome]) -> None:
        try:
            self.outcomes.append(decide())
        except ContradictionError as error:
            self.notes.append(f"The answer counts, but a correction was not made. {error}")
