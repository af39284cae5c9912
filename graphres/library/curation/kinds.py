"""The kinds of decision, and what each demands of its two sides."""

from typing import NamedTuple


class DecisionKind(NamedTuple):
    action: str  # how an error speaks of making it
    joins: bool = False  # must-link: both sides are one
    parts: bool = False  # cannot-link: nothing of one side joins anything of the other
    detaches: bool = False  # the first side leaves its author, and is held together
    names: bool = False  # it has one side, and a name to show
    papers: bool = False  # each side is a record, and not a set of mentions
    staff: bool = False  # it has one side, and as its name a person of a staff list
    institutions: bool = False  # each side is the anchors of institutions

    @property
    def mentions(self) -> bool:
        """Each side is a set of mentions."""
        return not (self.papers or self.institutions)

    @property
    def moves(self) -> bool:
        """The first side leaves its authors for that of the second."""
        return self.joins and self.detaches


KINDS = {
    "merge": DecisionKind("This merge", joins=True),
    "split": DecisionKind("This split", parts=True, detaches=True),
    "differ": DecisionKind("Parting them", parts=True),
    "name": DecisionKind("This", names=True),
    "move": DecisionKind("This move", joins=True, detaches=True),  # a split, then a merge
    "skip": DecisionKind("This"),  # only the review queue heeds it
    "staff": DecisionKind("This", staff=True),  # only staff lists heed these two
    "not-staff": DecisionKind("This", staff=True),
    "same-paper": DecisionKind("Joining them", joins=True, papers=True),
    "different-papers": DecisionKind("Parting them", parts=True, papers=True),
    "skip-papers": DecisionKind("This", papers=True),
    "same-institution": DecisionKind("Joining them", institutions=True),
    "different-institutions": DecisionKind("Parting them", institutions=True),
}
