"""The methods' names and options."""

from collections.abc import Mapping
from typing import NamedTuple

from graphres.errors import InputError

_KEYS = ("nysiis", "metaphone", "soundex", "surname")

# Each option's values; the first is the default.
OPTIONS: dict[str, dict[str, tuple[str, ...]]] = {
    "ensemble": {},
    "sand": {"grouping": ("coauthors", "none")},
    "louppe": {
        "blocking": _KEYS,
        "classifier": ("forest", "boosting", "logistic"),
        "sampling": ("balanced", "blocked", "uniform"),
        "linkage": ("average", "single", "complete"),
        "cut": ("block", "global", "none"),
    },
    "cascade": {"blocking": _KEYS},
    "fellegi-sunter": {"candidates": ("sequence", "either", "all")},
    "forest-dbscan": {},
}
METHODS = tuple(OPTIONS)
MODEL_FILES = {
    "louppe": "louppe.json",
    "cascade": "cascade.toml",
    "forest-dbscan": "forest-dbscan.json",
}


class Choice(NamedTuple):
    name: str
    given: Mapping[str, str]  # the options that the user named

    def option(self, key: str) -> str:
        return self.given.get(key, OPTIONS[self.name][key][0])


def choose(text: str) -> Choice:
    """
    >>> choose("louppe:cut=global")
    Choice(name='louppe', given={'cut': 'global'})
    """
    name, _, rest = text.partition(":")
    if name not in OPTIONS:
        raise InputError(f"there is no method called {name!r}: choose from {', '.join(METHODS)}")
    known = OPTIONS[name]
    items = rest.split(",") if rest else []
    given = {}
    for item in items:
        key, _, value = (part.strip() for part in item.partition("="))
        if key not in known:
            raise InputError(f"{name} has no option {key!r}: it has {', '.join(known) or 'none'}")
        if value not in known[key]:
            raise InputError(f"{name}: {key} is one of {', '.join(known[key])}, not {value!r}")
        given[key] = value
    return Choice(name, given)
