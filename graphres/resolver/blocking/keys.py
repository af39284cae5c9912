"""The keys by which a store finds the mentions that a new one could be merged with."""

from graphres import names
from graphres.records import Mention


def keys(mention: Mention) -> list[str]:
    """The mention's block, then the other keys by which it can meet a mention."""
    name = names.parse(mention.name)
    return [names.block(name), *names.secondary_keys(name), *identifier_keys(mention)]


def identifier_keys(mention: Mention) -> list[str]:
    identifiers = list(mention.source_ids)
    if mention.orcid:
        identifiers.append(f"orcid:{mention.orcid}")
    if mention.email:
        identifiers.append(f"email:{mention.email}")
    return identifiers
