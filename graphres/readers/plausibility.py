"""Look at what a file gave as a person would, for the signs that it was misread."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from graphres import names
from graphres.names import tables
from graphres.readers import fields
from graphres.readers.report import FileReport
from graphres.readers.source import Source, in_words
from graphres.records import Paper

_LONG_LIST = 30  # among more authors than this, two of one name are no surprise
_MOST_NAMES = 500  # that are parsed to see which way round they stand
_FEW_RECORDS = 5  # among fewer, a field may be missing by chance
_ONLY_INITIALS = re.compile(r"\W*[A-Za-zÀ-ӿ](?:\W+[A-Za-zÀ-ӿ])*\W*")
_RUN_TOGETHER = re.compile(r" \S*[a-z]{3}[A-Z]\S* ")
_SEPARATE = "put semicolons between the authors"
_OF_CITATIONS = re.compile(r"\bcit(?:e[sd]|a[tcçz]|as|ing|s?\b)|zit(?:at|ier)|цитир|被引|인용|atıf")
_OF_OTHER_WORKS = re.compile(r"ref|patent|key|\bid\b|year|average|ratio|percent|rank|score")
_DATE = re.compile(r"(?:[\w.]{1,9}[-/. ]+){0,2}(?:19|20)\d\d(?:[-/. 年][\w-]{0,9}.{0,16})?")
_NOT_OF_PUBLICATION = re.compile(r"add|modif|access|updat|creat|export|birth|cit|page|\bid\b|vol")


class _Byline(NamedTuple):
    place: str
    names: list[str]


def warnings(source: Source, papers: list[Paper]) -> Iterator[str]:
    """Each sign of a misread in a file's first papers, with a place, an example and the remedy."""
    file = source.report
    if file.records and not (file.mentions or file.groups or file.placeholders):
        yield (
            "no record has an author. They may be under a field that graphres does not know, or "
            "left out of the export: name it with --column authors=FIELD, or export as RIS"
        )
    bylines = [
        _Byline(place, [mention.name for mention in paper.mentions])
        for place, paper in zip(_places(source, papers), papers, strict=False)
        if paper.mentions
    ]
    yield from _run_together(bylines)
    yield from _initials(bylines)
    yield from _turned_round(bylines)
    yield from _repeated(bylines)
    if source.is_table:
        yield from _shared_titles(papers, bylines)
    yield from _unused_columns(source, papers)


def are_blank(file: FileReport, papers: list[Paper]) -> bool:
    """Whether a file gave records, and nothing in them is of a publication."""
    is_cited = any(paper.title or paper.doi or paper.pmid for paper in papers)
    return bool(papers) and not (is_cited or file.mentions or file.groups)


def _places(source: Source, papers: list[Paper]) -> list[str]:
    if len(source.places) < len(papers):
        return [f"record {number}" for number in range(1, len(papers) + 1)]
    return [in_words(place) for place in source.places]


def _examples(bylines: list[_Byline], fits: Callable[[str], object]) -> list[str]:
    """Each name that fits, with its place."""
    return [
        f"{name[:60]!r} ({byline.place})"
        for byline in bylines
        for name in byline.names
        if fits(name)
    ]


def _run_together(bylines: list[_Byline]) -> Iterator[str]:
    long = _examples([byline for byline in bylines if len(byline.names) == 1], _is_long)
    if long and (
        2 * len(long) >= len(bylines) or (len(long) > 2 and 10 * len(long) > len(bylines))
    ):
        yield (
            f"many papers have one very long author, such as {long[0]}. Their separator may "
            f"be unknown, or the column wrong: {_SEPARATE}, or use --column authors=HEADER"
        )


def _is_long(name: str) -> bool:
    name = names.trim(name)
    words = [
        word for word in re.split(r"[\s/+_~*:]+", name) if not word.islower() and word[1:] != "."
    ]
    is_long = len(words) > 5 or len(name) > 60 or len(re.findall("[\u4e00-\u9fff]", name)) > 5
    # "Pellam R Oduya T" has initials in two places, with a name between them.
    has_two_ends = re.fullmatch(r"(?:[^\W\d_][a-z]\w+,? (?:[A-Z]\.?){1,3}(?: |$)){2,}", name)
    is_list = has_two_ends and ("," not in name or name.count(",") > 1)
    return is_long or bool(is_list or _RUN_TOGETHER.search(name))


def _initials(bylines: list[_Byline]) -> Iterator[str]:
    letters = _examples(bylines, _ONLY_INITIALS.fullmatch)
    if len(letters) > 1 and 4 * len(letters) >= sum(len(byline.names) for byline in bylines):
        yield (
            f"many authors are only initials, such as {letters[0]}. Names may be cut at the "
            f'comma inside them: write "Family, Given", and {_SEPARATE}'
        )


