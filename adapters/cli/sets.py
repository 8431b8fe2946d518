"""What the commands `cluster` and `cover` share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from closedglobal.queries.sets.set_results import PatternSet

from .reading import add_source, database_of
from .searching import add_search, search_of
from .selecting import add_selection, selection_of
from .writing import add_results, report, target_of, tell


def add_set_flags(command: ArgumentParser, title: str, k_help: str) -> Callable[..., Any]:
    """Returns the function that adds a flag to the command's own group."""
    add_source(command)
    add = command.add_argument_group(title).add_argument
    add("-k", type=int, required=True, metavar="K", help=k_help)
    add_selection(command, title="each pattern")
    add_search(command)
    add_results(command)
    return add


def answer(arguments: Namespace, query: Callable[..., PatternSet]) -> None:
    """Write the patterns, and tell their value and how far it is proved."""
    target = target_of(arguments)
    db = database_of(arguments)
    min_support = 1 if arguments.min_support is None else arguments.min_support
    options = selection_of(arguments, db) | search_of(arguments)
    result = query(db, arguments.k, by=arguments.by, min_support=min_support, **options)
    report(result, arguments, target)
    tell(result.summary)
