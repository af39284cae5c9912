import math
import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphres import names
from graphres.ensemble.feature_spec import EXPERTS
from graphres.ensemble.model import Scores
from graphres.errors import InputError
from graphres.evaluation import measure, placed_right
from graphres.evidence.encoding.statistics import CorpusStatistics, load_statistics
from graphres.records import Mention, Merge, Paper, locate
from graphres.resolver import resolve, rounds, schedule
from graphres.resolver.blocking.candidates import limited
from graphres.resolver.clustering import link
from graphres.resolver.explanation import phrases, provenance
from graphres.resolver.problem import prepare
from graphres.resolver.protocol import Constraints, Scope, Settings

TEAM = ("Moss, Tobiah", "Adeyo, Lanre")
ORCID = "0000-0002-1825-0097"


def paper(id, *people, **fields):
    mentions = (Mention(p, k) if isinstance(p, str) else p for k, p in enumerate(people))
    return Paper(id, tuple(mentions), **fields)


def b3(found, truth):
    label = dict(zip(found.mentions, found.labels, strict=True))
    return measure([(person, label[mention]) for mention, person in truth.items()])


@pytest.fixture(scope="module")
def whole(invented):
    return resolve(invented.papers)


def test_it_beats_grouping_equal_names(invented, whole):
    name = {f"{p.id}:{m.position}": m.name for p in invented.papers for m in p.mentions}
    equal = measure([(person, name[mention]) for mention, person in invented.truth.items()])
    assert b3(whole, invented.truth)["b3_f1"] > max(equal["b3_f1"], 0.9)


def test_neither_order_nor_jobs_matter(invented, small_batches, monkeypatch):
    monkeypatch.setattr("graphres.workers.processes.WORTH_A_PROCESS", 0)
    shuffled = random.Random(0).sample(invented.papers, len(invented.papers))
    one, other = resolve(invented.papers), resolve(shuffled, settings=Settings(jobs=2))
    assert (one.labels, one.confidence) == (other.labels, other.confidence)
    assert list(one.merges()) == list(other.merges())


def test_where_chunks_of_papers_and_names_end_does_not_matter(invented, whole, monkeypatch):
    monkeypatch.setattr("graphres.evidence.encoding.corpus.CHUNK", 900)
    monkeypatch.setattr("graphres.evidence.encoding.spellings.BATCH", 300)
    monkeypatch.setattr("graphres.resolver.blocking.similar_names.KEYS_AT_ONCE", 2000)
    found = resolve(invented.papers)
    assert (found.labels, found.confidence) == (whole.labels, whole.confidence)


def test_batches_across_blocks_cannot_together_join_two_on_one_paper(monkeypatch):
    monkeypatch.setattr("graphres.resolver.blocking.cross_block._BATCH", 1)
    one, other, between = "Vaarnakis, Theodora", "Varnakkis, Theodora", "Varnakis, Theodora"
    papers = [paper("a", one, other, *TEAM), paper("b", between, *TEAM)]
    label = dict(zip((found := resolve(papers)).mentions, found.labels, strict=True))
    assert label["a:0"] != label["a:1"]
    assert label["b:0"] in (label["a:0"], label["a:1"])


def test_strictness_trades_recall_for_precision(invented):
    loose, strict = (
        b3(resolve(invented.papers, settings=Settings(strictness=value)), invented.truth)
        for value in (0.05, 0.98)
    )
    assert strict["b3_p"] > loose["b3_p"]
    assert strict["b3_r"] < loose["b3_r"]


@pytest.mark.parametrize("fusion", ["majority", "weighted", "dempster-shafer"])
def test_the_other_fusions_work(invented, whole, fusion):
    found = resolve(invented.papers, settings=Settings(fusion=fusion))
    assert b3(found, invented.truth)["b3_f1"] > 0.8
    assert found.confidence != whole.confidence


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [({"fusion": "dice"}, "no fusion"), ({"strictness": 2}, "between 0 and 1")],
)
def test_bad_settings_are_refused(wrong, cause):
    with pytest.raises(InputError, match=cause):
        resolve([], settings=Settings(**wrong))


def test_doubtful_mentions_are_wrong_more_often(invented, whole):
    truth = {mention: (person, "") for mention, person in invented.truth.items()}
    right = placed_right(truth, dict(zip(whole.mentions, whole.labels, strict=True)))
    sure, unsure = [], []
    for mention, confidence in zip(whole.mentions, whole.confidence, strict=True):
        (sure if confidence > 0.9 else unsure).append(right[mention])
    assert sum(sure) / len(sure) > sum(unsure) / len(unsure) + 0.05


