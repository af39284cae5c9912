from hypothesis import given
from hypothesis import strategies as st

from graphres.evidence.encoding import terms

texts = st.lists(st.text() | st.text("ab é\n-", max_size=40), max_size=12)


@given(texts)
def test_the_compiled_splitter_agrees_with_the_plain_one(lines):
    fast, vocabulary = terms.tally_words(lines, terms.stem)
    plain, expected = terms.tally(map(terms.words, lines), terms.stem)
    assert vocabulary == expected
    assert fast.indptr.tolist() == plain.indptr.tolist()
    assert fast.tokens.tolist() == plain.tokens.tolist()


def test_a_word_keeps_its_number_from_one_batch_of_texts_to_the_next():
    found, vocabulary = terms.tally_words([f"peat w{k % 7}" for k in range(20_000)], bytes.decode)
    assert len(vocabulary) == 8
    assert [vocabulary[token] for token in found.row(19_998)] == ["peat", "w6"]


def test_texts_of_more_distinct_words_than_the_small_table_holds():
    lines = [" ".join(f"w{row}x{k}" for k in range(300)) for row in range(1000)]
    found, vocabulary = terms.tally_words(lines, bytes.decode)
    assert len(vocabulary) == 300_000 > terms._TABLE
    assert [vocabulary[token] for token in found.row(999)] == lines[999].split()
