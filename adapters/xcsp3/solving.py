"""Runs ACE on an exported instance, and turns its solutions into patterns."""

import operator
from array import array
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np

from closedglobal.base.deadline import seconds_allowed
from closedglobal.base.thresholds import whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.database import Database
from closedglobal.errors import FormatError, InputError
from closedglobal.inputs.text import Source, Text
from closedglobal.results.pattern import Pattern

from ..ace import AceSearch, Java, Problem
from ..ace.options import warn_of_untested
from ..encodings import item_map
from ..encodings.embedded import Embedded
from .instances import Heading, database_for, parse_heading, parse_problem, read_instance
from .outcome import Itemset, Outcome, Status

# The positions of a pattern's items, ascending, and its support if that is known.
Found = tuple[tuple[int, ...], int | None]


def solve(
    instance: Source,
    *,
    all: bool = False,
    limit: int | None = None,
    timeout: float | None = None,
    db: Any = None,
    options: Sequence[str] = (),
) -> Outcome:
    """Run ACE on an instance that `export` wrote, in any encoding, with any constraints that were added to it.

    It gives one pattern, or the best under an objective. `all=True` gives every pattern, and `limit` so many; under
    an objective those are the ever better ones. After `timeout` seconds the result so far is marked `partial`.
    Supports come from `db`, else from the variable s or a propagator's data. `options` are passed to ACE.
    """
    solving = Solving(instance, all=all, limit=limit, timeout=timeout, db=db, options=options)
    with Java() as java:
        patterns = [solving.labelled(*found) for found in solving.patterns(java)]
    search = solving.search
    return Outcome(
        patterns=patterns, status=solving.status, bound=search.bound, stopped_by=solving.stopped_by, stats=search.stats
    )


class Solving:
    """Checks the instance and the options at once, and searches as `patterns` is read."""

    search: AceSearch

    def __init__(
        self, instance: Source, *, all: bool, limit: int | None, timeout: float | None, db: Any, options: Sequence[str]
    ) -> None:
        self._limit = None if limit is None else whole_number(limit, "limit", 1)
        self._wants_several = all or limit is not None
        self._seconds = seconds_allowed(timeout)
        warn_of_untested(options, stacklevel=3)
        self._options = options
        self.problem, self._embedded, self._heading = read_instance(instance, _parsed)
        stored = (self._heading or self._embedded[0]).items
        self._db = None if db is None else database_for(stored, db)
        self.items = stored if self._db is None else self._db.items
        self.stopped_by: str | None = None

    @property
    def knows_supports(self) -> bool:
        return self._heading is None or "s" in self._heading.sizes or bool(self._embedded) or self._db is not None

    @property
    def status(self) -> Status:
        if self.search.n_solutions == 0:
            return "unsatisfiable" if self.search.is_complete else "unknown"
        return "optimum" if self.search.is_complete and self.problem.is_optimisation else "satisfiable"

    def labelled(self, items: tuple[int, ...], support: int | None) -> Pattern | Itemset:
        labels = tuple([self.items[item] for item in items])
        return Itemset(frozenset(labels), labels) if support is None else Pattern(labels, support)

    def patterns(self, java: Java, *, needs_supports: bool = True) -> Iterator[Found]:
        wants_any = not (self._wants_several or self.problem.is_optimisation)
        # Without -omv=false, ACE drops a variable that is in no constraint.
        options = ["-omv=false", "-s=1" if wants_any else "-s=all", *self._options]
        self.search = AceSearch(java, self.problem, options, self._seconds)
        found = self._distinct(self._solutions(needs_supports))
        for count, each in enumerate(found if self._wants_several else deque(found, maxlen=1), 1):
            yield each
            if count == self._limit:
                self.stopped_by = "limit"
                return
        if wants_any and self.search.n_solutions:
            self.stopped_by = None if self.search.is_trusted else "options"
        else:
            self.stopped_by = self.search.stopped_by

    def _distinct(self, solutions: Iterator[Found]) -> Iterator[Found]:
        """Variables of the user's can repeat a pattern. Under an objective, the repeat is a better solution."""
        seen: dict[bytes, None] = {}  # once PyCSP3 has a model, `in` on a set passes over all its members
        for found in solutions:
            key = array("i", found[0]).tobytes()
            if key not in seen or self.problem.is_optimisation:
                seen[key] = None
                yield found

    def _solutions(self, needs_supports: bool) -> Iterator[Found]:
        present: set[int] = set()
        stated = 0
        for changes in self.search.solutions():
            if self.search.n_solutions == 1:
                item_of, s, db = self._roles()
                support_of = _support_counter(db.transactions) if db is not None and needs_supports else None
            for variable, value in zip(changes[::2], changes[1::2], strict=True):
                if variable == s:
                    stated = value
                elif variable in item_of:
                    if value not in (0, 1):
                        raise FormatError(f"the item variable {self.search.names[variable]} is neither 0 nor 1")
                    (present.add if value else present.remove)(item_of[variable])
            items = tuple(sorted(present))
            support = support_of(items) if support_of else None if s is None else stated
            if s is not None and support != stated:
                raise InputError(f"s is {stated}, but the support in db is {support}: pass the exported database")
            yield items, support

    def _roles(self) -> tuple[dict[int, int], int | None, Database | None]:
        """By ACE's numbers each item's variable, and s if it is to be read; and any data to count supports in."""
        number_of = {name: number for number, name in enumerate(self.search.names)}
        if self._heading is None:
            x = dict(self.search.scopes).get(0, [])[: len(self.items)]
        else:
            x = [number_of[name] for item in range(len(self.items)) if (name := f"x[{item}]") in number_of]
        if len(set(x)) != len(self.items):
            raise FormatError("it does not have a variable of its own for each item")
        item_of = {variable: item for item, variable in enumerate(x)}
        for number, scope in self.search.scopes:
            own = self._embedded[number]
            if scope[: len(own.items)] == x:
                return item_of, None, own.db if self._db is None else self._db
        return item_of, number_of.get("s"), self._db


def _parsed(text: Text) -> tuple[Problem, list[Embedded], Heading | None]:
    """An instance that PyCSP3 compiled has no item map, and its first propagator gives the patterns."""
    problem, embedded = parse_problem(text.content)
    return problem, embedded, None if embedded and item_map.FORMAT not in text.content else parse_heading(text)


def _support_counter(transactions: Transactions) -> Callable[[tuple[int, ...]], int]:
    """On bit sets, since `Database.support` would take longer than the search."""

    @cache
    def bits_of(item: int) -> int:
        flags = np.zeros(len(transactions), np.bool_)
        flags[transactions.cover([item])] = True
        return int.from_bytes(np.packbits(flags).tobytes())

    return lambda items: reduce(operator.and_, map(bits_of, items)).bit_count() if items else len(transactions)
