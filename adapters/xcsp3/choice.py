"""Picks an encoding, and refuses one that would be too large before the work is done."""

from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from closedglobal.common.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Database
from closedglobal.errors import InputError, LimitError
from closedglobal.rules.catalogue import KINDS, rules_of
from closedglobal.running.run import Run
from closedglobal.running.worker import Job
from closedglobal.search.query import Query, Selection
from closedglobal.search.trail import Trail

from .decomposition import decomposition
from .enumerated import enumerate_solutions, mdd, table, table_row_bytes
from .model import Encoding, Impossible, Integers

EncodingName = Literal["auto", "decomposition", "mdd", "table"]
ENCODINGS = get_args(EncodingName)
EXPORTED_KINDS = (*KINDS, "cover_size")

# What `auto` may spend on a diagram, and what is ever enumerated. A cell is one live item of one pattern.
AUTO_PATTERNS, AUTO_CELLS, AUTO_BYTES = 200_000, 100_000_000, 4_000_000
MAX_PATTERNS, MAX_CELLS = 2_000_000, 1_000_000_000


def query_of(db: Database, min_support: Threshold | None, kind: str, selection: Selection) -> Query:
    """CoverSize is the frequent kind, with a min_support of 0 if none is given."""
    if one_of(kind, "kind", EXPORTED_KINDS) != "cover_size":
        return Query.of(db, min_support, kind, selection)
    if min_support is not None:
        return Query.of(db, min_support, "frequent", selection)
    return replace(Query.of(db, 1, "frequent", selection), min_support=0)


def encode(query: Query, encoding: str, *, has_support: bool, reduce: bool, max_bytes: int) -> Encoding:
    max_bytes = whole_number(max_bytes, "max_bytes", 1)
    one_of(encoding, "encoding", ENCODINGS)
    if encoding in ("mdd", "table") and query.min_support == 0:
        raise InputError("without a minimum support every itemset is a solution: use the decomposition")
    if encoding in ("mdd", "table") and not reduce:
        raise InputError(f"only the decomposition can be left unreduced, not the {encoding}")
    live = _live_items(query) if reduce and query.min_support > 0 else np.arange(query.transactions.n_items)
    if live is None:
        return _no_solution(encoding)
    if encoding in ("mdd", "table"):
        return _enumerated(query, encoding, len(live), has_support, max_bytes)
    may_enumerate = encoding == "auto" and reduce and query.min_support > 0
    if may_enumerate and _count(query, most := min(AUTO_PATTERNS, AUTO_CELLS // (len(live) + 1))) <= most:
        solutions = enumerate_solutions(query, has_support=has_support)
        found = _no_solution("mdd") if solutions is None else mdd(solutions, min(AUTO_BYTES, max_bytes))
        if found is not None:
            return found
    found = decomposition(query, live, has_support=has_support, merges_rows=reduce)
    if found.n_bytes > max_bytes:
        others = "leave it reduced" if not reduce else "try the mdd encoding" if query.min_support else "take a sample"
        raise _too_large("decomposition", f"about {_megabytes(found.n_bytes)}", max_bytes, others)
    return found


def _enumerated(query: Query, encoding: str, n_live: int, has_support: bool, max_bytes: int) -> Encoding:
    most = min(MAX_PATTERNS, MAX_CELLS // (n_live + 1))
    count = _count(query, most)
    if count > most:
        raise LimitError(
            f"the {encoding} would hold over {most:,} patterns of {n_live:,} items "
            f"({_megabytes(most * table_row_bytes(n_live))} as a table), which is the limit: "
            "raise min_support, or use the decomposition, which enumerates nothing"
        )
    solutions = enumerate_solutions(query, has_support=has_support)
    if solutions is None:
        return _no_solution(encoding)
    found = table(solutions) if encoding == "table" else mdd(solutions, max_bytes)
    if found is None:
        raise _too_large("mdd", f"over {_megabytes(max_bytes)}", max_bytes, "try the decomposition")
    if found.n_bytes > max_bytes:
        raise _too_large("table", f"about {_megabytes(found.n_bytes)}", max_bytes, "try the mdd encoding")
    return found


def _live_items(query: Query) -> Integers | None:
    """The items that the rules leave a 1 at the root, or None if they fail there."""
    n_items = query.transactions.n_items
    result = Trail(rules_of(query.kind, query.transactions, query.min_support)).filter([], [])
    return None if result is None else np.delete(np.arange(n_items), np.array(result[1], np.intp))


def _count(query: Query, most: int) -> int:
    """The number of solutions, or most + 1."""
    run = Run(Job(query, keeps_patterns=False), {"limit": most + 1, "progress": False})
    return sum(batch.count for batch in run.batches())


def _no_solution(encoding: str) -> Encoding:
    return Encoding("mdd" if encoding == "auto" else encoding, [Impossible()], 0)


def _too_large(encoding: str, size: str, max_bytes: int, way_out: str) -> LimitError:
    return LimitError(
        f"the {encoding} would take {size}, and the limit is {_megabytes(max_bytes)}: "
        f"raise min_support, {way_out}, or raise max_bytes (--max-bytes)"
    )


def _megabytes(n_bytes: int) -> str:
    return f"{n_bytes / 1e6:,.0f} MB" if n_bytes >= 1e7 else f"{n_bytes / 1e6:.2g} MB"
