import io
from pathlib import Path

import pytest

from graphres.readers import read_bytes


@pytest.fixture(scope="session")
def samples():
    """The same two invented papers, in every text format."""
    return Path(__file__).parent / "samples"


@pytest.fixture(scope="session")
def load():
    """Read text or bytes as a file, and return its papers."""

    def load(data, name="export.txt", **options):
        data = data.encode() if isinstance(data, str) else data
        return read_bytes(data, name, strict=True, **options)[0]

    return load


@pytest.fixture(scope="session")
def names(load):
    """The names on a file's one paper."""

    def names(data, **options):
        (paper,) = load(data, **options)
        return [mention.name for mention in paper.mentions]

    return names


@pytest.fixture(scope="session")
def workbook():
    """An .xlsx file of the given sheets."""

    def workbook(**sheets):
        import openpyxl

        book, file = openpyxl.Workbook(), io.BytesIO()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(file)
        return file.getvalue()

    return workbook


@pytest.fixture(scope="session")
def pdf():
    """A one-page PDF of (x, y, size, text) lines, in which ^...^ is a superscript."""

    def pdf(*lines):
        drawn = ""
        for x, y, size, text in lines:
            drawn += f"BT {x} {792 - y} Td "
            for at, piece in enumerate(text.split("^")):
                scale, rise = (0.65, 0.35) if at % 2 else (1, 0)
                drawn += f"/F {size * scale} Tf {size * rise} Ts ({piece}) Tj "
            drawn += "ET\n"
        font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"
        objects = [
            "<</Type/Catalog/Pages 2 0 R>>",
            "<</Type/Pages/Kids[3 0 R]/Count 1>>",
            "<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R"
            f"/Resources<</Font<</F {font}>>>>>>",
            f"<</Length {len(drawn)}>>stream\n{drawn}endstream",
        ]
        body = "".join(f"{n} 0 obj\n{text}\nendobj\n" for n, text in enumerate(objects, 1))
        return f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF".encode("cp1252")

    return pdf
