"""Begin an audit: draw authors, and keep them as they are."""

import secrets

from graphres.errors import InputError
from graphres.evaluation import survey
from graphres.library.audit import stored
from graphres.library.index.cache import IndexCache
from graphres.library.options import library_options
from graphres.library.timing import now
from graphres.library.views import AuditQuestion
from graphres.messages import count
from graphres.store.writer import Writer

LARGEST = 2000  # authors in a sample
_SEEDS = 2**31


def refuse_bad(size: int, seed: int | None) -> None:
    if not 1 <= size <= LARGEST:
        raise InputError(f"A sample has from 1 to {LARGEST:,} authors, not {size:,}.")
    if seed is not None and not 0 <= seed < _SEEDS:
        raise InputError(f"The seed must lie between 0 and {_SEEDS - 1}, not {seed}.")


def draw(writer: Writer, indexes: IndexCache, size: int, seed: int | None) -> str:
    """Store a new audit, and give its id."""
    from graphres.library.audit.questions import cases  # it brings in the resolver

    graph = writer.graph
    sample = _sample(writer, secrets.randbelow(_SEEDS) if seed is None else seed)
    settings = library_options(graph.state(), ensemble=True).settings()
    index = indexes.current(graph)
    sizes = index.authors.sizes
    # By id, so that a seed gives the same sample however the index numbers its authors.
    authors = sorted(sizes.nonzero()[0].tolist(), key=index.authors.texts.__getitem__)
    draws = survey.draw(sizes[authors], size, sample.seed)
    described = cases(index, [authors[each.author] for each in draws], settings)
    rows = []
    for number, (each, case) in enumerate(zip(draws, described, strict=True), 1):
        question = AuditQuestion(
            id=f"{sample.id}.{number}",
            anchor=case.author.papers[each.anchor].mention,
            author=case.author,
            namesakes=case.namesakes,
            unlisted=case.unlisted,
        )
        rows.append(stored.row(sample, number, each, question, case.needs_answer()))
    stored.add(writer, sample, rows)
    return sample.id


def _sample(writer: Writer, seed: int) -> stored.Sample:
    graph = writer.graph
    counts = graph.row("counts")
    if counts["unresolved"]:
        waiting = count(counts["unresolved"], "mention")
        raise InputError(f"No author is known yet for {waiting}. Run `graphres resolve` first.")
    if not counts["authors"]:
        raise InputError("The library has no authors to draw from.")
    number = len(stored.samples(graph)) + 1
    return stored.Sample(
        id=f"audit-{number}",
        number=number,
        at=now(),
        seed=seed,
        tick=writer.tick,
        runs=graph.state()["runs"],
        papers=counts["papers"],
        mentions=counts["mentions"],
        authors=counts["authors"],
    )
