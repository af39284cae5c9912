"""Recognise one institution's spellings within a collection."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from graphres.affiliations.parsing import Address, parse


def unify(texts: Iterable[str]) -> dict[str, Address]:
    """Parse each string, and give every spelling of an institution its commonest name and key.

    Beyond what `parse` equates, an acronym is the one institution of its country that has those
    initials, and a string without a country or city takes its institution's usual ones.

    >>> unify(["Brill Business School, Odense, Denmark", "BBS, Denmark"])["BBS, Denmark"][:2]
    ('Brill Business School', 'Odense')
    """
    parsed = {text: parse(text) for text in texts}
    usual = usual_addresses(Counter(parsed.values()))
    return {text: respelt(one, usual) for text, one in parsed.items()}


def usual_addresses(counts: Mapping[Address, int]) -> dict[str, Address]:
    """For each key of a collection's addresses, its institution as that is usually written."""
    names: dict[str, Counter[str]] = defaultdict(Counter)
    cities: dict[str, Counter[str]] = defaultdict(Counter)
    for one, count in counts.items():
        if one.key:
            names[one.key][one.institution] += count
            cities[one.key][one.city] += count if one.city else 0
    fuller = defaultdict(set)  # by the key that a shorter spelling would have
    for key, spellings in names.items():
        stems, _, country = key.partition(", ")
        if country:
            fuller[f"{stems}, "].add(key)
        for spelling in spellings:
            initials = "".join(word[0] for word in spelling.split() if word[0].isupper()).lower()
            if len(initials) > 2:
                fuller[f"{initials}, {country}"].add(key)
    usual = {}
    for own in names:
        key = min(fuller[own]) if len(fuller[own]) == 1 else own
        name = _commonest(names[key])
        city = _commonest(cities[key])
        usual[own] = Address(name, city, key.partition(", ")[2], key)
    return usual


def respelt(address: Address, usual: Mapping[str, Address]) -> Address:
    if not address.key:
        return address
    name, city, country, key = usual[address.key]
    return Address(name, address.city or city, country, key)


def _commonest(counts: Counter[str]) -> str:
    return max(counts, key=lambda text: (counts[text], len(text), text))
