"""Decisions as the graph holds them.

`ABOUT` edges lead to a decision from the mentions of its sides. The other mentions that it names,
those that are absent and those that only its undo needs, are among its full-text `keys`.

The sides hold the mentions of today. Where one of these stands in for a mention that the user saw
in another form (see `library.updates.absent`), `given` has the sides as they were made, and
`stand_ins` leads from one to the other. Only `given` is a fact: the rest is computed from it.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields
from typing import Any

import orjson

from graphres.records import Decision, locate, mention_id
from graphres.store.graph import Graph, any_key, token
from graphres.store.paper_store import with_tuples

Values = dict[str, Any]
"""A decision's properties: its fields, its `tick`, and as JSON what `undo` and `papers` hold."""

SIDES = ("first", "second", "rest")
LISTS = (*SIDES, "pair", "released")  # the properties that list mentions
_ABSENT = re.compile(r" \(absent [0-9a-f]{12}\)(?=:\d+$)")


def absent_id(mention: str, digest: str) -> str:
    """What stands for a mention while the library lacks it, since its own id may be reused.

    >>> absent_id("1:0", "0123456789abcdef"), last_id("1 (absent 0123456789ab):0")
    ('1 (absent 0123456789ab):0', '1:0')
    """
    paper, position = locate(mention)
    return mention_id(f"{paper} (absent {digest[:12]})", position)


def last_id(mention: str) -> str:
    return _ABSENT.sub("", mention)


def decision_from(values: Mapping[str, Any]) -> Decision:
    return Decision(**with_tuples(values, (field.name for field in fields(Decision))))


def has_any(graph: Graph) -> bool:
    """Asked first, since a server takes longer to plan a new statement than to answer this."""
    return bool(graph.value("decision_count"))


def stored_decisions(graph: Graph) -> list[Decision]:
    """All decisions in order, the undone too."""
    return list(map(decision_from, graph.column("decisions"))) if has_any(graph) else []


def about(graph: Graph, mentions: Collection[str]) -> list[Values]:
    """The decisions in force that have one of these mentions on a side, without their undo."""
    if not has_any(graph):
        return []
    absent = (_key(mention) for mention in mentions if last_id(mention) != mention)
    found = [*graph.pages("decisions_about", mentions), *with_keys(graph, absent)]
    return [values for values in found if not values.get("undone_at")]


def naming(graph: Graph, mentions: Collection[str]) -> list[Values]:
    """All of every decision that holds the id of one of these mentions anywhere."""
    if not mentions or not has_any(graph):
        return []
    found = [*graph.pages("decisions_about", mentions), *with_keys(graph, map(_key, mentions))]
    return list(graph.pages("whole_decisions", sorted({values["id"] for values in found})))


def _key(mention: str) -> str:
    return token(f"mention {mention}")


def with_keys(graph: Graph, tokens: Iterable[str]) -> list[Values]:
    return list(graph.pages("decisions_by_key", any_key(tokens), 20))


def as_given(values: Values) -> Values:
    """A decision with its sides as they were made, whatever stands in for them."""
    return values | orjson.loads(values.get("given") or "{}")


def _stand_ins(values: Values) -> dict[str, str]:
    return dict(orjson.loads(values.get("stand_ins") or "{}"))


def references(values: Values) -> set[str]:
    """The mentions, present or absent, that a decision or its undo refers to."""
    given = as_given(values)
    undo = orjson.loads(values.get("undo") or "{}")
    return {
        *(mention for side in SIDES for mention in given.get(side, ())),
        *(mention for mentions in undo.get("authors", {}).values() for mention in mentions),
        *(mention for a, b, _ in undo.get("edges", ()) for mention in (a, b)),
        *undo.get("confidence", ()),
    }


def renamed(values: Values, ids: Mapping[str, str]) -> Values:
    """A decision about mentions, after some have got these other ids."""

    def new(mentions: Iterable[str]) -> list[str]:
        return [ids.get(mention, mention) for mention in mentions]

    values = values | {key: new(values.get(key, ())) for key in LISTS}
    if values.get("undo"):
        undo = orjson.loads(values["undo"])
        undo["authors"] = {author: new(mentions) for author, mentions in undo["authors"].items()}
        undo["edges"] = [[*new(ends), edge] for *ends, edge in undo["edges"]]
        undo["confidence"] = {ids.get(m, m): sure for m, sure in undo["confidence"].items()}
        values["undo"] = orjson.dumps(undo).decode()
    return values


def rebound(values: Values, ids: Mapping[str, str], stand_ins: Mapping[str, str | None]) -> Values:
    """A decision whose references have got these other `ids`, and some of them other stand-ins."""
    given = renamed(as_given(values), ids)
    wanted = references(given | {"given": None})
    known = {**_stand_ins(values), **stand_ins}
    standing = {id: mention for id in sorted(wanted) if (mention := known.get(id))}
    if not standing:
        return given | {"given": None, "stand_ins": None}
    sides = {key: given[key] for key in LISTS}
    kept = {"given": orjson.dumps(sides).decode(), "stand_ins": orjson.dumps(standing).decode()}
    return given | renamed(sides, standing) | kept


def snapshot(values: Values) -> dict[str, Any]:
    """What a decision keeps for its undo, in the mentions of today."""
    return dict(orjson.loads(renamed(values, _stand_ins(values)).get("undo") or "{}"))


def releasing(values: Values, mentions: Collection[str]) -> Values:
    """A decision that spares these mentions of today from now on."""
    given = as_given(values)
    standing = _stand_ins(values)
    more = [m for side in SIDES for m in given.get(side, ()) if standing.get(m, m) in mentions]
    given |= {"released": [*given.get("released", ()), *more], "given": None}
    return rebound(given, {}, {})


def put(decisions: Iterable[Values]) -> list[tuple[str, dict[str, Any]]]:
    """The statements that store decisions about mentions, and link them anew."""
    rows = []
    for values in decisions:
        sides = {(m, side) for side in SIDES for m in values.get(side, ()) if last_id(m) == m}
        unlinked = references(values) - {mention for mention, _ in sides}
        keys = sorted(map(_key, unlinked))
        links = [{"mention": mention, "side": side} for mention, side in sorted(sides)]
        rows.append({"values": values | {"keys": keys}, "about": links})
    return [("put_decisions", {"rows": rows}), ("link_decisions", {"rows": rows})]
