import pytest

from graphres.names import block, parse, secondary_keys, similarity

SPELLINGS = """
Luu, Khanh Binh | Binh, Luu Khanh
Khanh Binh Luu | Luu Khanh Binh
Ostrel, Mina | Mina, Ostrel
Qiao Xiao Ming | Xiaoming Qiao
Müller, Ronja | Mueller, Ronja
Ostrelsky, Yuri | Ostrelskii, Iurii
Острельский, Юрий | Yuri Ostrelsky
Joke van den Akkerhof | Joke Vandenakkerhof
Samir El-Tarvi | Samir Eltarvi
Noel Irazu-Beltrán | Noel Irazubeltran
Katrin Moss | Catrin Moss
Xinrui Lv | Xinrui Lu
"""
LOOSER = """
Müller, R. | Mueller, R.
Irazu Beltrán, Noel | Irazu, N.
Noel Irazu Beltrán | Noel Irazu
N. Irazu Beltrán | Irazu, N.
Bill Moss | William Moss
Bill Moss | W. Moss
J. Scott Ostrel | Scott Ostrel
Weilun (Allen) Tan | Allen Tan
Yu. Ostrelov | Iu. Ostrelov
Doyun Jung | Do-Yoon Jeong
Yang Li | Li Yang
"""
STRANGERS = """
Wei Wang | Wei Yang
Wei Wang | Wei Wan
Noel Irazu-Beltrann | Noel Olmedo-Beltran
Wei Li | Wei Liu
Wei Li | Wei Lin
Wei Li | Wei Lee
Wei Zhang | Wei Zheng
Wei Xu | Wei Xue
Jungwhan Kim | Youngwhan Kim
Hao Fan | Hao Phan
Y. Wang | J. Wang
Yixin Yang | Xinyang Yi
Ronja Müller | Rolf Mueller
Ada Grundle | Cora Girundle
A. Ostrelov | A. Ostrelova
Ha Thanh Luu | Thanh Phu Luu
Bill Moss Jr. | William Moss III
Mina Ostrel | Femi Okuwande
Mina Ostrel | -
"""


def pairs(rows):
    return pytest.mark.parametrize("row", rows.strip().splitlines())


def judge(row):
    a, b = map(parse, row.split(" | "))
    assert block(a) != block(b)
    assert similarity(a, b) == similarity(b, a)
    return similarity(a, b), set(secondary_keys(a)) & set(secondary_keys(b))


@pairs(SPELLINGS)
def test_spelling_and_order_are_close_kin(row):
    score, shared = judge(row)
    assert score >= 0.9
    assert shared


@pairs(LOOSER)
def test_guesses_are_looser_kin(row):
    score, shared = judge(row)
    assert 0.3 <= score < 0.9
    assert shared


@pairs(STRANGERS)
def test_strangers(row):
    assert judge(row)[0] == 0


def test_a_slip_in_the_surname_is_half_kin():
    assert judge("Grundle, C. | Girundle, C.")[0] == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("row", ["Wei Wang | Wei Yang", "Y. Wang | J. Wang", "Wei Li | Wei Liu"])
def test_common_names_share_no_key(row):
    assert not judge(row)[1]
