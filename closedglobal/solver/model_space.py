"""The search space of a general model, and the order in which its variables are decided."""

from collections.abc import Hashable, Mapping, Sequence

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.solver.domains import Domains
from cython.cimports.closedglobal.solver.fixpoint import Fixpoint
from cython.cimports.closedglobal.solver.model_constraints import PatternConstraint
from cython.cimports.closedglobal.solver.model_space import Choice

# The most variables of one rank whose domains are compared, so that a choice does not cost a pass over all.
MAX_COMPARED = cython.declare(cython.int, 256)


class Branching:
    """Chooses the variable to decide next, and the value to try first.

    The patterns' items come first. Other variables follow by rising rank, and within a rank the smallest domain first.
    Variables of negative rank come even before a pattern's items, until some transaction is bound to hold the pattern.

    `preferences` has a variable's indices in the order to try them. The others try their last value first.
    """

    def __init__(
        self,
        domains: Domains,
        patterns: list[PatternConstraint],
        ranks: Sequence[int],
        preferences: Mapping[int, Sequence[int]],
    ) -> None:
        if len(ranks) != domains.n_variables:
            raise ValueError("every variable needs a rank")
        self.domains = domains
        self.patterns = patterns
        self.ranks = IntVector()
        self.preferences = IntVector()
        self.next_preference = IntVector()
        variable: cython.int
        for variable in range(domains.n_variables):
            self.ranks.push(ranks[variable])
            self.next_preference.push(self.preferences.size if variable in preferences else -1)
            for index in preferences.get(variable, ()):
                self.preferences.push(index)
        keys = list(zip(ranks, map(len, domains.values), strict=True))
        domains.link(sorted(range(domains.n_variables), key=keys.__getitem__))

    def choose_variable(self) -> int:
        """The variable to decide next, or -1 if all are fixed."""
        end: cython.int = self.domains.n_variables
        best: cython.int = self.domains.next_open[end]
        if best == end:
            return -1
        item: cython.int = self.choose_item(self.ranks.data[best] < 0)
        if item >= 0:
            return item
        size: cython.p_int = self.domains.size
        other: cython.int = best
        for _ in range(MAX_COMPARED):
            other = self.domains.next_open[other]
            if size[best] == 2 or other == end or self.ranks.data[other] != self.ranks.data[best]:
                break
            if size[other] < size[best]:
                best = other
        return best

    def choose_item(self, needs_anchor: cython.bint) -> int:
        """The rarest free item of the pattern that has the fewest, or -1."""
        pattern: PatternConstraint
        item: cython.int = -1
        fewest: cython.int = 0
        for pattern in self.patterns:
            n_free: cython.int = pattern.count_free_items()
            if n_free and (item < 0 or n_free < fewest) and (pattern.visit.is_anchored or not needs_anchor):
                item, fewest = pattern.rarest_free_item(), n_free
        return item

    def choose_value(self, variable: cython.int) -> int:
        at: cython.p_int = self.next_preference.data + variable
        if at[0] < 0:
            return self.domains.high[variable]
        self.domains.keep(at, cython.sizeof(cython.int))
        while not self.domains.has(variable, self.preferences.data[at[0]]):
            at[0] += 1
        return self.preferences.data[at[0]]


class ModelSpace(Space):
    """A search space whose choices give one variable one value. Solutions gather until they are taken."""

    def __init__(self, domains: Domains, fixpoint: Fixpoint, branching: Branching) -> None:
        self.needs_python = True
        self.effort = cython.address(fixpoint.now_ns)
        self.domains = domains
        self.fixpoint = fixpoint
        self.branching = branching
        self.choices = IntVector()
        self.depth = 0
        self.has_started = self.is_refuted = False
        # The latest solution, its indices, and how many of the changes that led to it still stand.
        self.solution: dict[Hashable, object] = {}
        self.shown = IntVector()
        self.n_shown = 0
        for name, values in zip(domains.names, domains.values, strict=True):
            self.solution[name] = values[0]
            self.shown.push(0)
        self.solutions: list[dict[Hashable, object]] = []

    def take_solutions(self) -> list[dict[Hashable, object]]:
        """Those found since the last call."""
        found, self.solutions = self.solutions, []
        return found

    def undo_choices(self) -> None:
        """Return to the root without propagating. It keeps what was ruled out there."""
        while self.depth:
            self.backtrack()

    def return_to_root(self) -> bool:
        """Go to the root, and propagate what has grown stricter. Returns False if that leaves no solution."""
        if not self.has_started:
            self.has_started = True
            self.is_refuted = not self.fixpoint.start()
        elif not self.is_refuted:
            self.undo_choices()
            self.fixpoint.resume()
            self.is_refuted = not self.fixpoint.reach()
        return not self.is_refuted

    def start(self) -> bool:
        with cython.gil:
            return self.return_to_root()

    def is_solved(self) -> bool:
        with cython.gil:
            self.choice.variable = self.branching.choose_variable()
            if self.choice.variable < 0:
                return True
            self.choice.index = self.branching.choose_value(self.choice.variable)
            return False

    def record(self) -> int:
        number: cython.Py_ssize_t
        variable: cython.int
        low: cython.p_int = self.domains.low
        with cython.gil:
            # Neighbouring solutions differ in few variables, and copying a dict is far cheaper than filling one.
            for number in range(self.n_shown, self.domains.n_changes):
                variable = self.domains.change(number).variable
                if self.shown.data[variable] != low[variable]:
                    self.shown.data[variable] = low[variable]
                    self.solution[self.domains.names[variable]] = self.domains.values[variable][low[variable]]
            self.n_shown = self.domains.n_changes
            self.solutions.append(self.solution.copy())
        return 0

    def accept(self) -> bool:
        with cython.gil:
            self.remember()
            self.domains.narrow(self.choice.variable, self.choice.index, self.choice.index)
            return self.fixpoint.reach()

    def assign_itemset(
        self, variables: cython.p_int, n_variables: cython.int, items: cython.p_int, n_items: cython.int
    ) -> bool:
        """As one choice, set a block of 0/1 variables to 1 at these ascending positions and to 0 elsewhere.

        The search may go on from this choice only if `propagate` comes before the next.
        """
        position: cython.int
        at: cython.int = 0
        with cython.gil:
            self.remember()
            for position in range(n_variables):
                is_present: cython.bint = at < n_items and items[at] == position
                at += is_present
                index: cython.int = self.domains.last_index(variables[position]) if is_present else 0
                if not self.domains.narrow(variables[position], index, index):
                    return False
        return True

    def propagate(self) -> bool:
        with cython.gil:
            return self.fixpoint.reach()

    def remember(self) -> int:
        self.choices.reserve((self.depth + 1) * (cython.sizeof(Choice) // cython.sizeof(cython.int)))
        self.choice.before = self.domains.mark()
        cython.cast(cython.pointer[Choice], self.choices.data)[self.depth] = self.choice
        self.depth += 1
        return 0

    def backtrack(self) -> int:
        self.depth -= 1
        self.choice = cython.cast(cython.pointer[Choice], self.choices.data)[self.depth]
        self.n_shown = min(self.n_shown, self.choice.before.n_changes)
        with cython.gil:
            self.domains.undo_to(self.choice.before)
            return self.fixpoint.resume()

    def reject(self) -> bool:
        with cython.gil:
            self.domains.remove(self.choice.variable, self.choice.index)
            holds: cython.bint = self.fixpoint.reach()
            self.is_refuted = self.depth == 0 and not holds
            return holds

    def count_propagations(self) -> int:
        return self.fixpoint.propagations
