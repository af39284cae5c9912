"""An open register: its organisations by id, and the matcher from addresses to them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import compress
from threading import Lock
from typing import TYPE_CHECKING, NamedTuple

import msgspec
import numpy as np

from graphres.progress import Progress, silent
from graphres.register.index import ACRONYM, Index
from graphres.register.matching.words import Lexicon, Pieces, written
from graphres.register.organisations import ROR_ID, Match, Organisation
from graphres.sparse.arrays import Floats, Ints

if TYPE_CHECKING:
    from graphres.register.matching.ranking import Ranking, Shortlist

STAGE = "match addresses"
# An address that is not matched is still grouped by its spelling, so a wrong id is the worse error.
# From here up, precision is about 0.94 on the held-out quarter of OpenAlex's labels.
ACCEPTED = 0.75
_UNAMBIGUOUS = 0.9  # for one of several organisations that a typed acronym may stand for
_WORTH_OFFERING = 0.05
_BATCH = 500  # addresses, whose evidence then stays within a few megabytes
_MOST_TOKENS = 200_000  # that the lexicon remembers
_CITED = re.compile(rf"ror\.org/({ROR_ID})\b|\b(grid\.\d+\.[0-9a-f]{{1,2}})", re.IGNORECASE)
_decode = msgspec.json.Decoder(Organisation).decode
# The evidence that a reason tells of, and in what words.
_REMARKS = {
    "abbreviated": "abbreviated",
    "misspelt": "spelt otherwise",
    "missing": "in part",
    "swaps": "in another order",
    "city_is_named": "in its city",
    "country_is_named": "in its country",
    "city_differs": "but in another city",
    "country_differs": "but in another country",
}


class _Candidate(NamedTuple):
    address: int
    piece: int
    words: int  # the set of the piece's words that it takes
    is_partial: bool
    is_in_order: bool
    is_whole_text: bool
    match: Match


def _yields(candidate: _Candidate, words: int) -> bool:
    """Whether a likelier match of these words rules the candidate out.

    The same words cannot name two organisations, and a Max Planck Institute's name, which has some
    of the Max Planck Society's, does not name the Society too.
    """
    is_within = candidate.words & ~words == 0
    return candidate.words == words or (is_within and candidate.is_partial)


class Register:
    def __init__(self, index: Index, ranking: "Ranking | None" = None) -> None:
        self.index = index
        self._ranking = ranking
        self._lock = Lock()  # of the lexicon, which grows as it reads
        self._record = lru_cache(maxsize=1 << 14)(lambda at: _decode(index.records.get(at)))

    def __len__(self) -> int:
        return len(self.index.organisations.ror)

    def organisation(self, ror: str) -> Organisation | None:
        """By its id or its URL. A withdrawn id gives the record that replaced it, if one did."""
        ids = self.index.organisations.ror
        id = ror.strip().rstrip("/").rpartition("/")[2].lower().encode(errors="replace")
        at = np.searchsorted(ids, id[:9])
        if at == len(ids) or ids[at] != id:
            return None
        return self._record(int(self.index.organisations.stands_for[at]))

    def match(
        self, addresses: Sequence[str], progress: Progress = silent
    ) -> list[tuple[Match, ...]]:
        """The organisations that each address names, the likeliest first.

        An address that cites a ROR or GRID id has the organisations that it cites, and no others.
        """
        matches: list[tuple[Match, ...]] = []
        for start in range(0, len(addresses), _BATCH):
            progress(STAGE, start, len(addresses))
            batch = addresses[start : start + _BATCH]
            accepted: list[dict[str, Match]] = [{} for _ in batch]
            taken: dict[int, list[int]] = defaultdict(list)
            for candidate in self._candidates(batch, ACCEPTED):
                if not any(_yields(candidate, words) for words in taken[candidate.piece]):
                    taken[candidate.piece].append(candidate.words)
                    accepted[candidate.address].setdefault(candidate.match.ror, candidate.match)
            for address, by_name in zip(batch, accepted, strict=True):
                matches.append(self._cited(address) or tuple(by_name.values()))
        progress(STAGE, len(addresses), len(addresses))
        return matches

    def lookup(self, name: str) -> list[Match]:
        """What a name, acronym or id may mean, the likeliest first: one item if that is clear."""
        cited = self._cited(name) or self._cited(f"ror.org/{name.strip()}")
        if cited:
            return list(cited)
        candidates = self._candidates([name], 0)
        whole = [each for each in candidates if each.is_whole_text]
        namesakes = [e.match for e in whole if e.is_in_order and e.match.method == "name"]
        if len(namesakes) > 1:  # the better known is not always the one that was meant
            return namesakes
        bearers = [each.match for each in whole]
        if bearers:
            return bearers[:1] if bearers[0].probability >= _UNAMBIGUOUS else bearers
        choices = [each.match for each in candidates if each.match.probability >= _WORTH_OFFERING]
        accepted = [match for match in choices if match.probability >= ACCEPTED]
        return accepted or (choices if len(choices) > 1 else [])

    def read(self, addresses: Sequence[str]) -> Pieces:
        with self._lock:
            if len(self._lexicon) > _MOST_TOKENS:
                del self._lexicon
            return self._lexicon.read(addresses)

    @cached_property
    def _lexicon(self) -> Lexicon:
        vocabulary = self.index.vocabulary
        return Lexicon(vocabulary.lines.tobytes().decode().split("\n"), vocabulary)

    @cached_property
    def _ror_of_grid(self) -> dict[bytes, bytes]:
        organisations = self.index.organisations
        return dict(zip(organisations.grid.tolist(), organisations.ror.tolist(), strict=True))

    def _cited(self, address: str) -> tuple[Match, ...]:
        lower = address.lower()
        if "ror.org" not in lower and "grid." not in lower:  # far faster than the pattern
            return ()
        matches = {}
        for ror, grid in _CITED.findall(address):
            id = ror or self._ror_of_grid.get(grid.lower().encode(), b"").decode()
            organisation = self.organisation(id)
            if organisation:
                reason = f"the source gives its id, {ror or grid}"
                matches[organisation.ror] = Match(organisation.ror, 1.0, "id", reason, ror or grid)
        return tuple(matches.values())

    def _candidates(self, addresses: Sequence[str], least: float) -> list[_Candidate]:
        """Those with at least this probability, the likeliest first."""
        from graphres.register.matching import ranking  # which loads numba

        pieces = self.read(addresses)
        listed, probability = ranking.rank(
            self.index, pieces, self._ranking or ranking.shipped(), min(least, ranking.LEAST_CHANCE)
        )
        probability = np.minimum(probability.round(3), 0.999)  # only an id is certain
        rows = np.flatnonzero(probability >= least)
        rows = rows[np.argsort(-probability[rows], kind="stable")]
        return self._described(addresses, pieces, listed, rows, probability[rows])

    def _described(
        self,
        addresses: Sequence[str],
        pieces: Pieces,
        listed: "Shortlist",
        rows: Ints,
        probability: Floats,
    ) -> list[_Candidate]:
        named = listed.named.take(rows)
        evidence = listed.evidence
        remarks = np.array([evidence[key][rows] for key in _REMARKS], bool).T.tolist()
        is_whole_text = (evidence["is_all"][rows] != 0) & (named.missing | named.misspelt == 0)
        ids = self.index.organisations.ror[self.index.names.owner[named.name]].tolist()
        is_acronym = (self.index.names.kind[named.name] == ACRONYM).tolist()
        address_of = pieces.address[named.piece].tolist()
        starts = pieces.words.starts[named.piece].tolist()
        parts = pieces.words.part.tolist()
        piece_of = named.piece.tolist()
        is_partial = (named.missing != 0).tolist()
        is_in_order = (named.swaps == 0).tolist()
        candidates = []
        for at, core in enumerate(listed.core[rows].tolist()):
            first_part = parts[starts[at] + (core & -core).bit_length() - 1]
            last_part = parts[starts[at] + core.bit_length() - 1]
            text = written(addresses[address_of[at]], first_part, last_part)
            method = "acronym" if is_acronym[at] else "name"
            spelling = self.index.spellings.get(named.name[at]).decode()
            told = compress(_REMARKS.values(), remarks[at])
            reason = ", ".join([f'has its {method} "{spelling}"', *told])
            match = Match(ids[at].decode(), float(probability[at]), method, reason, text)
            candidates.append(
                _Candidate(
                    address=address_of[at],
                    piece=piece_of[at],
                    words=core,
                    is_partial=is_partial[at],
                    is_in_order=is_in_order[at],
                    is_whole_text=bool(is_whole_text[at]),
                    match=match,
                )
            )
        return candidates
