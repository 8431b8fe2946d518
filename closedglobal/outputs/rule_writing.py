"""Association rules as plain lines, CSV, JSON Lines or Parquet."""

from collections.abc import Hashable, Iterable, Sequence

from closedglobal.outputs import parquet_writer
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.outputs.printing import Printer
from closedglobal.outputs.styles import STYLES, filled, header
from closedglobal.outputs.writers import FORMATS, format_of
from closedglobal.results.association_rule import MEASURES
from closedglobal.search.rule_batch import RuleBatch

RULE_FORMATS = ("text", *FORMATS[1:])
# In the order of `RuleBatch.numbers`.
_NUMBERS = (
    {"support": int} | dict.fromkeys(MEASURES[1:], float) | {"antecedent_support": int, "consequent_support": int}
)


def write_rules(
    batches: Iterable[RuleBatch], labels: Sequence[Hashable], n_transactions: int, target: Target, format: str | None
) -> int:
    format = format_of(target, format, RULE_FORMATS)
    sides = ["antecedent", "consequent"]
    parts = ((batch.sides, list(batch.numbers(n_transactions).values())) for batch in batches)
    if format == "parquet":
        return parquet_writer.write_itemsets(sides, _NUMBERS, parts, labels, target, "rules")
    style = STYLES["lcm" if format == "text" else format]
    line = {
        "text": b"%s=> %s(%s) %s %s\n",
        "csv": b'"%s","%s"' + style.columns(_NUMBERS),
        "jsonl": b'{"antecedent": [%s], "consequent": [%s]' + style.columns(_NUMBERS),
    }[format]
    # Each side's words come out on one line, and its support on the next.
    printer = Printer([style.word(label).encode() for label in labels], b"", style.separator, b"\n", b"\n")
    count = 0
    with writer_to(target) as put:
        put(header(format, [*sides, *_NUMBERS]))
        for batch, values in parts:
            words = printer.lines(batch).splitlines()
            put(filled(line, [words[::4], words[2::4]], values[: line.count(b"%s") - 2], format))
            count += batch.count // 2
    return count
