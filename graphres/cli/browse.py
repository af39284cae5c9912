"""Commands that read the library."""

from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from graphres.cli import options as o
from graphres.cli.terminal import count, opened, say, say_json, table, tell
from graphres.errors import InputError

if TYPE_CHECKING:
    from graphres.library.api import Library
    from graphres.library.views import Author, AuthorPage, Change, Explanation

# How many of each a comparison lists.
_PAPERS = 5
_COAUTHORS = 20


def show(
    author: Annotated[str, Argument(metavar="NAME_OR_ID", help="A name, an id or a mention.")],
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Show an author, or list those who share a name."""
    with opened(library) as (open_library, _):
        from graphres.library.queries.search import AmbiguousError

        try:
            shown = open_library.author(author)
            page = None
        except AmbiguousError as error:
            page = error.page
    if json:
        say_json(page or shown)
    elif page:
        say(*_page_lines(page), "Show one by its id.")
    else:
        say(*_author_lines(shown))


def _author_lines(author: "Author") -> list[str]:
    facts = {
        "Written as": author.aliases,
        "ORCID": author.orcids,
        "E-mail": author.emails,
        "Institutions": _institutions(author),
        "Coauthors": [f"{other.name} ({other.papers})" for other in author.coauthors[:10]],
    }
    rows = [(p.mention, p.year, p.confidence, p.title, p.venue) for p in author.papers]
    return [
        f"{author.name} ({author.id}), {count(len(author.papers), 'paper')}",
        *(f"{label}: {'; '.join(values)}" for label, values in facts.items() if values),
        "",
        *table(("mention", "year", "confidence", "title", "venue"), rows),
    ]


def _institutions(author: "Author") -> list[str]:
    return [
        place.name + (f" ({_span(place.years)})" if place.years else "")
        for place in author.institutions
    ]


def _span(years: list[int]) -> str:
    return f"{years[0]}-{years[-1]}" if len(years) > 1 else str(years[0])


def search(
    text: Annotated[
        str, Argument(help="Any spelling, or its start; an ORCID, e-mail or source's author id.")
    ] = "",
    institution: Annotated[
        str, Option("--institution", help="Only an institution's or department's authors.")
    ] = "",
    limit: o.Limit = 20,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Find authors. With no text, list the most prolific."""
    with opened(library) as (open_library, _):
        page = open_library.search(text, institution=institution, limit=limit)
    if json:
        say_json(page)
    else:
        say(*_page_lines(page))


def _page_lines(page: "AuthorPage") -> list[str]:
    rows = [(a.id, a.name, a.papers, a.aliases) for a in page.authors]
    lines = table(("id", "name", "papers", "written as"), rows) if rows else []
    where = f" at {page.institution!r}" if page.institution else ""
    return [*lines, f"{len(rows):,} of {count(page.total, 'author')}{where}."]


def explain(
    a: o.Who,
    b: Annotated[str | None, Argument(help="Another, to see why they are or are not one.")] = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """How an author was formed, or why two are or are not one."""
    with opened(library) as (open_library, _):
        explanation = open_library.explain(a, b)
    if json:
        say_json(explanation)
    else:
        say(*explanation_lines(explanation))


def explanation_lines(explanation: "Explanation") -> list[str]:
    lines = [explanation.summary]
    for number, step in enumerate(explanation.steps, 1):
        lines.append(f"{number:3}. {step.a} ({step.a_name}) = {step.b} ({step.b_name})")
        lines.append(f"     {_cited(step.a_title, step.a_year, step.a_venue)}")
        lines.append(f"     {_cited(step.b_title, step.b_year, step.b_venue)}")
        lines.append(f"     {step.probability:.2f} by {step.method}: {'; '.join(step.reasons)}")
    if explanation.probability is not None:
        if explanation.steps:
            lines += ["", "The two sides of the weakest of these merges, weighed now:"]
        for letter, profile, side in zip(
            "AB", explanation.profiles, explanation.sides, strict=True
        ):
            lines += ["", *_side_lines(letter, profile, side[0])]
        lines += ["", *_evidence_lines(explanation)]
    return lines


def _cited(title: str, year: int | None, venue: str | None) -> str:
    return ". ".join(filter(None, [str(year or ""), title.rstrip(".") or "Untitled", venue]))


def _side_lines(letter: str, side: "Author", first: str) -> list[str]:
    """The paper that was named, and then the latest."""
    papers = sorted(side.papers, key=lambda paper: paper.mention != first)[:_PAPERS]
    lines = [f"{letter}: {side.name}, {count(len(side.papers), 'paper')}"]
    if side.institutions:
        lines.append(f"   At {'; '.join(_institutions(side)[:3])}")
    lines += [f"   {_cited(p.title, p.year, p.venue)} [{p.mention}]" for p in papers]
    if len(side.papers) > _PAPERS:
        lines.append(f"   and {len(side.papers) - _PAPERS:,} more")
    return lines


def _evidence_lines(explanation: "Explanation") -> list[str]:
    rows = [(k, explanation.scores.get(k), v) for k, v in explanation.waterfall.items()]
    rows.append(("all", explanation.probability, sum(explanation.waterfall.values())))
    facts = {
        "Shared coauthors": "; ".join(explanation.coauthors[:_COAUTHORS]) or "none",
        "In favour": " | ".join(explanation.reasons),
        "Against": " | ".join(explanation.against),
        "Whatever the evidence, apart": explanation.constraint,
        "Whatever the evidence, one": explanation.rule,
    }
    more = len(explanation.coauthors) - _COAUTHORS
    if more > 0:
        facts["Shared coauthors"] = f"{facts['Shared coauthors']} and {more:,} more"
    lines = table(("evidence", "probability", "log-odds"), rows)
    lines += [f"{label}: {value}" for label, value in facts.items() if value]
    return [f"  {line}" for line in lines]


def match(
    files: o.Files,
    top: Annotated[int, Option("--top", min=1, help="Candidates to list for a mention.")] = 5,
    column: o.Columns = None,
    encoding: o.Encoding = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Rank known authors for a new paper's mentions. Writes nothing."""
    columns = o.assignments(column, "--column")
    with opened(library) as (open_library, _):
        matches = open_library.match(files, top=top, columns=columns, encoding=encoding)
    if json:
        return say_json(matches)
    for each in matches:
        verdict = (each.author_id or "new") + (" (unsure)" if each.unsure else "")
        say(f"{each.paper}:{each.position} {each.name}: {verdict}")
        for other in each.candidates:
            who = f"{other.author.id} {other.author.name}, {count(other.author.papers, 'paper')}"
            reasons = list(other.reasons)
            if other.against:
                reasons.append(f"Against: {' | '.join(other.against)}")
            why = other.constraint or " | ".join(reasons)
            say(f"  {other.probability:.2f} {who}: {why}")


def query(
    text: Annotated[str | None, Argument(metavar="[NAME_OR_CYPHER]")] = None,
    param: Annotated[
        list[str] | None, Option("--param", metavar="K=V", help="A parameter.")
    ] = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Run a named query or read-only Cypher, or list the names."""
    from graphres.store import queries

    if text is None:
        known = list(queries.named().values())
        rows = [(each.name, ", ".join(each.parameters), each.summary) for each in known]
        return say_json(known) if json else say(*table(("query", "parameters", "gives"), rows))
    from graphres.library.queries.named import LISTS

    named = queries.lookup(text)
    given = {
        key: value if named and key not in named.defaults else _typed(value)
        for key, value in o.assignments(param, "--param").items()
    }
    with opened(library) as (open_library, _):
        for key in given.keys() & ({*LISTS, "departments"} if named else set()):
            if str(given[key]).startswith("@"):
                given[key] = _from_staff_list(open_library, given[key][1:], key)
        results = open_library.query(text, **given)
    if json:
        return say_json(results)
    say(*table(list(results[0]), (list(r.values()) for r in results)) if results else ["No rows."])


def _from_staff_list(library: "Library", path: str, key: str) -> Any:
    """The authors of a list of people, by department if the parameter takes them so."""
    listed = library.roster(path)
    for person in listed.people:
        if person.status != "found":
            tell(f"{path}: {person.name} is {person.status}, and was left out of the query.")
    authors = [person.author_id for person in listed.people if person.author_id]
    if not authors:
        raise InputError(f"{path}: none of its people was found.")
    if key == "departments" and not listed.members():
        raise InputError(f"{path} gives no departments.")
    return listed.members() if key == "departments" else authors


def _typed(value: str) -> Any:
    """A number, a list or a quoted string where it is valid JSON, else the text itself."""
    import orjson

    with suppress(orjson.JSONDecodeError):
        return orjson.loads(value)
    return value


def change_lines(changes: "list[Change]") -> list[str]:
    rows = [(c.kind, c.author, c.name, c.gained, c.lost, c.others) for c in changes]
    return table(("change", "id", "name", "gained", "lost", "from or to"), rows) if rows else []
