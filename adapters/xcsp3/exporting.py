"""From a mining request to an instance file."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, Unpack

import numpy as np

from closedglobal.common.thresholds import Threshold, one_of
from closedglobal.database import as_database
from closedglobal.errors import LimitError
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.rules.catalogue import Kind
from closedglobal.search.query import Query, Selection, check_names

from . import item_map, writer
from .choice import EncodingName, encode, query_of
from .model import Compare, Constraint, Impossible, Numbering, linear

MAX_BYTES = 250_000_000
_LARGEST_INTEGER = 2**31 - 2


@dataclass(frozen=True, kw_only=True)
class Export:
    """What was written: the `encoding`, which is never "auto", and the size of the XML before any compression."""

    encoding: str
    n_bytes: int


def export(
    db: Any,
    min_support: Threshold | None,
    target: Target,
    *,
    kind: Kind | Literal["cover_size"] = "closed",
    encoding: EncodingName = "auto",
    support: bool = False,
    objective: Literal["support", "size", "area"] | None = None,
    reduce: bool = True,
    max_bytes: int = MAX_BYTES,
    **selection: Unpack[Selection],
) -> Export:
    """Write an XCSP3 instance whose solutions are the patterns that `mine` gives for the same arguments.

    x[i] is the item db.items[i]. `support=True` adds the variable s, and `objective` is maximised.
    kind="cover_size" asks only that s be the support, and lets min_support be None. `reduce=False` gives the
    decomposition without root filtering or row merging. Past `max_bytes` a LimitError is raised. A path is
    replaced only by a complete file.
    """
    check_names("export", selection, Selection.__annotations__)
    db = as_database(db)
    query = query_of(db, min_support, kind, selection)
    if objective is not None:
        one_of(objective, "objective", writer.OBJECTIVES)
    has_size = objective in ("size", "area")
    # An instance needs a variable, so a database without items has s.
    has_support = support or kind == "cover_size" or objective in ("support", "area") or not db.items
    has_support = has_support or query.max_support < len(db)
    max_size = query.max_size if query.min_support == 0 else min(query.max_size, query.transactions.longest)
    _check_magnitudes(query, len(db) * max_size if objective == "area" else 0)
    found = encode(query, encoding, has_support=has_support, reduce=reduce, max_bytes=max_bytes)
    variables = writer.Variables(
        len(db.items),
        len(db) if has_support else None,
        max_size if has_size else None,
        found.n_auxiliaries,
        item_map.dumps(db.items),
    )
    n_bytes = 0
    with writer_to(target) as put:
        for text in writer.instance(variables, chain(_selection(query, has_size), found.constraints), objective):
            put(text.encode())
            n_bytes += len(text)
    return Export(encoding=found.name, n_bytes=n_bytes)


def _selection(query: Query, has_size: bool) -> Iterator[Constraint]:
    numbering = Numbering(query.transactions.n_items)
    x = np.arange(numbering.n_items)
    yield from (Compare(item, "eq", 1) for item in query.require)
    yield from (Compare(item, "eq", 0) for item in query.forbid)
    if query.min_size > len(x):
        yield Impossible()
    elif query.min_size > 0:
        yield from linear(x, 1, "ge", query.min_size)
    if query.max_size < len(x):
        yield from linear(x, 1, "le", query.max_size)
    if query.max_support < len(query.transactions):
        yield Compare(numbering.support, "le", query.max_support)
    if query.cost is not None:
        weights, max_cost = query.cost
        if max_cost < weights[weights < 0].sum():
            yield Impossible()
        elif max_cost < weights[weights > 0].sum():
            yield from linear(x, weights, "le", max_cost)
    if has_size:
        yield from linear(np.append(x, numbering.size), np.append(np.ones_like(x), -1), "eq", 0)


def _check_magnitudes(query: Query, largest_area: int) -> None:
    if query.cost is not None and np.abs(query.cost[0]).sum() > _LARGEST_INTEGER:
        raise LimitError("scaled to whole numbers, the weights pass the solvers' 32 bits: use fewer digits")
    if largest_area > _LARGEST_INTEGER:
        raise LimitError("the area could pass the solvers' 32 bits: lower max_size")
