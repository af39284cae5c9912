"""What follows from papers' content: their nodes, venues and citations."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from graphres import readers
from graphres.records import Paper, citable_keys, cited_key
from graphres.sparse.arrays import Ints, distinct, pack, spans, unpack
from graphres.store import paper_store
from graphres.store.graph import token
from graphres.store.paper_store import PaperRow


class Resemblance(NamedTuple):
    """Two papers that may be one, by id."""

    a: str
    b: str
    reason: str


class Keyed(NamedTuple):
    """Keys as numbers, each with the number of a paper that has it."""

    keys: Ints
    papers: Ints

    @classmethod
    def of(cls, tokens_by_paper: Iterable[Iterable[str]], first_paper: int = 0) -> "Keyed":
        numbered = enumerate(tokens_by_paper, first_paper)
        pairs = [(int(each, 16), paper) for paper, tokens in numbered for each in tokens]
        return cls(*np.array(pairs, np.int64).reshape(-1, 2).T)

    @classmethod
    def in_order(cls, parts: Sequence["Keyed"]) -> "Keyed":
        """All of the parts, sorted by key."""
        keys = np.concatenate([part.keys for part in parts])
        order = np.argsort(keys)
        return cls(keys[order], np.concatenate([part.papers for part in parts])[order])


def paper_row(paper: Paper, tick: int, join_keys: Iterable[str] = ()) -> PaperRow:
    """The nodes of a paper and its mentions. `join_keys` are the paper's, if they are at hand."""
    citing = (citing_key(cited_key(reference)) for reference in paper.references)
    keys = {*(join_keys or readers.join_keys(paper)), *citable_keys(paper), *citing}
    return paper_store.row(paper, set(map(token, keys)), tick)


def venues(papers: Iterable[Paper]) -> list[str]:
    return sorted({paper.venue for paper in papers} - {""})


def citing_key(key: str) -> str:
    """The key under which a stored paper is found that cites the paper with this `key`."""
    return f"cites {key}"


def cited_tokens(paper: Paper) -> list[str]:
    """Those of the papers that it refers to."""
    return [token(cited_key(reference)) for reference in paper.references]


def citable_tokens(paper: Paper) -> list[str]:
    """Those by which others can refer to it."""
    return [token(key) for key in citable_keys(paper)]


def citations(cited: Keyed, citable: Keyed) -> tuple[Ints, Ints]:
    """The `CITES` edges, as citing and cited papers. `citable` must be `in_order`."""
    starts = np.searchsorted(citable.keys, cited.keys, "left")
    ends = np.searchsorted(citable.keys, cited.keys, "right")
    reference, match = spans(starts, ends - starts)
    source, target = unpack(distinct(pack(cited.papers[reference], citable.papers[match])))
    is_other = source != target
    return source[is_other], target[is_other]
