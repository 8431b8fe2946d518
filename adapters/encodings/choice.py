"""Picks an encoding, and refuses one that would be too large before the work is done."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Literal, get_args

from closedglobal.base.thresholds import one_of, whole_number
from closedglobal.errors import InputError, LimitError
from closedglobal.filtering.description import Description, SetOfPatterns
from closedglobal.running.run import Run
from closedglobal.search.query import Query, Selection

from . import embedded
from .decomposition import decomposition
from .enumerated import enumerate_solutions, mdd, table, table_row_bytes
from .model import Encoding, Impossible, Integers, PropagatorCall
from .reduction import live_items
from .request import Member, Request
from .rows import Rows
from .unions import decomposed_set

StandardEncoding = Literal["auto", "decomposition", "mdd", "table"]
EncodingName = Literal[StandardEncoding, "propagator"]
STANDARD_ENCODINGS, ENCODINGS = get_args(StandardEncoding), get_args(EncodingName)

MAX_BYTES = 250_000_000
MODEL_MAX_BYTES = 25_000_000  # for PyCSP3 and CPMpy, which make a Python object of everything
# What `auto` may spend on a diagram, and what is ever enumerated. A cell is one live item of one pattern.
AUTO_PATTERNS, AUTO_CELLS, AUTO_BYTES = 200_000, 100_000_000, 4_000_000
MAX_PATTERNS, MAX_CELLS = 2_000_000, 1_000_000_000

_USE_PROPAGATOR = 'encoding="propagator" (--encoding propagator)'


def standard(
    descriptions: Sequence[Description],
    encoding: str = "auto",
    *,
    selection: Selection | None = None,
    max_bytes: int = MAX_BYTES,
) -> Encoding:
    """Encodes some of our constraints as standard ones, over variables that are numbered as model.py says.

    They must be on the same database and item variables, and at most one may be a kind of pattern.
    """
    one_of(encoding, "encoding", STANDARD_ENCODINGS)
    return encode(Request.of(descriptions, selection or {}), encoding, reduce=True, max_bytes=max_bytes)


def encode(request: Request, encoding: str, *, reduce: bool, max_bytes: int) -> Encoding:
    max_bytes = whole_number(max_bytes, "max_bytes", 1)
    one_of(encoding, "encoding", ENCODINGS)
    if encoding in ("mdd", "table") and request.query.min_support == 0:
        raise InputError(
            f"without a minimum support the {encoding} could hold every itemset: use the decomposition or propagator"
        )
    if encoding not in ("auto", "decomposition") and not reduce:
        raise InputError(f"only the decomposition can be left unreduced, not the {encoding}")
    found = (
        _propagator(request, max_bytes) if encoding == "propagator" else _standard(request, encoding, reduce, max_bytes)
    )
    return replace(found, tests=chain(request.selecting(), found.tests))


def warn_of_fallback(request: Request, encoding: str, found: Encoding, stacklevel: int) -> None:
    """Warns if "auto" had to take the decomposition for a kind of pattern."""
    if (encoding, found.name) == ("auto", "decomposition") and request.query.min_support > 0:
        warnings.warn(
            "the patterns are too many for a diagram, so this is the decomposition, which solvers may not finish: "
            f"to solve with ACE, use {_USE_PROPAGATOR}",
            stacklevel=stacklevel + 1,
        )


def _propagator(request: Request, max_bytes: int) -> Encoding:
    if request.n_variables == 0:  # which leaves no choice, and an <adhoc> needs one
        return _standard(request, "decomposition", True, max_bytes)
    if request.support is None and request.max_support is not None:
        raise InputError("max_support needs a support variable")
    content = embedded.dumps([member.description for member in request.members])
    if len(content) > max_bytes:
        raise _too_large(
            "propagator", f"about {_megabytes(len(content))}", max_bytes, "raise min_support, take a sample"
        )
    return Encoding("propagator", [], len(content), propagator=PropagatorCall.over(range(request.n_variables), content))


def _standard(request: Request, encoding: str, reduce: bool, max_bytes: int) -> Encoding:
    """A standard encoding. A diagram or table lists the patterns with their supports, and sums state the rest."""
    if isinstance(request.members[0].description, SetOfPatterns):
        return _within(decomposed_set(request), max_bytes, f"use {_USE_PROPAGATOR}")
    query = request.query
    live = live_items(query.kind, query.transactions, query.min_support if reduce else 0)
    if live is None:
        return _no_solution(encoding)
    listed = None
    if encoding in ("mdd", "table"):
        listed = _enumerated(request, encoding, len(live), max_bytes)
    elif encoding == "auto" and reduce and query.min_support > 0:
        listed = _small_diagram(request, len(live), max_bytes)
    if listed is None:
        return _decomposed(request, request.members, live, reduce, max_bytes)
    if not request.unlisted:
        return listed
    rest = _decomposed(request, request.unlisted, live, reduce, max_bytes)
    return replace(rest, name=listed.name, tests=chain(listed.tests, rest.tests), n_bytes=listed.n_bytes + rest.n_bytes)


def _decomposed(request: Request, members: list[Member], live: Integers, reduce: bool, max_bytes: int) -> Encoding:
    rows = Rows(request.query.transactions, live, request.n_variables, merges=reduce)
    others = "raise min_support, " + (f"use {_USE_PROPAGATOR}" if reduce else "leave it reduced")
    if rows.n_bytes() > max_bytes:
        raise _too_large("decomposition", f"over {_megabytes(rows.n_bytes())}", max_bytes, others)
    max_support = request.max_support if request.support is None else None
    return _within(decomposition(members, rows, max_support), max_bytes, others)


def _within(found: Encoding, max_bytes: int, way_out: str) -> Encoding:
    if found.n_bytes > max_bytes:
        raise _too_large(found.name, f"about {_megabytes(found.n_bytes)}", max_bytes, way_out)
    return found


def _small_diagram(request: Request, n_live: int, max_bytes: int) -> Encoding | None:
    most = min(AUTO_PATTERNS, AUTO_CELLS // (n_live + 1))
    if _count(request.query, most) > most:
        return None
    solutions = enumerate_solutions(request.query, request.support)
    return _no_solution("mdd") if solutions is None else mdd(solutions, min(AUTO_BYTES, max_bytes))


def _enumerated(request: Request, encoding: str, n_live: int, max_bytes: int) -> Encoding:
    most = min(MAX_PATTERNS, MAX_CELLS // (n_live + 1))
    if _count(request.query, most) > most:
        raise LimitError(
            f"the {encoding} would hold over {most:,} patterns of {n_live:,} items "
            f"({_megabytes(most * table_row_bytes(n_live))} as a table), which is the limit: "
            f"raise min_support, or use the decomposition or {_USE_PROPAGATOR}, which enumerate nothing"
        )
    solutions = enumerate_solutions(request.query, request.support)
    if solutions is None:
        return _no_solution(encoding)
    found = table(solutions) if encoding == "table" else mdd(solutions, max_bytes)
    if found is None:
        raise _too_large("mdd", f"over {_megabytes(max_bytes)}", max_bytes, f"raise min_support, use {_USE_PROPAGATOR}")
    return _within(found, max_bytes, "raise min_support, try the mdd encoding")


def _count(query: Query, most: int) -> int:
    """The number of solutions, or most + 1."""
    batches = Run(limit=most + 1, progress=False).batches(partial(query.space, keeps_patterns=False))
    return sum(batch.count for batch in batches)


def _no_solution(encoding: str) -> Encoding:
    return Encoding("mdd" if encoding == "auto" else encoding, [Impossible()], 0)


def _too_large(encoding: str, size: str, max_bytes: int, way_out: str) -> LimitError:
    return LimitError(
        f"the {encoding} would take {size}, and the limit is {_megabytes(max_bytes)}: "
        f"{way_out}, or raise max_bytes (--max-bytes)"
    )


def _megabytes(n_bytes: int) -> str:
    return f"{n_bytes / 1e6:,.0f} MB" if n_bytes >= 1e7 else f"{n_bytes / 1e6:.2g} MB"
