"""Print the best short descriptions of the rows in which a target is high."""

import dataclasses
from argparse import ArgumentParser, Namespace
from typing import Any

from closedglobal import Database, FormatError, InputError
from closedglobal.inputs.attributes import attributes_of
from closedglobal.queries.subgroups.discovery import DEFAULT_BINS, TARGET_SCORES, subgroups

from ..reading import add_source, database_of, options_of
from ..searching import add_search, search_of
from ..selecting import number
from ..writing import add_results, report, target_of


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add = command.add_argument_group("subgroups", f"Without --bins, numbers are cut into {DEFAULT_BINS}.").add_argument
    add("--target", metavar="COLUMN", help="its name (default: the classes of the transactions)")
    add("--value", help="the target is 1 where the column has this value (default: the column's number)")
    add("-k", "--top-k", type=int, default=10, metavar="K", help="how many subgroups (default: 10)")
    add("--max-conditions", type=int, default=3, metavar="N", help="in one description (default: 3)")
    add("--by", choices=TARGET_SCORES, default="wracc", help="the score (default: wracc)")
    add("-s", "--min-support", type=number, default=1, metavar="S", help="the fewest rows: 812, 0.1 or 10%%")
    add("--max-jaccard", type=number, metavar="J", help="the most that two subgroups overlap: 0.3 or 1/3")
    add_search(command, jobs=True)
    add_results(command)


def run(arguments: Namespace) -> None:
    output, reading = target_of(arguments), options_of(arguments)
    options = {
        name: getattr(arguments, name) for name in ("value", "max_conditions", "by", "min_support", "max_jaccard")
    }
    if any(isinstance(column, int) for column in (reading.class_column, *dict(arguments.bins or ()))):
        raise InputError("subgroups takes the columns of the target and of --bins by their names, not their numbers")
    if (column := arguments.target or reading.class_column) is None:
        data: Any = _transactions_with_classes(arguments)
    elif reading.item_separator is not None:
        raise InputError("a condition tests a whole cell: leave out --item-separator")
    else:
        data = attributes_of(arguments.file, dataclasses.replace(reading, class_column=column))
        options["bins"] = DEFAULT_BINS if reading.bins is None else reading.bins
    report(
        subgroups(data, column, k=arguments.top_k, **options, **search_of(arguments)), arguments, output, "subgroups"
    )


def _transactions_with_classes(arguments: Namespace) -> Database:
    try:
        return database_of(arguments)
    except FormatError as error:
        raise InputError(
            f"give --target, the target's column. Without it the file must hold transactions, but {error}"
        ) from None
