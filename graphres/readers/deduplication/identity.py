"""The ids, digests and keys by which records are known."""

import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from hashlib import blake2b

import orjson

from graphres.names import block, fold, parse
from graphres.readers import fields
from graphres.readers.deduplication.titles import without_notes
from graphres.records import Paper, Record, own_id

_REGISTERED = re.compile(
    r"rec-[0-9a-f]{16}|2-s2\.0-\d+|(?:WOS|ISI|MEDLINE):\w+|W\d{4,}|pub\.\d+|(?:\d{3}-){4}\d\d[\dX]"
)
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_WORDS = re.compile(r"\w+").findall
_NOT_ALPHANUMERIC = bytes(byte for byte in range(128) if not chr(byte).isalnum())
_GENERIC_WORDS = frozenset(
    re.findall(
        r"\w+",
        """a an the s in from to of for and this no guest special invited author authors editor
        editors editorial chair chairs general program book president presidents chief issue
        section letter letters message note notes word introduction preface foreword welcome reply
        response comment comments commentary discussion review reviews erratum errata correction
        corrigendum obituary news report annual untitled title available conclusion conclusions
        remarks opening closing front matter column corner desk""",
    )
)


def digest(paper: Paper) -> str:
    """A fingerprint of a record's content, whatever its id and its file."""
    people = [
        (m.name, m.position, m.affiliations, m.email, m.orcid, m.source_ids) for m in paper.mentions
    ]
    about = (paper.title, paper.year, paper.venue, paper.doi, paper.pmid, paper.locator)
    rest = (paper.abstract, paper.keywords, paper.references, paper.groups, paper.truncated)
    return _hash((people, about, rest))


def derived_id(paper: Paper) -> str:
    """An id for a record that has none. It outlasts changes to all but the citation itself."""
    if not paper.title:
        return f"rec-{digest(paper)}"
    people = [mention.name for mention in paper.mentions]
    return "rec-" + _hash((paper.title, paper.year, paper.venue, paper.locator, paper.doi, people))


def other_id(wanted: str, content: str, taken: Container[str], copy: int = 1) -> str:
    """An id for a record whose own is taken, given the digest of its content."""
    stem = f"{own_id(wanted)}~{content[:8]}"
    id = stem if copy == 1 else f"{stem}-{copy}"
    while id in taken:
        copy += 1
        id = f"{stem}-{copy}"
    return id


def is_derived(record_id: str) -> bool:
    """Whether the record came without an id."""
    return record_id.startswith("rec-")


def is_registered(record_id: str, paper: Paper) -> bool:
    """Whether any export of the paper might carry this id, and not just one user's file."""
    wanted = own_id(record_id)
    return wanted in (paper.doi, paper.pmid) or bool(_REGISTERED.fullmatch(wanted))


def is_from_database(record: Paper) -> bool:
    """Whether a record's own id is one that a database or a registry gave it."""
    return not is_derived(record.id) and is_registered(record.id, record)


def records_of(paper: Paper) -> tuple[Record, ...]:
    """The paper's records, spelled out even where it is exactly one."""
    if paper.records:
        return paper.records
    positions = tuple(mention.position for mention in paper.mentions)
    people = tuple(mention.name for mention in paper.mentions)
    return (Record(paper.id, people, positions, positions, digest(paper), paper),)


def copies(paper: Paper) -> list[Paper]:
    """Each of a paper's records as a paper of its own. The one that gave it its id comes first."""
    own = [
        replace(record.original, id=record.id) if record.original else _inferred(paper, record)
        for record in sorted(paper.records, key=lambda record: record.id != paper.id)
    ]
    return own or [paper]


def _inferred(paper: Paper, record: Record) -> Paper:
    """A record whose content was not kept, as its paper shows it. It keeps its digest."""
    at = {mention.position: mention for mention in paper.mentions}
    places = zip(record.names, record.positions, record.targets, strict=True)
    mentions = tuple(replace(at[target], name=name, position=p) for name, p, target in places)
    own = (replace(record, targets=record.positions),) if len(paper.records) > 1 else ()
    return replace(paper, id=record.id, mentions=mentions, records=own, retired=())