def _turned_round(bylines: list[_Byline]) -> Iterator[str]:
    """Whether what was read as the surnames looks more like given names, or like initials."""
    distinct = list(dict.fromkeys(name for byline in bylines for name in byline.names))
    parsed = {name: names.parse(name) for name in distinct[:_MOST_NAMES]}
    turned = {text for text, name in parsed.items() if _is_turned(name)}
    straight = sum(_is_given("".join(name.forenames[:1])) for name in parsed.values())
    if len(turned) > max(2, straight, len(parsed) / 5):
        example = _examples(bylines, turned.__contains__)[0]
        yield (
            f"many surnames look like given names or initials, as in {example}. The names may "
            'stand the other way round: write "Family, Given", or name the two halves with '
            "--column family=HEADER --column given=HEADER"
        )


def _is_turned(name: names.Name) -> bool:
    if not name.forenames or len(name.forenames[0]) < 3 or _is_given(name.forenames[0]):
        return False
    return all(len(word) == 1 or _is_given(word) for word in name.surname)


def _is_given(word: str) -> bool:
    return names.is_forename(word) and tables.bearers(word) >= 3


def _repeated(bylines: list[_Byline]) -> Iterator[str]:
    repeats = [each for each in bylines if len(set(each.names)) < len(each.names) <= _LONG_LIST]
    if len(repeats) > 1 and 2 * len(repeats) > len(bylines):
        place, listed = repeats[0]
        yield (
            f"most papers name an author twice, such as {max(listed, key=listed.count)[:60]!r} "
            f"({place}). There may be a row for each affiliation or keyword: remove those rows, "
            "or add a column of author positions"
        )


def _shared_titles(papers: list[Paper], bylines: list[_Byline]) -> Iterator[str]:
    titles = [paper.title for paper in papers if paper.title]
    teams = {tuple(byline.names) for byline in bylines}
    if titles and 4 * len(set(titles)) <= min(len(titles), len(teams)):
        yield (
            f"most papers share their title, such as {max(titles, key=titles.count)[:60]!r}. That "
            "column may hold the journal or the type: name the right one with --column title=HEADER"
        )


def _unused_columns(source: Source, papers: list[Paper]) -> Iterator[str]:
    """A field that no paper has, where a column seems to hold it."""
    for field, (what, holds) in _TELLING_VALUES.items():
        if not papers or any(getattr(paper, field) is not None for paper in papers):
            continue
        column = _unused(source, holds)
        if column:
            yield (
                f"the column {column.name!r} looks like {what}, such as {column.value[:60]!r} "
                f'({column.place}), but was not used: add --column {field}="{column.name}"'
            )


def gaps(source: Source, papers: list[Paper]) -> Iterator[str]:
    """What an export should have and lacks, though nothing shows that it was misread."""
    is_own = source.report.format in ("JSON", "JSON Lines")  # which requires only authors
    titled = [paper for paper in papers if paper.title]
    if is_own or len(titled) < _FEW_RECORDS or any(paper.year for paper in papers):
        return
    if not _unused(source, _is_year):
        place = _places(source, papers)[papers.index(titled[0])]
        yield (
            f"no record has a year, such as {titled[0].title[:60]!r} ({place}). Years help to tell "
            "people apart: export them too, or use --column year=HEADER"
        )


class _Column(NamedTuple):
    name: str
    place: str  # of its first telling value
    value: str


def _unused(source: Source, holds: Callable[[str, str], object]) -> _Column | None:
    """The first column of which most of the filled cells hold such a value."""
    for name in dict.fromkeys(name for _, row in source.rows[:50] for name in row):
        cells = ((place, fields.text(row.get(name))[:200]) for place, row in source.rows[:50])
        filled = [(place, value) for place, value in cells if value]
        header = re.sub(r"[\W_]+", " ", name.lower())
        fitting = [(place, value) for place, value in filled if holds(header, value)]
        if name and 5 * len(fitting) > 4 * len(filled):
            return _Column(name, in_words(fitting[0][0]), fitting[0][1])
    return None


def _is_count(header: str, value: str) -> bool:
    is_named = _OF_CITATIONS.search(header) and not _OF_OTHER_WORKS.search(header)
    return bool(is_named) and fields.count(value) is not None


def _is_doi(header: str, value: str) -> bool:
    return bool(fields.bare_doi(value)) and not re.search("ref|cit|relat", header)


def _is_year(header: str, value: str) -> bool:
    return bool(_DATE.fullmatch(fields.number(value))) and not _NOT_OF_PUBLICATION.search(header)


_TELLING_VALUES = {
    "citations": ("citation counts", _is_count),
    "doi": ("DOIs", _is_doi),
    "year": ("years", _is_year),
}
