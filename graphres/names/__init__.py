"""People's names: parsing, comparing, bridging between blocks, and frequency."""

from graphres.names.bridging import bridges, kinship
from graphres.names.display import fullest
from graphres.names.folding import fold
from graphres.names.frequency import commonness, origin
from graphres.names.matching import Agreement, First, Middle, agreement, compatible
from graphres.names.origins import ORIGINS
from graphres.names.parsing import Name, block, parse
from graphres.names.people import is_group, is_person
from graphres.names.phonetics import double_metaphone, nysiis, soundex

__all__ = [
    "ORIGINS",
    "Agreement",
    "First",
    "Middle",
    "Name",
    "agreement",
    "block",
    "bridges",
    "commonness",
    "compatible",
    "double_metaphone",
    "fold",
    "fullest",
    "is_group",
    "is_person",
    "kinship",
    "nysiis",
    "origin",
    "parse",
    "soundex",
]
