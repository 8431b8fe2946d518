"""The pattern constraints for PyCSP3's `satisfy`. Each function returns a list of standard constraints.

Importing this module imports PyCSP3, which reads `sys.argv` and writes the model at exit.
"""

import contextlib
import numbers
import operator
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from closedglobal.common.optional import require
from closedglobal.common.thresholds import Threshold
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.pattern import Pattern
from closedglobal.rules.catalogue import BY_KIND, CONSTRAINTS

from ..scope import check_boolean, check_count, listed
from ..xcsp3 import model
from ..xcsp3.choice import StandardEncoding as EncodingName
from ..xcsp3.choice import standard

require("pycsp3", "pycsp3")

from pycsp3 import functions
from pycsp3.classes.auxiliary.diagrams import MDD
from pycsp3.classes.main.constraints import ScalarProduct
from pycsp3.classes.main.variables import Variable, VariableInteger
from pycsp3.tools.curser import OpOverrider

__all__ = ["ClosedPattern", "CoverSize", "FrequentPattern", "GeneratorPattern", "MaximalPattern", "decode"]

# Far below the limit of the direct export, since PyCSP3 makes Python objects of everything.
MAX_BYTES = 25_000_000


class Constraints(list[Any]):
    """What `satisfy` takes. `encoding` names the one that was used."""

    encoding: str


def ClosedPattern(
    x: Iterable[Any],
    db: Any,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MAX_BYTES,
) -> Constraints:
    """The items with x[i] = 1 form a closed pattern that reaches min_support. x follows `db.items`.

    `support` is a variable that will equal the pattern's support. The mdd and the table are domain consistent;
    the decomposition is weaker and enumerates nothing. Past `max_bytes` of XML a LimitError is raised.
    """
    return _post("closed", x, db, min_support, encoding, support, max_bytes)


def FrequentPattern(
    x: Iterable[Any],
    db: Any,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MAX_BYTES,
) -> Constraints:
    """The items with x[i] = 1 reach min_support. Options and consistency are those of `ClosedPattern`."""
    return _post("frequent", x, db, min_support, encoding, support, max_bytes)


def MaximalPattern(
    x: Iterable[Any],
    db: Any,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MAX_BYTES,
) -> Constraints:
    """The items with x[i] = 1 reach min_support, and no superset does. Otherwise as `ClosedPattern`."""
    return _post("maximal", x, db, min_support, encoding, support, max_bytes)


def GeneratorPattern(
    x: Iterable[Any],
    db: Any,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MAX_BYTES,
) -> Constraints:
    """The items with x[i] = 1 reach min_support, and no subset has their support. Otherwise as `ClosedPattern`."""
    return _post("generator", x, db, min_support, encoding, support, max_bytes)


def CoverSize(x: Iterable[Any], db: Any, *, support: Any = None, max_bytes: int = MAX_BYTES) -> Constraints:
    """`support`, or else the last variable of x, equals the support of the items with x[i] = 1.

    Every itemset is a solution, so this is always the decomposition, which is not domain consistent.
    """
    with _plain_operators():
        db = as_database(db)
        variables = listed(x, VariableInteger, "PyCSP3", support)
        check_count(len(variables), db, "support")
    return _post("cover_size", variables[:-1], db, None, "decomposition", variables[-1], max_bytes)


def decode(values: Iterable[int], db: Any) -> Pattern:
    """The pattern that `values(x)` stands for."""
    with _plain_operators():
        db = as_database(db)
        solution = list(values) if isinstance(values, Iterable) else [values]
        if not all(isinstance(value, numbers.Integral) and int(value) in {0, 1} for value in solution):
            raise InputError("expected the 0s and 1s of values(x): did solve() find a solution?")
        check_count(len(solution), db)
        items = [item for item, value in zip(db.items, solution, strict=True) if value]
        return Pattern(items, db.support(items))


