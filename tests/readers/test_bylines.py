import pytest

from graphres.readers import bylines

LISTS = {
    "Ostrel, Mina": ["Ostrel, Mina"],
    "Mina Ostrel, Ben Yarrow": ["Mina Ostrel", "Ben Yarrow"],
    "M. Ostrel, B. Yarrow, and I. Holt": ["M. Ostrel", "B. Yarrow", "I. Holt"],
    "M Ostrel, BJ Yarrow, ...": ["M Ostrel", "BJ Yarrow", "..."],
    "Ostrel, Mina, Yarrow, Ben": ["Ostrel, Mina", "Yarrow, Ben"],
    "Ostrel, Mina, Ben Yarrow, and Ib Holt": ["Ostrel, Mina", "Ben Yarrow", "Ib Holt"],
    "Irazu Beltrán, Noel Yago and Holt, Ib": ["Irazu Beltrán, Noel Yago", "Holt, Ib"],
    "van den Akkerhof, Joke Maria": ["van den Akkerhof, Joke Maria"],
    "Akkerhof, J. van den, Holt, I.-B.": ["Akkerhof, J. van den", "Holt, I.-B."],
    "Ekholt, R.A., Jr., Holt, I.": ["Ekholt, R.A., Jr.", "Holt, I."],
    "Ekholt Jr., R.A., Kovari, Holt, I.": ["Ekholt Jr., R.A.", "Kovari", "Holt, I."],
    "Kovari, Holt I., Pellow R.T.": ["Kovari", "Holt, I.", "Pellow, R.T."],
    "Pellow R.T., Jr., Ndiru A.": ["Pellow, R.T., Jr.", "Ndiru, A."],
    "Sokolov Yu.A., Ndiru A.": ["Sokolov, Yu.A.", "Ndiru, A."],
    "Torvane GF, Ma JR": ["Torvane GF", "Ma JR"],
    "Mina Ostrel, Kovari, Ben Yarrow": ["Mina Ostrel", "Kovari", "Ben Yarrow"],
    "Ib Holt, Salt and Stone Group": ["Ib Holt", "Salt and Stone Group"],
    "Holt I., Salt and Stone Group": ["Holt, I.", "Salt and Stone Group"],
    "Ib Holt and the Meadow Consortium": ["Ib Holt", "the Meadow Consortium"],
    "Ostrel, Mina; Yarrow, Ben; ": ["Ostrel, Mina", "Yarrow, Ben"],
    "Ostrel, Mina; Yarrow, Ben & Holt, Ib": ["Ostrel, Mina", "Yarrow, Ben", "Holt, Ib"],
    "Ostrel, Mina||Vellmer, J&ouml;rn": ["Ostrel, Mina", "Vellmer, Jörn"],
    "Ostrel, Mina\nYarrow, Ben": ["Ostrel, Mina", "Yarrow, Ben"],
    "Ostrel, Mina (Univ A; Univ B); Holt, Ib": ["Ostrel, Mina (Univ A; Univ B)", "Holt, Ib"],
    "乔欣蕊，谭伟伦": ["乔欣蕊", "谭伟伦"],
    "m ostrel, b yarrow": ["m ostrel", "b yarrow"],
}


@pytest.mark.parametrize("text", LISTS)
def test_split(text):
    assert [author.name for author in bylines.split(text)] == LISTS[text]


def test_the_column_settles_what_one_cell_cannot(load):
    table = 'Title,Authors\nSoil,"Irazu Beltrán, Noel Yago"\nSnow,"%s"'
    assert len(load(table % "Holt, Ib; Ostrel, Mina")[0].mentions) == 1
    assert len(load(table % "Ib Holt, Mina Ostrel, Ben Yarrow")[0].mentions) == 2
