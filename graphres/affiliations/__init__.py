"""Affiliations: the institution, city and country that a string names."""

from graphres.affiliations.parsing import Address, parse
from graphres.affiliations.spellings import respelt, unify, usual_addresses

__all__ = ["Address", "parse", "respelt", "unify", "usual_addresses"]
