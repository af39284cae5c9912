"""The keys by which an author is found: by the resolver's blocks, by identifier, by spelling."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from graphres import names
from graphres.library.views import AuthorSummary
from graphres.records import Mention
from graphres.resolver.blocking.keys import keys
from graphres.store.graph import Graph, any_key, token

_WORD = re.compile("[a-z0-9]{1,100}")


@lru_cache(maxsize=1024)
def words(name: str) -> list[str]:
    """
    >>> words("Müller-Ostrel, R.")
    ['muller', 'ostrel', 'r']
    """
    return _WORD.findall(names.fold(name).lower())


def spelling(name: str) -> str:
    """The token of a name, whatever its accents, its punctuation and the order of its words."""
    return token("spelling " + " ".join(sorted(words(name))))


@lru_cache(maxsize=2**14)
def _by_name(name: str) -> frozenset[str]:
    return frozenset(map(token, keys(Mention(name, 0))))


def tokens(mention: Mention) -> frozenset[str]:
    if mention.email or mention.orcid or mention.source_ids:
        return frozenset(map(token, keys(mention)))
    return _by_name(mention.name)


def alike(a: str, b: str) -> bool:
    """Whether two names could be one person's."""
    return a == b or names.alike(names.parse(a), names.parse(b))


def candidates(graph: Graph, mentions: Sequence[Mention]) -> list[list[AuthorSummary]]:
    """For each mention, the authors that share an identifier, or a block and a similar name."""
    wanted = [tokens(mention) for mention in mentions]
    holders = _holders(graph, set().union(*wanted))
    known: dict[tuple[str, frozenset[str]], list[AuthorSummary]] = {}
    for mention, own in zip(mentions, wanted, strict=True):
        if (mention.name, own) not in known:
            sure = {a.id for key in own - _by_name(mention.name) for a in holders[key]}
            near = {a.id: a for key in own for a in holders[key]}
            known[mention.name, own] = [
                author
                for id, author in sorted(near.items())
                if id in sure or any(alike(mention.name, alias) for alias in author.aliases)
            ]
    return [known[mention.name, own] for mention, own in zip(mentions, wanted, strict=True)]


def _holders(graph: Graph, wanted: set[str]) -> dict[str, list[AuthorSummary]]:
    holders = defaultdict(list)
    for row in graph.pages("authors_by_key", any_key(wanted), size=20):
        author = AuthorSummary(**row["author"])
        for key in wanted.intersection(row["keys"]):
            holders[key].append(author)
    return holders
