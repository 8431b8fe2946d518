"""What each subcommand does."""

import contextlib
import dataclasses
import os
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any

from closedglobal import Database, InputError, count_patterns, iter_patterns, top_k
from closedglobal.inputs.options import ReadOptions
from closedglobal.inputs.text import read_named
from closedglobal.inputs.weights import read_weights
from closedglobal.outputs import writing
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.outputs.labels import as_word
from closedglobal.search.batch import Batch

from .. import xcsp3

_LABELS_SHOWN = 8


def tell(message: str) -> None:
    print("closedglobal:", " ".join(message.splitlines()), file=sys.stderr)


def mine(arguments: Namespace) -> None:
    _check_mine_flags(arguments)
    target = _target(arguments)
    db = _read(arguments)
    options = _selection(arguments, db) | {"timeout": arguments.timeout, "progress": arguments.progress}
    result: Any
    if arguments.top_k is not None:
        min_support = 1 if arguments.min_support is None else arguments.min_support
        result = top_k(db, arguments.top_k, by=arguments.by or "support", min_support=min_support, **options)
    else:
        options |= {"kind": arguments.kind, "n_jobs": arguments.jobs, "limit": arguments.limit}
        if not arguments.count and arguments.output is None and sys.stdout.isatty() and arguments.progress is None:
            options["progress"] = False  # a bar would be mixed into the patterns
        result = (count_patterns if arguments.count else iter_patterns)(db, arguments.min_support, **options)
    if arguments.count:
        count = result if isinstance(result, int) else len(result)
        with writer_to(target) as put:
            put(f"{count}\n".encode())
    else:
        count = result.write(target, format=arguments.output_format)
    if result.partial:
        tell(f"partial result: stopped by --{result.stopped_by}")
    if arguments.stats:
        stats = result.stats
        tell(
            f"{count} patterns, {stats.nodes} nodes, {stats.failures} failures, "
            f"{stats.propagations} propagations, {stats.seconds:.3f} seconds"
        )


def _check_mine_flags(arguments: Namespace) -> None:
    if arguments.top_k is None and arguments.min_support is None:
        raise InputError("give --min-support (812, 0.1 or 10%), or --top-k for the best patterns")
    if arguments.top_k is None and arguments.by is not None:
        raise InputError("--by needs --top-k")
    if arguments.top_k is not None and (arguments.kind, arguments.jobs, arguments.limit) != ("closed", None, None):
        raise InputError("--top-k ranks closed patterns on one thread: leave out --kind, --jobs and --limit")


def info(arguments: Namespace) -> None:
    db = _read(arguments)
    transactions = db._transactions
    facts = {"transactions": len(db), "items": len(db.items), **db.notes}
    if len(transactions.cells):
        occurrences = len(transactions.cells)
        commonest = (-transactions.supports).argsort(kind="stable")[: _LABELS_SHOWN + 1].tolist()
        facts |= {
            "transaction size": f"{occurrences / len(db):.1f} on average, {transactions.longest} at most",
            "density": f"{100 * occurrences / len(db) / len(db.items):.3g}%",
            "commonest items": _some([f"{as_word(db.items[i])} ({transactions.supports[i]})" for i in commonest]),
            "first transaction": _some([as_word(db.items[i]) for i in db._positions(next(iter(db)))]) or "(empty)",
        }
    if db.classes is not None:
        facts["classes"] = _some([f"{as_word(label)} ({n})" for label, n in Counter(db.classes).most_common()])
    with writer_to(_standard_output()) as put:
        put("".join(f"{name}: {value}\n" for name, value in facts.items()).encode())


def _some(words: list[str]) -> str:
    return ", ".join(words[:_LABELS_SHOWN]) + (", ..." if len(words) > _LABELS_SHOWN else "")


def export(arguments: Namespace) -> None:
    if arguments.min_support is None and arguments.kind != "cover_size":
        raise InputError("give --min-support (812, 0.1 or 10%)")
    target = _target(arguments)
    db = _read(arguments)
    names = ("kind", "encoding", "support", "objective", "reduce", "max_bytes")
    options = {name: getattr(arguments, name) for name in names} | _selection(arguments, db)
    written = xcsp3.export(db, arguments.min_support, target, **options)
    tell(f"wrote the {written.encoding} encoding, {written.n_bytes:,} bytes")


def decode(arguments: Namespace) -> None:
    target = _target(arguments)
    db = None if arguments.file is None else _read(arguments)
    output = read_named(arguments.solutions, None, lambda text: text.content)
    patterns = xcsp3.decode(output, arguments.instance, db=db)
    number_of: dict[Hashable, int] = {}
    itemsets = [[number_of.setdefault(label, len(number_of)) for label in each.labels] for each in patterns]
    batch = Batch.of(itemsets, [each.support for each in patterns])
    writing.write([batch], list(number_of), target, arguments.output_format, None)


def _read(arguments: Namespace) -> Database:
    names = [field.name for field in dataclasses.fields(ReadOptions) if field.name != "encoding"]
    options = {name: getattr(arguments, name) for name in names}
    return Database.read(arguments.file, encoding=arguments.text_encoding, **options)


def _selection(arguments: Namespace, db: Database) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in ("min_size", "max_size", "max_support", "max_cost")}
    if arguments.require or arguments.forbid or arguments.weights:
        label_of = {str(label): label for label in db.items}
        for name in ("require", "forbid"):
            words = [
                part.strip()
                for word in getattr(arguments, name)
                for part in ([word] if word in label_of else word.split(","))
            ]
            options[name] = [label_of.get(word, word) for word in words]
        if arguments.weights:
            weights = read_weights(arguments.weights, arguments.text_encoding)
            options["weights"] = {label_of.get(word, word): weight for word, weight in weights.items()}
    return options


def _target(arguments: Namespace) -> Target:
    if arguments.output in (None, "-"):
        return _standard_output()
    for name in ("file", "weights", "instance", "solutions"):
        with contextlib.suppress(OSError):
            if os.path.isfile(arguments.output) and os.path.samefile(
                arguments.output, getattr(arguments, name, None) or ""
            ):
                raise InputError(f"{arguments.output} is also an input, and would be lost: choose another output")
    return str(arguments.output)


def _standard_output() -> Target:
    """As bytes, so that labels are UTF-8 whatever the locale."""
    return getattr(sys.stdout, "buffer", sys.stdout)


COMMANDS: dict[str, Callable[[Namespace], None]] = {"mine": mine, "info": info, "xcsp3": export, "decode": decode}
