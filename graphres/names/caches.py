"""The caches of parsed names and words, which hold some 300 MB when full."""

from graphres.names import matching, spelling, variants
from graphres.names.parsing import order, parse, people, trimming


def clear_caches() -> None:
    of_names = (parse, trimming.trim, variants._forms)
    of_words = (order.key, people._is_harmless, matching._plain, spelling.skeleton)
    for cached in (*of_names, *of_words):
        cached.cache_clear()  # type: ignore[attr-defined]
