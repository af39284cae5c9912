from hypothesis import given
from hypothesis import strategies as st

from graphres.resolver.ids import assign, mint

labellings = st.lists(st.integers(0, 5), min_size=12, max_size=12)


def grouped(labels):
    return [[f"p{i}:0" for i, x in enumerate(labels) if x == label] for label in set(labels)]


def owners(groups, ids):
    return {mention: id for group, id in zip(groups, ids, strict=True) for mention in group}


@given(labellings, labellings, st.randoms())
def test_ids_are_unique_lasting_and_independent_of_order(first, second, chance):
    old, new = grouped(first), grouped(second)
    previous = owners(old, assign(old))
    taken = set(previous.values()).intersection
    ids = assign(new, previous, taken=taken)
    assert len(set(ids)) == len(new)
    for group, id in zip(new, ids, strict=True):
        if group in old:
            assert id == previous[group[0]]
        assert id not in previous.values() or id in map(previous.get, group)
    shuffled = [chance.sample(group, len(group)) for group in chance.sample(new, len(new))]
    assert owners(shuffled, assign(shuffled, previous, taken=taken)) == owners(new, ids)


def test_the_larger_author_survives_a_merge():
    assert assign([["a:0", "b:0", "c:0"]], {"a:0": "small", "b:0": "big", "c:0": "big"}) == ["big"]


def test_a_retired_id_returns_only_with_its_mention():
    ids = assign([["a:0"], ["b:0"]], retired=[("old", "b:0")], taken={mint("a:0")}.intersection)
    assert ids == [mint("a:0", 1), "old"]