@contextlib.contextmanager
def _plain_operators() -> Iterator[None]:
    """PyCSP3 patches `in` and `*` on built-in types, which slows our own code a thousandfold or crashes numpy."""
    was_active = OpOverrider.activated
    if was_active:
        OpOverrider.disable()
    try:
        yield
    finally:
        if was_active:
            OpOverrider.enable()


def _post(
    kind: str, x: Iterable[Any], db: Any, min_support: Threshold | None, encoding: str, support: Any, max_bytes: int
) -> Constraints:
    # All that can go wrong does so here: PyCSP3 answers a modelling error by exiting.
    with _plain_operators():
        db = as_database(db)
        variables = _checked(x, db, support)
        descriptions: list[Any] = (
            [] if min_support is None and kind == "cover_size" else [BY_KIND[kind](db, min_support)]  # type: ignore[arg-type]
        )
        descriptions += [] if support is None else [CONSTRAINTS["CoverSize"](db)]
        found = standard(descriptions, encoding, max_bytes=max_bytes)
        parts = [_in_python_numbers(part) for part in found.constraints]
        free = set(range(len(variables))).difference(*(part[1] for part in parts))
    by_number = [*variables, *([] if support is None else [support]), *_auxiliaries(found.n_auxiliaries)]
    posted = Constraints(each for part in parts for each in _render(by_number, *part))
    # The solvers drop a variable that is in no constraint, and then count too few solutions.
    posted.extend(functions.Table(scope=[variables[item]], supports=[0, 1]) for item in sorted(free))
    posted.encoding = found.name
    return posted


def _checked(x: Iterable[Any], db: Database, support: Any) -> list[Any]:
    everything = listed(x, VariableInteger, "PyCSP3", support)
    variables = everything if support is None else everything[:-1]
    check_count(len(variables), db)
    if len({id(variable) for variable in everything}) < len(everything):
        raise InputError("a variable is given twice; use two, and make them equal")
    for variable in variables:
        if variable.negation or variable.inverse:
            raise InputError(f"{variable.id} is negated; use a variable of its own, and link the two")
        check_boolean(variable.id, (variable.dom.smallest_value(), variable.dom.greatest_value()))
    return variables


def _in_python_numbers(part: model.Constraint) -> tuple[model.Constraint, list[int], list[Any]]:
    """The constraint with its variables and its data. PyCSP3 rejects numpy's integers."""
    if isinstance(part, model.Compare):
        return part, [part.variable], []
    if isinstance(part, model.Sum):
        return part, part.variables.tolist(), part.coefficients.tolist()
    if isinstance(part, model.Table):
        return part, part.variables.tolist(), [tuple(row) for block in part.blocks for row in block.tolist()]
    if isinstance(part, model.Diagram):
        return (part, part.variables.tolist(), [(f"n{a}", value, f"n{b}") for a, value, b in part.transitions.tolist()])
    return part, [], []


def _render(by_number: list[Any], part: model.Constraint, numbers: list[int], data: list[Any]) -> list[Any]:
    scope = [by_number[number] for number in numbers]
    if isinstance(part, model.Compare):
        return [getattr(operator, part.operator)(scope[0], part.value)]
    if isinstance(part, model.Sum):
        terms = scope if min(data) == max(data) == 1 else ScalarProduct(scope, data)
        return [getattr(operator, part.operator)(functions.Sum(terms), part.value)]
    if isinstance(part, model.Table):
        return [functions.Table(scope=scope, supports=data)]
    if isinstance(part, model.Diagram):
        return [functions.Mdd(scope=scope, mdd=MDD(data))]
    (variable,) = _auxiliaries(1)
    return [variable == 0, variable == 1]


def _auxiliaries(size: int) -> list[Any]:
    name = next(name for number in count() if (name := f"closedglobal_t{number}") not in Variable.name2obj)
    return list(functions.VarArray(size=size, dom={0, 1}, id=name, comment="closedglobal")) if size else []
