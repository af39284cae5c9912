"""The two shapes of input that make pairwise methods quadratic, drawn from invented people."""

from pathlib import Path

import numpy as np
import orjson

from graphres.evaluation.synthetic import Plan, drawing, invent

NAMESAKES = 1500


def one_name(path: Path, mentions: int = 20_000) -> None:
    """So many papers by `Qiao, X.`, who is many people, each with coauthors and topics."""
    world = invent(10 * mentions)
    rng = np.random.default_rng(0)
    namesakes = rng.choice(len(world.names), min(NAMESAKES, mentions), replace=False)
    leads = rng.choice(namesakes, mentions)
    with path.open("wb") as file:
        drawn = drawing.papers(world, leads, Plan(), None, rng)
        for number, (lead, (paper, people)) in enumerate(zip(leads, drawn, strict=True)):
            paper["authors"][people.index(lead)]["name"] = "Qiao, X."
            file.write(orjson.dumps({"id": f"p{number}"} | paper) + b"\n")


def large_teams(path: Path, papers: int = 200, authors: int = 2_000) -> None:
    """So many papers by the same long list of authors."""
    world = invent(3 * authors)
    rng = np.random.default_rng(0)
    team = [{"name": f"{last}, {first[0]}."} for first, _, last in world.names[:authors]]
    leads = rng.integers(20, size=papers)
    with path.open("wb") as file:
        for number, (paper, _) in enumerate(drawing.papers(world, leads, Plan(), None, rng)):
            file.write(orjson.dumps(paper | {"id": f"p{number}", "authors": team}) + b"\n")
