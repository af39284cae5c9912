import io

from hypothesis import given
from hypothesis import strategies as st

from graphres.writers.text import Table, guarded, write_csv, write_table

texts = st.text('a ,;"=-\n\x1bé', max_size=4)
anything = texts | st.none() | st.integers() | st.floats(0, 1) | st.booleans()


@given(st.lists(st.tuples(texts, st.integers(), st.floats(0, 1), anything), max_size=4))
def test_csv_by_columns_is_what_the_csv_module_writes(rows):
    fast, plain = io.BytesIO(), io.BytesIO()
    write_csv(Table("abcd", rows), fast)
    cells = ([guarded(cell) if type(cell) is str else cell for cell in row] for row in rows)
    write_table("abcd", cells, plain)
    assert fast.getvalue() == plain.getvalue()
