"""Anchors: texts that stand for an institution in decisions, and outlast its id and its key.

An anchor is an organisation's ROR address, or a spelling as "name | city | country".
"""

from graphres.affiliations import Address
from graphres.affiliations.parsing import located

ROR = "https://ror.org/"
_BAR = " | "


def of_spelling(address: Address) -> str:
    return _BAR.join((address.institution, address.city, address.country))


def is_registered(anchor_or_key: str) -> bool:
    return anchor_or_key.startswith(ROR) and not is_spelling(anchor_or_key)


def is_spelling(anchor_or_key: str) -> bool:
    return _BAR in anchor_or_key


def spelling(anchor: str) -> Address:
    """
    >>> spelling("Univ Brill | Oslo | Norway").key
    'brill university, Norway'
    """
    name, city, country = [*anchor.rsplit(_BAR, 2), "", ""][:3]
    return located(name, city, country)


def key(anchor: str) -> str:
    """What stands for it among the keys that are clustered. An organisation's is its address."""
    return anchor if is_registered(anchor) else spelling(anchor).key
