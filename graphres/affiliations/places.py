"""Countries and cities, by their folded names."""

import re
from functools import cache
from pathlib import Path

from anyascii import anyascii

from graphres.affiliations.terms import terms

DATA = Path(__file__).with_name("data")

_STATES = """alabama, alaska, arizona, arkansas, california, colorado, connecticut, delaware,
florida, hawaii, idaho, illinois, indiana, iowa, kansas, kentucky, louisiana, maine, maryland,
massachusetts, michigan, minnesota, mississippi, missouri, montana, nebraska, nevada, new hampshire,
new jersey, new mexico, north carolina, north dakota, ohio, oklahoma, oregon, pennsylvania,
rhode island, south carolina, south dakota, tennessee, texas, utah, vermont, virginia,
west virginia, wisconsin, wyoming"""
_REGIONS = {
    "United States": _STATES,
    "Australia": "new south wales, nsw, queensland, qld, tasmania, south australia",
    "Canada": "ontario, british columbia, alberta, manitoba, saskatchewan, nova scotia",
}
_ALIASES = {
    "United States": "usa, u s a, united states of america",
    "United Kingdom": """uk, u k, england, scotland, wales, north ireland, northern ireland,
        n ireland, great britain""",
    "China": "peoples r china, p r china, pr china, people s republic of china",
    "Hong Kong": "hong kong sar",
    "Macao": "macau",
    "Taiwan": "republic of china, taiwan roc, r o c",
    "South Korea": "korea, republic of korea, korea south, korea republic of",
    "North Korea": "democratic people s republic of korea, dpr korea",
    "The Netherlands": "netherlands, nederland",
    "Russia": "russian federation, ussr",
    "Germany": "deutschland, fed rep ger, ger dem rep, frg",
    "Czechia": "czech republic",
    "Slovakia": "slovak republic",
    "Turkey": "turkiye",
    "Vietnam": "viet nam",
    "Brazil": "brasil",
    "Spain": "espana",
    "Italy": "italia",
    "Poland": "polska",
    "Denmark": "danmark",
    "Sweden": "sverige",
    "Norway": "norge",
    "Austria": "osterreich",
    "Belgium": "belgique, belgie",
    "Switzerland": "schweiz, suisse",
    "Iran": "islamic republic of iran",
    "United Arab Emirates": "uae, u arab emirates",
    "Democratic Republic of the Congo": """dem rep congo, democratic republic congo, dr congo,
        democratic republic of congo, zaire""",
    "Republic of the Congo": "rep congo, congo",
    "Ivory Coast": "cote ivoire, cote d ivoire",
    "Bosnia and Herzegovina": "bosnia herceg, bosnia herzegovina",
    "Syria": "syrian arab republic",
    "Libya": "libyan arab jamahiriya",
    "Papua New Guinea": "papua n guinea",
    "Equatorial Guinea": "equat guinea",
    "Central African Republic": "cent afr republ",
    "Dominican Republic": "dominican rep",
    "Trinidad and Tobago": "trinidad tobago, trinid tobago",
    "Antigua and Barbuda": "antigua barbu",
    "Saint Kitts and Nevis": "st kitts nevi",
    "Saint Lucia": "st lucia",
    "Sao Tome and Principe": "sao tome prin",
    "North Macedonia": "macedonia",
    "Palestinian Territory": "palestine",
    "Laos": "lao pdr, lao people s democratic republic",
    "Brunei": "brunei darussalam",
    "Cabo Verde": "cape verde",
    "Eswatini": "swaziland",
    "Belarus": "byelarus",
}
_WORD = re.compile("[a-z]+").findall


def words(text: str) -> tuple[str, ...]:
    """
    >>> words("DK-8000 Århus C")
    ('dk', 'arhus', 'c')
    """
    return tuple(_WORD((text if text.isascii() else anyascii(text)).lower()))


@cache
def _rows() -> dict[str, list[str]]:
    lines = (DATA / "cities.tsv").read_text("utf-8").splitlines()
    return {country: cities for country, *cities in (line.split("\t") for line in lines)}


@cache
def countries() -> dict[tuple[str, ...], str]:
    """Each country by its names, and some by those of their states too."""
    table = {words(country): country for country in _rows()}
    for country, aliases in (*_ALIASES.items(), *_REGIONS.items()):
        table.update(dict.fromkeys(map(words, aliases.split(",")), country.removeprefix("The ")))
    return table | {("the", "netherlands"): "Netherlands"}


@cache
def cities(country: str) -> dict[tuple[str, ...], str]:
    """The larger cities of a country, or of the world for ""."""
    rows = (row for name, row in _rows().items() if country in ("", name.removeprefix("The ")))
    names = (city.replace("New York City", "New York") for row in rows for city in row)
    return {words(city): city for city in names}


@cache
def cities_by_terms(country: str) -> dict[tuple[str, ...], str]:
    """As `cities`, under the terms that "Wien" and "Vienna", or "St" and "Saint", share."""
    return {terms(city): city for city in cities(country).values()}
