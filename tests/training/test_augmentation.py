from random import Random

from graphres.records import Mention, Paper
from graphres.training import augmentation


def test_a_move_changes_the_later_papers_of_a_career():
    papers = [
        Paper(f"{who}{year}", (Mention("Holt, Ib", 0, (f"Institute {who}",)),), year=year)
        for who in "abcdefgh"
        for year in range(2000, 2008)
    ]
    augmentation._move(papers, {f"{p.id}:0": p.id[0] for p in papers}, 0.5, Random(0))
    moved = {p.id for p in papers if p.mentions[0].affiliations != (f"Institute {p.id[0]}",)}
    assert moved and not any(id.endswith("2000") for id in moved)
