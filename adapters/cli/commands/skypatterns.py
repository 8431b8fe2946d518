"""Print the patterns that no other beats on all of several measures."""

from argparse import ArgumentParser, Namespace
from typing import Any

from closedglobal.queries.skypatterns.front import MEASURES, skypatterns

from ..reading import add_source, database_of
from ..score_flags import class_called
from ..searching import add_search, search_of
from ..selecting import add_selection, labels_of, selection_of
from ..writing import add_results, report, target_of


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add_selection(command, needs_support=True)
    add = command.add_argument_group("the front").add_argument
    some = f"some of {', '.join(MEASURES)} (default: the first two)"
    add("--by", nargs="+", action="extend", metavar="MEASURE", help=some)
    add("--target-class", metavar="CLASS", help="where growth_rate counts (default: the first transaction's class)")
    add_search(command)
    add_results(command)


def run(arguments: Namespace) -> None:
    target = target_of(arguments)
    db = database_of(arguments)
    options: dict[str, Any] = selection_of(arguments, db) | search_of(arguments)
    if arguments.by:
        options["by"] = labels_of(arguments.by, MEASURES)
    options["target_class"] = class_called(arguments.target_class, db.classes)
    report(skypatterns(db, arguments.min_support, **options), arguments, target)
