"""How often the intervals of `audit` hold the truth, and how much reading an audit takes.

A set is resolved in memory. Samples are drawn, put into questions and estimated by graphres's own
code, and a simulated checker answers from `truth.csv`. It sees only what a question lists, while
the truth counts every paper. Mentions without a label are left out of both.
"""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
from in_memory import Truth, index_of, labelled_papers

from graphres.evaluation import measure, survey
from graphres.library.audit import answers, estimates
from graphres.library.audit.questions import Case, cases
from graphres.library.views import AuditAnswer, AuditAuthor, AuditQuestion
from graphres.resolver import pipeline
from graphres.resolver.protocol import Settings

_TRUE = {"precision": "b3_p", "recall": "b3_r", "wholly_right": "cluster_p"}


class Trial(NamedTuple):
    figures: survey.Estimates
    questions: int
    namesakes: int  # that were read


def answer(question: AuditQuestion, truth: Truth, patience: int | None) -> AuditAnswer:
    """A checker who reads at most `patience` namesakes."""
    person = truth[question.anchor][0]
    read = question.namesakes[:patience]
    elsewhere = [paper.mention for other in read for paper in other.papers]
    return AuditAnswer(
        wrong=[p.mention for p in question.author.papers if truth[p.mention][0] != person],
        missing=[m for m in elsewhere if m in truth and truth[m][0] == person],
        unread=len(question.namesakes) - len(read),
    )


def trial(
    draws: list[survey.Draw], described: dict[int, Case], truth: Truth, patience: int | None
) -> Trial:
    checks = []
    questions = 0
    namesakes = 0
    for draw in draws:
        case = described[draw.author]
        author = labelled(case.author, truth)
        question = AuditQuestion("", author.papers[draw.anchor].mention, author, case.namesakes)
        answered = None
        if case.needs_answer():
            answered = answers.checked(question, answer(question, truth, patience))
            questions += 1
            namesakes += len(case.namesakes[:patience])
        checks.append(estimates.check(len(author.papers), draw.share, answered))
    return Trial(survey.estimate(checks, draws[-1].next_rank), questions, namesakes)


def labelled(author: AuditAuthor, truth: Truth) -> AuditAuthor:
    return replace(author, papers=[paper for paper in author.papers if paper.mention in truth])


def simulate(folder: Path, given: argparse.Namespace) -> None:
    papers, truth = labelled_papers(folder)
    settings = Settings(model=given.model, reasons=False)
    index = index_of(pipeline.resolve(papers, settings=settings))
    author_of = dict(zip(index.encoded()[0].corpus.ids, index.authors.of.tolist(), strict=True))
    true = measure([(person, author_of[mention]) for mention, (person, _) in truth.items()])
    size_of = Counter(author_of[mention] for mention in truth)
    authors = sorted(size_of)
    sizes = np.array([size_of[author] for author in authors])
    samples = [survey.draw(sizes, given.sample, seed) for seed in range(given.draws)]
    drawn = sorted({draw.author for sample in samples for draw in sample})
    asked = cases(index, [authors[place] for place in drawn], settings)
    described = dict(zip(drawn, asked, strict=True))
    for patience in [None, *given.patience]:
        trials = [trial(sample, described, truth, patience) for sample in samples]
        name = folder.name if patience is None else f"the same, reading {patience} namesakes"
        cells = [summary(trials, figure, true[key]) for figure, key in _TRUE.items()]
        questions = fmean(each.questions for each in trials)
        namesakes = fmean(each.namesakes for each in trials)
        print(f"| {name} | {' | '.join(cells)} | {questions:.0f} | {namesakes:,.0f} |", flush=True)


def summary(trials: list[Trial], figure: str, true: float) -> str:
    made = [getattr(each.figures, figure) for each in trials]
    covered = fmean(each.low - 1e-9 <= true <= each.high + 1e-9 for each in made)
    low = fmean(each.low for each in made)
    high = fmean(each.high for each in made)
    value = fmean(each.value for each in made)
    return f"{true:.3f}; {value:.3f} ({low:.2f} to {high:.2f}); {covered:.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, nargs="+", help="folders with papers.* and truth.csv")
    parser.add_argument("--model", metavar="DIR", type=Path)
    parser.add_argument("--sample", type=int, default=100)
    parser.add_argument("--draws", type=int, default=200)
    parser.add_argument(
        "--patience", type=int, action="append", default=[], help="also: stop after N namesakes"
    )
    given = parser.parse_args()
    print("Each figure: the truth; the mean estimate (and interval); the intervals that hold it.")
    print("| set | precision | recall | wholly right | questions | namesakes read |")
    print("|---" * 6 + "|")
    for folder in given.sets:
        simulate(folder, given)


if __name__ == "__main__":
    main()