def test_claims_hold_and_tune(invented, whole):
    claims = dict(random.Random(0).sample(sorted(invented.truth.items()), 1500))
    found = resolve(invented.papers, Constraints(claims=claims))
    assert b3(found, claims)["b3_f1"] == 1
    rest = {mention: p for mention, p in invented.truth.items() if mention not in claims}
    assert b3(found, rest)["b3_f1"] > b3(whole, rest)["b3_f1"]
    assert b"claims.weights" in found.statistics()


def test_a_scope_resolves_its_part_as_the_whole_did(invented, whole):
    name = {f"{p.id}:{m.position}": m.name for p in invented.papers for m in p.mentions}
    focus = {mention for mention, text in name.items() if names.parse(text).family < "D"}
    label = dict(zip(whole.mentions, map(str, whole.labels), strict=True))
    touched = {locate(mention)[0] for mention in focus}
    papers = [p for p in invented.papers if p.id in touched]
    part = resolve(papers, scope=Scope(focus, label, whole.statistics()))
    assert set(part.mentions) == focus
    assert b3(part, {mention: label[mention] for mention in focus})["b3_f1"] > 0.97


def test_a_merge_says_why():
    place = ("Brill Institute",)
    papers = [
        paper(id, Mention(name, 0, place), *TEAM, venue="Soil Letters")
        for id, name in (("a", "Falkner, J."), ("b", "Falkner, Jorin"))
    ]
    [merge] = [m for m in resolve(papers).merges() if m.a.endswith(":0")]
    assert merge.reasons[0].startswith("like names")
    assert set(merge.reasons[1].removeprefix("2 shared coauthors: ").split("; ")) == set(TEAM)
    assert merge.reasons[2:4] == ("same affiliation: Brill Institute", "same venue: Soil Letters")
    assert merge.scores.keys() == {"names", "graph", "context"}
    assert (merge.graph["shared_coauthors"], merge.graph["jaccard"]) == (2, 1)


@pytest.fixture
def comparison(compared):
    return lambda a, b, **fields: compared([paper("a", a, doi="10.1/a"), paper("b", b, **fields)])


def test_a_waterfall_adds_up_to_its_probability(compared):
    papers = [paper(id, "Qiao, X.", *TEAM, title="Peat soil") for id in "ab"]
    found = compared(papers, resolve(papers).statistics())
    assert 1 / (1 + math.exp(-sum(found.waterfall.values()))) == pytest.approx(found.probability)
    assert found.waterfall["graph"] > 1
    assert (set(found.coauthors), found.constraint) == (set(TEAM), None)


def test_missing_evidence_is_given_no_words(compared):
    papers = [paper(id, "Qiao, X.", *TEAM, title="Peat soil") for id in "ab"]
    found = compared(papers, resolve(papers).statistics())
    words = " ".join([*found.reasons, *found.against])
    assert "coauthors" in words
    assert not any(absent in words for absent in ("cite", "author id", "namesakes of one team"))


def test_citations_and_source_ids_count(comparison):
    plain = Mention("Wang, Y.", 0)
    one, other = (replace(plain, source_ids=(f"scopus:{k}",)) for k in (1, 2))
    base = comparison(plain, plain).probability
    cites = comparison(plain, plain, references=("10.1/a",))
    [merge] = resolve(
        [paper("a", plain, *TEAM, doi="10.1/a"), paper("b", plain, references=("10.1/a",))],
        settings=Settings(strictness=0.01),
    ).merges()
    assert "one cites the other" in merge.reasons
    assert comparison(one, other).probability < base < cites.probability
    assert base < 0.5 < comparison(one, one).probability


def test_a_comparison_names_its_constraint(comparison):
    a, b = Mention("Qiao, Xinrui", 0, orcid=ORCID), Mention("Qiao, Xuefen", 0)
    assert "names" in comparison(a, b).constraint
    assert "ORCID" in comparison(a, replace(a, orcid="0000-0001-5109-3700")).constraint
    assert comparison(a, replace(b, orcid=ORCID)).constraint is None


def test_papers_without_people_do_no_harm():
    papers = [paper(f"a{k}") for k in range(9)] + [paper(id, *TEAM) for id in "yz"]
    assert len(set(resolve(papers).labels)) == 2


SPELLINGS = ["Qiao, X.", "Qiao, Xinrui", "Qiao, Xuefen", "Xinrui, Qiao", "Qiao, X. L.", "Kovari"]
SPELLINGS += ["Müller, R.", "Mueller, Rolf", "Mueller, Rita", *TEAM]
people = st.tuples(st.sampled_from(SPELLINGS), st.sampled_from([None] * 5 + ["o1", "o2"]))
records = st.tuples(st.lists(people, max_size=5), st.sampled_from(["", "Peat soil", "Speech"]))


