"""Labels in the cited references that mean papers of the result.

Tools link a reference to a paper by its first author's name, so that must change in both.
"""

import re
from collections.abc import Callable, Mapping, Sequence

from graphres.names import short
from graphres.readers import references
from graphres.readers.formats.databases import scopus
from graphres.readers.rewriting.fields import Edit, Span
from graphres.records import Paper, mention_id


class CitedAuthors:
    def __init__(self, papers: Sequence[Paper], labels: Mapping[str, str]) -> None:
        self._papers = papers
        self._labels = labels  # by mention id
        self._catalogue: references.Catalogue | None = None

    def _label(self, reference: str) -> str | None:
        self._catalogue = self._catalogue or references.Catalogue(self._papers)
        index = self._catalogue.find(reference, any_page=True)
        if index is None or not self._papers[index].mentions:
            return None
        paper = self._papers[index]
        return self._labels.get(mention_id(paper.id, paper.mentions[0].position))

    def in_wos(
        self,
        text: str,
        spans: list[Span],
        plain: Callable[[str], str] = str,
        form: Callable[[str], str] = short.as_cited,
    ) -> list[Edit]:
        """Edits for references such as "Holt I, 2010, PEAT SCI", which stand at these spans."""
        edits = []
        for start, end in spans:
            reference = plain(text[start:end])
            label = references.is_wos(reference) and self._label(reference)
            comma = text.find(",", start, end)
            if label and comma > start:
                edits.append((start, comma, form(label)))
        return edits

    def in_scopus(self, text: str, plain: Callable[[str], str] = str) -> list[Edit]:
        """Edits for a list of references, each of which starts with a surname."""
        edits = []
        start = 0
        for reference in scopus.references(text):
            author = references.SCOPUS_AUTHOR.match(reference)
            label = author and self._label(plain(reference))
            if author and label:
                edits.append((start, start + author.end(1), short.family(label)))
            start += len(reference) + len("; ")
        return edits


def as_bibtex_author(label: str) -> str:
    """What bibliometrix makes of a name in BibTeX: the surname, and the capitals A to Z."""
    capitals = re.sub("[^A-Z]", "", label.rpartition(",")[2])
    return f"{short.family(label)} {capitals}".rstrip()
