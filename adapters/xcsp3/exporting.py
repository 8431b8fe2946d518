"""From a mining request to an instance file."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal

import numpy as np

from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold, one_of
from closedglobal.constraints.catalogue import BY_KIND, KINDS, Kind
from closedglobal.constraints.cover import Cover
from closedglobal.constraints.cover_size import CoverSize
from closedglobal.constraints.overlap import Overlap
from closedglobal.database import Database, Items, as_database
from closedglobal.errors import InputError, LimitError
from closedglobal.filtering.description import Description
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.search.query import Selection

from ..encodings import item_map
from ..encodings.choice import MAX_BYTES, EncodingName, encode, warn_of_fallback
from ..encodings.model import LARGEST_INTEGER, linear
from ..encodings.request import Request, bounds_support
from . import writer
from .writer import Declaration

EXPORTED_KINDS = (*KINDS, "cover_size")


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
    cover: bool = False,
    overlap: Iterable[Items] | None = None,
    max_jaccard: Ratio | None = None,
    objective: Literal["support", "size", "area"] | None = None,
    reduce: bool = True,
    max_bytes: int = MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> Export:
    """Write an XCSP3 instance whose solutions are the patterns that `mine` gives for the same arguments.

    x[i] is the item db.items[i]. `support=True` adds the variable s, and `cover=True` a variable c[j] that is 1 if
    transaction j holds the pattern. `overlap` lists patterns with whose covers the Jaccard index is at most
    `max_jaccard`. `objective` is maximised. kind="cover_size" asks only that s be the support, and lets
    min_support be None.

    encoding="propagator" lists nothing and embeds the data, for `solve` to run the rules inside ACE. The others
    are standard XCSP3. `reduce=False` gives the decomposition without root filtering or row merging. Past
    `max_bytes` a LimitError is raised. A path is replaced only by a complete file.
    """
    selection = Selection(min_size=min_size, max_size=max_size, require=require, forbid=forbid)
    selection |= Selection(max_support=max_support, weights=weights, max_cost=max_cost)
    db = as_database(db)
    if objective is not None:
        one_of(objective, "objective", writer.OBJECTIVES)
    descriptions = _pattern_constraint(db, min_support, kind)
    declarations = [Declaration("x", len(db.items))]
    # An instance needs a variable, so a database without items has s.
    has_support = support or kind == "cover_size" or objective in ("support", "area") or not db.items
    if has_support or bounds_support(db, selection):
        descriptions.append(CoverSize(db))
        declarations.append(Declaration("s", most=len(db)))
    if cover:
        descriptions.append(Cover(db))
        declarations.append(Declaration("c", len(db)))
    if (overlap is None) != (max_jaccard is None):
        raise InputError("overlap and max_jaccard go together: give both or neither")
    if overlap is not None and max_jaccard is not None:
        descriptions.append(Overlap(db, overlap, max_jaccard))
    request = Request.of(descriptions, selection)
    max_size = request.largest_size
    if objective == "area" and len(db) * max_size > LARGEST_INTEGER:
        raise LimitError("the area could pass the solvers' 32 bits: lower max_size")
    found = encode(request, encoding, reduce=reduce, max_bytes=max_bytes)
    if reduce:
        warn_of_fallback(request, encoding, found, stacklevel=2)
    declarations.append(Declaration("t", found.n_auxiliaries))
    constraints = found.parts
    if objective in ("size", "area"):
        declarations.append(Declaration("k", most=max_size))
        x, k = np.arange(len(db.items)), request.n_variables + found.n_auxiliaries
        constraints = chain(linear(np.append(x, k), np.append(np.ones_like(x), -1), "eq", 0), constraints)
    n_bytes = 0
    with writer_to(target) as put:
        for text in writer.instance(declarations, item_map.dumps(db.items), constraints, objective):
            put(text.encode())
            n_bytes += len(text)
    return Export(encoding=found.name, n_bytes=n_bytes)


def _pattern_constraint(db: Database, min_support: Threshold | None, kind: str) -> list[Description]:
    """For cover_size, the frequent kind if there is a min_support."""
    if one_of(kind, "kind", EXPORTED_KINDS) == "cover_size":
        return [] if min_support is None else [BY_KIND["frequent"](db, min_support)]
    return [BY_KIND[kind](db, min_support)]  # type: ignore[arg-type]
