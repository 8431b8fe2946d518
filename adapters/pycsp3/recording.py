"""Puts a solver's result where PyCSP3's `values`, `bound` and the like look for it, and decodes it as a pattern."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from lxml import etree  # type: ignore[import-untyped]
from pycsp3 import ANY, CORE, OPTIMUM, SAT, UNKNOWN, UNSAT

from closedglobal.database import as_database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Data
from closedglobal.results.pattern import Pattern

from ..common.scope import check_count
from .patches import EVar, Instantiation, ListVar, VarEntities, Variable, VariableSymbolic, plain_operators


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a solver found.

    Each solution is its `changes` from the last, or from all zeros: a position in `names`, its value, and so on.
    A symbolic variable's value is a position in `symbols`.
    """

    names: list[str] = field(default_factory=list)
    changes: list[list[int]] = field(default_factory=list)
    symbols: list[str] = field(default_factory=list)
    bound: int | None = None
    is_complete: bool = False
    is_cut_short: bool = False  # by anything but the limit on solutions
    core: str | None = None


def decode(values: Iterable[int], db: Data) -> Pattern:
    """The pattern that the values of some item variables stand for.

    Parameters
    ----------
    values : list of int
        A 0 or 1 for each of `db.items`, as `values(x)` gives after `solve`.
    db : Database
        The database that the constraint was given.

    Returns
    -------
    Pattern
        The items whose value is 1, with their support in `db`.
    """
    with plain_operators():
        db = as_database(db)
        solution = list(values) if isinstance(values, Iterable) else [values]
        if not all(isinstance(value, numbers.Integral) and int(value) in {0, 1} for value in solution):
            raise InputError("expected the 0s and 1s of values(x): did solve() find a solution?")
        check_count(len(solution), db)
        items = [item for item, value in zip(db.items, solution, strict=True) if value]
        return Pattern(items, db.support(items))


def record(process: Any, found: Findings) -> Any:
    """Stores the findings in PyCSP3's solver object and variables, as its own `solve` does. Returns the status."""
    process.n_executions += 1
    process.last_solution = None
    process.n_solutions, process.bound, process.core = len(found.changes), found.bound, found.core
    if found.core is not None:
        process.status = CORE
    elif not found.changes:
        process.status = UNSAT if found.is_complete else UNKNOWN
    else:
        process.status = OPTIMUM if found.is_complete and found.bound is not None else SAT
        _assign(found)
        process.last_solution = _instantiation(process.status, found.bound)
    return process.status


def _assign(found: Findings) -> None:
    """A variable that is in no constraint has the value ANY, as under PyCSP3's own `solve`."""
    history_of = dict(zip(found.names, _histories(found), strict=True))
    unconstrained = [ANY] * len(found.changes)
    for variable in (each for each in _declared() if each is not None):
        history = history_of.get(variable.id, unconstrained)
        if isinstance(variable, VariableSymbolic) and history is not unconstrained:
            history = [found.symbols[number] for number in history]
        variable.value, variable.values = history[-1], history
    for entity in VarEntities.items:
        # The auxiliary variables that PyCSP3 makes itself are in a plain list.
        if not isinstance(entity, EVar) and isinstance(entity.variables, ListVar):
            _last_values(entity.variables)


def _histories(found: Findings) -> list[list[int]]:
    """Each variable's value in each solution. Those that stay 0 share one list, as in wide data they are most."""
    histories: list[list[int]] = [[] for _ in found.names]
    latest = [0] * len(found.names)
    for number, changes in enumerate(found.changes):
        for variable, value in zip(changes[::2], changes[1::2], strict=True):
            histories[variable] += [latest[variable]] * (number - len(histories[variable]))
            histories[variable].append(value)
            latest[variable] = value
    zeros = [0] * len(found.changes)
    for history in filter(None, histories):
        history += history[-1:] * (len(zeros) - len(history))
    return [history or zeros for history in histories]


def _last_values(array: Any) -> Any:
    """Also stores them as the `values` of the array and of each of its rows."""
    if array is None or isinstance(array, Variable):
        return None if array is None else array.value
    array.values = [_last_values(each) for each in array]
    return array.values


def _instantiation(status: Any, bound: int | None) -> Any:
    variables = _declared()
    values = ["*" if variable is None else variable.value for variable in variables]
    root = etree.Element("instantiation", type="optimum" if status is OPTIMUM else "solution")
    if bound is not None:
        root.set("cost", str(bound))
    names = (each.id if isinstance(each, EVar) else each.id + "[]" * len(each.size) for each in VarEntities.items)
    etree.SubElement(root, "list").text = f" {' '.join(names)} "
    etree.SubElement(root, "values").text = f" {' '.join('*' if value is ANY else str(value) for value in values)} "
    return Instantiation(root, variables, values, etree.tostring(root, pretty_print=True, encoding="unicode").strip())


def _declared() -> list[Any]:
    """All the model's variables in order, with None for each hole in an array."""
    return _flat([each.variable if isinstance(each, EVar) else each.variables for each in VarEntities.items])


def _flat(nested: Any) -> list[Any]:
    return [each for part in nested for each in _flat(part)] if isinstance(nested, list) else [nested]
