"""The title and the authors on a PDF's first page, told by size and place."""

import re
from collections import Counter
from collections.abc import Iterator

from graphres.readers import build, fields, not_papers
from graphres.readers.attribution import AuthorList, without_emails
from graphres.readers.build import RawAuthor
from graphres.readers.deduplication.identity import plain
from graphres.readers.formats.pdf.text import LOWERED, RAISED, Line, first_page
from graphres.readers.source import Source, Unreadable
from graphres.records import Paper

_MARK = re.compile(rf"{RAISED}([^{LOWERED}]*){LOWERED}|[*∗⁎†‡§¶✉#]+|(?<=[a-z.])(\d[\d,]*)(?!\w)")
_BETWEEN = re.compile(r"[,;·•|&]| and |^and | and$", re.I)
_HEADING = re.compile(r"(?:1|I)?\.? ?(?:a ?b ?s ?t ?r ?a ?c ?t|introduction|key ?words)\b", re.I)
_LABEL = re.compile(
    r"(?:(?:original|research|review|regular|short|brief|case|clinical|full|length|open|article"
    r"|paper|report|study|communication|access|letter|editorial) ?){1,4}",
    re.I,
)
_PLACE = re.compile(
    r"\b(?:univ|institu|depart|dept|school|college|facult|laborat|cent(?:er|re)\b|hospital"
    r"|division|academy|research|inc\b|corporation|polytech|labs?\b)",
    re.I,
)
_NOT_A_NAME = re.compile(
    r"\b(?:of|for|the|in|on|with|to|from|journal|article|review|received|accepted|published|access"
    r"|authors?|editors?|abstract|volume|press|science|sciences|engineering|report|paper|usa"
    r"|january|february|september|october|november|december)\b|[@:/?=]|\d",
    re.I,
)
_HONOURS = re.compile(
    r"\(?(?:(?:(?:Life|Senior|Student|Graduate) )*(?:Member|Fellow)|IEEE|ID|iD"
    r"|M\.?D|Ph\.? ?D|M\.?P\.?H|M\.?Sc?|B\.?Sc?|R\.?N|MBBS|DPhil|FRCP\w*)\.?\)?"
)


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "PDF"
    with source.open() as file:
        lines, metadata = first_page(file)
    if not lines:
        raise Unreadable("the PDF's first page has no text: is it a scan?")
    seems = not_papers.pdf([line.text for line in lines])
    if seems:
        raise Unreadable(f"this PDF seems to be {seems}, and not a paper")
    for title in _titles(lines, metadata):
        bylined = _byline(lines, title)
        if bylined:
            break
    else:
        raise Unreadable("no title with authors below it was found on the PDF's first page")
    source.note("its authors were told by the page's layout, so check them")
    return source.papers([("page 1", lines)], lambda _: _paper(lines, title, bylined, metadata))


def _paper(
    lines: list[Line], title: list[Line], bylined: list[Line], metadata: dict[str, str]
) -> Paper:
    authors = _authors(lines, bylined)
    page = _joined(lines)
    AuthorList(authors).give_emails(_emails(page) if len(authors) > 1 else _emails(page)[:1])
    subject = metadata.get("Subject", "")
    dated = re.search(
        r"(?:©|copyright|published|accepted)\D{0,30}(?:\d\d?\D{1,12})?(\d{4})", page, re.I
    )
    labelled = re.search(r"doi(?:\.org)?\W{0,3}(10\.\S+)", page, re.I)
    abstract = re.search(r"(?i:abstract)\W+(.{100,3000}?)(?:(?i:key ?words)|Introduction|$)", page)
    return build.paper(
        authors,
        title=_joined(title),
        year=fields.year(dated and dated[1]) or fields.year(metadata.get("CreationDate", "")[2:6]),
        doi=fields.doi(subject) or (labelled and labelled[1]),
        abstract=abstract and abstract[1],
        keywords=fields.split(metadata.get("Keywords", "")),
    )


def _titles(lines: list[Line], metadata: dict[str, str]) -> list[list[Line]]:
    """Runs of lines in one size: that which the metadata names, then the largest."""
    sizes: Counter[float] = Counter()
    blocks: list[list[Line]] = []
    for line in lines:
        sizes[line.size] += len(line.text)
        if _LABEL.fullmatch(line.text):
            continue
        last = blocks[-1][-1] if blocks else None
        if last and abs(last.size - line.size) < 0.3 and -1 < line.y - last.y < 2.1 * line.size:
            blocks[-1].append(line)
        else:
            blocks.append([line])
    body = sizes.most_common(1)[0][0]
    stated = plain(metadata.get("Title", ""))

    def rank(block: list[Line]) -> tuple[bool, bool, float, float]:
        text = _joined(block)
        return plain(text) != stated, len(text.split()) < 3, -block[0].size, block[0].y

    likely = [b for b in blocks if b[0].size > body and len(b) < 8 and len(plain(_joined(b))) > 5]
    return sorted(likely, key=rank)[:3]


def _byline(lines: list[Line], title: list[Line]) -> list[Line]:
    """The lines of names below a title: the first such, and those set like it."""
    left = min(line.left for line in title)
    right = max(line.right for line in title)
    below = sorted((line for line in lines if line.y > title[-1].y + 1), key=_reading_order)
    byline: list[Line] = []
    for line in below:
        if _HEADING.match(line.text) and byline:
            break
        if line.y - (byline or title)[-1].y > 110:
            break
        if not byline:
            if line.right > left and line.left < right + 150 and _is_names(line.marked, first=True):
                row = (o for o in below if abs(o.y - line.y) < 2 and _is_set_like(o, line))
                byline += [other for other in row if _is_names(other.marked, first=True)]
        elif (
            line not in byline
            and _is_set_like(line, byline[0])
            and _is_names(line.marked, first=False)
        ):
            is_same_row = abs(line.y - byline[-1].y) < 2
            above = [o for o in below if 2 < line.y - o.y < 1.7 * line.size and _overlap(o, line)]
            if is_same_row or all(other in byline for other in above):
                byline.append(line)
    return byline


