"""ClosedPattern without our propagator: a circuit over frequent items and merged rows, for SAT, SMT and ASP.

A redundant sum for each item, which prunes as rule 2 does, made clingo and z3 slower, and is left out.
"""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from closedglobal import Database


@dataclass
class Circuit:
    """Variables 1 to n_items are the items. Each later one is a gate: the disjunction of earlier literals.

    The clauses must hold, and the weights of the true literals in `rows` must add up to at least min_support.
    """

    n_items: int
    min_support: int
    gates: dict[int, list[int]] = field(default_factory=dict)
    clauses: list[list[int]] = field(default_factory=list)
    rows: list[tuple[int, int]] = field(default_factory=list)

    def any_of(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        self.gates[gate := self.n_items + len(self.gates) + 1] = literals
        return gate


class _Disjunctions:
    """Shortens disjunctions over some literals: each run of them is cut into aligned blocks, whose gates are shared."""

    def __init__(self, circuit: Circuit, literals: list[int], shares: bool) -> None:
        self.circuit, self.literals, self.shares = circuit, literals, shares
        self.blocks: dict[tuple[int, int], int] = {}

    def block(self, start: int, size: int) -> int:
        if size == 1:
            return self.literals[start]
        if (start, size) not in self.blocks:
            halves = [self.block(start, size // 2), self.block(start + size // 2, size // 2)]
            self.blocks[start, size] = self.circuit.any_of(halves)
        return self.blocks[start, size]

    def without(self, gaps: list[int]) -> list[int]:
        """Literals whose disjunction is that of all but those at these ascending positions."""
        found, start = [], 0
        for end in (*gaps, len(self.literals)):
            while start < end:
                size = 1
                while self.shares and start % (2 * size) == 0 and start + 2 * size <= end:
                    size *= 2
                found.append(self.block(start, size))
                start += size
            start = end + 1
        return found


def closed_circuit(db: Database, min_support: int, *, shares: bool) -> Circuit:
    """`shares` makes the disjunctions from shared blocks, which on sparse data makes them far shorter."""
    transactions = db.transactions
    weights = Counter(tuple(sorted(row.tolist())) for row in np.split(transactions.cells, transactions.offsets[1:-1]))
    rows = sorted(weights)
    circuit = Circuit(transactions.n_items, min_support)
    items = _Disjunctions(circuit, list(range(1, circuit.n_items + 1)), shares)
    covered = [-circuit.any_of(items.without(list(row))) for row in rows]
    circuit.rows = [(literal, weights[row]) for literal, row in zip(covered, rows, strict=True)]
    holders: list[list[int]] = [[] for _ in range(circuit.n_items)]
    for number, row in enumerate(rows):
        for item in row:
            holders[item].append(number)
    witnesses = _Disjunctions(circuit, covered, shares)
    for variable, holding in enumerate(holders, start=1):
        circuit.clauses.append([variable, *witnesses.without(holding)])
    return circuit
