"""Print patterns as lines such as '1 3 25 (812)'."""

from argparse import ArgumentParser, Namespace
from typing import Any

from closedglobal import InputError, count_patterns, iter_patterns
from closedglobal.constraints import KINDS

from ..reading import add_source, database_of
from ..score_flags import add_score, score_of
from ..searching import add_search, search_of
from ..selecting import add_selection, selection_of
from ..writing import add_results, report, target_of


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add_selection(command, KINDS)
    add = command.add_argument_group("best patterns").add_argument
    add("-k", "--top-k", type=int, metavar="K", help="only the K best closed patterns; needs no --min-support")
    add_score(add)
    add_search(command, jobs=True, limit=True)
    add_results(command)


def run(arguments: Namespace) -> None:
    _check_mine_flags(arguments)
    target = target_of(arguments)
    db = database_of(arguments)
    streams = arguments.top_k is None and not arguments.count
    options = selection_of(arguments, db) | search_of(arguments, streams=streams)
    result: Any
    if arguments.top_k is not None:
        from closedglobal import top_k

        min_support = 1 if arguments.min_support is None else arguments.min_support
        result = top_k(db, arguments.top_k, min_support=min_support, **options, **score_of(arguments, db.classes))
    else:
        result = (iter_patterns if streams else count_patterns)(
            db, arguments.min_support, kind=arguments.kind, **options
        )
    report(result, arguments, target)


def _check_mine_flags(arguments: Namespace) -> None:
    if arguments.top_k is None and arguments.min_support is None:
        raise InputError("give --min-support (812, 0.1 or 10%), or --top-k for the best patterns")
    if arguments.top_k is None and (arguments.by, arguments.target) != (None, None):
        raise InputError(f"{'--by' if arguments.by else '--target'} needs --top-k")
    if arguments.top_k is not None and (arguments.kind, arguments.limit) != ("closed", None):
        raise InputError("--top-k ranks all closed patterns: leave out --kind and --limit")
