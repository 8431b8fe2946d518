"""Print closed patterns, best first, that cover different transactions."""

from argparse import ArgumentParser, Namespace

from closedglobal.queries.diversity import diverse_patterns

from ..reading import add_source, database_of
from ..score_flags import add_score, score_of
from ..searching import add_search, search_of
from ..selecting import add_selection, number, selection_of
from ..writing import add_results, report, target_of


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add_selection(command, needs_support=True)
    add = command.add_argument_group("diversity").add_argument
    add("--max-jaccard", type=number, required=True, metavar="J", help="the most that two covers overlap: 0.3 or 1/3")
    add_score(add)
    add("-k", "--top-k", type=int, metavar="K", help="stop after K patterns")
    add_search(command, jobs=True)
    add_results(command)


def run(arguments: Namespace) -> None:
    target = target_of(arguments)
    db = database_of(arguments)
    options = (
        selection_of(arguments, db) | search_of(arguments) | score_of(arguments, db.classes) | {"k": arguments.top_k}
    )
    report(diverse_patterns(db, arguments.min_support, arguments.max_jaccard, **options), arguments, target)
