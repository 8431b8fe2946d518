"""Print K closed patterns such that each transaction holds exactly one."""

from argparse import ArgumentParser, Namespace

from closedglobal.queries.sets.clustering import GOALS, conceptual_clustering

from ..sets import add_set_flags, answer


def add_flags(command: ArgumentParser) -> None:
    add = add_set_flags(command, "clustering", "the number of clusters")
    add("--by", choices=GOALS, default="support", help="maximize the least of this in a pattern (default: support)")


def run(arguments: Namespace) -> None:
    answer(arguments, conceptual_clustering)
