"""MARC 21 bibliographic records as MARCXML, alone or inside an SRU or OAI-PMH answer."""

import re
from collections import defaultdict
from collections.abc import Iterator

from graphres.readers import build, fields
from graphres.readers.build import RawAuthor
from graphres.readers.formats.xml.stream import Element, records, text
from graphres.readers.source import Malformed, Source
from graphres.records import Paper

Subfields = dict[str, list[str]]  # a field's values by their codes

# Relator codes, and how catalogues in several languages begin their words for an author.
_AUTHOR_ROLE = re.compile(r"(?:joint |co-?)?(?:aut|cre\b|creator|dis\b|verf|forf|författ)", re.I)
_WHERE = {  # in 773 $g, as in "Vol. 12, no. 3 (2019), p. 101-110" and "volume:12"
    "volume": re.compile(r"\b(?:vol(?:ume)?|v|bd|band|jg)[.: ]+(\d+)", re.I),
    "issue": re.compile(r"\b(?:number|issue|no|nr|heft|h)[.: ]+(\d+)", re.I),
    "pages": re.compile(r"\b(?:pages?|pp?|seite|s)[.: ]+(\d+(?: ?-+ ?\d+)?)", re.I),
}
_TYPES = {"a": "chapter", "b": "article", "m": "book"}  # by the leader's bibliographic level


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "MARCXML"
    elements = records(source, ("{*}record",))
    # OAI-PMH lists a deleted record without fields.
    filled = (each for each in elements if each[1].find(".//{*}datafield") is not None)
    return source.papers(filled, _parse)


def _parse(record: Element) -> Paper:
    control = {field.get("tag"): text(field) for field in record.iter("{*}controlfield")}
    data = [(field.get("tag"), _subfields(field)) for field in record.iter("{*}datafield")]

    def values(code: str, *tags: str) -> list[str]:
        chosen = (field for wanted in tags for tag, field in data if tag == wanted)
        return [value for field in chosen for value in field[code]]

    def first(code: str, *tags: str) -> str:
        return next(iter(values(code, *tags)), "")

    def where(part: str, code: str) -> str:
        stated = _WHERE[part].search(" ".join(values("g", "773")))
        return first(code, "773") or (stated[1] if stated else "")

    if not values("a", "245"):
        raise Malformed("it has no title in field 245, so it is no bibliographic MARC 21 record")
    title = filter(None, (_bare(first(code, "245")) for code in "abnp"))
    years = [*values("c", "264", "260"), *values("y", "773"), control.get("008", "")[7:11]]
    dois = [*map(fields.bare_doi, values("a", "024")), *map(fields.linked_doi, values("u", "856"))]
    level = text(record.find(".//{*}leader"))[7:8]
    is_in_journal = bool(values("x", "773"))  # which has an ISSN
    return build.paper(
        [_author(tag, field) for tag, field in data if _names_author(tag, field)],
        id=control.get("001"),
        title=": ".join(title),
        year=next(filter(None, map(fields.year, [*years, *values("c", "269")])), None),
        venue=_bare((first("t", "773") or first("p", "773")).partition(" / ")[0]),
        doi=next(filter(None, dois), None),
        abstract=" ".join(values("a", "520")),
        keywords=map(_bare, values("a", "650", "653")),
        volume=where("volume", "v"),
        issue=where("issue", "n"),
        pages=where("pages", "c"),
        type="thesis" if values("a", "502") else "article" if is_in_journal else _TYPES.get(level),
    )


def _subfields(field: Element) -> Subfields:
    subfields = defaultdict(list)
    for subfield in field.iter("{*}subfield"):
        # Catalogues fence off a leading article with these, for sorting.
        subfields[subfield.get("code")].append(re.sub("[\x98\x9c]|<<|>>", "", text(subfield)))
    return subfields


def _names_author(tag: str, field: Subfields) -> bool:
    """An added entry with a title names another work, and one without a role is an author."""
    if tag not in ("100", "110", "700", "710") or not field["a"] or field["t"]:
        return False
    roles = [role.strip().rpartition("/")[2] for role in (*field["4"], *field["e"])]
    return any(map(_AUTHOR_ROLE.match, roles)) if roles else tag != "710"


def _author(tag: str, field: Subfields) -> RawAuthor:
    if tag.endswith("10"):
        return RawAuthor(", ".join(map(_bare, [*field["a"], *field["b"]])), is_group=True)
    identifiers = " ".join([*field["0"], *field["1"], *field["j"]])
    return RawAuthor(
        _bare(field["a"][0]),
        affiliations=field["u"],
        email=next(iter(field["m"]), None),
        orcid=identifiers if "orcid" in identifiers.lower() else None,
        ids=[f"gnd:{number}" for number in re.findall(r"\(DE-588\)([\dX-]+)", identifiers)],
    )


def _bare(value: str) -> str:
    """Without the punctuation by which cataloguers lead to the next part. An initial keeps its dot.

    >>> _bare("Holt, Ib."), _bare("Holt, I. B.,"), _bare("Peat bogs :")
    ('Holt, Ib', 'Holt, I. B.', 'Peat bogs')
    """
    return re.sub(r"(?<=\w\w)(?<![JS]r)\.$", "", fields.text(value).rstrip(" ,:;/="))
