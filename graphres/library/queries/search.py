"""Find what a user means: an author by id or by any spelling, a mention, a paper."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from graphres.affiliations.names import part
from graphres.affiliations.places import cities_by_terms
from graphres.affiliations.terms import terms
from graphres.errors import InputError, NotFoundError
from graphres.library.institutions import browse as institutions
from graphres.library.queries import keys
from graphres.library.views import AuthorPage, AuthorSummary
from graphres.messages import count
from graphres.readers import join_keys, rows
from graphres.records import Mention, Paper, mention_id
from graphres.store import paper_store
from graphres.store.graph import Graph, sendable, token

_MOST_WORDS = 20
_SOURCES = ("scopus", "openalex", "researcherid", "dblp")  # whose author ids the readers keep


@dataclass(frozen=True)
class AuthorRef:
    """An author, and the mention by which the user named it, if any."""

    author: str
    mention: str | None = None


class AmbiguousError(InputError):
    """Several authors go by a name."""

    def __init__(self, name: str, page: AuthorPage) -> None:
        some = ", ".join(f"{a.id} ({a.name}, {count(a.papers, 'paper')})" for a in page.authors[:5])
        super().__init__(f"{page.total} authors match {name!r}. Give an id, such as {some}.")
        self.page = page


def find(graph: Graph, text: str) -> AuthorRef:
    """By author id, live or retired; by mention id; or by a name that one author has."""
    text = sendable(text).strip()
    if author := graph.value("find_author", id=text):
        return AuthorRef(author)
    if graph.value("is_retired", id=text):
        raise NotFoundError(
            f"The author {text} was removed with its papers, or awaits `graphres resolve`."
        )
    if target := _find_mention(graph, text):
        return target
    exact = _search(graph, f"keys:{keys.spelling(text)}", text, 0, 50)
    page = exact if exact.total else search(graph, text, 0, 50, loose=False)
    if page.total > 1:
        raise AmbiguousError(text, page)
    if not page.total:
        like = search(graph, text, 0, 1)
        close = "".join(f" Is it {a.name} ({a.id})?" for a in like.authors if not like.institution)
        raise NotFoundError(f"No author or mention goes by {text!r}.{close if text else ''}")
    return AuthorRef(page.authors[0].id)


def _find_mention(graph: Graph, text: str) -> AuthorRef | None:
    record, _, position = text.rpartition(":")
    if not record or not position.isdecimal():
        return None
    stored = graph.value("mentions", rows=[text])
    if not stored and (paper := find_papers(graph, [record]).get(record)):
        # The result's rows speak of records, which may have been joined into another's paper.
        places = (at for id, p, _, at in rows(paper) if (id, str(p)) == (record, position))
        stored = graph.value("mentions", rows=[mention_id(paper.id, at) for at in places])
    if not stored:
        raise NotFoundError(f"No mention has the id {text!r}.")
    mention = stored[0]["id"]
    author = stored[0]["author"]
    if author is None:
        raise InputError(f"{mention} has no author yet. Run `graphres resolve` first.")
    return AuthorRef(author, mention)


def find_papers(graph: Graph, ids: Sequence[str]) -> dict[str, Paper]:
    """The papers that have these ids, or a record with one of them, or one of them as DOI.

    Raises `InputError` for a DOI that several have, as the chapters of one book may.
    """
    found = {paper.id: paper for paper in paper_store.fetch(graph, ids)}
    dois = {id: id.lower().rpartition("doi.org/")[2] for id in ids if id not in found}
    wanted = {token(key) for id, doi in dois.items() for key in join_keys(Paper(id, (), doi=doi))}
    others = paper_store.fetch(graph, paper_store.with_keys(graph, wanted))
    by_record = {record.id: paper for paper in others for record in paper.records}
    by_doi = defaultdict(list)
    for paper in others:
        by_doi[paper.doi].append(paper)
    for id, doi in dois.items():
        bearers = [by_record[id]] if id in by_record else by_doi[doi]
        if len(bearers) > 1:
            named = "; ".join(f'{paper.id}, "{paper.title[:60]}"' for paper in bearers[:10])
            raise InputError(
                f"{len(bearers)} papers have the DOI {doi}. Name one by its id: {named}."
            )
        if bearers:
            found[id] = bearers[0]
    return found


def search(graph: Graph, text: str, offset: int, limit: int, loose: bool = True) -> AuthorPage:
    """Authors with that spelling or identifier, then those whose names have words that begin so.

    If there are none, a `loose` search takes the text for an institution, then for a misspelt name.
    """
    if offset < 0 or limit < 0:
        raise InputError("offset and limit cannot be negative.")
    offset = min(offset, 2**30)
    limit = min(limit, 2**30)
    text = sendable(text).strip()[:500]
    if not text:
        top = [AuthorSummary(**a) for a in graph.column("top_authors", skip=offset, limit=limit)]
        return AuthorPage(top, graph.row("counts")["authors"], offset)
    words = keys.words(text)[:_MOST_WORDS]
    last = text.rpartition("/")[2].upper()  # an identifier may come as its address
    ids = text, *(f"{source}:{id}" for source in _SOURCES for id in (text, last))
    person = Mention(text, 0, email=text.lower(), orcid=last, source_ids=ids)
    known = keys.tokens(person) - keys.tokens(Mention(text, 0))
    begun = f"({' '.join(f'+words:{word}*' for word in words)})" if words else ""
    query = f"keys:({' '.join([keys.spelling(text), *known])}) {begun}"
    page = _search(graph, query, text, offset, limit)
    if page.total or not words:
        return page
    if author := graph.value("find_author", id=text):
        return _paged(summaries(graph, [author]), offset, limit)
    if not loose:
        return page
    directory = institutions.directory(graph)
    if directory.named(text) or directory.containing(text):
        return search_at(graph, text, "", offset, limit)
    if like := keys.candidates(graph, [Mention(text, 0)])[0]:
        return _paged(sorted(like, key=lambda author: -author.papers), offset, limit)
    fuzzy = " ".join(f"+words:{word}{'~1' if len(word) > 3 else '*'}" for word in words)
    return _search(graph, fuzzy, text, offset, limit)


def search_at(graph: Graph, institution: str, text: str, offset: int, limit: int) -> AuthorPage:
    """The authors of an institution: those that `text` finds, or all, the most prolific first."""
    if offset < 0 or limit < 0:
        raise InputError("offset and limit cannot be negative.")
    institution = sendable(institution).strip()[:500]
    ids = authors_at(graph, institution)
    if text.strip():
        employed = set(ids)
        ids = [a.id for a in search(graph, text, 0, 2**30).authors if a.id in employed]
    return AuthorPage(summaries(graph, ids[offset : offset + limit]), len(ids), offset, institution)


def authors_at(graph: Graph, institution: str) -> list[str]:
    """The ids of the authors of the institutions of this name, the most prolific first.

    Words that are no institution's whole name, such as a department's, are sought in the
    institutions' names and in the addresses.
    """
    known = institutions.directory(graph)
    named = known.named(institution)
    has_department = any(part(piece).rank < 0 for piece in institution.split(","))
    is_whole = bool(named) and not ("," in institution and has_department)
    meant = named if is_whole else known.containing(institution)
    authors = graph.value("authors_of_institutions", ids=[each.id for each in meant])
    patterns = _word_starts(institution)
    if patterns and not is_whole and not _is_university_of_a_city(institution):
        authors += graph.value("authors_at", patterns=patterns)
    authors.sort(key=lambda author: (-author[0], author[1]))
    return list(dict.fromkeys(id for _, id in authors))


def _is_university_of_a_city(text: str) -> bool:
    """Its words are in the address of every other university of that city."""
    sought = terms(text)
    place = tuple(term for term in sought if term != "university")
    return place != sought and place in cities_by_terms("")


def _word_starts(text: str) -> list[str]:
    """Java patterns, one for each word. Letters and digits need no escaping."""
    return [rf"(?isU).*\b{word}.*" for word in re.findall(r"[^\W_]+", text)[:_MOST_WORDS]]


def _search(graph: Graph, query: str, text: str, offset: int, limit: int) -> AuthorPage:
    exact = keys.spelling(text)
    row = graph.row("search", query=query, exact=exact, skip=offset, limit=limit)
    return AuthorPage([AuthorSummary(**a) for a in row["authors"]], row["total"], offset)


def _paged(authors: list[AuthorSummary], offset: int, limit: int) -> AuthorPage:
    return AuthorPage(authors[offset : offset + limit], len(authors), offset)


def summaries(graph: Graph, ids: Sequence[str]) -> list[AuthorSummary]:
    return [AuthorSummary(**row) for row in graph.column("summaries", rows=list(ids))]
