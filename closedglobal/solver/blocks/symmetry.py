"""Finds which blocks are interchangeable: those that can be swapped in any solution, to give one of the same value."""

import itertools
import math
import pickle
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from types import FunctionType, MethodType
from typing import Any, NamedTuple

import numpy as np

from closedglobal.base.deadline import Stopped, heed
from closedglobal.base.transactions import Transactions
from closedglobal.filtering.description import Description
from closedglobal.solver.blocks.block import Block
from closedglobal.solver.blocks.forms import key_of
from closedglobal.solver.domain_values import Values, ValuesByName
from closedglobal.solver.general_model import Call, Meaning, ModelSum, Rename
from closedglobal.solver.objective import Solution

_MOST_ROWS = 256  # a function with so few combinations of values is compared by its results
_PLAIN_TYPES = {int, float, str, Decimal, Fraction, np.int32, np.int64, np.float32, np.float64}


class Link(NamedTuple):
    """A constraint that is no condition on one block alone. Without a `meaning` it may depend on anything."""

    names: Sequence[Hashable]
    meaning: Meaning | None


def link_of_description(description: Description, transactions: Transactions, names: list[Hashable]) -> Link:
    arguments = pickle.dumps({name: value for name, value in vars(description).items() if name != "db"})

    def meaning(rename: Rename) -> Any:
        renamed, n = tuple(map(rename, names)), transactions.n_items
        blocks = Counter(renamed[block * n : (block + 1) * n] for block in range(description.k))
        return type(description), transactions, arguments, frozenset(blocks.items()), renamed[description.k * n :]

    return Link(names, meaning)


def link_of_sum(total: ModelSum) -> Link:
    names, factors, least, most, tolerance = total.linear

    def meaning(rename: Rename) -> Hashable:
        if tolerance:  # floats may round differently in another order
            return identity_of(total.judge), tuple(map(rename, names))
        terms = Counter(zip(map(rename, names), factors, strict=True)).items()
        mirrored = frozenset(((name, -factor), count) for (name, factor), count in terms)
        return frozenset([(frozenset(terms), least, most), (mirrored, -most, -least)])

    return Link(names, meaning)


def link_of_call(call: Call, values: ValuesByName) -> Link:
    names, _, function, given = call
    if function is None or given is not None:
        return Link(names, given)

    @cache
    def accepted() -> list[tuple[int, ...]] | None:
        """The combinations of values, by their indices, that the function accepts."""
        domains = [values[name].values for name in names]
        if math.prod(map(len, domains)) > _MOST_ROWS:
            return None
        rows = zip(itertools.product(*(range(len(each)) for each in domains)), itertools.product(*domains), strict=True)
        try:
            return [indices for indices, row in rows if heed() or function(*row)]  # type: ignore[func-returns-value]
        except Stopped:
            raise
        except Exception:  # another constraint may keep such values from it
            return None

    def meaning(rename: Rename) -> Hashable:
        renamed = tuple(map(rename, names))
        if (rows := accepted()) is None:
            return identity_of(function), renamed
        return frozenset(renamed), frozenset(frozenset(zip(renamed, row, strict=True)) for row in rows)

    return Link(names, meaning)


def identity_of(function: Callable[..., Any]) -> Hashable:
    """A key that is equal for functions that surely do the same, such as the lambdas that one loop makes."""
    if type(function) is MethodType:
        return identity_of(function.__func__), _key_of_value(function.__self__)
    if type(function) is not FunctionType:
        return id(function)
    try:
        defaults = [*(function.__defaults__ or ()), *itertools.chain(*(function.__kwdefaults__ or {}).items())]
        captured = [*defaults, *(cell.cell_contents for cell in function.__closure__ or ())]
    except ValueError:  # an empty cell
        return id(function)
    return function.__code__, id(function.__globals__), *map(_key_of_value, captured)