def _reading_order(line: Line) -> tuple[int, float]:
    return round(line.y / 4), line.left


def _is_set_like(line: Line, model: Line) -> bool:
    return abs(line.size - model.size) < 0.3 and line.font == model.font


def _overlap(a: Line, b: Line) -> bool:
    return a.left < b.right and b.left < a.right


def _is_names(marked: str, first: bool) -> bool:
    """Whether a line holds only names. Its first and last may be broken by the line's ends."""
    names = [name for name, _ in _marked_names(marked)]
    whole = [name for name in names if _is_name(name)]
    if not first and len(names) == 1 and RAISED in marked and names[0].istitle():
        return not _PLACE.search(names[0])
    allowed = (len(whole) > 1) + (not first and RAISED in marked) + len(names) // 8
    return bool(whole) and len(names) - len(whole) <= allowed


def _is_name(text: str) -> bool:
    words = text.split()
    if not 2 <= len(words) <= 6 or _NOT_A_NAME.search(text) or _PLACE.search(text):
        return False
    capitals = sum(not word.islower() for word in words)
    short = all(len(word) <= 5 for word in words if word.islower())
    return (
        capitals >= 2 and short and not words[-1].islower() and build.kind(text[:200]) == "person"
    )


def _marked_names(marked: str) -> list[tuple[str, list[str]]]:
    """Each name with the footnote marks after it."""
    names: list[tuple[str, list[str]]] = []
    pieces = _MARK.split(re.sub(r"^[Bb]y ", "", marked))
    for at in range(0, len(pieces), 3):
        parts = (part.strip() for part in _BETWEEN.split(f" {pieces[at]} "))
        for part in parts:
            if names and re.fullmatch(r"Jr\.?|II|III", part):
                names[-1] = (f"{names[-1][0]}, {part}", names[-1][1])
            elif any(map(str.isalpha, part)) and not _HONOURS.fullmatch(part):
                names.append((part, []))
        if names and at + 1 < len(pieces):
            names[-1][1].extend(re.findall(r"\d+|[a-z]", pieces[at + 1] or pieces[at + 2] or ""))
    return names


def _authors(lines: list[Line], bylined: list[Line]) -> list[RawAuthor]:
    if len(bylined) > 1 and all(len(_marked_names(line.marked)) == 1 for line in bylined):
        named = [(*_marked_names(line.marked)[0], _under(lines, line, bylined)) for line in bylined]
    else:
        text = ""
        for last, line in zip([None, *bylined], bylined, strict=False):
            tail = _marked_names(last.marked)[-1][0] if last else ""
            head = _marked_names(line.marked)[0][0]
            is_broken = last and line.y > last.y + 2 and not (_is_name(tail) and _is_name(head))
            text += (" " if is_broken else ", ") + line.marked
        shared = _under(lines, bylined[-1], bylined) if RAISED not in text else ""
        named = [(name, marks, shared) for name, marks in _marked_names(text)]
    notes = _footnotes(lines, bylined)
    authors = []
    for name, marks, under in named:
        place, emails = without_emails(under)
        places = [notes[mark] for mark in marks if mark in notes] or [place]
        is_own = len(emails) == 1 and sum(other == under for *_, other in named) == 1
        authors.append(RawAuthor(name, places, emails[0] if is_own else None))
    return authors


def _under(lines: list[Line], name: Line, bylined: list[Line]) -> str:
    """The address set right below a line of names."""
    block = [name]
    for line in sorted(lines, key=_reading_order):
        if line.y > block[-1].y + 2 and _overlap(line, name):
            gap = (line.y - block[-1].y) / line.size
            is_end = _HEADING.match(line.text) or line.text.startswith(("Corresp", "Received"))
            if line in bylined or is_end or len(block) > 4 or gap > (3 if len(block) == 1 else 1.6):
                break
            block.append(line)
    text = ", ".join(line.text.strip(",") for line in block[1:])
    return text if _PLACE.search(text) or "@" in text else ""


def _footnotes(lines: list[Line], bylined: list[Line]) -> dict[str, str]:
    """Addresses by the mark that each starts with."""
    text = ""
    for last, line in zip([None, *lines], lines, strict=False):
        if line not in bylined:
            follows = (
                last and abs(last.size - line.size) < 0.3 and 0 <= line.y - last.y < 1.5 * line.size
            )
            text += (" " if follows else "\n") + line.marked
    notes: dict[str, str] = {}
    for mark, address in re.findall(
        rf"{RAISED}(\w{{1,2}}) ?{LOWERED}([^{RAISED}\n]{{5,300}})", text
    ):
        if _PLACE.search(address):
            notes.setdefault(mark, without_emails(re.split("Full list|Corresp", address)[0])[0])
    return notes


def _joined(lines: list[Line]) -> str:
    text = "\n".join(line.text for line in lines)
    return fields.text(re.sub(r"(?<=[a-z])-\n(?=[a-z])", "", text).replace("-\n", "-")).rstrip("*∗")


def _emails(page: str) -> list[str]:
    """Also those written as {ana, ben}@a.example."""
    grouped = re.findall(r"\{([\w., |-]{1,300})\} ?(@[\w.-]+\w)", page)
    spelled = [name + host for names, host in grouped for name in re.findall(r"[\w.-]+", names)]
    return [*fields.EMAIL.findall(page), *spelled]
