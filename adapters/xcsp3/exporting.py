"""`export`, which writes a mining request as an XCSP3 instance."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.constraints import KINDS, Kind
from closedglobal.constraints.catalogue import BY_KIND
from closedglobal.constraints.cover import Cover
from closedglobal.constraints.cover_size import CoverSize
from closedglobal.constraints.overlap import Overlap
from closedglobal.database import Database, Items, as_database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Data, Description, SetOfPatterns
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.search.query import Selection

from ..encodings import item_map
from ..encodings.choice import MAX_BYTES, EncodingName, encode, warn_of_fallback
from ..encodings.request import Request, bounds_support
from . import writer
from .assembly import OBJECTIVES, Assembly

EXPORTED_KINDS = (*KINDS, "cover_size")


@dataclass(frozen=True, kw_only=True)
class Export:
    """What `export` wrote.

    Attributes
    ----------
    encoding : str
        The encoding that was used, which is never "auto".
    n_bytes : int
        The size of the XML, before any compression.
    """

    encoding: str
    n_bytes: int


def export(
    db: Data,
    min_support: Threshold | None,
    target: Target,
    *,
    kind: Kind | Literal["cover_size"] = "closed",
    encoding: EncodingName = "auto",
    support: bool = False,
    cover: bool = False,
    overlap: Iterable[Items] | None = None,
    max_jaccard: Ratio | None = None,
    k: int = 1,
    partition: bool = False,
    objective: Literal["support", "size", "area", "union_size", "union_area"] | None = None,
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

    The variable x[i] is 1 if the pattern has the item `db.items[i]`.

    Parameters
    ----------
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float, str or None
        A count such as 812, or a share such as 0.1 or "10%". Only the kind "cover_size" allows None.
    target : path or file
        Where to write. A path is replaced only by a complete file, and a suffix such as ".gz" compresses it.
    kind : str
        A kind of pattern, as in `mine`. Or "cover_size", which asks only that the variable s be the support.
    encoding : {"auto", "mdd", "table", "decomposition", "propagator"}
        "propagator" lists nothing and embeds the data, for `solve`. The others are standard XCSP3, for any solver,
        and "auto" is the diagram ("mdd") while that is small.
    support : bool
        Whether to add the variable s, which equals the support.
    cover : bool
        Whether to add the variables c[j], which are 1 if transaction j holds the pattern.
    overlap : list of itemsets, optional
        Patterns to differ from, as in `Overlap`.
    max_jaccard : float or Fraction, optional
        The greatest Jaccard index with the cover of each of those.
    k : int
        The number of patterns in a solution. Above 1, each variable gets a first index for its pattern: `x[p][i]`.
    partition : bool
        Whether each transaction must hold exactly one of the k patterns.
    objective : {"support", "size", "area", "union_size", "union_area"}, optional
        What to maximise. The first three are those of the pattern, or the least among k. The last two are the values
        of `UnionSize` and `UnionArea`.
    reduce : bool
        False gives the decomposition with every item and transaction, as in the paper's baseline.
    max_bytes : int
        An instance that would be larger raises `LimitError` before anything is written.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    Export
        The encoding that was used, and the size.
    """
    selection = Selection(min_size=min_size, max_size=max_size, require=require, forbid=forbid)
    selection |= Selection(max_support=max_support, weights=weights, max_cost=max_cost)
    db = as_database(db)
    k = SetOfPatterns(db, k).k
    if objective is not None:
        one_of(objective, "objective", OBJECTIVES)
    descriptions = _pattern_constraint(db, min_support, kind)
    # An instance needs a variable, so a database without items has s.
    has_support = support or kind == "cover_size" or objective in ("support", "area") or not db.items
    if has_support or bounds_support(db, selection):
        descriptions.append(CoverSize(db))
    if cover:
        descriptions.append(Cover(db))
    if (overlap is None) != (max_jaccard is None):
        raise InputError("overlap and max_jaccard go together: give both or neither")
    if overlap is not None and max_jaccard is not None:
        descriptions.append(Overlap(db, overlap, max_jaccard))
    request = Request.of(descriptions, selection)
    found = encode(request, encoding, reduce=reduce, max_bytes=max(whole_number(max_bytes, "max_bytes", 1) // k, 1))
    if reduce:
        warn_of_fallback(request, encoding, found, stacklevel=2)
    assembly = Assembly(request, found, k)
    assembly.relate_blocks(partition, objective, encoding, max(max_bytes - k * found.n_bytes, 1))
    if objective in ("support", "size", "area"):
        assembly.maximize(objective)
    n_bytes = 0
    with writer_to(target) as put:
        for text in writer.instance(
            assembly.declarations, item_map.dumps(db.items), assembly.parts, assembly.objective
        ):
            put(text.encode())
            n_bytes += len(text)
    return Export(encoding=found.name, n_bytes=n_bytes)


def _pattern_constraint(db: Database, min_support: Threshold | None, kind: str) -> list[Description]:
    """The constraint of this kind. For "cover_size" it is FrequentPattern, or none without a min_support."""
    if one_of(kind, "kind", EXPORTED_KINDS) == "cover_size":
        return [] if min_support is None else [BY_KIND["frequent"](db, min_support)]
    return [BY_KIND[kind](db, min_support)]  # type: ignore[arg-type]
