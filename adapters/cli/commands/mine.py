"""Print patterns as lines such as '1 3 25 (812)'."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from closedglobal import InputError, count_patterns, iter_patterns, top_k
from closedglobal.outputs.atomic import writer_to
from closedglobal.queries.ranking import MEASURES
from closedglobal.rules.catalogue import KINDS

from ..reading import add_source, database_of
from ..selecting import add_selection, selection_of
from ..writing import add_output, target_of, tell


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add_selection(command, KINDS)
    add = command.add_argument_group("best patterns").add_argument
    add("--top-k", type=int, metavar="K", help="only the K best closed patterns; needs no --min-support")
    add("--by", choices=MEASURES, help="the score (default: support); the last two need classes")
    add = command.add_argument_group("search").add_argument
    add("-j", "--jobs", type=int, metavar="N", help="threads; -1 for all processors")
    add("--limit", type=int, metavar="N", help="stop after N patterns")
    add("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    add("--progress", action=BooleanOptionalAction, help="a bar on long runs (default: in a terminal)")
    add = add_output(command).add_argument
    add("--count", action="store_true", help="print only the number of patterns")
    add("--stats", action="store_true", help="print nodes, failures, propagations and time to standard error")


def run(arguments: Namespace) -> None:
    _check_mine_flags(arguments)
    target = target_of(arguments)
    db = database_of(arguments)
    options = selection_of(arguments, db) | {"timeout": arguments.timeout, "progress": arguments.progress}
    result: Any
    if arguments.top_k is not None:
        min_support = 1 if arguments.min_support is None else arguments.min_support
        result = top_k(db, arguments.top_k, by=arguments.by or "support", min_support=min_support, **options)
    else:
        options |= {"kind": arguments.kind, "n_jobs": arguments.jobs, "limit": arguments.limit}
        if not arguments.count and arguments.output is None and sys.stdout.isatty() and arguments.progress is None:
            options["progress"] = False  # a bar would be mixed into the patterns
        result = (count_patterns if arguments.count else iter_patterns)(db, arguments.min_support, **options)
    if arguments.count:
        count = result if isinstance(result, int) else len(result)
        with writer_to(target) as put:
            put(f"{count}\n".encode())
    else:
        count = result.write(target, format=arguments.output_format)
    if result.partial:
        tell(f"partial result: stopped by --{result.stopped_by}")
    if arguments.stats:
        stats = result.stats
        tell(
            f"{count} patterns, {stats.nodes} nodes, {stats.failures} failures, "
            f"{stats.propagations} propagations, {stats.seconds:.3f} seconds"
        )


def _check_mine_flags(arguments: Namespace) -> None:
    if arguments.top_k is None and arguments.min_support is None:
        raise InputError("give --min-support (812, 0.1 or 10%), or --top-k for the best patterns")
    if arguments.top_k is None and arguments.by is not None:
        raise InputError("--by needs --top-k")
    if arguments.top_k is not None and (arguments.kind, arguments.jobs, arguments.limit) != ("closed", None, None):
        raise InputError("--top-k ranks closed patterns on one thread: leave out --kind, --jobs and --limit")
