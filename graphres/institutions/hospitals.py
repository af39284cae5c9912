"""Which university a hospital belongs to, where its name says so. The register seldom does."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from graphres.affiliations import names
from graphres.institutions import anchors
from graphres.institutions.placement import Institution


def of_universities(
    institutions: Collection[Institution],
) -> Iterator[tuple[Institution, Institution]]:
    """Each hospital without a parent, and the one university whose whole name is within its own."""
    universities = defaultdict(list)  # by country and the terms that are not common
    hospitals = []
    for institution in institutions:
        for key in institution.keys:
            stems, _, country = key.partition(", ")
            if anchors.is_registered(key) or "university" not in stems:
                continue
            terms = frozenset(stems.split())
            own = frozenset(term for term in terms if not names.is_common(term))
            if names.HOSPITALS.isdisjoint(terms):
                universities[country, own].append((terms, institution))
            elif own and not institution.parents:
                hospitals.append((institution, terms, (country, own)))
    for hospital, terms, place in hospitals:
        within = [(len(name), each) for name, each in universities.get(place, ()) if name <= terms]
        longest = max((size for size, _ in within), default=0)
        fitting = {each.id: each for size, each in within if size == longest}
        if len(fitting) == 1 and hospital.id not in fitting and not hospital.parents:
            (university,) = fitting.values()
            if hospital.id not in university.parents:
                yield hospital, university
