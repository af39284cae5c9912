import io
import random
import re

from graphres.readers.formats.bibtex import entries
from graphres.readers.report import FileReport
from graphres.readers.source import Source

ENTRY = """@string{peat = {Peat, Bogs}}
@article{holt1,
  author = {Holt, Ib and M{\\"u}ller, Mina},
  title = {{Moss, {DNA} = life}},
  journal = peat # { and Mires},
  note = {Write to ib@a.example,
    or see \\{this\\}},
  year = 2019,
}
@misc(holt2, title = {Fens (again)}, author = "Holt, Ib")
"""
DAMAGE = ["", *'{}"\\@=,#%()\n\0', " = {a, b}", "@misc{b,"]


def read(text):
    source = Source(FileReport("a.bib"), lambda: io.BytesIO(text.encode()))
    return list(entries.read_entries(source)), source.skipped


def test_values_come_back_as_they_were_written():
    ((line, entry), _), skipped = read(ENTRY)
    assert (line, skipped) == (2, [])
    assert entry["title"] == "{Moss, {DNA} = life}"
    assert entry["journal"] == "Peat, Bogs and Mires"


def test_an_outline_reads_as_its_text_does_however_damaged(monkeypatch):
    chance = random.Random(0)
    texts = []
    for _ in range(1000):
        letters = list(ENTRY)
        for at in chance.sample(range(len(letters)), 3):
            letters[at] = chance.choice(DAMAGE)
        texts.append("".join(letters))
    from_outlines = list(map(read, texts))
    monkeypatch.setattr(entries, "_BRACED_VALUE", re.compile("(?!)"))
    assert list(map(read, texts)) == from_outlines
