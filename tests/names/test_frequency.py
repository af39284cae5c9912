import numpy as np
import pytest

from graphres.names import ORIGINS, commonness, origin, parse


def totals(*texts):
    return commonness([parse(text) for text in texts]).sum(axis=1)


@pytest.mark.parametrize(
    "texts",
    [
        ("W. Wang", "Wei Wang", "W. Smith", "John Smith", "Jorin Falkner"),
        ("J. Kim", "J. H. Kim", "Jihoon Kim"),
        ("A. Kumar", "A. Silva", "A. Miller", "A. Ostrel"),
        ("T. Nguyen", "T. Brown"),
        ("Beltrán, N.", "Irazu Beltrán, N."),
    ],
)
def test_ranking(texts):
    assert (np.diff(totals(*texts)) < 0).all()


def test_an_initial_is_as_common_as_it_is_within_the_origin():
    wang, smith = commonness([parse("X. Wang"), parse("X. Smith")])[:, 1]
    assert wang > smith + 1


def test_initials_share_out_a_surname():
    shares = 10 ** commonness([parse(f"Ostrel, {chr(c)}.") for c in range(65, 91)])[:, 1]
    assert shares.sum() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X. Qiao", "chinese"),
        ("A. Morikuchi", "japanese"),
        ("D. Ostrelovsky", "slavic"),
        ("R. Venkatanathan", "south asian"),
        ("Minsu Lee", "korean"),
        ("Robert Lee", "european"),
    ],
)
def test_origin(text, expected):
    assert ORIGINS[origin([parse(text)]).argmax()] == expected


def test_rows_do_not_depend_on_the_batch():
    names = [parse(text) for text in ("Mina K. L. Ostrel", "", "X. Qiao", "Kovari", "X. Qiao")]
    for measure in (commonness, origin):
        assert np.allclose(measure(names), np.vstack([measure([name]) for name in names]))


def test_no_names():
    assert (commonness([]).shape, origin([]).shape) == ((0, 2), (0, len(ORIGINS)))
