import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from graphres.evidence.encoding.corpus import encode
from graphres.records import Mention, Paper
from graphres.resolver.blocking import similar_names
from graphres.workers import Workers


@given(st.lists(st.from_regex(r"[ab]{3,7} [ab]", fullmatch=True), max_size=6))
def test_the_hashes_of_deletions_are_equal_just_where_the_texts_are(blocks):
    long = [block for block in blocks if len(block) >= 7]
    texts = long + [b[:at] + b[at + 1 :] for b in long for at in range(len(b) - 2)]
    hashes = similar_names._deletion_keys(blocks)[0].tolist()
    assert list(map(hashes.index, hashes)) == list(map(texts.index, texts))


def similar(*teams):
    papers = [
        Paper(str(k), tuple(Mention(name, at) for at, name in enumerate(team)))
        for k, team in enumerate(teams)
    ]
    names = (corpus := encode(papers)).forms.names
    found = similar_names.search(corpus, np.arange(len(names)), Workers())
    return {(names[a].family, names[b].family) for a, b in zip(*found[:2], strict=True)}


def test_a_shared_middle_name_finds_its_bearer_but_not_its_like():
    found = similar(["N. Irazu Beltran"], ["N. Irazu Quillbrand"], ["N. Irazu"])
    assert found == {("Beltran", "Irazu"), ("Irazu", "Quillbrand")}


def test_a_slip_in_a_surname_needs_a_first_name_or_a_coauthor():
    slip = {("Ostrel", "Ostrol")}
    assert similar(["Ostrel, Mina"], ["Ostrol, Mina"]) == slip
    assert similar(["Ostrel, Mina", "Yarrow, Ben"], ["Ostrol, M.", "Yarrow, Ben"]) == slip
    assert similar(["Ostrel, Mina", "Yarrow, Ben"], ["Ostrol, M.", "Holt, Ib"]) == set()
