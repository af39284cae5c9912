"""Find the records among JSON values, and tell whose format each is in."""

from collections.abc import Iterable, Iterator
from typing import Any

from graphres.readers import not_papers
from graphres.readers.formats.databases import openalex
from graphres.readers.formats.json import csl, datacite, europe_pmc, native, semantic_scholar
from graphres.readers.source import Malformed, Place, Source, in_words
from graphres.records import Paper

# Where an API's answer keeps its records: in a list, or one level further down.
LISTS = ("results", "result", "items", "papers", "records", "data", "works", "recommendedPapers")
WRAPPERS = ("message", "resultList", "data", "result")
# The formats that a record's keys tell at once.
_MARKED = {"Semantic Scholar": semantic_scholar, "DataCite": datacite, "Europe PMC": europe_pmc}
_PARSERS = {"OpenAlex": openalex.parse, "Crossref": csl.parse, "CSL-JSON": csl.parse}
_PARSERS |= {name: module.parse for name, module in _MARKED.items()}
_TELLING = 100  # records that show which fields a file has a key for
_CSL_KEYS = {"author", "issued", "container-title", "DOI", "editor", "type"}


def parse_all(source: Source, values: Iterable[tuple[Place, Any]]) -> Iterator[Paper]:
    """Parse each value by the format that it shows."""
    parse_native = native.parser(source.columns)
    for number, (place, value) in enumerate(values):
        is_native = type(value) is dict and "authors" in value and not semantic_scholar.fits(value)
        if is_native and number < _TELLING:
            source.report.declare(native.fields_of(value))
            source.sample(place, value)
        records = [value] if is_native else unwrapped(value)
        for record in map(_without_link, records):
            if record is None:  # how a batch answers for an id that it does not know
                source.note(f"{in_words(place)} is null, and is no paper")
                continue
            try:
                if type(record) is dict and "name" in record and not source.columns:
                    _require_paper(record)
                name = None if is_native else _format(record, source)
                if name:
                    source.report.format = name
                yield _PARSERS[name](record) if name else parse_native(record)
            except Malformed as error:
                source.skip(place, str(error))


def _require_paper(record: dict[str, Any]) -> None:
    seems = not_papers.json_record(record)
    if seems:
        raise Malformed(f"this seems to be {seems}, and not a paper")


def _without_link(record: Any) -> Any:
    """Semantic Scholar lists a citation or a reference with its paper inside it."""
    if type(record) is dict and "title" not in record:
        return record.get("citingPaper") or record.get("citedPaper") or record
    return record


def _format(record: Any, source: Source) -> str | None:
    """A key of `_PARSERS`, or None for graphres's own format."""
    if not isinstance(record, dict):
        raise Malformed(f"a record must be an object, not {native.shown(record)}")
    if "authorships" in record:
        return "OpenAlex"
    if not source.columns:
        for name, module in _MARKED.items():
            if module.fits(record):
                return name
    if "authors" in source.columns or any(str(key).lower() == "authors" for key in record):
        return None
    author = record.get("author")
    if isinstance(author, str) or (isinstance(author, list) and author and type(author[0]) is str):
        return None
    if "DOI" in record and ("member" in record or isinstance(record.get("title"), list)):
        return "Crossref"
    return "CSL-JSON" if _CSL_KEYS & record.keys() else None


def unwrapped(value: Any, depth: int = 0) -> list[Any]:
    """The records in an API's answer, a list, or the value itself."""
    if depth < 3 and isinstance(value, list):
        return [record for item in value for record in unwrapped(item, depth + 1)]
    if depth < 3 and isinstance(value, dict) and "title" not in value and "authors" not in value:
        for key in WRAPPERS:
            if isinstance(value.get(key), dict):
                return unwrapped(value[key], depth + 1)
        for key in LISTS:
            if isinstance(value.get(key), list):
                return value[key]
    return [value]
