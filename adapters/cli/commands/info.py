"""Show how a file is understood."""

from argparse import ArgumentParser, Namespace
from collections import Counter

from closedglobal.outputs.atomic import writer_to
from closedglobal.outputs.spelling import as_word

from ..reading import add_source, database_of
from ..writing import standard_output

_LABELS_SHOWN = 8


def add_flags(command: ArgumentParser) -> None:
    add_source(command)


def run(arguments: Namespace) -> None:
    db = database_of(arguments)
    transactions = db.transactions
    facts = {"transactions": len(db), "items": len(db.items), **db.notes}
    if len(transactions.cells):
        occurrences = len(transactions.cells)
        commonest = (-transactions.supports).argsort(kind="stable")[: _LABELS_SHOWN + 1].tolist()
        facts |= {
            "transaction size": f"{occurrences / len(db):.1f} on average, {transactions.longest} at most",
            "density": f"{100 * occurrences / len(db) / len(db.items):.3g}%",
            "commonest items": _some([f"{as_word(db.items[i])} ({transactions.supports[i]})" for i in commonest]),
            "first transaction": _some([as_word(db.items[i]) for i in db.positions(next(iter(db)))]) or "(empty)",
        }
    for name, cuts in db.cuts.items():
        facts[f"cuts of {name}"] = ", ".join(map(str, cuts)) or "none"
    if db.classes is not None:
        facts["classes"] = _some([f"{as_word(label)} ({n})" for label, n in Counter(db.classes).most_common()])
    with writer_to(standard_output()) as put:
        put("".join(f"{name}: {value}\n" for name, value in facts.items()).encode())


def _some(words: list[str]) -> str:
    return ", ".join(words[:_LABELS_SHOWN]) + (", ..." if len(words) > _LABELS_SHOWN else "")
