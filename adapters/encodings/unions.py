"""The constraints on a set of patterns as linear sums, after the models of Guns, Nijssen and De Raedt (2013).

Each block of item variables has its own variables t[j], which say whether its pattern covers row j. A new constraint
needs one function here, which `_tests` finds by the class of its description.
"""

from collections.abc import Iterable, Iterator
from functools import singledispatch
from itertools import chain

import numpy as np

from closedglobal.constraints.partition import Partition
from closedglobal.constraints.union_area import UnionArea
from closedglobal.constraints.union_size import UnionSize
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description

from .model import Constraint, Encoding, Integers, linear
from .request import Request
from .rows import Rows

_GATE_BYTES = 250  # about the XML of one auxiliary variable that is the "and" or the "or" of a few others


class _Blocks:
    """The rows of each block, and the further auxiliary variables that the constraints ask for."""

    def __init__(self, request: Request) -> None:
        n_items, k = len(request.db.items), request.members[0].description.k
        self.rows = Rows(request.db.transactions, np.arange(n_items), request.n_variables, merges=True)
        self._all_rows = [self.rows.moved(block * n_items, block * len(self.rows.t)) for block in range(k)]
        self.x = np.array([each.x for each in self._all_rows])  # a row for each block
        self.t = np.array([each.t for each in self._all_rows])
        self.n_bytes = k * self.rows.n_bytes()
        self.n_auxiliaries = self.t.size
        self._first_auxiliary = request.n_variables
        self._gates: list[Iterable[Constraint]] = []

    def at_least(self, count: int, columns: Iterable[Integers], n_columns: int) -> Integers:
        """A new variable for each column of variables, which is 1 iff at least `count` of those are."""
        flags = self._first_auxiliary + self.n_auxiliaries + np.arange(n_columns)
        self._gates.append(
            chain.from_iterable(_gate(count, *each) for each in zip(columns, flags.tolist(), strict=True))
        )
        self.n_auxiliaries += n_columns
        self.n_bytes += n_columns * _GATE_BYTES
        return flags

    def definitions(self) -> Iterator[Constraint]:
        return chain(*(each.definitions() for each in self._all_rows), *self._gates)


def decomposed_set(request: Request) -> Encoding:
    """Its size is known before any of its constraints is made."""
    blocks = _Blocks(request)
    tests = [_tests(member.description, member.own, blocks) for member in request.members]
    n_bytes = blocks.n_bytes + len(tests) * len(blocks.rows.t) * _GATE_BYTES // 2
    return Encoding("decomposition", chain(*tests), n_bytes, blocks.definitions(), blocks.n_auxiliaries)


@singledispatch
def _tests(constraint: Description, own: Integers, blocks: _Blocks) -> Iterable[Constraint]:
    raise InputError(f"{type(constraint).__name__} has no decomposition")


@_tests.register
def _partition(constraint: Partition, own: Integers, blocks: _Blocks) -> Iterable[Constraint]:
    """Exactly one block covers each row."""
    return chain.from_iterable(linear(flags, 1, "eq", 1) for flags in blocks.t.T)


@_tests.register
def _union_size(constraint: UnionSize, own: Integers, blocks: _Blocks) -> Iterable[Constraint]:
    """The size is the weight of the rows that some block covers."""
    covered = blocks.at_least(1, blocks.t.T, len(blocks.rows.t))
    return linear(np.append(covered, own), np.append(blocks.rows.w, -1), "eq", 0)


@_tests.register
def _union_area(constraint: UnionArea, own: Integers, blocks: _Blocks) -> Iterable[Constraint]:
    """A cell is in a block's tile if the block has its item and covers its row. The area is the weight in some tile."""
    rows, items = blocks.rows.cells()
    in_tiles = [
        blocks.at_least(2, _pairs(x, items, t, rows), len(rows)) for x, t in zip(blocks.x, blocks.t, strict=True)
    ]
    covered = blocks.at_least(1, map(np.array, zip(*in_tiles, strict=True)), len(rows))
    return linear(np.append(covered, own), np.append(blocks.rows.w[rows], -1), "eq", 0)


def _pairs(x: Integers, items: Integers, t: Integers, rows: Integers) -> Iterator[Integers]:
    yield from np.column_stack([x[items], t[rows]])


def _gate(count: int, variables: Integers, flag: int) -> Iterator[Constraint]:
    scope, ones = np.append(variables, flag), np.ones_like(variables)
    yield from linear(scope, np.append(ones, -count), "ge", 0)
    yield from linear(scope, np.append(ones, count - 1 - len(variables)), "le", count - 1)
