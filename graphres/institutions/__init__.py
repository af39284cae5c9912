"""Institutions: a pure function from papers, the register and decisions, which knows no database.

`reading` finds what each address names, `drawing` groups that into institutions, and a `Placement`
holds the outcome.
"""

from graphres.institutions.drawing import draw, fingerprint, resolve
from graphres.institutions.grouping import Ruling
from graphres.institutions.placement import Institution, Link, Placed, Placement
from graphres.institutions.reading import Readings

__all__ = [
    "Institution",
    "Link",
    "Placed",
    "Placement",
    "Readings",
    "Ruling",
    "draw",
    "fingerprint",
    "resolve",
]
