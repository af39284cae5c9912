"""Affiliations: the institutions, city and country that a string names."""

from graphres.affiliations.parsing import Address, parse, parse_all
from graphres.affiliations.spellings import respelt, usual_addresses

__all__ = ["Address", "parse", "parse_all", "respelt", "usual_addresses"]
