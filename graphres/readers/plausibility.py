"""Look at what a file gave as a person would, for the signs that it was misread."""

import re
from collections.abc import Iterator

from graphres.names import trim
from graphres.readers.report import FileReport
from graphres.records import Paper

SAMPLE = 1000  # the papers of a file that are looked at

_LONG_LIST = 30  # among more authors than this, two of one name are no surprise
_ONLY_INITIALS = re.compile(r"\W*[A-Za-zÀ-ӿ](?:\W+[A-Za-zÀ-ӿ])*\W*")
_RUN_TOGETHER = re.compile(r" \S*[a-z]{3}[A-Z]\S* ")
_SEPARATE = "put semicolons between the authors"


def warnings(file: FileReport, papers: list[Paper], is_table: bool) -> Iterator[str]:
    """Each sign of a misread in a file and its first papers, with its likely cause and remedy."""
    if file.records and not (file.mentions or file.groups or file.placeholders):
        yield (
            "no record has an author. They may be under a field that graphres does not know, or "
            "left out of the export: name it with --column authors=FIELD, or export as RIS"
        )
    lists = [[mention.name for mention in paper.mentions] for paper in papers if paper.mentions]
    long = [names[0] for names in lists if len(names) == 1 and _is_long(names[0])]
    if long and 2 * len(long) >= len(lists):
        yield (
            f"its papers have one very long author, such as {long[0][:60]!r}. Their separator may "
            f"be unknown, or the column wrong: {_SEPARATE}, or use --column authors=HEADER"
        )
    every = [name for names in lists for name in names]
    letters = [name for name in every if _ONLY_INITIALS.fullmatch(name)]
    if len(letters) > 1 and 4 * len(letters) >= len(every):
        yield (
            f"many authors are only initials, such as {letters[0][:20]!r}. Names may be cut at the "
            f'comma inside them: write "Family, Given", and {_SEPARATE}'
        )
    repeats = [names for names in lists if len(set(names)) < len(names) <= _LONG_LIST]
    if len(repeats) > 1 and 2 * len(repeats) > len(lists):
        name = max(repeats[0], key=repeats[0].count)
        yield (
            f"most papers name an author twice, such as {name[:60]!r}. There may be a row for each "
            "affiliation or keyword: remove those rows, or add a column of author positions"
        )
    titles = [paper.title for paper in papers if paper.title]
    few = 4 * len(set(titles))
    if is_table and titles and few <= min(len(titles), len(set(map(tuple, lists)))):
        yield (
            f"most papers share their title, such as {max(titles, key=titles.count)[:60]!r}. That "
            "column may hold the journal or the type: name the right one with --column title=HEADER"
        )


def are_blank(file: FileReport, papers: list[Paper]) -> bool:
    """Whether a file gave records, and nothing in them is of a publication."""
    is_cited = any(paper.title or paper.doi or paper.pmid for paper in papers)
    return bool(papers) and not (is_cited or file.mentions or file.groups)


def _is_long(name: str) -> bool:
    name = trim(name)
    words = [
        word for word in re.split(r"[\s/+_~*:]+", name) if not word.islower() and word[1:] != "."
    ]
    is_long = len(words) > 5 or len(name) > 60 or len(re.findall("[\u4e00-\u9fff]", name)) > 5
    return is_long or bool(_RUN_TOGETHER.search(name))
