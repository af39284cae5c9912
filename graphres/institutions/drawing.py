"""From what addresses name to institutions, with their names, ids and parents."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import NamedTuple

from graphres import register
from graphres.affiliations import Address, parse
from graphres.affiliations.spellings import PROBABILITY, commonest, principal
from graphres.institutions import anchors, hospitals
from graphres.institutions.grouping import Groups, Ruling, group
from graphres.institutions.placement import Institution, Link, Placement
from graphres.institutions.reading import Naming, Readings, parents_of
from graphres.progress import Progress, silent
from graphres.records import Paper

_VERSION = 1  # of the parser and the rules; a library whose institutions are older draws them anew
_REGISTERED = 1 << 40  # as the papers of a claim by ROR id, which beats any by a spelling
_CONFIDENCE = PROBABILITY | {"name": 0.98, "spelling": 0.7, "decision": 1.0}


def fingerprint() -> str:
    """All but papers and decisions that institutions depend on."""
    return f"{_VERSION} {register.identity()}".strip()


def mint(key: str) -> str:
    """The id of a new institution that is led by this key."""
    return "i" + blake2b(key.encode(), digest_size=5).hexdigest()


class _Claim(NamedTuple):
    """An id that an earlier institution had. The greatest of a group's claims gives it its id."""

    is_decided: bool
    is_current: bool
    papers: int
    id: str
    anchor: str


@dataclass
class _Draft:
    """A group on its way to being an institution."""

    keys: list[str]
    written: Counter[Address] = field(default_factory=Counter)
    claims: list[_Claim] = field(default_factory=list)
    id: str = ""


def resolve(papers: Iterable[Paper], progress: Progress = silent) -> Placement:
    """The institutions of papers that have no past, by the register in use."""
    return draw(Readings.of(papers, register.in_use(progress), progress))


def draw(
    readings: Readings,
    rulings: Sequence[Ruling] = (),
    earlier: Sequence[Institution] = (),
    is_partial: bool = False,
) -> Placement:
    """The institutions of the addresses read. They inherit the ids of the `earlier` ones.

    If the addresses are only some of a library's (`is_partial`), the earlier institutions stay as
    they are, and gain spellings.
    """
    groups = group(readings, rulings, earlier if is_partial else ())
    drafts: dict[str, _Draft] = {}  # by the first of its keys

    def draft_of(key: str) -> _Draft:
        keys = groups.clusters.members(key)
        return drafts.get(keys[0]) or drafts.setdefault(keys[0], _Draft(keys))

    keyed = {}
    holders: dict[str, Counter[str]] = defaultdict(Counter)  # by spelling: where its papers went
    for text, namings in readings.namings.items():
        keyed[text] = [_link_to_key(naming, groups) for naming in namings]
        for naming, link in zip(namings, keyed[text], strict=True):
            draft = draft_of(link.institution)
            if naming.spelling:
                draft.written[naming.spelling] += readings.papers[text]
                holders[naming.spelling.key][link.institution] += readings.papers[text]
    for key in sorted(readings.organisations):
        draft_of(key)

    for key, claim in _claims(earlier, groups, holders, is_partial):
        if groups.clusters.members(key)[0] in drafts:
            draft_of(key).claims.append(claim)
    taken = {id for each in earlier for id in (each.id, *each.former)}
    kept = {each.id: replace(each) for each in earlier} if is_partial else {}
    institutions = {}
    for draft in drafts.values():
        institution = _institution(draft, groups, readings, taken)
        if institution.id in kept:
            institution = _extended(kept[institution.id], institution)
        draft.id = institution.id
        institutions[draft.id] = institution

    for key, organisation in readings.organisations.items():
        own = institutions[draft_of(key).id]
        parents = (anchors.ROR + parent for parent in parents_of(organisation))
        ids = sorted(draft_of(parent).id for parent in parents if parent in readings.organisations)
        own.parents = own.parents | {id: "register" for id in ids if id != own.id}
    institutions = kept | institutions
    for hospital, university in hospitals.of_universities(institutions.values()):
        hospital.parents = {university.id: "name"}

    def links(own: list[Link]) -> list[Link]:
        surest_last = sorted(own, key=lambda link: link.confidence)
        by_id = {draft_of(link.institution).id: link for link in surest_last}
        return [link._replace(institution=id) for id, link in by_id.items()]

    return Placement(institutions, {text: links(own) for text, own in keyed.items()})


