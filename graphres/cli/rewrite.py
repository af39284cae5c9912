"""The command that gives users their own exports back, with one label for each person."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from graphres import writers
from graphres.cli import options as o
from graphres.cli.terminal import opened, progress, say, say_json, tell
from graphres.errors import InputError
from graphres.messages import count


def rewrite(
    files: o.Files,
    out: Annotated[
        Path, Option("--out", "-o", metavar="DIR", help="The folder for the rewritten files.")
    ],
    no_graph: o.NoGraph = False,
    column: o.Columns = None,
    encoding: o.Encoding = None,
    strict: o.Strict = False,
    model: o.Model = None,
    strictness: o.Strictness = None,
    claims: o.Claims = None,
    jobs: o.Jobs = None,
    library: o.LibraryPath = None,
    json: o.Json = False,
) -> None:
    """Copy your exports with one label for each person, for your own tools to read."""
    from graphres.library.in_memory import resolve
    from graphres.readers import rewriting

    columns = o.assignments(column, "--column")
    plan = rewriting.plan(files, out, columns, encoding)
    if strict and plan.refused:
        raise InputError(str(plan.refused[0]))
    for target in plan.targets.values():
        target.parent.mkdir(parents=True, exist_ok=True)
        writers.check_writable(target)
    given: dict[str, Any] = {"columns": columns, "encoding": encoding, "strict": strict}
    given |= {"model": model, "strictness": strictness, "claims": claims, "jobs": jobs}
    if no_graph:
        with progress() as report:
            result = resolve(files, progress=report, **given)
        reading = result.report
    else:
        with opened(library, create=True) as (open_library, report):
            reading = open_library.run(files, progress=report, **given)[0].report
            result = open_library.result()
    lines = reading.lines() if reading else []
    labels = result.labels
    by_mention = {mention: labels[id] for mention, id in result.author_of.items()}
    written = []
    for file in rewriting.rewrite(plan, result.papers, by_mention):
        with writers.output(file.target) as stream:
            stream.write(file.data)
        counts = {"labelled": file.labelled, "unlabelled": file.unlabelled}
        written.append({"source": file.source, "target": str(file.target), **counts})
        left = f"; {count(file.unlabelled, 'name is', 'names are')} left as written"
        done = f"Wrote {file.target}: {count(file.labelled, 'name')} replaced"
        lines.append(f"{done}{left if file.unlabelled else ''}.")
    if not written:
        raise InputError(str(plan.refused[-1]))
    refused = [str(skip) for skip in plan.refused]
    if json:
        return say_json({"files": written, "refused": refused, "authors": len(labels)})
    say(*lines)
    tell(*(f"Not written: {reason}" for reason in refused))
