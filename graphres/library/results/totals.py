"""What an author's mentions and papers add up to, in the graph and in every export."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from graphres.records import Mention, h_index


class Totals(NamedTuple):
    """None stands for what no source gives."""

    aliases: list[str]  # the commonest first
    orcid: str | None
    papers: int
    citations: int | None
    h_index: int | None


def totals(mentions: Sequence[Mention], citations: Sequence[int | None]) -> Totals:
    """`citations` has an entry for each of the author's papers."""
    orcids = _by_frequency(mention.orcid for mention in mentions if mention.orcid)
    known = [count for count in citations if count is not None]
    return Totals(
        aliases=_by_frequency(mention.name for mention in mentions),
        orcid=orcids[0] if orcids else None,
        papers=len(citations),
        citations=sum(known) if known else None,
        h_index=h_index(known) if known else None,
    )


def _by_frequency(values: Iterable[str]) -> list[str]:
    listed = list(values)
    if len(listed) < 2:  # as for most authors
        return listed
    counts = Counter(listed)
    return sorted(counts, key=lambda value: (-counts[value], value))
