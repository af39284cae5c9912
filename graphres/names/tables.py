"""The counted tables of `data/`, read when first needed."""

from functools import cache, lru_cache

from graphres.names.wordlists import DATA


@cache
def surnames() -> dict[str, float]:
    """The share of researchers who bear each surname."""
    shares: dict[str, float] = {}
    for line in _lines("surnames.tsv"):
        share, _, tokens = line.partition("\t")
        shares.update(dict.fromkeys(tokens.split(), float(share)))
    return shares


@cache
def forenames() -> dict[str, str]:
    """For each given name or initial, its counts by origin, as tab-separated text."""
    return dict(line.split("\t", 1) for line in _lines("forenames.tsv"))


@lru_cache(maxsize=1 << 16)
def bearers(forename: str) -> float:
    """How many distinct names of the counted sample begin with this given name."""
    return sum(float(count) for count in forenames().get(forename, "").split())


def _lines(file: str) -> list[str]:
    lines = (DATA / file).read_text(encoding="ascii").splitlines()
    return [line for line in lines if not line.startswith("#")]
