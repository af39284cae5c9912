"""Write results. `formats.FORMATS` lists what can be written."""

from graphres.paths import check_writable
from graphres.writers.files import output
from graphres.writers.formats import format_of, table_format, write_tables
from graphres.writers.text import guarded, write_table

__all__ = [
    "check_writable",
    "format_of",
    "guarded",
    "output",
    "table_format",
    "write_table",
    "write_tables",
]
