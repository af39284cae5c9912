"""Every feature's declaration, and which features each network reads.

A feature belongs to the family whose module in `evidence/features` computes it. It needs a row
here only to depart from the default: a similarity that is always present, and never quoted.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from graphres.sparse.arrays import Floats

Features = dict[str, Floats]
Evidence = Mapping[str, Features]  # by family
Inputs = tuple[Features, list[str]]  # a network's, and the names of the monotone ones

EXPERTS = ("names", "graph", "text", "context")


class Feature(NamedTuple):
    monotone: bool = True  # more of it never lowers a score
    optional: bool = False  # its absence is an input; an expert that lacks all such abstains
    words: str = ""  # what a reason says of it, from the value `least` on
    least: float = 0.5
    # An expert and the log-odds added to it, where a model was not fitted to the feature.
    fixed_weight: tuple[str, float] | None = None
    edge: str = ""  # the property of `SAME_AS` that keeps it, undoing its logarithm
    corpus_model: str = ""  # the regression, fitted to each corpus, that reads it
    scale: float = 0.0  # if recalibration may weigh it anew: what makes a weight of 1 large


_FREE = Feature(monotone=False)
_PATHS = "their coauthors' names occur together on other papers"
_SAME_RANK = "same place among the namesakes of one team"
_TEXT, _VENUE, _PLACE = (Feature(corpus_model=f"local_{x}") for x in ("text", "venue", "place"))
_SUBJECT = Feature(corpus_model="local_subject")
# Stored statistics list their weights in this order, so a new `scale` or `corpus_model` goes last.
FEATURES = {
    "same_source_id": Feature(fixed_weight=("context", 4.5), words="same author id in the source"),
    "other_source_id": Feature(fixed_weight=("context", -1.5)),
    "overlong_career": Feature(monotone=False, fixed_weight=("context", -1.5)),
    "same_namesake_rank": Feature(fixed_weight=("graph", 5.0), words=_SAME_RANK),
    "self_citation": Feature(fixed_weight=("graph", 2.5), words="one cites the other"),
    "shared_references": Feature(
        optional=True, fixed_weight=("graph", 1.0), words="they cite the same works", least=0.4
    ),
    "form_cosine": Feature(scale=6),
    "form_cover": Feature(scale=4),
    "name_rarity": Feature(scale=0.7, words="rare", least=7),
    "first_equal": Feature(scale=3),
    "middle_agrees": Feature(scale=3),
    "shared": Feature(optional=True, edge="shared_coauthors"),
    "jaccard": Feature(edge="jaccard"),
    "coauthor_odds": Feature(scale=1.5),
    "three_hops": Feature(words=_PATHS, least=0.4, edge="paths"),
    "word_cosine": _TEXT._replace(optional=True),
    **dict.fromkeys(["word_cover", "word_odds"], _TEXT),
    "word_mean_odds": _TEXT._replace(scale=1.5),
    "rare_words": _TEXT,
    "topic_cosine": _TEXT._replace(scale=6, words="related subjects", least=0.35),
    **dict.fromkeys(["topic_mean", "topic_best", "topic_nearest"], _TEXT),
    **dict.fromkeys(["large_focus", "small_words_per_paper"], _TEXT._replace(monotone=False)),
    "institute_odds": _PLACE._replace(scale=1.5),
    "same_institute": _PLACE._replace(optional=True),
    "address_cosine": _PLACE._replace(words="similar addresses", least=0.4),
    **dict.fromkeys(["address_rarest", "address_odds"], _PLACE),
    "affiliation_coverage_alike": Feature(scale=5),
    "venue_odds": _VENUE._replace(scale=1.5),
    "same_venue": _VENUE._replace(optional=True),
    **dict.fromkeys(["venue_cosine", "venue_word_cover", "venue_word_odds"], _VENUE),
    "teams_alike": Feature(scale=2),
    "years_near": Feature(scale=2),
    "same_institution": Feature(optional=True, words="same institution", least=0.01),
    **dict.fromkeys(["same_country", "same_place_at_once"], Feature(optional=True)),
    "team_institution": Feature(optional=True),
    "career": _FREE._replace(optional=True),
    **dict.fromkeys(["local_text", "local_venue", "local_place"], Feature(optional=True)),
    **dict.fromkeys(["concurrent", "least_team", "field_narrowness"], _FREE),
    **dict.fromkeys(["chinese_name", "korean_name", "european_name"], _FREE),
    "large_share": _FREE._replace(scale=3),
    "large_log_share": _FREE._replace(scale=0.6),
    "concentration": _FREE._replace(scale=3),
    "subject_cosine": _SUBJECT._replace(optional=True),
    **dict.fromkeys(["subject_nearest", "subject_lift"], _SUBJECT),
    "large_subject_focus": _SUBJECT._replace(monotone=False),
    "subject_narrowness": _FREE,
    "local_subject": Feature(optional=True),
}


@cache
def spec(name: str) -> Feature:
    """A feature's declaration. What describes only one side of a pair is no similarity."""
    return FEATURES.get(name, _FREE if name.startswith(("large_", "small_")) else Feature())


def flat(evidence: Evidence) -> Features:
    return {name: values for family in evidence.values() for name, values in family.items()}


def optional(features: Features) -> list[str]:
    return [name for name, feature in FEATURES.items() if feature.optional and name in features]


def _monotone(features: Features) -> list[str]:
    return [name for name in features if spec(name).monotone]


def expert_inputs(expert: str, evidence: Evidence) -> Inputs:
    """An expert's features, and the names of the monotone ones."""
    own = evidence[expert]
    block = evidence["block_stats"]
    if expert != "names":
        block = {name: block[name] for name in ("large_size", "small_size")}
    return own | block, _monotone(own)


def first_stage_inputs(scores: Features, evidence: Evidence) -> Inputs:
    return scores | evidence["block_stats"], list(scores)


def stack_inputs(scores: Features, evidence: Evidence, margins: Features) -> Inputs:
    """The stacker reads the experts' scores, their margins over rivals, and their own inputs."""
    own = flat({expert: evidence[expert] for expert in EXPERTS})
    return scores | margins | own | evidence["block_stats"], [*scores, *margins, *_monotone(own)]
