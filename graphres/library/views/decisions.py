"""Decisions as lists show them."""

from dataclasses import dataclass, field

from graphres.records import Decision


@dataclass(slots=True)
class DecisionPage:
    decisions: list[Decision]  # the latest first
    total: int
    offset: int
    # What tells namesakes apart: the institution and the paper of each side's first mention.
    details: dict[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class Activity:
    """What curators have decided since an earlier look."""

    tick: int  # to ask with next time
    decisions: list[Decision]  # those in force, oldest first
