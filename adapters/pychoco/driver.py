"""Passes the changes of Choco's variables to an engine, and the engine's answer back."""

from functools import cached_property
from typing import Any

from closedglobal.propagation.engine import Changes, Engine
from closedglobal.propagation.sharing import Group, engine_for


class Driver:
    """Runs the engine of one group on Choco's variables.

    pychoco does not say which variables changed, so those that were free at the last call are read.
    `mark` is a backtrackable integer for the engine's mark. Without it all variables are read at each call.
    """

    def __init__(self, group: Group[Any], mark: Any) -> None:
        self._descriptions = group.descriptions
        self._variables = group.variables
        self._mark = mark
        # Choco does not call back for our own changes, which matter if one variable stands in two places.
        is_repeated = len(set(map(id, self._variables))) < len(self._variables)
        self._has_aliases = is_repeated or any(variable.is_view() for variable in self._variables)

    @cached_property
    def _engine(self) -> Engine:
        return engine_for(self._descriptions)

    def propagate(self) -> bool:
        """Filter to a fixpoint. On failure it returns False, or Choco raises Contradiction for an emptied domain."""
        while (changes := self._filter()) is not None:
            ones, zeros, ranges = changes
            for value, places in ((1, ones), (0, zeros)):
                for place in places:
                    self._variables[place].instantiate_to(value)
            for place, low, high in ranges:
                self._variables[place].update_lb(low)
                self._variables[place].update_ub(high)
            # A hole in a domain can carry a bound further than was asked, which may prune more.
            if self._ranges() == ranges and not (self._has_aliases and self._has_news()):
                return True
        return False

    def _filter(self) -> Changes | None:
        if self._mark is None:
            return self._engine.filter(*self._fixed_among(self._engine.unfixed(0)), self._ranges())
        mark = self._mark.get()
        changes = self._engine.advance(mark, *self._fixed_among(self._engine.unfixed(mark)), self._ranges())
        self._mark.set(self._engine.mark)
        return changes

    def _has_news(self) -> bool:
        return any(self._fixed_among(self._engine.unfixed(self._engine.mark)))

    def _fixed_among(self, places: list[int]) -> tuple[list[int], list[int]]:
        variables = self._variables
        by_value: tuple[list[int], list[int]] = [], []
        for place in places:
            if variables[place].is_instantiated():
                by_value[variables[place].get_lb()].append(place)
        return by_value[1], by_value[0]

    def _ranges(self) -> list[tuple[int, int, int]]:
        variables = self._variables
        return [(place, variables[place].get_lb(), variables[place].get_ub()) for place in self._engine.integers]
