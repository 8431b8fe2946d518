"""Checks the variables that a constraint is given, with the same messages in every host."""

from collections.abc import Iterable
from typing import Any, TypeGuard

from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description, Role, SetOfPatterns


def check_count(n_variables: int, db: Database, role: Role | None = None, k: int = 1) -> None:
    """Check the number of variables of a constraint with k blocks and this role."""
    n_own, own = 0, ""
    if role == "cover":
        n_own, own = len(db), f" and then one for each of the {len(db):,} transactions"
    elif role is not None:
        n_own, own = 1, f" and a last one for the {role}"
    n_items = len(db.items)
    if n_variables == k * n_items + n_own:
        return
    advice = ""
    if n_variables > k * n_items + n_own:
        advice = "; take the variables from the database that the constraint is given"
    elif n_variables < k * n_items:
        advice = "; to use fewer, pass db.select(items) or db.frequent(min_support)"
    blocks = f"k = {k:,} blocks of " if k > 1 else ""
    raise InputError(
        f"the constraint needs {blocks}one variable for each of the {n_items:,} items in db.items{own}, "
        f"but got {n_variables:,}{advice}"
    )


def check_boolean(name: object, values: Iterable[object]) -> None:
    for value in values:
        if not (value == 0 or value == 1):
            raise InputError(f"the variable {name!r} can take the value {value!r}; only 0 and 1 are allowed")


def zero_one_variables(description: Description, variables: list[Any]) -> list[Any]:
    """A constraint's variables without its integer variable, if it has one."""
    return variables[:-1] if description.has_integer else variables


def listed(
    x: object, variable_type: type, host: str, support: Any = None, *, name: str = "the first argument"
) -> list[Any]:
    """Return x as a flat list of the host's variables, followed by `support` if that is given."""
    if isinstance(x, variable_type):  # CPMpy makes a single variable when asked for an array of one
        x = [x]
    if not _is_list(x):
        raise InputError(f"{name} must be a list of {host} variables, not {type(x).__name__}")
    variables = list(x)
    for variable in variables:
        if not isinstance(variable, variable_type):
            raise InputError(f"expected a flat list of {host} variables, but it holds {variable!r:.60}")
    return variables if support is None else [*variables, _single(support, variable_type, host, "support")]


def described_scope(
    described: type[Description],
    x: object,
    arguments: tuple[Any, ...],
    options: dict[str, Any],
    variable_type: type,
    host: str,
) -> tuple[Description, list[Any]]:
    """Describe a constraint whose variables come first, and list all its variables in the engine's order.

    `arguments` and `options` are the description's. `options` may also hold the constraint's own variables, under
    the name of its role; a support or a cover may end x instead. For a set of patterns x has a row for each, which
    gives k.
    """
    options, role = dict(options), described.role
    own = options.pop(role, None) if role else None
    if issubclass(described, SetOfPatterns):
        blocks = _blocks(x, variable_type, host)
        options["k"] = len(blocks)
        description: Description = described(*arguments, **options)
        _check_lengths(blocks, description.db)
        variables = [variable for block in blocks for variable in block]
        return description, [*variables, _single(own, variable_type, host, role)] if role else variables
    variables = listed(x, variable_type, host, own if role == "support" else None)
    if role == "cover" and own is not None:
        variables += listed(own, variable_type, host, name="cover")
    description = described(*arguments, **options)
    check_count(len(variables), description.db, role)
    return description, variables


def _is_list(x: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(x, Iterable) and not isinstance(x, Database | str)


def _single(variable: Any, variable_type: type, host: str, name: str) -> Any:
    if not isinstance(variable, variable_type):
        raise InputError(f"{name} is {variable!r:.60}; it must be a {host} integer variable")
    return variable


def _blocks(x: Any, variable_type: type, host: str) -> list[list[Any]]:
    rows = list(x) if _is_list(x) else [x]
    if not all(map(_is_list, rows)):
        raise InputError(
            f"the first argument must be a matrix of {host} variables, with a row for each of the k patterns and a "
            "column for each item"
        )
    if not rows:
        raise InputError("the matrix of variables has no row; k, the number of its rows, must be at least 1")
    return [listed(row, variable_type, host) for row in rows]


def _check_lengths(blocks: list[list[Any]], db: Database) -> None:
    for number, block in enumerate(blocks):
        if len(block) != len(db.items):
            raise InputError(
                f"each block needs one variable for each of the {len(db.items):,} items in db.items, "
                f"but row {number} of the matrix has {len(block):,}"
            )
