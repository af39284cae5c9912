"""Whatever comes in, the outcome is storable papers or a one-line error."""

from contextlib import suppress
from pathlib import Path

import orjson
from hypothesis import given, settings
from hypothesis import strategies as st

from graphres.errors import InputError
from graphres.readers import read_bytes, read_objects, read_staff, rewriting

SAMPLES = [path.read_bytes() for path in sorted((Path(__file__).parent / "samples").iterdir())]
PIECES = [
    *(bytes([byte]) for byte in b'{}[]()<>"\\,;|@&#%=\n\t\r\0\xff '),
    b" and ",
    b"\\ud800",
    b"null",
]
KEYS = "id title year authors author name family given authorships DOI issued keywords affiliation"
KEYS += " creators attributes titles authorString authorList paperId externalIds journal data"
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(KEYS.split()), inner, max_size=4)
    ),
    max_leaves=12,
)
EDITS = st.tuples(
    st.integers(0, 3000), st.integers(0, 20), st.sampled_from(PIECES) | st.binary(max_size=4)
)
seeded = settings(max_examples=250, derandomize=True, deadline=None, database=None)


def damaged(data, edits):
    for at, length, piece in edits:
        at %= len(data) + 1
        data = data[:at] + piece + data[at + length :]
    return data


def check(read):
    try:
        papers, _ = read()
    except InputError as error:
        assert "\n" not in str(error)
        return
    orjson.dumps(list(papers))  # refuses lone surrogates and integers past 64 bits, as Neo4j does
    assert len({paper.id for paper in papers}) == len(papers)
    assert all(mention.name.strip() for paper in papers for mention in paper.mentions)


@seeded
@given(st.sampled_from(SAMPLES), st.lists(EDITS, max_size=6))
def test_damaged_files(data, edits):
    check(lambda: read_bytes(damaged(data, edits), "fuzz"))


@settings(seeded, max_examples=80)
@given(st.sampled_from(SAMPLES), st.lists(EDITS, max_size=4))
def test_damaged_files_are_rewritten_or_refused(tmp_path_factory, data, edits):
    path = tmp_path_factory.getbasetemp() / "fuzz"
    path.write_bytes(data := damaged(data, edits))
    with suppress(InputError):
        read_staff(data)
    with suppress(InputError):
        plan = rewriting.plan([path], path.with_name("out"))
        assert all(file.labelled == 0 for file in rewriting.rewrite(plan, [], {}))


@seeded
@given(st.dictionaries(st.sampled_from(KEYS.split()), VALUES, max_size=5))
def test_records_of_any_shape(record):
    check(lambda: read_objects([record]))
