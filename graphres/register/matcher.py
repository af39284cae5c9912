"""An open register: its organisations by id, and the matcher from addresses to them."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache
from threading import Lock
from typing import TYPE_CHECKING, NamedTuple

import msgspec
import numpy as np

from graphres.progress import Progress, silent
from graphres.register.index import ACRONYM, Index
from graphres.register.matching.words import Lexicon, Pieces, written
from graphres.register.organisations import ROR_ID, Match, Organisation

if TYPE_CHECKING:
    from graphres.register.matching.ranking import Ranking, Shortlist

STAGE = "match addresses"
ACCEPTED = 0.5
_UNAMBIGUOUS = 0.9  # for one of several organisations that bear a name which a user typed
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
    words: int
    is_whole_text: bool
    match: Match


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
            taken = set()
            for candidate in self._candidates(batch, ACCEPTED):
                # The same words cannot name two organisations.
                if (candidate.piece, candidate.words) not in taken:
                    taken.add((candidate.piece, candidate.words))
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
        bearers = [each.match for each in candidates if each.is_whole_text]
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
        return [
            self._candidate(addresses, pieces, listed, row, float(probability[row]))
            for row in rows.tolist()
        ]

    def _candidate(
        self,
        addresses: Sequence[str],
        pieces: Pieces,
        listed: "Shortlist",
        row: int,
        probability: float,
    ) -> _Candidate:
        piece = int(listed.named.piece[row])
        name = int(listed.named.name[row])
        core = int(listed.core[row])
        address = int(pieces.address[piece])
        parts = pieces.words.part[pieces.words.starts[piece] :]
        first_part = parts[(core & -core).bit_length() - 1]
        text = written(addresses[address], first_part, parts[core.bit_length() - 1])

        evidence = listed.evidence
        method = "acronym" if self.index.names.kind[name] == ACRONYM else "name"
        remarks = [remark for key, remark in _REMARKS.items() if evidence[key][row]]
        spelling = self.index.spellings.get(name).decode()
        reason = ", ".join([f'has its {method} "{spelling}"', *remarks])
        ror = self.index.organisations.ror[self.index.names.owner[name]].decode()
        is_inexact = evidence["missing"][row] or evidence["misspelt"][row]
        is_whole_text = bool(evidence["is_all"][row] and not is_inexact)
        match = Match(ror, probability, method, reason, text)
        return _Candidate(address, piece, core, is_whole_text, match)
