"""Which features each network reads, and which of them may only raise its score."""

from collections.abc import Mapping

from graphres.ensemble.network import Floats

Features = dict[str, Floats]
Evidence = Mapping[str, Features]

EXPERTS = ("names", "graph", "text", "context")

# An expert abstains when all of these are missing. It is also told which of them are.
OPTIONAL = {
    "names": [],
    "graph": ["shared"],
    "text": ["word_cosine", "local_text"],
    "context": ["same_institute", "same_venue", "career", "local_venue", "local_place"],
}

# What is no similarity, and so may count either way. Every other feature of a family rises.
_NEUTRAL = (
    "large_",
    "small_",
    "field_",
    "career",
    "least_team",
    "chinese_",
    "korean_",
    "european_",
)

# Log-odds for what no public labelled collection holds, each with the expert that it speaks for.
SIGNS = {
    "self_citation": ("graph", 2.5),
    "shared_references": ("graph", 1.0),
    "same_source_id": ("context", 4.5),
    "other_source_id": ("context", -1.5),
}

_CIRCUMSTANCES = {
    "names": ["name_rarity", "surname_rarity", "chinese_name", "first_akin", "middle_agrees"],
    "graph": ["rarest_shared", "small_coauthors", "large_loyalty"],
    "text": ["topic_cosine", "local_text", "small_wordiness", "field_narrowness"],
    "context": ["address_cover"],
}


def expert_inputs(expert: str, evidence: Evidence) -> tuple[Features, list[str]]:
    """An expert's features, and the names of those that rise."""
    own, crowd = evidence[expert], evidence["crowd"]
    rising = [name for name in own if not name.startswith(_NEUTRAL)]
    if expert == "names":
        return own | crowd, rising
    return own | {name: crowd[name] for name in ("large_size", "small_size")}, rising


def stack_inputs(
    scores: Features, evidence: Evidence, rivals: Features
) -> tuple[Features, list[str]]:
    """The features of a network over the experts, and the names of those that rise."""
    few = {name: evidence[e][name] for e, names in _CIRCUMSTANCES.items() for name in names}
    rising = [*scores, *rivals, *(name for name in few if not name.startswith(_NEUTRAL))]
    return scores | few | evidence["crowd"] | rivals, rising


def owner(feature: str) -> str | None:
    """The expert whose evidence an input of the stacker carries, if any."""
    for expert, names in _CIRCUMSTANCES.items():
        if feature in (expert, f"{expert}_lead", *names):
            return expert
    return None
