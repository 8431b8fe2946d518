"""Write an XCSP3 instance."""

from argparse import ArgumentParser, Namespace

from closedglobal import InputError

from ... import xcsp3
from ...encodings.choice import ENCODINGS, MAX_BYTES
from ...xcsp3.assembly import OBJECTIVES
from ...xcsp3.exporting import EXPORTED_KINDS
from ..reading import add_source, database_of
from ..selecting import add_selection, labels_of, number, selection_of
from ..writing import target_of, tell


def add_flags(command: ArgumentParser) -> None:
    add_source(command)
    add_selection(command, EXPORTED_KINDS)
    add = command.add_argument_group("instance").add_argument
    add("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    add(
        "--encoding",
        choices=ENCODINGS,
        default="auto",
        help="auto takes the mdd while that is small; propagator lists nothing, and is for closedglobal solve",
    )
    add("--support", action="store_true", help="add the variable s for the support")
    add("--cover", action="store_true", help="add a variable c[j] for each transaction, 1 if it holds the pattern")
    add("--overlap", nargs="+", action="append", metavar="ITEM", help="a pattern to differ from; repeat for more")
    add("--max-jaccard", type=number, metavar="J", help="the greatest Jaccard index with their covers: 0.3 or 1/3")
    add("-k", type=int, default=1, help="the number of patterns in a solution (default: 1)")
    add("--partition", action="store_true", help="each transaction must hold exactly one of the k patterns")
    add("--objective", choices=OBJECTIVES, help="what to maximise")
    add("--no-reduce", dest="reduce", action="store_false", help="the decomposition with every item and row")
    add("--max-bytes", type=int, default=MAX_BYTES, metavar="N", help=f"refuse past this (default: {MAX_BYTES})")


def run(arguments: Namespace) -> None:
    if arguments.min_support is None and arguments.kind != "cover_size":
        raise InputError("give --min-support (812, 0.1 or 10%)")
    if (arguments.overlap is None) != (arguments.max_jaccard is None):
        raise InputError("--overlap and --max-jaccard go together: give both or neither")
    target = target_of(arguments)
    db = database_of(arguments)
    names = (
        "kind",
        "encoding",
        "support",
        "cover",
        "max_jaccard",
        "k",
        "partition",
        "objective",
        "reduce",
        "max_bytes",
    )
    options = {name: getattr(arguments, name) for name in names} | selection_of(arguments, db)
    if arguments.overlap is not None:
        options["overlap"] = [labels_of(words, db.items) for words in arguments.overlap]
    written = xcsp3.export(db, arguments.min_support, target, **options)
    tell(f"wrote the {written.encoding} encoding, {written.n_bytes:,} bytes")
