import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphres import InputError
from graphres.fetching.doi_lists import read_dois

DOIS = st.lists(
    st.from_regex(r"10\.[0-9]{4,5}/[a-z0-9][a-z0-9._/-]{0,12}[a-z0-9]", fullmatch=True),
    min_size=1,
    max_size=5,
    unique=True,
)


@given(
    DOIS,
    st.sampled_from(["", "doi:", "https://doi.org/", "http://dx.doi.org/"]),
    st.sampled_from(["\n", "\r\n", "\r", ", ", ";", "\t", "\n\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_list_is_read_however_it_is_written(tmp_path_factory, dois, prefix, between, encoding):
    path = tmp_path_factory.getbasetemp() / "dois.txt"
    path.write_bytes(between.join(prefix + doi.upper() for doi in dois).encode(encoding))
    read = read_dois(path)
    assert (read.dois, read.notes) == (tuple(dois), ())


def test_a_table_gives_its_column_and_tells_of_rows_without():
    lines = ["Ours", "Title,DOI,References", '"Moths, tidal",10.5555/a,10.5555/cited', "Resin,,"]
    read = read_dois(lines)
    assert read.dois == ("10.5555/a",)
    assert read.notes == ("The list: 1 line has no DOI, the first being line 4.",)


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "has no DOI"), (b"PK\3\4\0\0\1", "is not text"), (None, "")]
)
def test_what_is_no_list_is_refused_by_name(tmp_path, content, cause):
    path = tmp_path / "dois.txt"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"dois.txt.*{cause}"):
        read_dois(path)
