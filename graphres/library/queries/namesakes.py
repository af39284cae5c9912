"""All the authors who could bear one name, each with what tells them apart."""

import re
from collections import Counter
from collections.abc import Sequence

from graphres import names
from graphres.errors import InputError
from graphres.library.queries import browse, keys, search
from graphres.library.views import Author, Namesake, NamesakePage
from graphres.records import Mention
from graphres.store.graph import Graph, sendable

_WORD = re.compile(r"[^\W\d_]{4,}")
_SUBJECTS = 6


def namesakes(graph: Graph, name: str, offset: int, limit: int) -> NamesakePage:
    if offset < 0 or limit < 0:
        raise InputError("offset and limit cannot be negative.")
    name = sendable(name).strip()[:500]
    bearers = keys.candidates(graph, [Mention(name, 0)])[0] if keys.words(name) else []
    if name and not names.parse(name).forenames:  # a surname alone
        bearers = search.search(graph, name, 0, 2**30, loose=False).authors
    bearers.sort(key=lambda author: (-author.papers, author.id))
    authors = [browse.author(graph, each.id) for each in bearers[offset : offset + limit]]
    return NamesakePage(list(map(Namesake, authors, _subjects(authors))), len(bearers), offset)


def _subjects(authors: Sequence[Author]) -> list[list[str]]:
    """For each author, the title words that they use often and the others seldom."""
    from graphres.evidence.encoding.terms import stem  # it brings in numba

    spelling: dict[str, str] = {}
    uses = [Counter[str]() for _ in authors]
    for author, own in zip(authors, uses, strict=True):
        for paper in author.papers:
            words = {stem(names.fold(w).encode()): w for w in _WORD.findall(paper.title.lower())}
            own.update(spelling.setdefault(key, word) for key, word in words.items() if key)
    users = Counter(word for own in uses for word in own)
    return [
        sorted(own, key=lambda word: (-own[word] / users[word] ** 0.5, -len(word)))[:_SUBJECTS]
        for own in uses
    ]