@settings(max_examples=60)
@given(st.lists(records, max_size=9), st.randoms(use_true_random=False))
def test_invariants(records, random):
    papers = [
        paper(f"p{k}", *(Mention(n, at, orcid=o) for at, (n, o) in enumerate(team)), title=title)
        for k, (team, title) in enumerate(records)
    ]
    mentions = {f"{p.id}:{m.position}": m for p in papers for m in p.mentions}
    differ = [tuple(random.sample(sorted(mentions), 2)) for _ in range(2) if len(mentions) > 1]
    found = resolve(papers, Constraints(cannot_link=differ))
    label = dict(zip(found.mentions, found.labels, strict=True))
    assert label.keys() == mentions.keys()
    assert all(0 <= confidence <= 1 for confidence in found.confidence)
    assert all(label[a] != label[b] for a, b in differ)

    merges = list(found.merges())
    graph = nx.Graph((merge.a, merge.b) for merge in merges)
    graph.add_nodes_from(label)
    assert all(label[merge.a] == label[merge.b] and merge.reasons for merge in merges)
    assert len(merges) == len(label) - len(set(found.labels))
    assert nx.number_connected_components(graph) == len(set(found.labels))

    for a, b in combinations(label, 2):
        if label[a] == label[b]:
            assert locate(a)[0] != locate(b)[0]
            assert len({mentions[a].orcid, mentions[b].orcid, None}) < 3
            x, y = names.parse(mentions[a].name), names.parse(mentions[b].name)
            by_orcid = any(m.method == "orcid" and label[m.a] == label[a] for m in merges)
            assert by_orcid or names.block(x) != names.block(y) or names.compatible(x, y)
    for doubt in found.doubts():
        assert (label[doubt.a] == label[doubt.b]) == (doubt.kind == "split")


def test_a_curator_outranks_names():
    papers = [paper("a", "Qiao, Xinrui"), paper("b", "Moss, Tobiah")]
    decided = Merge("a:0", "b:0", 1.0, "curator", ("a pen name",))
    assert list(resolve(papers, Constraints(must_link=[decided])).merges()) == [decided]


def test_pruning_skips_pairs_and_changes_little(invented, whole, monkeypatch):
    def counted():
        scored = []
        monkeypatch.setattr(
            rounds, "link", lambda *args: scored.append(len(args[3])) or link(*args)
        )
        return resolve(invented.papers), sum(scored)

    _, pruned = counted()
    monkeypatch.setattr(schedule, "PRUNE_MARGIN", 100)
    every, unpruned = counted()
    assert pruned < unpruned
    assert b3(whole, dict(zip(every.mentions, every.labels, strict=True)))["b3_f1"] > 0.997


def test_a_stored_correction_without_single_features_still_applies(invented):
    claims = dict(random.Random(0).sample(sorted(invented.truth.items()), 1500))
    stored = load_statistics(resolve(invented.papers, Constraints(claims=claims)).statistics())
    sizes = []
    for constant in (0, -20):
        arrays = stored.arrays | {"claims.weights": np.float32([0] * 9 + [constant])}
        scope = Scope(set(invented.truth), {}, CorpusStatistics(arrays).dump())
        sizes.append(
            len(set(resolve(invented.papers, Constraints(claims=claims), scope=scope).labels))
        )
    assert sizes[1] > 1.5 * sizes[0]


def test_a_merge_under_the_threshold_says_why():
    def doubtful(profiles, pairs, evidence):
        return Scores(logits := np.full(len(pairs.large), -1, "f4"), dict.fromkeys(EXPERTS, logits))

    bare = [paper(id, "Wang, Wei") for id in "ab"]
    titled = [paper(id, "Holt, Ib", title="Peat") for id in "cd"]
    problem = prepare(bare + titled, Constraints())
    [table] = provenance.merges(problem.corpus, rounds.merge_within_blocks(problem, doubtful))
    [merge] = table.merges(problem.corpus.columns)
    assert {merge.a, merge.b} == {"a:0", "b:0"}
    assert phrases.ONLY_NAMES in merge.reasons


def test_a_name_too_common_to_compare_in_full_is_noted():
    def notes(count):
        papers = [paper(f"p{k}", "Wang, Y.", "Holt, Ib") for k in range(count)]
        problem = prepare(papers, Constraints())
        labels = np.where(problem.mentions % 2, 1, problem.mentions)  # one Holt, many Wangs
        return limited(problem.corpus, labels, problem.mentions)

    assert notes(100) == []
    assert notes(200)[0].startswith("Wang, Y. is so common")
