"""Print the items that a file of rules recommends for each basket, as lines such as '1: milk bread'."""

from argparse import ArgumentParser, Namespace

from closedglobal import AssociationRules, InputError
from closedglobal.database import encoded
from closedglobal.outputs.writers import RECOMMENDATIONS
from closedglobal.results.association_rule import MEASURES

from ..reading import add_reading, options_of
from ..writing import add_output, target_of, tell


def add_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "rules", metavar="RULES", help="what closedglobal rules wrote, in any format; - for standard input"
    )
    command.add_argument("file", metavar="BASKETS", help="the new data, compressed or not; - for standard input")
    add = command.add_argument_group("recommendations").add_argument
    add("-k", "--top-k", type=int, default=5, metavar="K", help="the most items for one basket (default: 5)")
    add("--by", choices=MEASURES, default="confidence", help="the measure that ranks the rules (default: confidence)")
    add("--classes", action="store_true", help="the rules conclude classes, not items")
    add_reading(command)
    add_output(command, RECOMMENDATIONS.formats)


def run(arguments: Namespace) -> None:
    if arguments.rules == arguments.file == "-":
        raise InputError("only one of RULES and BASKETS can be standard input")
    target = target_of(arguments)
    rules = AssociationRules.read(arguments.rules, classes=arguments.classes)
    baskets = encoded(arguments.file, rules.db.items, rules.db.scheme, options_of(arguments))
    found = rules.recommend(baskets, arguments.top_k, by=arguments.by)
    if found.write(target, format=arguments.output_format):
        return
    if not rules:
        tell(f"nothing to recommend: {arguments.rules} has no rules")
    elif not len(baskets.transactions.cells):
        tell("nothing to recommend: no basket has any item of the rules (closedglobal info shows how a file is read)")
    else:
        tell("nothing to recommend: no rule leads from a basket to an item that it lacks")
