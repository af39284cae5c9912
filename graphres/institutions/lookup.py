"""Find the institutions that a user's words mean."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from graphres import register
from graphres.affiliations import Address, names, parse_all
from graphres.affiliations.parsing import name_terms
from graphres.affiliations.spellings import left_over
from graphres.affiliations.terms import terms
from graphres.institutions import anchors
from graphres.institutions.placement import Institution

_BEGINNING = 3  # letters by which a term finds its abbreviations
_SHORTEST_CUT = 4  # terms; Web of Science cuts long names off, and so many still tell which it is


class Directory:
    """Institutions by their ids and by all their names."""

    def __init__(self, institutions: Iterable[Institution]) -> None:
        self.institutions = {each.id: each for each in institutions}

    @cached_property
    def _by_identifier(self) -> dict[str, Institution]:
        index: dict[str, Institution] = {}
        for each in self.institutions.values():
            rors = (
                key.removeprefix(anchors.ROR) for key in filter(anchors.is_registered, each.keys)
            )
            index |= dict.fromkeys([*each.former, *rors], each)
        return index | self.institutions

    @cached_property
    def _by_beginning(self) -> dict[str, list[tuple[tuple[str, ...], Institution]]]:
        index = defaultdict(list)
        for each in self.institutions.values():
            written = {each.name, *each.names()}
            bare = {name.rpartition(", ")[0] for name in written}  # without its city or campus
            for named in filter(None, set(map(name_terms, written | bare))):
                for beginning in {term[:_BEGINNING] for term in named}:
                    index[beginning].append((named, each))
        return index

    def named(self, text: str) -> list[Institution]:
        """Those with this id or ROR id, or with this very name, however it is abbreviated.

        A city or country after the name chooses among those that share it.
        """
        identified = self._by_identifier.get(text.strip().rpartition("ror.org/")[2])
        if identified:
            return [identified]
        address = parse_all(text)[0]
        bearers = self._bearing(text) or self._bearing(address.institution)
        if len(bearers) > 1 and "," in text:
            bearers = [each for each in bearers if _is_at(each, address)] or bearers
        return bearers or self._registered(text)

    def containing(self, text: str) -> list[Institution]:
        """Those with all these words, or their starts, in one of their names."""
        sought = terms(text)
        fitting = {
            each.id: each
            for named, each in self._sharing(sought)
            if all(any(term.startswith(word) for term in named) for word in sought)
        }
        return list(fitting.values())

    def in_address(self, text: str) -> list[Institution]:
        """Those that an address names, as a staff list gives it: perhaps more fully than papers."""
        meant = {each.id: each for each in self.named(text)}
        for piece in text.split(","):
            if names.part(piece).rank >= 0 and not names.is_nondescript(terms(piece)):
                meant |= {each.id: each for each in self._bearing(piece) + self._shortening(piece)}
        return list(meant.values())

    def _sharing(self, sought: tuple[str, ...]) -> list[tuple[tuple[str, ...], Institution]]:
        """The names that may have all the terms."""
        long = (term[:_BEGINNING] for term in sought if len(term) >= _BEGINNING)
        whole = [term for term in sought if len(term) < _BEGINNING][:1]
        return min(
            (self._by_beginning.get(each, []) for each in [*long] or whole), key=len, default=[]
        )

    def _bearing(self, name: str) -> list[Institution]:
        sought = name_terms(name)
        equal = {}
        similar = {}
        for named, each in self._sharing(sought):
            if sorted(named) == sorted(sought):
                equal[each.id] = each
            elif len(named) == len(sought) and left_over(named, sought, each.country or "") == []:
                similar[each.id] = each
        return list((equal or similar).values())

    def _shortening(self, name: str) -> list[Institution]:
        """Those that papers call by this name's acronym, or by its first several words."""
        sought = name_terms(name)
        acronym = names.initials(name)
        shortened = self._bearing(acronym.upper()) if len(acronym) > 2 else []
        for size in range(_SHORTEST_CUT, len(sought)):
            for named, each in self._sharing(sought[:size]):
                if len(named) == size and left_over(named, sought[:size], "") == []:
                    shortened.append(each)
        return shortened

    def _registered(self, text: str) -> list[Institution]:
        """By any name that the register knows, such as one in another language."""
        in_use = register.in_use()
        if not in_use or not terms(text):
            return []
        matches = in_use.match([text])[0] or in_use.lookup(text)
        return [
            self._by_identifier[each.ror] for each in matches if each.ror in self._by_identifier
        ]


def _is_at(institution: Institution, address: Address) -> bool:
    is_in_city = not address.city or terms(address.city) == terms(institution.city or "")
    return is_in_city and address.country in ("", institution.country)