def with_id(copy: Paper, id: str) -> Paper:
    return replace(copy, id=id, records=tuple(replace(record, id=id) for record in copy.records))


def with_ids(paper: Paper, ids: Mapping[str, str]) -> Paper:
    """A paper whose records have these other ids."""
    records = (replace(record, id=ids[record.id]) for record in paper.records)
    return replace(paper, id=ids[paper.id], records=tuple(records))


def digest_of(copy: Paper) -> str:
    return copy.records[0].digest if copy.records else digest(copy)


def rows(paper: Paper) -> Iterator[tuple[str, int, str, int]]:
    """Each personal mention of each record: record id, position, name, position on the paper."""
    if not paper.records:
        for mention in paper.mentions:
            yield paper.id, mention.position, mention.name, mention.position
    for record in paper.records:
        for name, at, target in zip(record.names, record.positions, record.targets, strict=True):
            yield record.id, at, name, target


def join_keys(paper: Paper) -> list[str]:
    """Short strings, one of which a known paper must share to matter when this one is joined."""
    ids = {own_id(paper.id), *(own_id(record.id) for record in paper.records)}
    keys = [f"id:{record_id}" for record_id in sorted(ids)]
    for each in (paper, *(record.original for record in paper.records if record.original)):
        keys += [*content_keys(each), *near_keys(each)]
    return list(dict.fromkeys(keys))


def near_keys(paper: Paper) -> list[str]:
    """The keys under which a record meets itself with another year, byline or title."""
    if not paper.title or is_generic(paper.title):
        return []
    keys = [f"words:{plain(paper.title)}"]
    people = sorted([block(parse(mention.name)) for mention in paper.mentions[:5]])
    if people:
        keys.append(f"byline:{paper.year} {' '.join(people)}")
    return keys


def content_keys(paper: Paper) -> list[str]:
    """The keys under which duplicates meet."""
    keys = []
    if paper.doi:
        keys.append(f"doi:{paper.doi}")
    if paper.pmid:
        keys.append(f"pmid:{paper.pmid}")
    # The locator keeps a library's thousands of editorials from all meeting each other.
    where = first_page(paper) if is_generic(paper.title) else ""
    titles = [plain(paper.title)]
    bare = without_notes(paper.title)
    if bare != paper.title and plain(bare) not in titles:
        titles.append(plain(bare))
    for text in titles:
        if text:
            key = blake2b(f"{text} {paper.year} {where}".encode(), digest_size=8)
            keys.append(f"title:{key.hexdigest()}")
    locator = locator_of(paper)
    if locator and paper.mentions:  # variants of a title meet here
        volume = locator.partition(":")[0]
        page = first_page(paper)
        if volume and page:
            first = block(parse(paper.mentions[0].name))
            # Under the next year too, where a record with the year of the issue meets it.
            years = (paper.year, paper.year + 1) if paper.year else (None,)
            keys += [f"place:{year} {volume} {page} {first}" for year in years]
    return keys


def plain(title: str) -> str:
    """A title's letters and digits, in lower case and without accents."""
    if not title.isascii():
        title = _NOT_ASCII.sub(lambda run: fold(run[0]), title)
    return title.encode().translate(None, _NOT_ALPHANUMERIC).decode().lower()


def is_generic(title: str) -> bool:
    """Whether a title names a kind of text, such as "Guest editorial", and not one text."""
    return len(title) < 50 and _GENERIC_WORDS.issuperset(_WORDS(title.lower()))


def locator_of(paper: Paper) -> str:
    """Records in graphres's own JSON keep none, since it would change their digests and ids."""
    if paper.locator or not (paper.volume or paper.issue or paper.pages):
        return paper.locator
    return fields.locator(paper.volume, paper.issue, paper.pages)


def first_page(paper: Paper) -> str:
    return locator_of(paper).rpartition(":")[2]


def _hash(value: object) -> str:
    return blake2b(orjson.dumps(value), digest_size=8).hexdigest()