def _key_of_value(value: Any) -> Hashable:
    """Numbers, strings, and lists and tuples of them count by their content. Any other object equals only itself."""
    if isinstance(value, tuple) and not getattr(value, "__dict__", None):
        return type(value), *map(_key_of_value, value)
    if type(value) is list and _PLAIN_TYPES.issuperset(map(type, value)):
        return list, *map(_key_of_value, value)
    return (type(value).__name__, repr(value)) if type(value) in _PLAIN_TYPES else id(value)


def variables_of(block: Block) -> list[Hashable]:
    """In an order in which those of interchangeable blocks correspond."""
    return [*block.items, *sorted(block.derived, key=lambda name: hash(key_of(block.derived[name]))), *block.attached]


def teams_of(blocks: list[Block], links: list[Link], values: ValuesByName) -> list[list[Block]]:
    """The blocks in groups of interchangeable ones. Swaps with a group's first block give all its permutations."""
    if any(link.meaning is None for link in links):
        return [[block] for block in blocks]
    links_of: dict[Hashable, list[int]] = {}
    for number, link in enumerate(links):
        for name in link.names:
            links_of.setdefault(name, []).append(number)

    def can_swap(first: Block, second: Block) -> bool:
        ones, others = variables_of(first), variables_of(second)
        if len(ones) != len(others) or len({*ones, *others}) < 2 * len(ones):
            return False
        if list(map(first.derived.get, ones)) != list(map(second.derived.get, others)):
            return False
        if not all(map(_are_same, map(values.__getitem__, ones), map(values.__getitem__, others))):
            return False
        swap = dict(zip(ones + others, others + ones, strict=True))
        meanings = [
            links[number].meaning for number in {each for name in swap.keys() & links_of for each in links_of[name]}
        ]
        heed()
        before = {meaning(lambda name: name) for meaning in meanings if meaning}
        return all(meaning(lambda name: swap.get(name, name)) in before for meaning in meanings if meaning)

    alike: dict[Hashable, list[list[Block]]] = {}
    for block in blocks:
        teams = alike.setdefault(block.key(), [])
        team = next((each for each in teams if can_swap(each[0], block)), None)
        if team is None:
            teams.append(team := [])
        team.append(block)
    return [team for teams in alike.values() for team in teams]


def _are_same(first: Values, second: Values) -> bool:
    """Whether two domains have the same values, of the same types."""
    return first is second or list(map(repr, first.values)) == list(map(repr, second.values))


def every_order(solution: Solution, teams: list[list[list[Hashable]]], n_items: int) -> Iterator[Solution]:
    """The solutions that differ from this one only in which block of a team has which pattern.

    `teams` has each block's variables. Of the ways to move equal patterns only one is taken, since the search gives
    every assignment of the other variables for the same patterns.
    """
    if not teams:
        yield solution.copy()
        return
    holders: dict[tuple[Any, ...], list[list[Any]]] = {}
    for names in teams[0]:
        values = [solution[name] for name in names]
        holders.setdefault(tuple(values[:n_items]), []).append(values)
    for order in _arrangements(list(holders.values())):
        moved = zip(itertools.chain(*teams[0]), itertools.chain(*order), strict=True)
        yield from every_order(solution | dict(moved), teams[1:], n_items)


def _arrangements(queues: list[list[Any]]) -> Iterator[list[Any]]:
    """Every way to merge the queues that keeps each one's order."""
    picks = [number for number, queue in enumerate(queues) for _ in queue]
    while True:
        heads = list(map(iter, queues))
        yield [next(heads[number]) for number in picks]
        # The next permutation in lexicographic order.
        at = max((at for at in range(len(picks) - 1) if picks[at] < picks[at + 1]), default=None)
        if at is None:
            return
        later = max(later for later in range(at + 1, len(picks)) if picks[later] > picks[at])
        picks[at], picks[later] = picks[later], picks[at]
        picks[at + 1 :] = reversed(picks[at + 1 :])
