"""One key for each institution of a corpus, as evidence between people."""

from collections import Counter
from collections.abc import Iterable, Mapping

from graphres import register
from graphres.affiliations import Address, parse, respelt, usual_addresses
from graphres.institutions import anchors
from graphres.institutions.reading import is_matched, is_namesake


def unify(texts: Iterable[str]) -> dict[str, Address]:
    """Parse a few strings, and give every spelling of an institution one name and key.

    >>> unify(["Brill Business School, Odense, Denmark", "BBS, Denmark"])["BBS, Denmark"][:2]
    ('Brill Business School', 'Odense')
    """
    parsed = {text: parse(text) for text in texts}
    usual = usual_spellings(Counter(parsed.values()))
    return {text: respelt(address, usual) for text, address in parsed.items()}


def usual_spellings(counts: Mapping[Address, int]) -> dict[str, Address]:
    """For each key, its institution as usually written. A registered one's key is its ROR address.

    Only the usual spellings are matched, which are far fewer than the addresses. Decisions about
    institutions take no part, so that none of them moves an author.
    """
    usual = usual_addresses(counts)
    in_use = register.in_use() if usual else None
    if not in_use:
        return usual
    spellings = sorted(set(usual.values()))
    texts = [", ".join(filter(None, each[:3])) for each in spellings]
    registered = {}
    for spelling, matches in zip(spellings, in_use.match(texts), strict=True):
        for match in matches[:1]:
            organisation = in_use.organisation(match.ror)
            is_other = is_namesake([spelling], match, organisation)
            if organisation and is_matched(spelling, match, organisation) and not is_other:
                key = anchors.ROR + match.ror
                registered[spelling] = spelling._replace(institution=organisation.name, key=key)
    return {key: registered.get(spelling, spelling) for key, spelling in usual.items()}
