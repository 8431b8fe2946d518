"""A scheme says how a table gave a database's items, so that another table can give the same.

It is plain data that JSON can hold: the layout, the names of the columns in each role, and for a categorical table a
recipe for each mined column (see recipes.py).
"""

import ast
import dataclasses
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.layout import SCHEME_VERSION, Layout
from closedglobal.inputs.read_options import as_list, listing
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.grid import Grid

Scheme = Mapping[str, Any]

_CUT = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[-+][0-9]+)?"
_ROLES = ("transaction_column", "item_column", "class_column", "count_column", "ignore_columns")


def new_scheme(layout: str, **fields: Any) -> dict[str, Any]:
    return {"version": SCHEME_VERSION, "layout": layout, "header": True, **fields}


def check_cuts(given: Scheme, items: Sequence[Hashable], scheme: Scheme | None) -> None:
    """A database no longer has its numbers, so it must already have our intervals as items."""
    theirs = {recipe["name"]: recipe.get("intervals") for recipe in given.get("columns", ())}
    for recipe in (scheme or recovered_scheme(items, theirs)).get("columns", ()):
        ours, found = recipe.get("intervals"), theirs.get(recipe["name"], recipe.get("intervals"))
        if found if ours is None else any(interval not in (found or ()) for interval in ours):
            raise FormatError(
                f"this database does not cut the column {recipe['name']!r} where the mined data did: "
                "pass the frame or the file itself, which is then cut in the same way"
            )


def recovered_scheme(items: Sequence[Hashable], names: Iterable[Hashable]) -> Scheme:
    """Without a scheme, labels such as sex=f and 30<age<=50 show how a table with these columns gives the items."""
    labels, recipes = "\n".join(label for label in items if isinstance(label, str)), []
    for name in dict.fromkeys(map(str, names)) if "=" in labels or ">" in labels else ():
        ends = re.findall(rf"(?m)^(?:(?:({_CUT})<)?{re.escape(name)}<=({_CUT})|{re.escape(name)}>({_CUT}))$", labels)
        intervals = [[ast.literal_eval(end or "None") for end in (low or above, high)] for low, high, above in ends]
        if intervals or f"\n{name}=" in f"\n{labels}":
            recipes.append({"name": name} | ({"intervals": intervals} if intervals else {}))
    return new_scheme("categorical", columns=recipes) if recipes else {}


def mined_columns(scheme: Scheme) -> list[Any]:
    return [recipe["name"] for recipe in scheme.get("columns", ())] or as_list(scheme.get("item_column"))


def roles_in(scheme: Scheme, names: Mapping[str, Hashable]) -> dict[str, Any]:
    """The scheme's options, as far as a table with these names has their columns."""
    found = {role: [names[name] for name in map(str, as_list(scheme.get(role))) if name in names] for role in _ROLES}
    return {role: each if isinstance(scheme[role], list) else each[0] for role, each in found.items() if each}


def options_for(scheme: Scheme, grid: Grid) -> dict[str, Any]:
    """The options that read a file by the scheme, if its first rows show that it has the scheme's columns."""
    if "columns" in scheme:
        return {"format": "categorical", "header": scheme["header"]}
    roles = roles_in(scheme, {name: name for row in grid.rows[:8] for name in row} if scheme.get("header") else {})
    if "item_column" not in roles:
        return roles if scheme.get("layout") == "onehot" else {}
    separator = scheme.get("item_separator")
    return roles | {"format": scheme["layout"], "item_separator": None if separator == LIST_MARK else separator}


def with_scheme(layout: Layout, scheme: Scheme) -> Layout:
    """The same table, with the scheme's roles and recipes. Its ids, classes and counts are optional."""
    position = {str(name): at for at, name in enumerate(layout.names)}
    if absent := [name for name in mined_columns(scheme) if name not in position]:
        raise FormatError(f"the data lacks the column {listing(absent)}, from which the database's items were made")
    roles = roles_in(scheme, position)
    keys, class_at = tuple(roles.get("transaction_column", layout.keys)), roles.get("class_column", layout.class_at)
    count = layout.names[roles["count_column"]] if "count_column" in roles else layout.options.count_column
    recipes = sorted(scheme.get("columns", ()), key=lambda recipe: position[recipe["name"]])
    mined = [position[name] for name in mined_columns(scheme)]
    if class_at in mined or (class_at is not None and layout.body.columns([class_at])[0].codes.min(initial=0) < 0):
        class_at = None
    lists = layout.body.list_columns
    as_stored = {str(layout.names[at]): {"separator": LIST_MARK} for at in lists}
    return dataclasses.replace(
        layout,
        name="baskets" if scheme["layout"] == "long" and not keys else scheme["layout"],
        options=dataclasses.replace(layout.options, count_column=count),
        keys=tuple(at for at in keys if at not in mined),
        item=roles.get("item_column"),
        class_at=class_at,
        ignored=tuple(set(range(len(layout.names))).difference(mined)),
        item_separator=LIST_MARK if roles.get("item_column") in lists else scheme.get("item_separator"),
        recipes=[
            {"separator": layout.options.item_separator} | each | as_stored.get(each["name"], {}) for each in recipes
        ],
    )
