import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from graphres import names
from graphres.library.results.labels import assign
from graphres.names import short
from graphres.readers import read_bytes

FAMILY = ["Vellmer", "VELLMER", "Vell-mer", "Vellmer-B", "Vellmér", "van den Akkerhof", "Qiao"]
GIVEN = ["Jörn", "Jorn", "J.", "B. Jorn", "Jorn 0002", "Jorn; Pia", "Jorn and Pia", "{Jorn}", ""]
NAMES = st.builds("{}, {}".format, st.sampled_from(FAMILY), st.sampled_from(GIVEN))


def folded(label):
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", label))).lower()


@given(st.lists(NAMES | st.text(min_size=1, max_size=12), max_size=60))
def test_labels_differ_after_folding_and_hold_no_separator(written):
    labels = list(assign((str(at), name) for at, name in enumerate(written)).values())
    assert len(set(map(names.fold, labels))) == len(set(map(folded, labels))) == len(written)
    for label in labels:
        assert label.count(",") <= 1 and not set(label) & set(";|{}\n") and " and " not in label


SURNAMES = ["Moss", "van der Moss", "van der Mire", "van-der-Moss", "Moss Jr", "St. Moss"]
FORENAMES = ["Delphine", "Dorian A.", "D.", "Özge", "Ümit D.", "dan", "M.", ""]


@given(st.lists(st.builds("{}, {}".format, *map(st.sampled_from, (SURNAMES, FORENAMES)))))
def test_labels_differ_when_cut_to_initials(written):
    labels = assign((str(at), name) for at, name in enumerate(written)).values()

    def merged(name):  # as bibliometrix's mergeDbSources leaves it
        first, *others = name.upper().split()
        return first, *(word[0] for word in others)

    def of_bibtex(label):
        capitals = (letter for letter in label.rpartition(",")[2] if "A" <= letter <= "Z")
        return f"{label.partition(',')[0]} {''.join(capitals)}"

    for form in (short.as_cited, of_bibtex):
        assert len({merged(form(label)) for label in labels}) == len(written)


def test_a_mark_never_takes_a_real_name():
    authors = [("a", "Orsk, Pia"), ("b", "Orsk, Pia"), ("c", "Orsk-B, Pia")]
    assert assign(authors) == {"a": "Orsk, Pia", "b": "Orsk-C, Pia", "c": "Orsk-B, Pia"}


def test_each_label_is_read_back_as_one_person():
    written = ["Qiao, X."] * 30 + ["Ekholt RA Jr.", "Joke van den Akkerhof", "Vellmer, Jörn 0002"]
    labels = list(assign((str(at), name) for at, name in enumerate(written)).values())
    [paper], _ = read_bytes(f'title,authors\nPeat,"{"; ".join(labels)}"\n'.encode(), "a.csv")
    assert [mention.name for mention in paper.mentions] == labels
