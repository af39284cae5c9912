import gzip

import pytest

from graphres.errors import InputError
from graphres.library.inputs import read_claims

CLAIMS = b"paper_id,position,person\np1,0,mina\n"


def test_claims_may_be_compressed(tmp_path):
    (path := tmp_path / "claims.csv.gz").write_bytes(gzip.compress(CLAIMS))
    assert read_claims(path) == {("p1", 0): "mina"}


@pytest.mark.parametrize("data", [CLAIMS, gzip.compress(CLAIMS)[:-12]], ids=["plain", "cut"])
def test_a_damaged_archive_of_claims_is_named(tmp_path, data):
    (path := tmp_path / "claims.csv.gz").write_bytes(data)
    with pytest.raises(InputError, match=r"claims\.csv\.gz"):
        read_claims(path)
