from itertools import permutations

import pytest

from graphres.names import fullest


@pytest.mark.parametrize(
    "names",
    [
        ["Qiao, Xinrui", "Qiao, X.", "Qiao, X.", "Qiao, X. R."],
        ["Mina K. Ostrel", "Mina Ostrel", "Mina Ostrel"],
        ["van der Zoorn, Joost"] * 3 + ["Zoorn, Joost V. D."],
        ["Moss, J. K.", "Moss, J.", "Moss, J.", "Moss, J."],
        ["Christopher Moss", "Chris Moss", "Chris Moss"],
        ["Jörn Vellmer", "Jorn Vellmer", "Joern Vellmer", "J&ouml;rn Vellmer"],
        ["Mina Ostrel", "MINA OSTREL", "MINA OSTREL", "mina ostrel"],
        ["Theodora Moss", "Theodora Moss", "Theodorra Moss", "Theodoora Moss"],
        ["Ostrel, Mina", "Ostrel, Mina", "Mina Ostrel"],
        ["Lövqvist, S.", "L?vqvist, S?ren"],
        ["Brückenthal, Jörg", "BrÃ¼ckenthal, JÃ¶rg", "BrÃ¼ckenthal, JÃ¶rg"],
        ["Harrowgate, Selma", "Prof. Dr. Selma Harrowgate, MD", "Harrowgate, Selma, 1961- author."],
        ["Sutarwiyah", "Sutarwiyah, Sutarwiyah", "FNU Sutarwiyah"],
        ["Ostrel, Mina", "Ostrel, Mina", "Ostrel, M.", "Mina K., Ostrel"],
    ],
)
def test_the_first_is_shown_in_any_order(names):
    assert {fullest(order) for order in permutations(names)} == {names[0]}


def test_no_names():
    assert fullest(iter([])) == ""


def test_a_lone_spelling_is_trimmed_too():
    assert fullest(["Mina Ostrel1,2*"]) == "Mina Ostrel"
