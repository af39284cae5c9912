"""The common names of 31 countries, from the lists that Faker (MIT) ships."""

from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from graphres.names import fold


class Country(NamedTuple):
    origin: str
    researchers: float  # per cent of the world's, roughly
    covered: float  # the share of its people whose surname the list holds, by judgement


# Only the lists of a country's commonest names, in a script that romanises as its people do.
COUNTRIES = {
    "cs_CZ": Country("slavic", 0.5, 0.15),
    "da_DK": Country("european", 0.5, 0.5),
    "de_AT": Country("european", 0.6, 0.3),
    "de_CH": Country("european", 0.6, 0.2),
    "de_DE": Country("european", 4.5, 0.15),
    "en_GB": Country("european", 3.5, 0.4),
    "en_IN": Country("south asian", 4.5, 0.3),
    "en_KE": Country("european", 0.15, 0.6),
    "es_AR": Country("iberian", 0.5, 0.3),
    "es_CL": Country("iberian", 0.3, 0.75),
    "es_CO": Country("iberian", 0.4, 0.65),
    "es_ES": Country("iberian", 2.0, 0.35),
    "es_MX": Country("iberian", 0.8, 0.4),
    "fi_FI": Country("european", 0.5, 0.35),
    "fr_BE": Country("european", 0.3, 0.2),
    "fr_CA": Country("european", 0.4, 0.5),
    "fr_DZ": Country("middle eastern", 0.3, 0.1),
    "fr_FR": Country("european", 3.2, 0.15),
    "hr_HR": Country("slavic", 0.2, 0.25),
    "hu_HU": Country("european", 0.4, 0.33),
    "id_ID": Country("european", 1.0, 0.15),
    "nl_BE": Country("european", 0.4, 0.25),
    "nl_NL": Country("european", 1.2, 0.25),
    "no_NO": Country("european", 0.4, 0.2),
    "pt_BR": Country("iberian", 2.2, 0.5),
    "pt_PT": Country("iberian", 0.6, 0.6),
    "ru_RU": Country("slavic", 3.5, 0.25),
    "sl_SI": Country("slavic", 0.1, 0.15),
    "sv_SE": Country("european", 0.9, 0.45),
    "tr_TR": Country("middle eastern", 1.7, 0.1),
    "uk_UA": Country("slavic", 0.5, 0.2),
    "yo_NG": Country("european", 0.2, 0.2),
}
FORENAMES_COVERED = 0.7


def _shares(locale: str, attribute: str) -> Iterator[tuple[str, float]]:
    """Each name of a list with its share of the list. Most lists have no weights."""
    provider = import_module(f"faker.providers.person.{locale}").Provider(None)
    listed = getattr(provider, attribute)
    weights = listed if isinstance(listed, dict) else dict.fromkeys(listed, 1)
    total = sum(weights.values())
    for text, weight in weights.items():
        words = fold(text).split()
        if words:
            yield words[-1 if attribute == "last_names" else 0], weight / total


def surnames() -> Counter[str]:
    """The share of the world's researchers who bear each surname."""
    counts: Counter[str] = Counter()
    for locale, country in COUNTRIES.items():
        for name, share in _shares(locale, "last_names"):
            counts[name] += share * country.covered * country.researchers / 100
    return counts


def forenames() -> Iterator[tuple[str, str, float]]:
    """A first name, an origin, and the share of the world's researchers who have both."""
    for locale, country in COUNTRIES.items():
        for name, share in _shares(locale, "first_names"):
            yield name, country.origin, share * FORENAMES_COVERED * country.researchers / 100
