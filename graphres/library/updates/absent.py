"""Mentions that decisions or retired ids refer to, and that the library does not have.

Each is an `Absent` node with a descriptor. What referred to the mention refers to that node's id,
so no paper that takes the mention's own id inherits anything.
"""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

import orjson

from graphres.library.updates.descriptors import Descriptor, PaperIndex
from graphres.readers import join_keys
from graphres.records import Paper, locate
from graphres.store.decision_store import absent_id
from graphres.store.graph import Graph, any_key, token


def row(descriptor: Descriptor, cause: str, needed: bool = True) -> dict[str, Any]:
    """For `add_absent`. Unless `needed`, it is stored only if a retired id follows the mention."""
    data = orjson.dumps(descriptor.to_json())
    mention = descriptor.mention()
    values = {
        "id": absent_id(mention, blake2b(data).hexdigest()),
        "data": data.decode(),
        "reason": f"{descriptor} {cause}",
        "keys": descriptor.tokens(),
    }
    return {"values": values, "mention": mention, "needed": needed}


def returning(graph: Graph, arriving: Sequence[Paper], others: Sequence[Paper]) -> dict[str, str]:
    """The mention that each absent one turns out to be, of those on the arriving papers."""
    if not arriving or not graph.value("absent_count"):
        return {}
    keys = {token(key) for paper in arriving for key in join_keys(paper)}
    waiting = {each["id"]: each["data"] for each in graph.pages("absent_by_key", any_key(keys), 20)}
    if not waiting:
        return {}
    index = PaperIndex([*arriving, *others])
    arriving_ids = {paper.id for paper in arriving}
    returned = {}
    for id, data in waiting.items():
        mention, _ = index.mention(Descriptor.from_json(orjson.loads(data)))
        if mention and locate(mention)[0] in arriving_ids:
            returned[id] = mention
    return returned
