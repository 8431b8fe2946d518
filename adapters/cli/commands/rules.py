"""Print association rules as lines such as 'bread butter => milk (812) 0.8 1.6': support, confidence and lift."""

from argparse import ArgumentParser, Namespace
from typing import Any

from closedglobal import Database, InputError, association_rules, count_association_rules, iter_association_rules
from closedglobal.outputs.writers import RULES
from closedglobal.results.association_rule import MEASURES

from ..reading import add_source, database_of
from ..searching import add_search, search_of
from ..selecting import ITEMS, add_selection, labels_of, number, selection_of
from ..writing import add_results, report, target_of


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add = command.add_argument_group("rules").add_argument
    add("-c", "--min-confidence", type=number, required=True, metavar="C", help="a share (0.8) or 80%%")
    add("--min-lift", type=float, metavar="L", help="1 asks for a rule that is at least as frequent as by chance")
    add("--min-improvement", type=number, metavar="I", help="the least gain in confidence over each more general rule")
    add("--non-redundant", action="store_true", help="only from a generator to the rest of a closed pattern")
    add("--classes", action="store_true", help="the consequent is the transaction's class")
    add("-k", "--top-k", type=int, metavar="K", help="only the K best rules")
    add("--by", choices=MEASURES, help="their measure (default: confidence)")
    for part in RULES.itemsets:
        add = command.add_argument_group(f"the {part}").add_argument
        add(f"--min-{part}-size", type=int, default=1, metavar="N", help="the fewest items")
        add(f"--max-{part}-size", type=int, metavar="N", help="the most items")
        add(f"--{part}-require", help="items that it must have", **ITEMS)
        add(f"--{part}-allow", help="the only other items that it may have", **ITEMS)
        add(f"--{part}-forbid", help="items that it must not have", **ITEMS)
    add_selection(command, needs_support=True, title="the antecedent and the consequent together")
    add_search(command, jobs=True, limit=True)
    add_results(command, RULES.formats)


def run(arguments: Namespace) -> None:
    if arguments.top_k is None and arguments.by is not None:
        raise InputError("--by needs --top-k")
    if arguments.top_k is not None and (arguments.jobs, arguments.limit) != (None, None):
        raise InputError("--top-k ranks rules on one thread and in full: leave out --jobs and --limit")
    target = target_of(arguments)
    db = database_of(arguments)
    streams = arguments.top_k is None and not arguments.count
    options = _rule_options(arguments, db) | selection_of(arguments, db) | search_of(arguments, streams=streams)
    find: Any = iter_association_rules if streams else count_association_rules
    if arguments.top_k is not None:
        find, options = association_rules, options | {"k": arguments.top_k, "by": arguments.by}
    report(find(db, arguments.min_support, arguments.min_confidence, **options), arguments, target, "rules")


def _rule_options(arguments: Namespace, db: Database) -> dict[str, Any]:
    sizes = [f"{bound}_{part}_size" for bound in ("min", "max") for part in RULES.itemsets]
    names = ["min_lift", "min_improvement", "non_redundant", "classes", *sizes]
    options = {name: getattr(arguments, name) for name in names}
    for part, labels in zip(
        RULES.itemsets, (db.items, db.classes or () if arguments.classes else db.items), strict=True
    ):
        for name in (f"{part}_require", f"{part}_allow", f"{part}_forbid"):
            if words := getattr(arguments, name):
                options[name] = labels_of(words, labels)
    return options
