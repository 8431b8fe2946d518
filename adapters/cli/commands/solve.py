"""Run ACE on an XCSP3 instance, and print patterns."""

from argparse import ArgumentParser, Namespace
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, islice

from closedglobal import InputError
from closedglobal.outputs import writers
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.outputs.spelling import as_word
from closedglobal.search.batch import Batch

from ...ace import Java
from ...xcsp3.solving import Found, Solving
from ..reading import add_reading, database_of
from ..writing import add_results, target_of, tell

_PATTERNS_AT_ONCE = 256
_GIVE_DATA = "the instance holds no supports: give --data, or export it with --support"


def add_flags(command: ArgumentParser) -> None:
    command.add_argument("instance", metavar="INSTANCE", help="from closedglobal xcsp3; - for standard input")
    command.add_argument("--data", dest="file", help="the database, for supports that the instance does not hold")
    add = command.add_argument_group("search").add_argument
    add("--all", action="store_true", help="every pattern (default: one, or the best under an objective)")
    add("--limit", type=int, metavar="N", help="stop after N patterns")
    add("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    add("--ace-option", action="append", default=[], metavar="OPTION", help="passed on, as in --ace-option=-seed=3")
    add_reading(command)
    add_results(command)


def run(arguments: Namespace) -> None:
    target = target_of(arguments)
    solving = Solving(
        arguments.instance,
        all=arguments.all or arguments.count,
        limit=arguments.limit,
        timeout=arguments.timeout,
        db=None if arguments.file is None else database_of(arguments),
        options=arguments.ace_option,
    )
    with Java() as java:
        solutions = solving.solutions(java, needs_supports=not arguments.count)
        patterns = chain.from_iterable(solutions)
        if arguments.count:
            with writer_to(target) as put:
                put(f"{sum(1 for _ in solutions)}\n".encode())
        elif solving.knows_supports:
            writers.write(_batches(patterns), solving.items, target, arguments.output_format, None)
        else:
            _write_items(patterns, solving.items, target, arguments.output_format)
    _report(solving, arguments)


def _batches(patterns: Iterator[Found]) -> Iterator[Batch]:
    while some := list(islice(patterns, _PATTERNS_AT_ONCE)):
        if any(support is None for _, support in some):
            raise InputError(_GIVE_DATA)
        itemsets, supports = zip(*some, strict=True)
        yield Batch.of(itemsets, supports)


def _write_items(patterns: Iterator[Found], labels: Sequence[Hashable], target: Target, format: str | None) -> None:
    """Lines as LCM's, with a question mark for the support. The other formats promise a number."""
    if writers.format_of(target, format) != "lcm":
        raise InputError(_GIVE_DATA)
    tell(_GIVE_DATA)
    words = [f"{as_word(label)} " for label in labels]
    with writer_to(target) as put:
        for items, _ in patterns:
            put(f"{''.join([words[item] for item in items])}(?)\n".encode())


def _report(solving: Solving, arguments: Namespace) -> None:
    search = solving.search
    if search.bound is not None:
        tell(f"the optimum is {search.bound}" if search.is_complete else f"the best so far is {search.bound}")
        if arguments.all or arguments.count:
            tell("the instance has an objective, so these are only the ever better patterns")
    if solving.k > 1 and not arguments.count:
        tell(f"each solution is {solving.k} patterns in a row")
    if solving.status == "unsatisfiable":
        tell("there is no solution")
    if solving.stopped_by == "options":
        tell("partial result: under an untested --ace-option, ACE may have missed solutions")
    elif solving.stopped_by:
        tell(f"partial result: stopped by --{solving.stopped_by}")
    if arguments.stats:
        stats = search.stats
        tell(
            f"{search.n_solutions} solutions, {stats.nodes} nodes, {stats.failures} wrong decisions, "
            f"{stats.propagations} propagations, {stats.seconds:.3f} seconds"
        )
