import string

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphres.names import block, fold, parse
from graphres.names.parsing import _parse

quick = settings(max_examples=80, derandomize=True, deadline=None)

# text | surname | forenames | suffix
CASES = """
Ostrel, Mina | ostrel | mina
mina ostrel | ostrel | mina
OSTREL, MINA | ostrel | mina
OSTREL Mina | ostrel | mina
Mina OSTREL | ostrel | mina
Ostrel,Mina | ostrel | mina
Varnakis,\\n Theodora | varnakis | theodora
Pellow, R.T. | pellow | r t
Pellow R.T. | pellow | r t
R.T.Pellow | pellow | r t
RT Pellow | pellow | r t
PELLOW RT | pellow | r t
pellow rt | pellow | r t
Pellow, R., T. | pellow | r t
Torvane GF | torvane | g f
Torvane MA | torvane | m a
Torvane JAC | torvane | j a c
DR Torvane | torvane | d r
Sundvik I | sundvik | i
Sundvik IV | sundvik | i v
Ma JR | ma | j r
Ma, JR | ma | j r
Ekholt RA Jr. | ekholt | r a | jr
Ekholt RA 3rd | ekholt | r a | iii
Ekholt, R. A., III | ekholt | r a | iii
Ekholt, Jr., Rolf | ekholt | rolf | jr
Ekholt Jr., Rolf | ekholt | rolf | jr
Rolf Ekholt, Jr. | ekholt | rolf | jr
Rolf Ekholt IV | ekholt | rolf | iv
Caio Brandel Júnior | brandel | caio | jr
Caio Brandel Neto | brandel neto | caio
Van Truong | truong | van
Anh Van Truong | truong | anh van
Joke van den Akkerhof | akkerhof | joke
Akkerhof, J. van den | akkerhof | j
Van Den Akkerhof, J. | akkerhof | j
van den Akkerhof J | akkerhof | j
van Akkerhof | akkerhof |
de Brandel, MD | brandel | m d
angela carrancho da silva | silva | angela carrancho
Pau Orriel i Gasca | orriel gasca | pau
Irazu-Beltran, Noel Y. | irazu beltran | noel y
Le, Khanh | le | khanh
Samir Al-Tarvi | tarvi | samir
Una O’Brallow | obrallow | una
Una Mc Brallow | mcbrallow | una
Jörn Vellmer 0002 | vellmer | jorn | 0002
Vellmer, J&ouml;rn 0002 | vellmer | jorn | 0002
J{\\"o}rn Vellmer | vellmer | jorn
Ja´nos Vellmer | vellmer | janos
Mina Ostrel<sup>1,a</sup>* | ostrel | mina
Mina Ostrel¹† | ostrel | mina
Mina Ostrel et al. | ostrel | mina
Prof. Dr. Ada Brenholt, PhD | brenholt | ada
Brenholt, Dr. Ada | brenholt | ada
Brenholt, Ed | brenholt | ed
Weilun (Allen) Tan | tan | weilun
Wilhelmina "Mieke" Haverkort | haverkort | wilhelmina
Kovari | kovari |
null Kovari | kovari |
Kovari, null | kovari |
Ada Null | null | ada
Md. Arif Kovari | kovari | md arif
Th. Vellmer | vellmer | t
Radim Vlk | vlk | radim
Ada Ng | ng | ada
Jean-Luc Ostrel | ostrel | jean luc
Qiao, Xiao-Ming | qiao | xiaoming
Xiao Ming Qiao | qiao | xiaoming
XiaoMing Qiao | qiao | xiaoming
QIAO, XIAO-MING | qiao | xiaoming
Xiao Bin Qiao | qiao | xiaobin
Qiao, X. -M. | qiao | x m
QIAO, XM | qiao | x m
QIAO, NA | qiao | na
Xinrui XU | xu | xinrui
XINRUI LI | li | xinrui
Zhang Xinrui | zhang | xinrui
Xinrui Ou-Yang | ouyang | xinrui
Kim Do-yun | kim | doyun
Do Yun Kim | kim | doyun
Xinrui Qiao 乔欣瑞 | qiao | xinrui
乔欣瑞 | qiao | xinrui
欣瑞 乔 | qiao | xinrui
欧阳欣 | ouyang | xin
曾欣瑞 | zeng | xinrui
김도윤 | kim | doyun
Острелов, Дмитрий Олегович | ostrelov | dmitriy olegovich
Острелов Дмитрий Олегович | ostrelov | dmitriy olegovich
Дмитрий Олегович Острелов | ostrelov | dmitriy olegovich
Острелов Дмитрий | ostrelov | dmitriy
Острелов Ю.Ж. | ostrelov | y z
Yu. Zh. Ostrelov | ostrelov | y z
Θεοδώρα Βαρνακοπούλου | varnakopoulou | theodora
سمير طرفي | trfy | smyr
"""


