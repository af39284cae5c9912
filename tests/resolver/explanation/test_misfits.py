from graphres.records import Mention, Paper
from graphres.resolver import resolve
from graphres.resolver.protocol import Settings


def paper(id, title, year, venue, *team):
    people = "Zwirnhaus-Okuwande, Thessaly", *team
    return Paper(id, tuple(map(Mention, people, range(9))), title, year, venue)


def test_a_paper_that_does_not_fit_is_asked_about_however_sure_its_merge():
    rivers = [
        paper(f"r{k}", f"River terraces and {word}", 1971 + k, "Geography Notes", "Holt, Ib")
        for k, word in enumerate(["gravel", "floods", "erosion"])
    ]
    early = paper("early", "Sediment of river valleys", 1956, "Acta Geologica", "Adeyo, Tunde")
    found = resolve([*rivers, early], settings=Settings(strictness=0.02))
    (doubt,) = [doubt for doubt in found.doubts() if doubt.misfit]
    assert (doubt.kind, doubt.b) == ("split", "early:0")
    assert {"year", "coauthors"} <= set(doubt.misfit)
    assert doubt.gain >= 0.15
