"""Runs constraints for a solver that learns clauses, and gives the reason for each removal and each failure.

A nogood is a partial assignment that no solution extends, and its negation is a clause that the constraint implies.
All that an engine was told is a nogood when it fails. Together with a value that it removed, that is a nogood too.
This gives every constraint a reason, which its description may shorten. The engines keep no record for this, and
nothing is computed until a reason is asked for.
"""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.filtering.bounds import RECORD
from cython.cimports.closedglobal.propagation.reasons import TOLD, UNKNOWN, Step
from cython.cimports.libc.limits import INT_MAX

from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.sharing import engine_for


class ReasonedConstraint:
    """One constraint with an engine of its own, so that each of its reasons follows from it alone.

    Its variables are the engine's 0/1 variables, and then the binary digits of any integer one. The *fact* that
    variable v has the value b is the number 2 v + b. For each fact, `literals` has the literal that states it, and
    `source` has UNKNOWN, TOLD, or the number of the step that derived it. Only told facts enter a reason.
    """

    def __init__(self, description: Description, literals: list[int]) -> None:
        self.engine = engine_for([description])
        self.shorten = description.new_shortener()
        self.n_booleans = description.n_variables - description.has_integer
        self.n_digits = len(literals) - self.n_booleans
        self.literals, self.source, self.known, self.told = IntVector(), IntVector(), IntVector(), IntVector()
        # A hash table from a literal to its facts, which are several if the solver has merged variables.
        self.buckets, self.next_in_bucket = IntVector(), IntVector()
        for _ in range(2 << len(literals).bit_length()):
            self.buckets.push(-1)
        fact: cython.int
        for fact in range(2 * len(literals)):
            literal: cython.int = literals[fact // 2] if fact % 2 else -literals[fact // 2]
            self.literals.push(literal)
            self.source.push(UNKNOWN)
            self.next_in_bucket.push(self.buckets.data[literal & (self.buckets.size - 1)])
            self.buckets.data[literal & (self.buckets.size - 1)] = fact
        self.steps = IntVector()
        self.steps.reserve(cython.sizeof(Step))
        self.step(0)[0] = Step(level=-1, mark=0, assigned_size=0, told_size=0, known_size=0)
        self.n_steps = 0
        # The first n_listed told facts, in the form that a shortener takes.
        self.n_listed = -1
        self.ones: list[int] = []
        self.zeros: list[int] = []

    def step(self, number: cython.int) -> "cython.pointer[Step]":
        return cython.cast(cython.pointer[Step], self.steps.data) + number

    def first_fact(self, literal: cython.int) -> int:
        """A fact that the literal states, or -1. `next_fact` gives the others."""
        fact: cython.int = self.buckets.data[literal & (self.buckets.size - 1)]
        return fact if fact < 0 or self.literals.data[fact] == literal else self.next_fact(fact, literal)

    def next_fact(self, fact: cython.int, literal: cython.int) -> int:
        fact = self.next_in_bucket.data[fact]
        while fact >= 0 and self.literals.data[fact] != literal:
            fact = self.next_in_bucket.data[fact]
        return fact

    def advance(self, assigned: IntVector, level: cython.int, implied: IntVector) -> bool:
        """Tell the engine the literals that it has not seen, and add to `implied` those that follow."""
        last: Step = self.step(self.n_steps)[0]
        # Forget what came after that step: steps that were undone, a failure, or a call that an exception ended.
        self.told.size, self.n_listed = last.told_size, -1
        while self.known.size > last.known_size:
            self.known.size -= 1
            self.source.data[self.known.data[self.known.size]] = UNKNOWN
        at: cython.Py_ssize_t
        for at in range(last.assigned_size, assigned.size):
            fact: cython.int = self.first_fact(assigned.data[at])
            while fact >= 0:
                if self.source.data[fact ^ 1] == TOLD:
                    raise InputError(f"both {assigned.data[at]} and its negation are assigned: backtrack first")
                if self.source.data[fact] == UNKNOWN:
                    self.known.push(fact)
                    self.told.push(fact)
                    self.source.data[fact] = TOLD
                fact = self.next_fact(fact, assigned.data[at])
        if self.told.size > last.told_size or not self.n_steps:
            if not self.run_engine(cython.address(last), implied):
                return False
            last.mark = self.engine.mark
        elif last.level == level:
            self.step(self.n_steps).assigned_size = assigned.size
            return True
        self.steps.size = (self.n_steps + 1) * cython.sizeof(Step) // cython.sizeof(cython.int)
        self.steps.reserve(cython.sizeof(Step))
        self.n_steps += 1
        self.step(self.n_steps)[0] = Step(level, last.mark, assigned.size, self.told.size, self.known.size)
        return True

    def run_engine(self, last: "cython.pointer[Step]", implied: IntVector) -> bool:
        at: cython.Py_ssize_t
        self.engine.undo(last.mark)
        for at in range(last.told_size, self.told.size):
            fact: cython.int = self.told.data[at]
            if fact >> 1 < self.n_booleans and not self.engine.tell(fact >> 1, fact & 1, fact & 1):
                return False
        has_integer: cython.bint = self.engine.n_variables > self.n_booleans
        while True:
            low: cython.longlong = self.digits_at(1)
            high: cython.longlong = (cython.cast(cython.longlong, 1) << self.n_digits) - 1 - self.digits_at(0)
            if has_integer and (
                low & ~high or not self.engine.tell(self.n_booleans, min(low, INT_MAX), min(high, INT_MAX))
            ):
                return False
            if not self.engine.propagate():
                return False
            at = self.engine.first_derived if self.n_steps else 0
            while at < self.engine.bounds.history.size:
                variable: cython.int = self.engine.bounds.history.data[at]
                if variable < self.n_booleans:
                    self.derive(variable, self.engine.bounds.low(variable), implied)
                at += RECORD
            if not (has_integer and self.fix_digits(low, high, implied)):
                return True

    def digits_at(self, value: cython.int) -> int:
        """The digits that are known to have this value, as a bit mask."""
        digit: cython.int
        mask: cython.longlong = 0
        for digit in range(self.n_digits - 1, -1, -1):
            mask = 2 * mask + (self.source.data[2 * (self.n_booleans + digit) + value] != UNKNOWN)
        return mask

    def fix_digits(self, low: cython.longlong, high: cython.longlong, implied: IntVector) -> bool:
        """Fix a free digit whose other value is outside the integer's bounds. Returns whether there was one."""
        digit: cython.int
        for digit in range(self.n_digits - 1, -1, -1):
            weight: cython.longlong = cython.cast(cython.longlong, 1) << digit
            is_too_high: cython.bint = low + weight > self.engine.bounds.high(self.n_booleans)
            if weight & high & ~low and (is_too_high or high - weight < self.engine.bounds.low(self.n_booleans)):
                self.derive(self.n_booleans + digit, not is_too_high, implied)
                return True
        return False

    def derive(self, variable: cython.int, value: cython.int, implied: IntVector) -> int:
        fact: cython.int = 2 * variable + value
        if self.source.data[fact] == UNKNOWN:
            self.known.push(fact)
            self.source.data[fact] = self.n_steps + 1
            implied.push(self.literals.data[fact])
        return 0

    def reason(self, literal: cython.int) -> list[int] | None:
        """The clause for a literal that this constraint derived, else None."""
        fact: cython.int = self.first_fact(literal)
        while fact >= 0 and not 0 < self.source.data[fact] <= self.n_steps:
            fact = self.next_fact(fact, literal)
        if fact < 0:
            return None
        clause = self.clause_against(self.step(self.source.data[fact]).told_size, fact ^ 1)
        clause.remove(literal)
        clause.insert(0, literal)
        return clause

    def clause_against(self, n_told: cython.int, other_fact: cython.int) -> list[int]:
        """The negation of a nogood, shortened if the constraint knows how. The nogood is so many of the first told
        facts, and one other unless that is -1."""
        at: cython.int
        if n_told != self.n_listed:  # the reasons of one step have the same told facts
            self.n_listed, self.ones, self.zeros = -1, [], []
            for at in range(n_told):
                (self.ones if self.told.data[at] & 1 else self.zeros).append(self.told.data[at] >> 1)
            self.n_listed = n_told
        ones, zeros = self.ones, self.zeros
        if other_fact >= 0 and other_fact & 1:
            ones = [*ones, other_fact >> 1]
        elif other_fact >= 0:
            zeros = [*zeros, other_fact >> 1]
        if self.shorten is not None:
            ones, zeros = self.shorten(ones, zeros) or (ones, zeros)
        variable: cython.int
        clause = dict.fromkeys([self.literals.data[2 * variable] for variable in ones])
        for variable in zeros:
            clause[self.literals.data[2 * variable + 1]] = None
        return list(clause)


class Deducer:
    """The compiled part of a `Reasoner`, which checks no argument. Compiled hosts use it directly: they read
    `implied` after a `run` that succeeds, or `conflict` after one that fails."""

    def __init__(self) -> None:
        self.constraints: list[ReasonedConstraint] = []
        self.assigned, self.level_starts, self.implied = IntVector(), IntVector(), IntVector()
        self.conflict: list[int] = []

    @property
    def level(self) -> int:
        return self.level_starts.size

    def add(self, description: Description, literals: list[int]) -> None:
        self.constraints.append(ReasonedConstraint(description, literals))

    def assign(self, literal: cython.int) -> int:
        return self.assigned.push(literal)

    def implied_literals(self) -> list[int]:
        return [self.implied.data[at] for at in range(self.implied.size)]

    def open_level(self) -> int:
        return self.level_starts.push(self.assigned.size)

    def undo_above(self, level: cython.int) -> None:
        constraint: ReasonedConstraint
        if level < self.level_starts.size:
            self.assigned.size = self.level_starts.data[level]
            self.level_starts.size = level
            for constraint in self.constraints:
                while constraint.step(constraint.n_steps).level > level:
                    constraint.n_steps -= 1

    def run(self) -> bool:
        constraint: ReasonedConstraint
        self.implied.size = 0
        for constraint in self.constraints:
            if not constraint.advance(self.assigned, self.level_starts.size, self.implied):
                self.conflict = constraint.clause_against(constraint.told.size, -1)
                return False
        return True

    def is_complete(self) -> bool:
        """Whether all the constraints' variables are assigned."""
        constraint: ReasonedConstraint
        at: cython.Py_ssize_t
        variables = {abs(self.assigned.data[at]) for at in range(self.assigned.size)}
        for constraint in self.constraints:
            for at in range(0, constraint.literals.size, 2):
                if abs(constraint.literals.data[at]) not in variables:
                    return False
        return True

    def clause_for(self, literal: cython.int) -> list[int] | None:
        constraint: ReasonedConstraint
        for constraint in self.constraints:
            clause = constraint.reason(literal)
            if clause is not None:
                return clause
        return None
