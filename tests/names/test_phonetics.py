import pytest

from graphres.names import double_metaphone, nysiis, soundex


@pytest.mark.parametrize("code", [double_metaphone, nysiis, soundex])
def test_like_sounds_share_a_code(code):
    assert code("Vellmer") == code("VELMER") == code("Велмер") != code("Ostrel")
    assert not any(code("-"))
