"""What a paper is about, as the sum of static vectors of its word pieces.

Topics learnt from a corpus call every unlike pair equally unlike. These vectors were distilled
from a sentence encoder, and tell a neighbouring subject from another science. They know only
English, so a title in another language has no vector. `data/README.md` has their source.
"""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from graphres.evidence.encoding import terms
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.evidence.encoding.topics import SAMPLE, Vectors, unit
from graphres.records import Paper
from graphres.sparse.arrays import Floats, Ints, Mask, offsets
from graphres.sparse.bags import Bag

PIECES = Path(__file__).with_name("data") / "pieces.txt"
VECTORS = PIECES.with_name("vectors.npy")
SIZE = 128
CONTINUED = "##"  # begins a piece that is not the first of its word

_MEAN = "subjects.mean"  # in the statistics
_IMAGINED = 10  # papers on other subjects, so that a handful never makes a narrow field
_KEYWORDS = 6  # of one paper
_LONGEST_WORD = 30
_LONGEST_TEXT = 400
_ENGLISH_TEXT = "and are as at by for from how is its of on the through to using what with"
_OTHER_TEXT = """al alla auf aus aux av bei como con da dan dans das de degli dei del della delle
dem den der des di die dla dos du een eine einer eines el em en entre et fur het im la las le les
los mit na nas nel nella och og op para pour por sobre sur um uma una und une untuk ve von voor
yang zum zur"""
# A title is taken for English unless it has more function words of other languages.
_FOREIGNNESS = dict.fromkeys(_OTHER_TEXT.split(), 1) | dict.fromkeys(_ENGLISH_TEXT.split(), -1)


def encode(papers: Sequence[Paper]) -> Vectors:
    """A unit vector for each paper, or zeros if it has no title in English."""
    counts = piece_counts(papers)
    used, column = np.unique(counts.indices, return_inverse=True)
    counts = csr_array((counts.data, column, counts.indptr), (len(papers), len(used)))
    # Sums of whole numbers are exact, so a paper has the same vector among any others.
    sums = counts @ _vectors()[used].astype(np.float32)
    return Vectors(np.rint(unit(sums) * 127).astype(np.int8))


def measure(vectors: Vectors, statistics: CorpusStatistics) -> None:
    """Keep the corpus's `mean` in its statistics, unless those have one already."""
    if _MEAN not in statistics.arrays:
        count = len(vectors.steps)
        sample = vectors[np.arange(0, count, 1 + count // SAMPLE)]
        known = np.float32(sample.any(axis=1).sum() + _IMAGINED)
        statistics.arrays[_MEAN] = sample.sum(axis=0) / known


def mean(statistics: CorpusStatistics) -> Floats:
    """The corpus's mean vector: the longer it is, the narrower the corpus's field."""
    return statistics.arrays.get(_MEAN, np.zeros(SIZE, np.float32))


def piece_counts(papers: Sequence[Paper]) -> csr_array:
    """Papers by word pieces. The row of a paper without a title in English is empty."""
    titles, title_words = terms.tally_words(map(title, papers), bytes.decode)
    rest, other_words = terms.tally_words(map(setting, papers), bytes.decode)
    is_known = _is_english(titles, title_words)
    titles = titles.where(np.repeat(is_known, titles.sizes))
    rest = rest.where(np.repeat(is_known, rest.sizes))
    return titles.matrix() @ _by_pieces(title_words) + rest.matrix() @ _by_pieces(other_words)


def title(paper: Paper) -> str:
    """The title without a translation in brackets, or nothing if it is not in Latin letters."""
    text = paper.title
    if text.endswith("]"):
        text = text.partition(" [")[0]
    text = text[:_LONGEST_TEXT]
    if not text.isascii() and 2 * len(text.encode("ascii", "ignore")) < len(text):
        return ""
    return text


def setting(paper: Paper) -> str:
    """The first keywords, and the venue."""
    return ", ".join((*paper.keywords[:_KEYWORDS], paper.venue))[:_LONGEST_TEXT]


def _is_english(titles: Bag, words: list[str]) -> Mask:
    foreignness = np.array([_FOREIGNNESS.get(word, 0) for word in words], np.float32)
    return (titles.sizes > 0) & (titles.matrix() @ foreignness <= 0)


def _by_pieces(words: list[str]) -> csr_array:
    """Words by their pieces."""
    split = list(map(_pieces, words))
    indptr = offsets(np.fromiter(map(len, split), np.int64, len(split)))
    pieces = np.array([piece for word in split for piece in word], np.int32)
    shape = len(words), len(_numbers())
    return csr_array((np.ones(len(pieces), np.float32), pieces, indptr), shape)


@lru_cache(maxsize=1 << 15)
def _pieces(word: str) -> tuple[int, ...]:
    """The numbers of a word's pieces, each as long as can be, as WordPiece splits it."""
    if len(word) > _LONGEST_WORD or word[0].isdigit():
        return ()
    numbers = _numbers()
    pieces = []
    prefix = ""
    while word:
        end = len(word)
        while prefix + word[:end] not in numbers:  # every single letter and digit is a piece
            end -= 1
        pieces.append(numbers[prefix + word[:end]])
        word = word[end:]
        prefix = CONTINUED
    return tuple(pieces)


@cache
def _numbers() -> Mapping[str, int]:
    return {piece: number for number, piece in enumerate(PIECES.read_text("ascii").split())}


@cache
def _vectors() -> Ints:
    return np.load(VECTORS, mmap_mode="r", allow_pickle=False)
