"""Print the closed patterns that are more common in one class than chance explains, with their p-values."""

from argparse import ArgumentParser, Namespace

from closedglobal.queries.significance.testing import CORRECTIONS, significant_patterns

from ..reading import add_source, database_of
from ..score_flags import class_called
from ..searching import add_search, search_of
from ..selecting import add_selection, number, selection_of
from ..writing import add_results, report, target_of, tell


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add = command.add_argument_group("significance").add_argument
    add("--target", metavar="CLASS", help="the class to set against the others")
    add("--alpha", type=number, default=0.05, metavar="A", help="the chance of any false finding (default: 0.05)")
    add("--correction", choices=CORRECTIONS, default="lamp", help="for multiple testing (default: lamp)")
    add("--permutations", type=int, default=1000, metavar="N", help="for westfall_young (default: 1000)")
    add("--seed", type=int, default=0, metavar="N", help="of the permutations (default: 0)")
    add_selection(command, title="patterns to test")
    add_search(command, jobs=True)
    add_results(command)


def run(arguments: Namespace) -> None:
    output, db = target_of(arguments), database_of(arguments)
    found = significant_patterns(
        db,
        class_called(arguments.target, db.classes),
        arguments.alpha,
        correction=arguments.correction,
        n_permutations=arguments.permutations,
        seed=arguments.seed,
        min_support=1 if arguments.min_support is None else arguments.min_support,
        **selection_of(arguments, db),
        **search_of(arguments),
    )
    report(found, arguments, output)
    if found.threshold:
        tell(f"min_support {found.min_support}, {found.n_tests} tests, threshold {found.threshold:.6g}")
