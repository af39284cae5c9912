"""The words for what two profiles share, the same on a stored merge and in a live comparison."""

from collections.abc import Sequence

from graphres.ensemble.feature_spec import FEATURES
from graphres.messages import count

LISTED = 3  # items that a phrase names
ONLY_NAMES = "equal names with no coauthors or text to compare, which need less evidence"
_LONGEST = 120  # characters of one item


def listed(items: Sequence[str], total: int | None = None) -> str:
    """The first few of `total` items, by default of those given.

    >>> listed(["Holt, Ib", "Moss, T.", "Adeyo, L."], 5)
    'Holt, Ib; Moss, T.; Adeyo, L. and 2 more'
    """
    text = "; ".join([item[:_LONGEST] for item in items[:LISTED]])
    unnamed = (total or len(items)) - LISTED
    return f"{text} and {unnamed:,} more" if unnamed > 0 else text


def same_name(name: str, is_rare: bool) -> str:
    return f"same rare name: {name}" if is_rare else f"same name: {name}"


def like_names(mine: str, theirs: str, is_rare: bool) -> str:
    return f"like {'rare ' if is_rare else ''}names: {mine} / {theirs}"


def shared_coauthors(names: Sequence[str], total: int) -> str:
    return f"{count(total, 'shared coauthor')}: {listed(names, total)}"


def like_coauthors(names: Sequence[str], total: int) -> str:
    return f"coauthors with like names: {listed(names, total)}"


def same_affiliation(text: str) -> str:
    return f"same affiliation: {listed([text])}"


def same_institution(names: Sequence[str]) -> str:
    return f"{of_feature('same_institution')}: {listed(names)}"


def same_venue(names: Sequence[str]) -> str:
    return f"same venue: {listed(names)}"


def of_feature(name: str) -> str:
    """What a high value of a feature says."""
    return FEATURES[name].words
