"""The checks of a constraint's variables, worded alike in every host."""

from collections.abc import Iterable
from typing import Any

from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description, Role


def check_count(n_variables: int, db: Database, role: Role | None = None) -> None:
    n_own, last = {
        None: (0, ""),
        "support": (1, " and a last one for the support"),
        "cover": (len(db), f" and then one for each of the {len(db):,} transactions"),
    }[role]
    if n_variables != len(db.items) + n_own:
        advice = ""
        if n_variables > len(db.items) + n_own:
            advice = "; take the variables from the database that the constraint is given"
        elif n_variables < len(db.items):
            advice = "; to use fewer, pass db.select(items) or db.frequent(min_support)"
        raise InputError(
            f"the constraint needs one variable for each of the {len(db.items):,} items in db.items{last}, "
            f"but got {n_variables:,}{advice}"
        )


def check_boolean(name: object, values: Iterable[object]) -> None:
    for value in values:
        if not (value == 0 or value == 1):
            raise InputError(f"the variable {name!r} can take the value {value!r}; only 0 and 1 are allowed")


def zero_one_variables(description: Description, variables: list[Any]) -> list[Any]:
    """All of a constraint's variables but any support."""
    return variables[:-1] if description.role == "support" else variables


def listed(
    x: object, variable_type: type, host: str, support: Any = None, *, name: str = "the first argument"
) -> list[Any]:
    """x as a flat list of the host's variables, followed by `support` if that is given."""
    if isinstance(x, variable_type):  # as CPMpy makes an array of one
        x = [x]
    if not isinstance(x, Iterable) or isinstance(x, Database | str):
        raise InputError(f"{name} must be a list of {host} variables, not {type(x).__name__}")
    variables = list(x)
    for variable in variables:
        if not isinstance(variable, variable_type):
            raise InputError(f"expected a flat list of {host} integer variables, but it holds {variable!r:.60}")
    if support is not None and not isinstance(support, variable_type):
        raise InputError(f"support is {support!r:.60}; it must be a {host} integer variable")
    return variables if support is None else [*variables, support]


def described_scope(
    described: type[Description],
    x: object,
    arguments: tuple[Any, ...],
    options: dict[str, Any],
    variable_type: type,
    host: str,
) -> tuple[Description, list[Any]]:
    """For a host whose constraints take their variables first: the constraint, and all its variables in order.

    Those after the items end x, or are given by the name of their role, as `support=` or `cover=`.
    """
    options = dict(options)
    own = options.pop(described.role, None) if described.role else None
    variables = listed(x, variable_type, host, own if described.role == "support" else None)
    if described.role == "cover" and own is not None:
        variables += listed(own, variable_type, host, name="cover")
    description = described(*arguments, **options)
    check_count(len(variables), description.db, described.role)
    return description, variables
