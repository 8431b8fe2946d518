"""The base of the search spaces whose choices give a whole candidate pattern to a block.

They order the candidates, and skip those that cannot lead to a better solution. They judge no solution: the chosen
patterns are placed in the model's variables, where its constraints run as ever.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import ints_of, longs_of
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.solver.blocks.candidate_space import MODEL_EFFORT, Level
from cython.cimports.closedglobal.solver.model_space import ModelSpace
from cython.cimports.libc.limits import INT_MAX, LLONG_MAX, LLONG_MIN


class CandidateSpace(Space):
    """Base class of the spaces that choose `size` candidates from a pool, and then any other variables' values.

    A candidate goes to the first free block of its team of interchangeable blocks, and is not chosen again once it
    has been rejected. So each multiset of candidates comes once. With fewer candidates than blocks the space
    `is_relaxed`: it leaves the model aside. Once it has `spent` more than `max_effort`, it gives up.
    """

    def __init__(self, pool: Any, model: ModelSpace, size: int) -> None:
        self.needs_python = True
        self.effort = cython.address(self.spent)
        self.pool = pool
        self.size = size
        self.model = model
        self.tiles = pool.tiles
        self.n_candidates = len(pool.numbers)
        self.n_items = pool.itemsets.n_items
        self.offsets = ints_of(pool.itemsets.offsets)
        self.cells = ints_of(pool.itemsets.cells)
        self.numbers = ints_of(pool.numbers)
        self.teams = ints_of(pool.teams)
        self.plus = longs_of(pool.plus)
        self.shortfalls = longs_of(pool.shortfalls)
        self.ceilings = longs_of(pool.ceilings)
        self.variables = ints_of(pool.variables)
        self.n_teams = len(pool.team_starts) - 1
        self.memory = [
            pool.team_starts.copy(),
            np.zeros(2 * size + self.n_teams, np.int32),
            np.zeros((size + 1) * cython.sizeof(Level) // 8, np.int64),
        ]
        self.next_block = ints_of(self.memory[0])
        self.end_block = ints_of(pool.team_starts) + 1
        self.chosen = ints_of(self.memory[1])
        self.block_of = self.chosen + self.size
        self.n_required = self.block_of + self.size
        self.levels = cython.cast(cython.pointer[Level], longs_of(self.memory[2]))
        self.levels[0].ceiling = pool.ceiling
        self.depth = 0
        self.refuted_depth = INT_MAX
        self.is_relaxed = size < len(pool.variables)
        self.places_early = pool.places_early and not self.is_relaxed
        self.places_at_once = pool.places_at_once
        self.ranks = cython.NULL if pool.ranks is None else longs_of(pool.ranks)
        self.to_beat = LLONG_MIN
        self.max_effort = LLONG_MAX
        self.has_given_up = False

    def selection(self) -> list[int]:
        """The candidates of the latest solution."""
        return [self.chosen[depth] for depth in range(self.size)]

    def start(self) -> bool:
        return self.enter()

    def is_solved(self) -> bool:
        return self.depth == self.size and (self.is_relaxed or self.model.is_solved())

    def record(self) -> int:
        return 0 if self.is_relaxed else self.model.record()

    def accept(self) -> bool:
        if self.depth == self.size:
            self.spent += MODEL_EFFORT
            return self.model.accept()
        self.take(self.chosen[self.depth])
        return self.enter()

    def backtrack(self) -> int:
        if self.model.depth > self.size:  # a choice for another variable
            return self.model.backtrack()
        self.depth -= 1
        self.next_block[self.teams[self.chosen[self.depth]]] -= 1
        if self.refuted_depth > self.depth:
            self.refuted_depth = INT_MAX
        while self.model.depth > (0 if self.places_at_once else self.depth):
            self.model.backtrack()
        return 0

    def reject(self) -> bool:
        if self.spent > self.max_effort:
            self.has_given_up = True
            return False
        if self.depth == self.size:
            return self.model.reject()
        self.pass_over()
        self.count_required()
        if self.refuted_depth <= self.depth:
            self.levels[self.depth].at = self.levels[self.depth].end
        return self.find_choice()

    def count_propagations(self) -> int:
        return self.model.count_propagations()

    def take(self, candidate: cython.int) -> None:
        self.chosen[self.depth] = candidate
        self.block_of[self.depth] = self.next_block[self.teams[candidate]]
        self.next_block[self.teams[candidate]] += 1
        self.depth += 1
        self.levels[self.depth].ceiling = self.levels[self.depth - 1].ceiling - self.shortfalls[candidate]
        self.spent += 100

    def enter(self) -> bool:
        """Begin a level. Returns False if it has no choice."""
        if self.depth == self.size:
            return self.is_relaxed or self.place()
        if not self.may_have_choices() or (self.places_early and not self.place()):
            return False
        self.count_required()
        self.list_choices()
        return self.find_choice()

    def place(self) -> bool:
        """Give the chosen candidates to their blocks, as far as that has not been done."""
        while self.model.depth < self.depth:
            number: cython.int = self.numbers[self.chosen[self.model.depth]]
            holds: cython.bint = self.model.assign_itemset(
                self.variables + self.block_for(self.model.depth) * self.n_items,
                self.n_items,
                self.cells + self.offsets[number],
                self.offsets[number + 1] - self.offsets[number],
            )
            if holds and (self.model.depth == self.depth or not self.places_at_once):
                self.spent += MODEL_EFFORT
                holds = self.model.propagate()
            if not holds:
                self.refuted_depth = self.depth if self.places_at_once else self.model.depth
                return False
        return True

    def block_for(self, depth: cython.int) -> int:
        """The block for the candidate that was chosen at this depth."""
        if self.ranks == cython.NULL:
            return self.block_of[depth]
        block: cython.int = 0
        other: cython.int
        for other in range(self.size):
            block += self.ranks[self.chosen[other]] + (other < depth) > self.ranks[self.chosen[depth]]
        return block

    def count_required(self) -> None:
        """For `fits`: how many items are fixed to 1 in each team's first free block."""
        team: cython.int
        at: cython.int
        for team in range(self.n_teams if self.places_early else 0):
            self.n_required[team] = 0
            if self.next_block[team] < self.end_block[team]:
                for at in range(self.next_block[team] * self.n_items, (self.next_block[team] + 1) * self.n_items):
                    self.n_required[team] += self.model.domains.low[self.variables[at]]

    def admits(self, candidate: cython.int) -> bool:
        """Whether a block is free for the candidate, and the objective allows it."""
        team: cython.int = self.teams[candidate]
        return (
            self.next_block[team] < self.end_block[team]
            and min(self.ceilings[candidate], self.levels[self.depth].ceiling - self.shortfalls[candidate])
            > self.to_beat
            and (not self.places_early or self.fits(candidate))
        )

    def fits(self, candidate: cython.int) -> bool:
        """Whether the candidate agrees with what the model has fixed in its block. The listing saw to the variables
        that were stated with one value, whose index is always 0."""
        variables: cython.p_int = self.variables + self.next_block[self.teams[candidate]] * self.n_items
        n_missing: cython.int = self.n_required[self.teams[candidate]]
        at: cython.int
        for at in range(self.offsets[self.numbers[candidate]], self.offsets[self.numbers[candidate] + 1]):
            variable: cython.int = variables[self.cells[at]]
            if self.model.domains.high[variable] < self.model.domains.last_index(variable):
                return False
            n_missing -= self.model.domains.low[variable]
        return n_missing == 0

    def may_have_choices(self) -> bool:
        """The part of `list_choices` that needs nothing from the model, and may spare the slower propagation."""
        return True

    def list_choices(self) -> int:
        """Fill the current level with choices, one of which is in every better solution below it."""
        raise NotImplementedError

    def find_choice(self) -> bool:
        """Move the level to its next choice that is worth trying, and put that in `chosen`."""
        return False

    def pass_over(self) -> None:
        """Leave the level's current choice for good."""
        self.levels[self.depth].at += 1
