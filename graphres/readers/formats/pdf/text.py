"""The lines of a PDF's first page, with where they stand and how large they are."""

import ctypes
import math
import re
import threading
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import IO, Any

import pypdfium2
from pypdfium2 import raw

from graphres.readers import fields
from graphres.readers.source import Unreadable

# These stand before and after a superscript.
RAISED = "⟨"
LOWERED = "⟩"

_MOST_CHARACTERS = 30_000
_PDFIUM = threading.Lock()  # it is not thread-safe
_ACCENTS = {accent: unicodedata.normalize("NFKD", accent)[-1] for accent in "´¨˜˘˚˙˝¯¸˛"}
_ACCENTS |= {"`": "\u0300", "ˆ": "\u0302", "ˇ": "\u030c"}


@dataclass
class Glyph:
    text: str
    size: float
    font: str
    left: float
    right: float
    y: float  # of the baseline, from the top of the page
    spaced: bool  # a space comes before it


@dataclass
class Line:
    """A run of text on one baseline. A wide gap ends it."""

    marked: str  # with its superscripts in brackets
    size: float
    font: str
    left: float
    right: float
    y: float

    @property
    def text(self) -> str:
        return fields.text(re.sub(f"{RAISED}[^{LOWERED}]*{LOWERED}", " ", self.marked))


def first_page(file: IO[bytes]) -> tuple[list[Line], dict[str, str]]:
    """The page's lines in the order drawn, and the document's metadata."""
    try:
        with _PDFIUM, closing(pypdfium2.PdfDocument(file.read())) as document:
            page = document[0]
            glyphs = list(_glyphs(page.get_textpage(), page.get_height()))
            try:
                metadata = document.get_metadata_dict()
            except UnicodeError:
                metadata = {}
    except pypdfium2.PdfiumError as error:
        cause = "protected by a password" if "password" in str(error) else "damaged or cut short"
        raise Unreadable(f"the PDF is {cause}") from error
    return [_line(run) for run in _runs(glyphs)], metadata


def _glyphs(page: Any, height: float) -> Iterator[Glyph]:
    matrix = raw.FS_MATRIX()
    x = ctypes.c_double()
    y = ctypes.c_double()
    font = ctypes.create_string_buffer(128)
    spaced = False
    for index in range(min(page.count_chars(), _MOST_CHARACTERS)):
        code = raw.FPDFText_GetUnicode(page, index)
        text = _character(code)
        if text.isspace() or code == 0:
            spaced = True
            continue
        raw.FPDFText_GetMatrix(page, index, matrix)
        size = raw.FPDFText_GetFontSize(page, index) * math.hypot(matrix.c, matrix.d)
        if abs(matrix.b) > 0.1 * abs(matrix.a) or not 0 < size < 1000:
            continue  # a stamp up the margin, or a watermark
        raw.FPDFText_GetCharOrigin(page, index, x, y)
        raw.FPDFText_GetFontInfo(page, index, font, len(font), None)
        left, _, right, _ = page.get_charbox(index, loose=True)
        yield Glyph(text, size, font.value.decode("latin-1"), left, right, height - y.value, spaced)
        spaced = False


def _runs(glyphs: list[Glyph]) -> Iterator[list[Glyph]]:
    run: list[Glyph] = []
    for glyph in glyphs:
        if run:
            last = run[-1]
            size = max(run[-1].size, glyph.size)
            gap = (glyph.left - last.right) / size
            if abs(glyph.y - last.y) > 0.7 * size or not -2 < gap < 1.4:
                yield run
                run = []
        run.append(glyph)
    if run:
        yield run


def _line(run: list[Glyph]) -> Line:
    letters = [glyph for glyph in run if glyph.text.isalpha()] or run
    y, _ = Counter(round(glyph.y, 1) for glyph in letters).most_common(1)[0]
    level = [glyph for glyph in letters if abs(glyph.y - y) < 0.5] or letters
    size = max(glyph.size for glyph in level)
    font, _ = Counter(glyph.font for glyph in level).most_common(1)[0]
    pieces = []
    was_raised = False
    for glyph in run:
        is_raised = glyph.size < 0.9 * size and glyph.y < y - 0.15 * size
        pieces.append(LOWERED * (was_raised and not is_raised) + " " * glyph.spaced)
        pieces.append(RAISED * (is_raised and not was_raised) + glyph.text)
        was_raised = is_raised
    text = "".join(pieces).strip() + LOWERED * was_raised
    return Line(_composed(text), round(size, 1), font, run[0].left, run[-1].right, y)


def _composed(text: str) -> str:
    """Old TeX draws an accent and its letter one after the other, and fonts have ligatures."""
    text = re.sub(r"([^\W\d])([¸˛])", lambda m: m[1] + _ACCENTS[m[2]], text)
    text = re.sub(
        rf"([{''.join(_ACCENTS)}]) ?([A-Za-zı])",
        lambda match: match[2].replace("ı", "i") + _ACCENTS[match[1]],
        text,
    )
    text = re.sub("[\ufb00-\ufb06]", lambda match: unicodedata.normalize("NFKC", match[0]), text)
    return unicodedata.normalize("NFC", text)


def _character(code: int) -> str:
    if code in (2, 0xFFFE):  # PDFium's marks for a hyphen at the end of a line
        return "-"
    is_character = code < 0xD800 or 0xE000 <= code < 0x110000
    return chr(code) if is_character else " "
