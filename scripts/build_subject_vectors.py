"""Distil all-MiniLM-L6-v2 into the static vectors of graphres/evidence/encoding/data.

    pip install onnxruntime 'tokenizers<0.23' huggingface_hub
    python scripts/build_subject_vectors.py PAPERS...

Each word piece starts from the encoder's own vector of it, weighted by its rarity. Ridge regression
then moves the pieces so that their sums match the encoder's vectors of papers from the given files.
No label is read, and the pieces are the encoder's own, so no word comes from those files.
"""

import argparse
import re
from pathlib import Path
from random import Random

import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from scipy.sparse import csr_array
from tokenizers import Tokenizer

from graphres import readers
from graphres.evidence.encoding import subjects
from graphres.evidence.encoding.topics import unit
from graphres.records import Paper

ENCODER = "Xenova/all-MiniLM-L6-v2"  # sentence-transformers/all-MiniLM-L6-v2 as ONNX
PAPERS = 3000  # of one file
TOKENS = 48  # of one paper
BATCH = 64
HELD_OUT = 1000  # papers, on which the fit is reported
LEAST_PAPERS = 3  # in which a piece must occur to be moved, so that none learns a single title
COMMON = 2e-3  # the share of all pieces at which one weighs half
RIDGE = 10.0
STEPS = 40


class Encoder:
    def __init__(self) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self.session = onnxruntime.InferenceSession(fetch("onnx/model_quantized.onnx"), options)
        self.tokenizer = Tokenizer.from_file(fetch("tokenizer.json"))
        self.tokenizer.no_padding()
        self.tokenizer.enable_truncation(TOKENS)

    def of_texts(self, texts: list[str]) -> np.ndarray:
        return self._of_tokens([self.tokenizer.encode(text).ids for text in texts])

    def of_pieces(self, pieces: list[str]) -> np.ndarray:
        number = self.tokenizer.token_to_id
        return self._of_tokens([[number("[CLS]"), number(p), number("[SEP]")] for p in pieces])

    def _of_tokens(self, rows: list[list[int]]) -> np.ndarray:
        """Unit vectors. Rows of one length go together, so that none needs padding."""
        vectors = np.zeros((len(rows), 384), np.float32)
        lengths = np.array(list(map(len, rows)))
        for length in np.unique(lengths):
            alike = np.flatnonzero(lengths == length)
            for batch in np.array_split(alike, 1 + len(alike) // BATCH):
                ids = np.array([rows[at] for at in batch], np.int64)
                inputs = {
                    "input_ids": ids,
                    "attention_mask": ids * 0 + 1,
                    "token_type_ids": ids * 0,
                }
                vectors[batch] = self.session.run(None, inputs)[0].mean(axis=1)
        return unit(vectors)


def fetch(file: str) -> str:
    return hf_hub_download(ENCODER, file)


def sample(files: list[Path]) -> list[Paper]:
    papers = []
    for file in files:
        every = readers.read([file])[0]
        chosen = Random(0).sample(range(len(every)), min(len(every), PAPERS))
        papers += [every[at] for at in chosen]
    Random(0).shuffle(papers)
    return papers


def start(alone: np.ndarray, counts: csr_array) -> np.ndarray:
    """The pieces' own vectors, less what all single words have in common, weighted by rarity."""
    share = counts.sum(axis=0) / counts.sum()
    return unit(alone - alone.mean(axis=0)) * (COMMON / (COMMON + share))[:, None].astype("f4")


def fit(counts: csr_array, targets: np.ndarray, first: np.ndarray) -> np.ndarray:
    """Ridge regression towards `first`, by conjugate gradients for all columns at once."""
    sums = counts @ first
    lengths = np.linalg.norm(sums, axis=1, keepdims=True)
    is_moved = np.bincount(counts.indices, minlength=len(first)) >= LEAST_PAPERS
    moved = counts[:, np.flatnonzero(is_moved)]
    scaling = 1 / (moved.power(2).sum(axis=0)[:, None] + RIDGE)
    residual = moved.T @ (targets * lengths - sums)
    change = np.zeros_like(residual)
    direction = scaling * residual
    size = (residual * direction).sum(axis=0)
    for _ in range(STEPS):
        product = moved.T @ (moved @ direction) + RIDGE * direction
        step = size / (direction * product).sum(axis=0)
        change += step * direction
        residual -= step * product
        last_size = size
        size = (residual * scaling * residual).sum(axis=0)
        direction = scaling * residual + size / last_size * direction
    fitted = first.copy()
    fitted[is_moved] += change
    return fitted


def agreement(vectors: np.ndarray, targets: np.ndarray) -> float:
    """The correlation of the cosines of all pairs with the encoder's."""
    vectors = unit(vectors.astype(np.float32))
    pairs = np.triu_indices(len(targets), 1)
    return np.corrcoef((vectors @ vectors.T)[pairs], (targets @ targets.T)[pairs])[0, 1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="exports, of as many fields as can be")
    files = parser.parse_args().files
    encoder = Encoder()
    pieces = sorted(p for p in encoder.tokenizer.get_vocab() if re.fullmatch("(##)?[a-z0-9]+", p))
    subjects.PIECES.write_text("\n".join(pieces) + "\n", "ascii")

    papers = sample(files)
    counts = subjects.piece_counts(papers)
    english = np.flatnonzero(np.diff(counts.indptr))
    counts = counts[english]
    texts = [f"{subjects.title(papers[at])}. {subjects.setting(papers[at])}" for at in english]
    targets = encoder.of_texts(texts)
    first = start(encoder.of_pieces(pieces), counts)
    # The axes serve both the papers and the pieces, which cover fields that the papers lack.
    spread = targets.T @ targets / len(targets) + 2 * first.T @ first / len(first)
    axes = np.linalg.eigh(spread)[1][:, -subjects.SIZE :]
    vectors = fit(counts[HELD_OUT:], targets[HELD_OUT:] @ axes, first @ axes)
    steps = np.rint(vectors * 127 / np.quantile(np.abs(vectors), 0.99999)).clip(-127, 127)
    np.save(subjects.VECTORS, steps.astype(np.int8))
    print(f"{len(pieces):,} pieces, fitted to {len(english) - HELD_OUT:,} papers")
    for name, table in (("at the start", first), ("as stored", steps)):
        score = agreement(counts[:HELD_OUT] @ table, targets[:HELD_OUT])
        print(f"agreement on held-out papers, {name}: {score:.3f}")


if __name__ == "__main__":
    main()
