"""The flags that say how to search."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any


def add_search(command: ArgumentParser, *, jobs: bool = False, limit: bool = False) -> None:
    add = command.add_argument_group("search").add_argument
    if jobs:
        add("-j", "--jobs", type=int, metavar="N", help="threads; -1 for all processors")
    if limit:
        add("--limit", type=int, metavar="N", help="stop after N results")
    add("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    add("--progress", action=BooleanOptionalAction, help="a bar on long runs (default: in a terminal)")


def search_of(arguments: Namespace, *, streams: bool = False) -> dict[str, Any]:
    """The options whose flags were given. `streams` is whether results are written while the search goes on."""
    flags = {"n_jobs": "jobs", "limit": "limit", "timeout": "timeout", "progress": "progress"}
    options = {name: value for name, flag in flags.items() if (value := getattr(arguments, flag, None)) is not None}
    if streams and arguments.output in (None, "-") and sys.stdout.isatty():
        options.setdefault("progress", False)  # a bar would be mixed into the results
    return options
