"""Print at most K closed patterns that together cover a class, the most cells or the most transactions."""

from argparse import ArgumentParser, Namespace
from typing import Any

from closedglobal import Database
from closedglobal.queries.sets.covering import GOALS, pattern_set
from closedglobal.queries.sets.set_results import PatternSet

from ..score_flags import class_called
from ..sets import add_set_flags, answer


def add_flags(command: ArgumentParser) -> None:
    add = add_set_flags(command, "pattern set", "the most patterns")
    add("--by", choices=GOALS, default="accuracy", help="what to maximize (default: accuracy)")
    add("--target", metavar="CLASS", help="the class to cover, for accuracy")


def run(arguments: Namespace) -> None:
    def query(db: Database, k: int, **options: Any) -> PatternSet:
        return pattern_set(db, k, target=class_called(arguments.target, db.classes), **options)

    answer(arguments, query)
