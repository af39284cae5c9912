import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphres.names import First, Middle, agreement, compatible, matching, parse

# a | b | first | middle
CASES = """
Ostrel, Mina | Mina Ostrel | EQUAL | ABSENT
Ostrel, Mina | Ostrel, M. K. | INITIAL | ONE_SIDED
Ostrel, Mina | Ostrel | INITIAL | ABSENT
Ostrel, Mina Kay | Ostrel, Mina K. | EQUAL | INITIAL
Ostrel, Mina Kay | Mina Kay Ostrel | EQUAL | EQUAL
Ostrel, Mina K. | Ostrel, Mina L. | EQUAL | CLASH
maria c. s. ostrel | maria s. ostrel | EQUAL | INITIAL
Joke van den Akkerhof | Akkerhof, J. van den | INITIAL | ABSENT
Noel Irazu Beltrán | Irazu-Beltran, Noel Y. | EQUAL | ONE_SIDED
Chris Moss | Christopher Moss | VARIANT | ABSENT
Jose Moss | Josemar Moss | CLASH | ABSENT
Elisabeth Moss | Elizabeth Moss | TYPO | ABSENT
Willian Moss | William Moss | TYPO | ABSENT
Karim Moss | Karin Moss | CLASH | ABSENT
Miro Moss | Miroslav Moss | VARIANT | ABSENT
Bill Moss | William Moss | VARIANT | ABSENT
Jürgen Moss | Juergen Moss | VARIANT | ABSENT
Dmitry Ostrelov | Дмитрий Острелов | VARIANT | ABSENT
Mary Ann Moss | Maryann Moss | EQUAL | ABSENT
Theodora Moss | Thedoora Moss | TYPO | ABSENT
Daniel Moss | Daniela Moss | CLASH | ABSENT
Mario Moss | Maria Moss | CLASH | ABSENT
Paul Moss | Pauline Moss | CLASH | ABSENT
Takeshi Moss | Takashi Moss | CLASH | ABSENT
Qiao, Xinrui | Qiao, Xuefen | CLASH | ABSENT
Qiao, Xinrui | Qiao, Xin | CLASH | ABSENT
Moss, Xinrui | Moss, Xin | CLASH | ABSENT
Qiao, Yan | Qiao, Yang | CLASH | ABSENT
Qiao, Xue | Qiao, Xu | CLASH | ABSENT
Qiao, Xiaoming | Qiao, Xiaoping | CLASH | ABSENT
Qiao, Xiao Ming | Qiao, Xiao Lan | CLASH | ABSENT
Qiao, Xiao-Ming | Xiaoming Qiao | EQUAL | ABSENT
Qiao, Xiaoming | Qiao, X. | INITIAL | ABSENT
Qiao, Xiaoming | Qiao, X.-M. | INITIAL | INITIAL
Qiao, Xiaoming | Qiao, Xiao M. | INITIAL | INITIAL
Qiao, Xiaoming | Qiao, X.-L. | INITIAL | CLASH
Qiao, Xiaoming Lisa | Qiao, X. L. | INITIAL | INITIAL
Qiao, Xiaoming Lisa | Qiao, X. M. | INITIAL | INITIAL
Tsai, I-Hsuan | Tsai, I. H. | INITIAL | INITIAL
Lee, Susan | Lee, S. M. | INITIAL | ONE_SIDED
Kim, Do-Yun | Kim, D. H. | INITIAL | CLASH
Kim, Seong-Woo | Kim, Sungwoo | VARIANT | ABSENT
Kim, Sun | Kim, Sungbin | CLASH | ABSENT
KIM, JO | Kim, Jo | INITIAL | ABSENT
Ekholt RA Jr. | Ekholt RA | INITIAL | INITIAL
Ekholt RA Jr. | Ekholt RA 3rd | INITIAL | CLASH
Jörn Vellmer 0001 | Jörn Vellmer 0002 | EQUAL | CLASH
"""


@pytest.mark.parametrize("row", CASES.strip().splitlines())
def test_agreement(row):
    a, b, first, middle = row.split(" | ")
    a, b = parse(a), parse(b)
    assert agreement(a, b) == agreement(b, a) == (First[first], Middle[middle])
    assert compatible(a, b) == ("CLASH" not in row)


_GIVEN = st.lists(
    st.sampled_from(["J.", "Jo", "Jon", "John", "Xiao", "Xiaoming", "M.", "Sung", "Seong"]),
    max_size=2,
)


@given(st.sampled_from(["Ostrel", "Kim", "Li", "Yang"]), _GIVEN, _GIVEN)
def test_the_short_way_for_plain_names_agrees_with_the_long_one(surname, mine, theirs):
    a, b = (parse(f"{surname}, {' '.join(given)}") for given in (mine, theirs))
    assert matching.agreement(a, b) == matching._agreement(a, b)