def _link_to_key(naming: Naming, groups: Groups) -> Link:
    """A link whose `institution` is still a key."""
    spelling, match = naming
    if match:
        organisation = anchors.ROR + match.ror
        if not spelling or not groups.clusters.are_parted(spelling.key, organisation):
            method = "id" if match.method == "id" else "register"
            return Link(organisation, round(match.probability, 3), method)
    assert spelling
    method = groups.methods.get(spelling.key, "name")
    return Link(spelling.key, _CONFIDENCE[method], method)


def _claims(
    earlier: Sequence[Institution],
    groups: Groups,
    holders: dict[str, Counter[str]],
    is_partial: bool,
) -> Iterator[tuple[str, _Claim]]:
    """Each earlier id, with the key whose group it goes to."""
    present = {key for own in holders.values() for key in own}

    def claim(id: str, named: Sequence[str], is_current: bool) -> Iterator[tuple[str, _Claim]]:
        for anchor in named:
            key = anchors.key(anchor)
            is_reread = key not in holders and not anchors.is_registered(anchor)
            if is_reread:
                key = parse(anchor.replace(" | ", ", ")).key  # as an older graphres named it
            if key in holders:
                holder, count = holders[key].most_common(1)[0]
                papers = 0 if is_reread else count
                yield holder, _Claim(key in groups.leading, is_current, papers, id, anchor)
                return
            if key in present or groups.clusters.is_fixed(key):
                yield key, _Claim(key in groups.leading, is_current, _REGISTERED, id, anchor)
                return

    for each in earlier:
        if is_partial:
            yield next(iter(each.keys)), _Claim(True, True, 0, each.id, "")
            continue
        yield from claim(each.id, [*filter(None, [each.ror]), *each.spellings], is_current=True)
        for id, anchor in each.former.items():
            yield from claim(id, [anchor], is_current=False)


def _institution(draft: _Draft, groups: Groups, readings: Readings, taken: set[str]) -> Institution:
    """`taken` holds the ids in use, and gains this one's."""
    decided = [key for key in groups.leading if key in draft.keys]
    registered = sorted(filter(anchors.is_registered, draft.keys))
    ror = next(filter(anchors.is_registered, [*decided, *registered]), None)
    spelt = [groups.spellings[key] for key in decided or draft.keys if key in groups.spellings]
    ranked = sorted(draft.written, key=lambda each: (-draft.written[each], each))
    usual = principal(spelt).usual if spelt else next(iter(ranked), None)
    if usual:  # the first spelling is the anchor of decisions and of the id
        ranked.sort(key=lambda each: each.key != usual.key)
    organisation = readings.organisations.get(ror or "")
    city = commonest((each.city, count) for each, count in draft.written.items())
    country = commonest((each.country, count) for each, count in draft.written.items())
    claims = sorted(draft.claims, reverse=True)
    id = claims[0].id if claims else mint(ror or (usual.key if usual else draft.keys[0]))
    while not claims and id in taken:
        id = mint(id)
    taken.add(id)
    name = usual.institution if usual else ror or ""
    return Institution(
        id=id,
        name=organisation.name if organisation else name,
        ror=ror,
        city=(organisation and organisation.city) or city or None,
        country=(organisation and organisation.country) or country or None,
        spellings=list(dict.fromkeys(map(anchors.of_spelling, ranked))),
        keys={key: groups.methods.get(key, "name") for key in sorted(draft.keys)},
        former={claim.id: claim.anchor for claim in sorted(claims[1:], key=lambda c: c.id)},
    )


def _extended(stored: Institution, drawn: Institution) -> Institution:
    return replace(
        stored,
        city=stored.city or drawn.city,
        country=stored.country or drawn.country,
        spellings=list(dict.fromkeys([*stored.spellings, *drawn.spellings])),
        keys=drawn.keys | stored.keys,
    )
