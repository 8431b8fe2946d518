"""Runs ACE on an exported instance, and turns its solutions into patterns."""

import operator
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np

from closedglobal.base.deadline import seconds_allowed
from closedglobal.base.thresholds import whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.database import Database
from closedglobal.errors import FormatError, InputError
from closedglobal.filtering.description import Data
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
    db: Data | None = None,
    options: Sequence[str] = (),
) -> Outcome:
    """Run ACE on an instance that `export` wrote, in any encoding, with any constraints that were added to it.

    Parameters
    ----------
    instance : path or file
        An instance that `export` wrote, or that PyCSP3 compiled with a propagator.
    all : bool
        Whether to find every solution. By default there is one, or the best under an objective. Under an objective
        this gives the ever better ones.
    limit : int, optional
        Find up to so many solutions.
    timeout : float, optional
        The seconds after which the result so far is returned, marked `partial`.
    db : Database, optional
        The exported database, for supports that neither the variable s nor a propagator's data gives.
    options : list of str
        ACE's own, such as ["-seed=3"]. Those under which it is known to be wrong raise `SolverError`. Under untested
        ones it warns, and the result is marked `partial`.

    Returns
    -------
    Outcome
        The patterns, and ACE's verdict.
    """
    solving = Solving(instance, all=all, limit=limit, timeout=timeout, db=db, options=options)
    with Java() as java:
        patterns = [solving.labelled(*found) for solution in solving.solutions(java) for found in solution]
    search = solving.search
    return Outcome(
        patterns=patterns,
        k=solving.k,
        status=solving.status,
        bound=search.bound,
        stopped_by=solving.stopped_by,
        stats=search.stats,
    )


