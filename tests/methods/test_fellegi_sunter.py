import numpy as np
import pytest

from graphres import methods
from graphres.methods import fellegi_sunter


def test_em_recovers_a_known_mixture():
    random, (m, u) = np.random.default_rng(0), np.array([[0.2, 0.3, 0.5], [0.8, 0.15, 0.05]])
    same = random.random(50_000) < 0.2
    levels = np.where(same, *(random.choice(3, (8, len(same)), p=p) for p in (m, u)))
    levels[0, ::2] = 3
    model = fellegi_sunter.estimate(np.ravel_multi_index(levels, (4,) * 8))
    assert model["prior"] == pytest.approx(np.log(0.2 / 0.8), abs=0.05)
    assert model["weights"] == pytest.approx(np.tile([*np.log(m / u), 0], (8, 1)), abs=0.1)


def test_a_possible_match_goes_to_review(read):
    found = methods.get("fellegi-sunter")(read(["Falkner, Jorin"], ["Falkner, J."]))
    assert len(set(found.labels)) == 2
    assert [doubt.kind for doubt in found.doubts()] == ["merge"]


def test_the_graph_screen_stops_what_the_fields_would_match(read):
    alike = {"title": "Peat bogs and tundra soil", "venue": "Soil Letters"}
    teams = ["Varnakis, Theodora", "Yarrowby, Benedikt"]
    papers = read(
        *(
            alike | {"authors": ["Falkner, Jorin", other], "doi": f"10.1000/{other[0]}"}
            for other in teams
        )
    )
    assert not list(methods.get("fellegi-sunter")(papers).merges())
    (merge,) = methods.get("fellegi-sunter:candidates=all")(papers).merges()
    assert "coauthors unlike -" in merge.reasons[0] and "title alike +" in merge.reasons[0]
