"""Turn an XCSP3 solver's output into patterns."""

from argparse import ArgumentParser, Namespace
from collections.abc import Hashable

from closedglobal.inputs.text import read_named
from closedglobal.outputs import writers
from closedglobal.search.batch import Batch

from ... import xcsp3
from ..reading import add_reading, database_of
from ..writing import add_output, target_of


def add_flags(command: ArgumentParser) -> None:
    command.add_argument("instance", metavar="INSTANCE", help="the file that closedglobal xcsp3 wrote")
    command.add_argument("solutions", metavar="SOLUTIONS", help="what ACE or Choco printed; - for standard input")
    command.add_argument("--data", dest="file", help="the database; needed unless the instance has --support")
    add_reading(command)
    add_output(command)


def run(arguments: Namespace) -> None:
    target = target_of(arguments)
    db = None if arguments.file is None else database_of(arguments)
    output = read_named(arguments.solutions, None, lambda text: text.content)
    patterns = xcsp3.decode(output, arguments.instance, db=db)
    number_of: dict[Hashable, int] = {}
    itemsets = [[number_of.setdefault(label, len(number_of)) for label in each.labels] for each in patterns]
    batch = Batch.of(itemsets, [each.support for each in patterns])
    writers.write([batch], list(number_of), target, arguments.output_format, None)
