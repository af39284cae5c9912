"""A result's papers with their references, spelt so that other tools link the two."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from graphres.names import short
from graphres.readers import fields, references
from graphres.records import Paper
from graphres.writers.wos import Entry

_LONGEST_SOURCE = 60  # characters


def entries(bibliography: Iterable[tuple[Paper, Sequence[str]]]) -> Iterator[Entry]:
    """Each of the papers, which come with their authors' labels."""
    labelled = list(bibliography)
    papers = [paper for paper, _ in labelled]
    catalogue = references.Catalogue(papers)
    cited = {text: catalogue.find(text) for paper in papers for text in _as_written(paper)}
    sources = _sources(papers, cited)

    def spelt(text: str) -> str:
        index = cited[text]
        if index is None:
            return _foreign(text)
        paper, labels = labelled[index]
        author = short.as_cited(labels[0]) if labels else "[Anonymous]"
        page = references.first_page(paper)
        return _joined(author, paper.year, sources[index], paper.volume, page, paper.doi)

    for (paper, labels), source in zip(labelled, sources, strict=True):
        works = list(dict.fromkeys(map(spelt, _as_written(paper))))
        yield Entry(paper, labels, list(map(short.as_author, labels)), source, works)


def _as_written(paper: Paper) -> list[str]:
    """The references in their source's words, where it gave more than a DOI."""
    texts = {fields.doi(text): text for text in reversed(paper.reference_texts)}
    return [texts.get(reference, reference) for reference in paper.references]


def _sources(papers: Sequence[Paper], cited: dict[str, int | None]) -> list[str]:
    """Each paper's venue, abbreviated as Web of Science's references to that venue have it."""
    abbreviations: dict[str, Counter[str]] = defaultdict(Counter)
    for text, index in cited.items():
        reference = references.parse(text) if index is not None else None
        if reference and index is not None and papers[index].venue and references.is_wos(text):
            abbreviations[_source(papers[index].venue)][_source(reference.source)] += 1
    usual = {
        venue: max(sorted(seen), key=seen.__getitem__) for venue, seen in abbreviations.items()
    }
    own = (_source(paper.venue) or _source(paper.title) or "UNTITLED" for paper in papers)
    return [usual.get(venue) or venue for venue in own]


def _source(venue: str) -> str:
    return " ".join(re.findall(r"[^\W_][\w-]*", venue.upper()))[:_LONGEST_SOURCE].rstrip()


def _foreign(text: str) -> str:
    """A reference to a work outside the result, in Web of Science's style if it can be read."""
    doi = fields.doi(text)
    if text == doi:
        return f"DOI {doi}"
    reference = None if references.is_wos(text) else references.parse(text)
    if reference is None:
        return text.replace("; ", ", ")  # tools part references at semicolons
    author = f"{reference.family} {reference.initials}"
    source = _source(reference.source)
    return _joined(author, reference.year, source, reference.volume, reference.page, doi)


def _joined(
    author: str, year: int | None, source: str, volume: str, page: str, doi: str | None
) -> str:
    """
    >>> _joined("Holt I", 2010, "PEAT SCI", "12", "", "10.5555/a")
    'Holt I, 2010, PEAT SCI, V12, DOI 10.5555/a'
    """
    numbers = {"V": volume, "P": page}
    places = (mark + re.sub("[,;]", "", value) for mark, value in numbers.items() if value)
    return ", ".join(filter(None, (author, str(year or ""), source, *places, doi and f"DOI {doi}")))
