import pytest

from graphres.names import is_group, is_person

GROUPS = [
    "Salt and Stone Group",
    "ORSK Collaboration<SUP>*</SUP>",
    "Collaboration, The ORSK",
    "Orsk Team",
    "Brill University",
    "National Soil Council",
    "Task Force on Salt",
    "ORSK-2 Investigators",
    "盐石协作组",
    "海岸疾病预防控制中心",
    "Bundesamt für Salz",
    "Ministère du Sel",
    "Deutsche Salzgesellschaft",
    "Sociedad Española de Turberas",
    "Ministério do Sal",
    "Istituto Superiore del Sale",
    "Rijksdienst voor Veen",
    "Torvstyrelsen",
    "Tuz Bakanlığı",
    "Министерство соли",
    "Centre for the Study of Salt",
    "ORSK (Orsk Study Group)",
]
NOBODY = ["[Anonymous]", "[No author name available]", "et al.", "others", "null", "", " - ", "12"]
NOBODY += [
    "No authorship indicated",
    "al., et",
    "u.a.",
    "[s.n.]",
    "Anónimo",
    "ohne Verfasser",
    "N.N.",
]
NOBODY += ["и др.", "佚名", "等", "Author, Unknown", "y otros", "Sem autor", "VV.AA.", "[et al.]"]
PEOPLE = [
    "Al, E.",
    "Ada Bank",
    "Pour, Mina",
    "Karl Vossberg for the MARSH Investigators",
    "Kovari",
    "null Kovari",
    "Ada Null",
    "Council, Mina",
    "Mina Kay Council",
    "Board PG",
    "Team, V.",
    "Pau Orriel Company",
    "The Anh Truong",
    "Anon, Maria",
    "Ostrel, Mina (Brill University)",
    "乔欣瑞",
]


@pytest.mark.parametrize("text", GROUPS + NOBODY + PEOPLE)
def test_kind(text):
    assert (is_person(text), is_group(text)) == (text in PEOPLE, text in GROUPS)


def test_a_word_for_groups_in_a_plainly_personal_name():
    people = ["Conseil, Maelenn", "Maelenn Conseil", "Bureau, Jean-François", "Grupa, Anna M."]
    people += ["The-Anh Vo-Trinh", "The Anh Van Nguyen", "Le Conseil, Marie", "Gruppe, Otto"]
    groups = ["Conseil National", "Conseil, National", "Grupo Peat", "Collaboration, Alice"]
    groups += ["The Peat Bog Watchers", "Peat Bog Gruppe", "Team, Peat Core", "Census Bureau"]
    assert [name for name in people + groups if is_person(name)] == people
