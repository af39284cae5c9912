"""A cascade's rules, and the TOML file in which people read and edit them."""

import json
import tomllib
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any

from graphres.errors import InputError
from graphres.methods.cascade.measures import MEASURES

FORMAT = 1
_HEAD = """\
# Aggregators run in order. An "entity" one gives lone mentions to profiles; a "recursive" one
# also merges profiles. Two are merged when they pass every step, or score a hit in one.
# A step is passed when any of its classifiers reaches its threshold. A classifier may add:
#   hit = true          reaching the threshold merges at once
#   blocking = false    falling short does not stop the pair
#   missing = "pass"    lacking the data does not stop the pair
"""


@dataclass(frozen=True)
class Weak:
    """A weak classifier: one measure against a threshold."""

    measure: str
    threshold: float
    hit: bool = False
    blocking: bool = True
    missing: str = "block"


Step = tuple[Weak, ...]


@dataclass(frozen=True)
class Aggregator:
    kind: str
    probability: float  # given to its merges
    steps: tuple[Step, ...]


def dumps(aggregators: Sequence[Aggregator], trained_on: Sequence[str]) -> str:
    lines = [
        f"{_HEAD}format = {FORMAT}",
        f"trained_on = {json.dumps(trained_on, ensure_ascii=False)}",
    ]
    for one in aggregators:
        lines += ["", "[[aggregator]]", f'kind = "{one.kind}"', f"probability = {one.probability}"]
        for step in one.steps:
            lines += ["[[aggregator.step]]", "any = [", *map(_line, step), "]"]
    return "\n".join(lines) + "\n"


def _line(weak: Weak) -> str:
    stated = [key.name for key in fields(weak) if getattr(weak, key.name) != key.default]
    return f"    {{ {', '.join(f'{key} = {json.dumps(getattr(weak, key))}' for key in stated)} }},"


def loads(path: Path, data: bytes) -> list[Aggregator]:
    try:
        stored = tomllib.loads(data.decode("utf-8-sig"))
    except ValueError as error:
        raise InputError(f"{path}: not TOML: {error}") from error
    if type(stored.get("format")) is int and stored["format"] > FORMAT:
        raise InputError(f"{path}: these rules need a newer graphres")
    _keys(stored, f"{path}", ["format", "aggregator"], ["trained_on"])
    return [_aggregator(*entry) for entry in _tables(stored, f"{path}", "aggregator", "aggregator")]


def _aggregator(table: dict[str, Any], place: str) -> Aggregator:
    _keys(table, place, ["kind", "probability", "step"])
    _among(table, place, "kind", ["entity", "recursive"])
    _fraction(table, place, "probability")
    steps = []
    for step, where in _tables(table, place, "step", "step"):
        _keys(step, where, ["any"])
        steps.append(tuple(_weak(*entry) for entry in _tables(step, where, "any", "classifier")))
    return Aggregator(table["kind"], table["probability"], tuple(steps))


def _weak(table: dict[str, Any], place: str) -> Weak:
    optional = [key.name for key in fields(Weak) if key.default is not MISSING]
    _keys(table, place, ["measure", "threshold"], optional)
    _among(table, place, "measure", list(MEASURES))
    _fraction(table, place, "threshold")
    _among(table, place, "missing", ["block", "pass"])
    for switch in ("hit", "blocking"):
        _among(table, place, switch, [True, False])
    return Weak(**table)


def _tables(table: dict[str, Any], place: str, key: str, noun: str) -> list[tuple[Any, str]]:
    entries = table[key]
    if not (
        isinstance(entries, list) and entries and all(isinstance(one, dict) for one in entries)
    ):
        raise InputError(f"{place}: {key} must be a list of one table or more")
    return [(one, f"{place}, {noun} {number}") for number, one in enumerate(entries, 1)]


def _keys(
    table: dict[str, Any], place: str, needed: list[str], optional: Sequence[str] = ()
) -> None:
    if unknown := sorted(table.keys() - {*needed, *optional}):
        raise InputError(f"{place}: {unknown[0]!r} is not one of {', '.join([*needed, *optional])}")
    if absent := [key for key in needed if key not in table]:
        raise InputError(f"{place}: {absent[0]} is missing")


def _among(table: dict[str, Any], place: str, key: str, values: list[Any]) -> None:
    if key in table and table[key] not in values:
        listed = ", ".join(map(json.dumps, values))
        raise InputError(f"{place}: {key} is one of {listed}, not {table[key]!r}")


def _fraction(table: dict[str, Any], place: str, key: str) -> None:
    if type(table[key]) not in (int, float) or not 0 <= table[key] <= 1:
        raise InputError(f"{place}: {key} must be a number from 0 to 1, not {table[key]!r}")
