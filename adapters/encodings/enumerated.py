"""The encodings that list the core's solutions: a table, and a reduced decision diagram (MDD)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from closedglobal.running.run import Run
from closedglobal.search.query import Query

from .model import Compare, Constraint, Diagram, Encoding, Integers, TupleTable

_CELLS_AT_ONCE = 1 << 22
_LEADING_ZEROS = np.array([8 - value.bit_length() for value in range(256)])


@dataclass(frozen=True)
class Solutions:
    """The solutions as sorted rows. Each has a bit for each item that varies, and the support if that varies."""

    variables: Integers
    bits: NDArray[np.uint8]
    supports: Integers | None
    constants: list[Compare]

    @property
    def n_bits(self) -> int:
        return len(self.variables) - (self.supports is not None)


def enumerate_solutions(query: Query, support: int | None) -> Solutions | None:
    """Mines the solutions, or returns None if there are none. `support` is the number of that variable, if any."""
    n_items = query.transactions.n_items
    batches = list(Run(progress=False).batches(query.space))
    if not batches:
        return None
    count = sum(batch.count for batch in batches)
    uses = sum(np.bincount(batch.cells, minlength=n_items) for batch in batches) + np.zeros(1, np.intp)
    varies = (uses > 0) & (uses < count)
    constants = [Compare(item, "eq", int(uses[item] > 0)) for item in np.flatnonzero(~varies).tolist()]
    # With the rarest items on top, the diagram follows the search and its lower parts are shared most.
    variables = np.flatnonzero(varies)[np.argsort(query.transactions.supports[varies], kind="stable")]
    column_of = np.full(n_items, len(variables))
    column_of[variables] = np.arange(len(variables))

    blocks = []
    step = max(1, _CELLS_AT_ONCE // (len(variables) + 1))
    for batch in batches:
        for start in range(0, batch.count, step):
            offsets = batch.offsets[start : start + step + 1]
            block = np.zeros((len(offsets) - 1, len(variables) + 1), np.bool_)
            rows = np.repeat(np.arange(len(block)), np.diff(offsets))
            block[rows, column_of[batch.cells[offsets[0] : offsets[-1]]]] = True
            block[:, -1] = False  # where the constant items landed
            blocks.append(np.packbits(block, axis=1))
    bits = np.concatenate(blocks)
    order = np.argsort(bits.view(f"S{bits.shape[1]}").ravel())

    supports = np.concatenate([batch.supports for batch in batches])[order]
    if support is not None and supports.min() < supports.max():
        return Solutions(np.append(variables, support), bits[order], supports, constants)
    if support is not None:
        constants.append(Compare(support, "eq", int(supports[0])))
    return Solutions(variables, bits[order], None, constants)


def table(solutions: Solutions) -> Encoding:
    def blocks() -> Iterator[Integers]:
        step = max(1, _CELLS_AT_ONCE // (solutions.n_bits + 1))
        for start in range(0, len(solutions.bits), step):
            block = np.unpackbits(solutions.bits[start : start + step], axis=1, count=solutions.n_bits)
            supports = solutions.supports
            yield block if supports is None else np.column_stack([block, supports[start : start + step]])

    n_bytes = len(solutions.bits) * table_row_bytes(len(solutions.variables))
    return Encoding("table", _beside_constants(solutions, TupleTable(solutions.variables, blocks())), n_bytes)


def table_row_bytes(n_variables: int) -> int:
    return 2 * n_variables + 1


def diagram_bytes(n_transitions: int) -> int:
    return n_transitions * len(f"(n{n_transitions // 3},0,n{n_transitions // 3})")


def mdd(solutions: Solutions, max_bytes: int) -> Encoding | None:
    """Builds the diagram bottom up, merging the nodes of a level that have the same children. None if too large."""
    bits = solutions.bits
    # Rows with the same first l bits share a node of level l; a row starts a node below where it first differs.
    difference = bits[1:] ^ bits[:-1]
    byte = (difference != 0).argmax(axis=1)
    first_difference = np.append(-1, 8 * byte + _LEADING_ZEROS[difference[np.arange(len(byte)), byte]])
    starts = np.arange(len(bits))
    nodes = np.zeros(len(bits), np.int64)  # node 0 is the terminal
    n_nodes, n_transitions, levels = 1, 0, [np.zeros((0, 3), np.int64)]
    if solutions.supports is not None:
        values, nodes = np.unique(solutions.supports, return_inverse=True)
        levels.append(np.column_stack([1 + np.arange(len(values)), values, np.zeros_like(values)]))
        nodes, n_nodes, n_transitions = nodes + 1, 1 + len(values), len(values)

    for level in reversed(range(solutions.n_bits)):
        is_start = first_difference[starts] < level
        children = np.zeros((is_start.sum(), 2), np.int64)  # each plus one, so that 0 is no child
        children[np.cumsum(is_start) - 1, bits[starts, level // 8] >> (7 - level % 8) & 1] = nodes + 1
        keys, nodes = np.unique(children[:, 0] << 32 | children[:, 1], return_inverse=True)
        distinct = np.column_stack([keys >> 32, keys & 0xFFFFFFFF])
        parents, values = np.nonzero(distinct)
        levels.append(np.column_stack([n_nodes + parents, values, distinct[parents, values] - 1]))
        starts, nodes, n_nodes = starts[is_start], n_nodes + nodes, n_nodes + len(keys)
        n_transitions += len(parents)
        if diagram_bytes(n_transitions) > max_bytes:
            return None
    diagram = Diagram(solutions.variables, np.concatenate(levels[::-1]))
    return Encoding("mdd", _beside_constants(solutions, diagram), diagram_bytes(n_transitions))


def _beside_constants(solutions: Solutions, relation: TupleTable | Diagram) -> list[Constraint]:
    # One varying variable is an item that takes both values, which is no constraint.
    return [*solutions.constants, relation] if len(solutions.variables) > 1 else [*solutions.constants]
