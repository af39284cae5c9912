"""A fetch from beginning to end: tell what it takes, collect the works, write the file."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

import orjson

from graphres import writers
from graphres.errors import InputError, NotFoundError
from graphres.fetching import collecting, openalex, unfinished
from graphres.fetching.openalex import Institution, OpenAlex, Query
from graphres.fetching.request import FetchRequest
from graphres.fetching.unfinished import Unfinished
from graphres.messages import count
from graphres.network import ServiceError
from graphres.progress import Progress

LARGE = 50_000  # works, from which a fetch must be confirmed
_DRIFT = 0.002  # of the stated count; OpenAlex changes while it is being paged through
_RESUMING = "What has come is kept, and the same command goes on from there."


@dataclass(slots=True)
class FetchPlan:
    """What a fetch would bring, and what it would take."""

    subject: str  # in words
    works: int  # as OpenAlex counts them, or the DOIs listed
    requests: int  # that count against the budget
    share_of_budget: float | None  # of a whole day's; None if OpenAlex does not say
    share_left: float | None
    is_large: bool
    notes: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        cost = f"That takes {count(self.requests, 'request')}"
        if self.share_of_budget is not None and self.share_left is not None:
            cost += f", {_percent(self.share_of_budget)} of the day's budget at OpenAlex"
            cost += f", of which {_percent(self.share_left)} is left"
            if self.share_of_budget > self.share_left:
                cost += ". So it will stop when that is spent, and can be resumed"
        return [f"{self.subject}: {count(self.works, 'work')}.", f"{cost}.", *self.notes]


def _percent(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}"


@dataclass(slots=True)
class Fetched:
    """What a fetch wrote."""

    path: str
    works: int
    missing: int = 0  # of the works that OpenAlex counted
    from_crossref: int = 0
    unknown_dois: list[str] = field(default_factory=list)  # that neither service has
    warnings: list[str] = field(default_factory=list)


def plan(request: FetchRequest) -> FetchPlan:
    with OpenAlex() as service:
        return _plan(service, request)[0]


def _plan(service: OpenAlex, request: FetchRequest) -> tuple[FetchPlan, Query]:
    institution = service.institution(request.ror) if request.ror else None
    query = openalex.query_for(request, institution)
    if request.dois:
        works = len(request.dois.dois)
        requests = math.ceil(works / collecting.DOIS_A_PAGE)
        if first := next(filter(openalex.can_be_listed, request.dois.dois), None):
            service.page(openalex.query_for_dois([first]), size=1)  # to learn the budget
    else:
        works = service.page(query, size=1).total
        requests = math.ceil(works / openalex.PAGE)
    subject = _subject(request, institution)
    planned = FetchPlan(
        subject, works, requests, None, None, works > LARGE, _notes(service, request)
    )
    budget = service.budget
    if budget.daily and budget.left is not None and budget.page is not None:
        planned.share_of_budget = requests * budget.page / budget.daily
        planned.share_left = max(budget.left, 0) / budget.daily
    return planned, query


def _subject(request: FetchRequest, institution: Institution | None) -> str:
    if institution:
        units = "with" if request.children else "without"
        subject = f"{institution.name} (ROR {request.ror}), {units} its child units"
    elif request.ror:
        subject = f"ROR {request.ror}, without any child units"
    elif request.orcid:
        subject = f"OpenAlex's profile of ORCID {request.orcid}"
    elif request.search:
        subject = f"A search for {request.search!r} in titles, abstracts and full texts"
    else:
        subject = "The list of DOIs"
    return f"{subject}, {request.filter}" if request.filter else subject


def _notes(service: OpenAlex, request: FetchRequest) -> list[str]:
    notes = list(request.dois.notes)
    if request.orcid:
        notes.append("A profile is OpenAlex's own guess, and may lack works or have a namesake's.")
    if not service.has_key:
        notes.append("A free key in OPENALEX_API_KEY would make the budget ten times as large.")
    return notes


def fetch(
    request: FetchRequest,
    out: Path,
    confirm: Callable[[FetchPlan], bool] | None,
    accept_missing: bool,
    progress: Progress,
) -> Fetched:
    """`out` appears only when the fetch has ended. `confirm` is shown the plan before it begins."""
    if not out.name.lower().endswith((".jsonl", ".jsonl.gz")):
        raise InputError(f"{out}: a fetch is written as JSON Lines. End the name in .jsonl.gz.")
    writers.check_writable(out)
    with OpenAlex() as service:
        planned, query = _plan(service, request)
        if not planned.works:
            raise NotFoundError(f"OpenAlex has no works. {planned.subject}.")
        is_wanted = confirm(planned) if confirm else not planned.is_large
        if not is_wanted:
            raise InputError(
                f"{count(planned.works, 'work')} is a large fetch. Confirm with --yes."
            )
        with unfinished.opened(out, _identity(request, query)) as collected:
            fetched = Fetched(str(out), 0)
            try:
                if request.dois:
                    dois = request.dois.dois
                    collecting.collect_dois(service, dois, request.filter, collected, progress)
                else:
                    listing = collecting.collect_listed(
                        service, query, collected, planned.works, progress
                    )
                    _compare_counts(listing, accept_missing, fetched)
            except ServiceError as error:
                raise ServiceError(f"{error} {_RESUMING}") from error
            _account(request, collected, fetched)
            _write(collected, out, fetched, progress)
    if not fetched.works:
        raise NotFoundError(" ".join(["No work was found.", *fetched.warnings]))
    return fetched


def _identity(request: FetchRequest, query: Query) -> str:
    return sha256(orjson.dumps([query, request.dois.dois, str(request.filter)])).hexdigest()


def _compare_counts(listing: collecting.Listing, accept_missing: bool, fetched: Fetched) -> None:
    fetched.missing = max(listing.stated - listing.received, 0)
    if not fetched.missing:
        return
    short = f"OpenAlex counts {count(listing.stated, 'work')}, but gave {listing.received:,}."
    if fetched.missing > _DRIFT * listing.stated and not accept_missing:
        raise ServiceError(f"{short} Try again, or take those with --accept-missing.")
    fetched.warnings.append(short)


def _account(request: FetchRequest, collected: Unfinished, fetched: Fetched) -> None:
    outcomes = collected.outcomes()
    fetched.from_crossref = outcomes.get(collecting.CROSSREF, 0)
    fetched.unknown_dois = collected.asked_with(collecting.UNKNOWN)
    if fetched.unknown_dois:
        lacking = count(len(fetched.unknown_dois), "DOI")
        fetched.warnings.append(f"Neither OpenAlex nor Crossref has {lacking}.")
    if left_out := outcomes.get(collecting.LEFT_OUT):
        fetched.warnings.append(
            f"The filter ({request.filter}) left out {count(left_out, 'work')}."
        )
    if cut := collected.asked_with(collecting.CUT):
        works = count(len(cut), "work has", "works have")
        fetched.warnings.append(f"{works} a list of authors that may be cut, such as {cut[0]}.")


def _write(collected: Unfinished, out: Path, fetched: Fetched, progress: Progress) -> None:
    if next(collected.works(), None) is None:
        return
    total = len(collected)
    with writers.output(out) as file:
        for work in collected.works():
            file.write(work + b"\n")
            fetched.works += 1
            if fetched.works % openalex.PAGE == 0:
                progress("write", fetched.works, total)
