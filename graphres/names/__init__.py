"""People's names: parsing, comparing, variants in other blocks, and frequency."""

from graphres.names.caches import clear_caches
from graphres.names.display import fullest
from graphres.names.folding import fold
from graphres.names.frequency import commonness, origin
from graphres.names.matching import Agreement, First, Middle, agreement, compatible
from graphres.names.origins import ORIGINS
from graphres.names.parsing import Name, block, parse
from graphres.names.parsing.order import is_forename
from graphres.names.parsing.people import is_group, is_person
from graphres.names.parsing.trimming import is_appendage, trim, without_others
from graphres.names.phonetics import double_metaphone, nysiis, soundex
from graphres.names.variants import alike, secondary_keys, similarity

__all__ = [
    "ORIGINS",
    "Agreement",
    "First",
    "Middle",
    "Name",
    "agreement",
    "alike",
    "block",
    "clear_caches",
    "commonness",
    "compatible",
    "double_metaphone",
    "fold",
    "fullest",
    "is_appendage",
    "is_forename",
    "is_group",
    "is_person",
    "nysiis",
    "origin",
    "parse",
    "secondary_keys",
    "similarity",
    "soundex",
    "trim",
    "without_others",
]
