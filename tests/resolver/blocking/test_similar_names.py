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


def test_a_shared_middle_name_finds_its_bearer_but_not_its_like():
    written = ["N. Irazu Beltran", "N. Irazu Quillbrand", "N. Irazu", "Irasu, N."]
    papers = [Paper(name, (Mention(name, 0),)) for name in written]
    forms = encode(papers).forms
    found = similar_names.search(forms, np.arange(len(forms.names)), Workers())
    pairs = {
        frozenset(forms.names[k].family for k in pair) for pair in zip(*found[:2], strict=True)
    }
    assert pairs == {frozenset(("Irazu", other)) for other in ("Beltran", "Quillbrand", "Irasu")}
