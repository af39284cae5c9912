"""A label, which is "Family, Given", in the forms that databases give to names."""

import re

_MOST_INITIALS = 4  # more would pass for a name


def family(label: str) -> str:
    return label.partition(", ")[0]


def initials(label: str) -> str:
    """The initials of the given names. A script without capitals has none, and stays whole.

    >>> initials("Holt, Jean-Paul de A."), initials("Ekholt, RA"), initials("王, 岚清")
    ('JPA', 'RA', '岚清')
    """
    given = label.partition(", ")[2]
    if given.lower() == given.upper():
        return given
    first, *others = re.findall(r"[^\W\d_][\w'’]*", given) or [""]
    words = [first, *(word for word in others if not word.islower())]
    letters = (word if word.isupper() and len(word) <= 3 else word[:1].upper() for word in words)
    return "".join(filter(str.isalpha, "".join(letters)))[:_MOST_INITIALS]


def as_author(label: str) -> str:
    """As in Web of Science's AU: "Holt, IB"."""
    return ", ".join(filter(None, (family(label), initials(label))))


def as_cited(label: str) -> str:
    """As in Web of Science's CR: "Holt IB"."""
    return as_author(label).replace(",", "")


def as_dotted(label: str) -> str:
    """As in Scopus's Authors: "Holt I.B."."""
    dotted = "".join(f"{letter}." if letter.isupper() else letter for letter in initials(label))
    return f"{family(label)} {dotted}".rstrip()


def given_first(label: str) -> str:
    """As in Lens, where the last word is the whole surname: "Ib van-Holt"."""
    surname, _, given = label.partition(", ")
    return f"{given} {surname.replace(' ', '-')}".lstrip()