@pytest.mark.parametrize("row", CASES.strip().splitlines())
def test_styles(row):
    text, surname, forenames, suffix = [*row.replace("\\n", "\n").split("|"), ""][:4]
    name = parse(text.strip())
    assert (list(name.surname), list(name.forenames)) == (surname.split(), forenames.split())
    assert name.suffix == suffix.strip()


def test_display_parts_keep_accents_and_particles():
    assert parse("Jörn van den Akkerhof")[:2] == ("van den Akkerhof", "Jörn")
    assert parse("Akkerhof, Jörn van den")[:2] == ("van den Akkerhof", "Jörn")


@pytest.mark.parametrize(
    ("key", "texts"),
    [
        ("akkerhof j", ["Joke van den Akkerhof", "Akkerhof, J. van den", "van den Akkerhof J"]),
        ("beltran n", ["Irazu Beltrán, Noel", "Irazu-Beltran, Noel Y.", "Noel Irazu Beltrán"]),
        ("silva a", ["angela carrancho da silva", "a silva", "Carrancho da Silva, A."]),
        ("", ["", " - ", "1234", ",,"]),
    ],
)
def test_block_is_stable(key, texts):
    assert {block(parse(text)) for text in texts} == {key}


def test_huge_text_is_cut():
    assert len(parse("Ada (" * 100_000).given) <= 300


@quick
@given(st.text(max_size=30))
def test_fold_is_idempotent_and_plain(text):
    folded = fold(text)
    assert fold(folded) == folded == " ".join(folded.split())
    assert set(folded) <= set(string.ascii_lowercase + string.digits + " ")


@quick
@given(st.text(max_size=30))
def test_any_text_parses_to_folded_tokens(text):
    name = parse(text)
    assert all(token.isascii() and token.isalnum() for token in name.surname + name.forenames)
    assert name.surname or not name.forenames


words = st.text("aeiojrmnghlwd", min_size=2, max_size=6).map(str.title)


@quick
@given(words, words)
def test_the_short_way_agrees_with_the_long(first, last):
    for style in (
        "{} {}",
        "{1}, {0}",
        "{1}, {0} D.",
        "{} A. {}",
        "{1}, {0[0]}.",
        "{1}, {0[0]}. I.",
    ):
        assert parse(text := style.format(first, last)) == _parse(text)


@quick
@given(
    st.sampled_from(["Mina", "Jörn", "Theodora", "Femi"]),
    st.sampled_from("BKTW"),
    st.sampled_from(["Ostrel", "van den Akkerhof", "Irazu-Beltrán", "O'Brallow", "da Silva"]),
    st.sampled_from([str, str.lower, str.upper]),
    st.sampled_from(
        ["{g} {m}. {f}", "{f}, {g} {m}", "{f}, {i}.{m}.", "{f} {i}.{m}.", "{i} {m} {f}"]
    ),
)
def test_style_and_case_keep_block_and_initials(first, middle, family, case, style):
    name = parse(case(style.format(g=first, i=first[0], m=middle, f=family)))
    assert block(name) == block(parse(f"{family}, {first}"))
    assert [token[0] for token in name.forenames] == [first[0].lower(), middle.lower()]