class Solving:
    """One call of `solve`. It checks the instance and the options at once, and searches as `solutions` is read."""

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
        # What PyCSP3 compiled has no item map. A propagator gives the patterns: the first of those with the most.
        ranks = [(not each.is_reified, each.descriptions[0].k) for each in self._embedded]
        self._leading = ranks.index(max(ranks)) if ranks else 0
        stored = (self._heading or self._embedded[self._leading]).items
        self.k = len(self._heading.suffixes) if self._heading else ranks[self._leading][1]
        self._db = None if db is None else database_for(stored, db)
        self.items = stored if self._db is None else self._db.items
        self.stopped_by: str | None = None

    @property
    def knows_supports(self) -> bool:
        has_variable = self._heading is not None and "s" in self._heading.shapes
        return has_variable or self._db is not None or not all(each.is_reified for each in self._embedded)

    @property
    def status(self) -> Status:
        if self.search.n_solutions == 0:
            return "unsatisfiable" if self.search.is_complete else "unknown"
        return "optimum" if self.search.is_complete and self.problem.is_optimisation else "satisfiable"

    def labelled(self, items: tuple[int, ...], support: int | None) -> Pattern | Itemset:
        labels = tuple([self.items[item] for item in items])
        return Itemset(frozenset(labels), labels) if support is None else Pattern(labels, support)

    def solutions(self, java: Java, *, needs_supports: bool = True) -> Iterator[list[Found]]:
        """Yields the k patterns of each."""
        wants_any = not (self._wants_several or self.problem.is_optimisation)
        # Without -omv=false, ACE drops a variable that is in no constraint.
        options = ["-omv=false", "-s=1" if wants_any else "-s=all", *self._options]
        self.search = AceSearch(java, self.problem, options, self._seconds)
        found = self._distinct(self._decoded(needs_supports))
        for count, each in enumerate(found if self._wants_several else deque(found, maxlen=1), 1):
            yield each
            if count == self._limit:
                self.stopped_by = "limit"
                return
        if wants_any and self.search.n_solutions:
            self.stopped_by = None if self.search.is_trusted else "options"
        else:
            self.stopped_by = self.search.stopped_by

    def _distinct(self, solutions: Iterator[list[Found]]) -> Iterator[list[Found]]:
        """Drops the repeats that the user's own variables cause. Under an objective a repeat is better, and stays."""
        seen: dict[bytes, None] = {}  # once PyCSP3 has a model, `in` on a set passes over all its members
        for solution in solutions:
            key = b"\xff\xff\xff\xff".join([array("i", items).tobytes() for items, _ in solution])
            if key not in seen or self.problem.is_optimisation:
                seen[key] = None
                yield solution

    def _decoded(self, needs_supports: bool) -> Iterator[list[Found]]:
        present: list[set[int]] = [set() for _ in range(self.k)]
        for changes in self.search.solutions():
            if self.search.n_solutions == 1:
                blocks = self._blocks()
                place_of = {variable: (present[p], i) for p, x in enumerate(blocks) for i, variable in enumerate(x)}
                s, db = self._sources_of_supports(blocks)
                stated = dict.fromkeys(s, 0)
                support_of = _support_counter(db.transactions) if db is not None and needs_supports else None
            for variable, value in zip(changes[::2], changes[1::2], strict=True):
                if variable in place_of:
                    if value not in (0, 1):
                        raise FormatError(f"the item variable {self.search.names[variable]} is neither 0 nor 1")
                    items, item = place_of[variable]
                    (items.add if value else items.remove)(item)
                elif variable in stated:
                    stated[variable] = value
            claims: list[int | None] = [*stated.values()] if stated else [None] * self.k
            yield [_found(*each, support_of) for each in zip(present, claims, strict=True)]

    def _blocks(self) -> list[list[int]]:
        """The item variables of each pattern, by ACE's numbers."""
        n_items = len(self.items)
        if self._heading is None:
            x = dict(self.search.scopes).get(self._leading, [])[: self.k * n_items]
        else:
            x = self._numbers(f"x{suffix}[{item}]" for suffix in self._heading.suffixes for item in range(n_items))
        if len(set(x)) != self.k * n_items:
            raise FormatError("it does not have a variable of its own for each item")
        return [x[block * n_items : (block + 1) * n_items] for block in range(self.k)]

    def _sources_of_supports(self, blocks: list[list[int]]) -> tuple[list[int], Database | None]:
        """The variables s if they are to be read, and any data to count in.

        A propagator's data lacks the items that it fixes to 0, so it serves only if it is enforced on these variables.
        """
        posted = [(self._embedded[number], scope) for number, scope in self.search.scopes]
        for x in [[variable for block in blocks for variable in block], blocks[0]]:
            for own, scope in posted:
                if not own.is_reified and scope[: own.descriptions[0].n_item_variables] == x:
                    return [], own.db if self._db is None else self._db
        s = self._numbers(f"s{suffix}" for suffix in self._heading.suffixes) if self._heading else []
        return s if len(s) == self.k else [], self._db

    def _numbers(self, names: Iterable[str]) -> list[int]:
        number_of = {name: number for number, name in enumerate(self.search.names)}
        return [number_of[name] for name in names if name in number_of]


def _found(present: set[int], stated: int | None, support_of: Callable[[tuple[int, ...]], int] | None) -> Found:
    items = tuple(sorted(present))
    support = support_of(items) if support_of else stated
    if stated is not None and support != stated:
        raise InputError(f"s is {stated}, but the support in db is {support}: pass the exported database")
    return items, support


def _parsed(text: Text) -> tuple[Problem, list[Embedded], Heading | None]:
    problem, embedded = parse_problem(text.content)
    return problem, embedded, None if embedded and item_map.FORMAT not in text.content else parse_heading(text)


def _support_counter(transactions: Transactions) -> Callable[[tuple[int, ...]], int]:
    """A function that counts on bit sets, since `Database.support` would take longer than the search."""

    @cache
    def bits_of(item: int) -> int:
        flags = np.zeros(len(transactions), np.bool_)
        flags[transactions.cover([item])] = True
        return int.from_bytes(np.packbits(flags).tobytes())

    return lambda items: reduce(operator.and_, map(bits_of, items)).bit_count() if items else len(transactions)
