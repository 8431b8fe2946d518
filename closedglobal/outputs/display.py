"""The first patterns or rules of a result as a table, for terminals and notebooks."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from closedglobal.outputs.spelling import as_word
from closedglobal.results.pattern import Pattern

if TYPE_CHECKING:
    from closedglobal.results.association_rule import AssociationRule

SHOWN = 10
_ITEMS_SHOWN = 20

# A heading and rows, or nothing. All but the last column are numbers.
Table = list[list[str]]


def partial_note(stopped_by: str | None) -> str:
    return f" (partial: stopped by {stopped_by})" if stopped_by else ""


def as_text(title: str, table: Table, count: int) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in table]
    return "\n".join([title, *lines, *([f"... and {count - SHOWN:,} more"] if count > SHOWN else [])])


def as_html(title: str, table: Table, count: int) -> str:
    import html

    lines = []
    for number, row in enumerate(table):
        tag = "td" if number else "th"
        numbers = "".join(f"<{tag}>{cell}</{tag}>" for cell in row[:-1])
        # tex2jax_ignore keeps a notebook from setting "$5 off $10" as mathematics.
        items = f'<{tag} class="tex2jax_ignore" style="text-align: left">{html.escape(row[-1])}</{tag}>'
        lines.append(f"<tr>{numbers}{items}</tr>")
    shown = f", the first {SHOWN} shown" if count > SHOWN else ""
    return f"<p class='tex2jax_ignore'>{html.escape(title)}{shown}</p><table>{''.join(lines)}</table>"


def table_of_patterns(patterns: Sequence[Pattern]) -> Table:
    numbers = [{"score": each.score, "support": each.support} | (each.measures or {}) for each in patterns]
    names = list(dict.fromkeys(name for row in numbers for name, value in row.items() if value is not None))
    rows = [
        [*(_number(row.get(name)) for name in names), _itemset(pattern.labels)]
        for row, pattern in zip(numbers, patterns, strict=True)
    ]
    return [[*names, "items"], *rows] if rows else []


def table_of_rules(rules: "Sequence[AssociationRule]", ranked_by: str | None) -> Table:
    names = list(dict.fromkeys(["support", "confidence", "lift", ranked_by or "lift"]))
    rows = [
        [
            *(_number(getattr(rule, name), "#.4g") for name in names),
            f"{_itemset(rule.antecedent_labels)} => {_itemset(rule.consequent_labels)}",
        ]
        for rule in rules
    ]
    return [[*names, "rule"], *rows] if rows else []


def _number(value: float | None, style: str = ".6g") -> str:
    return "" if value is None else format(value, style if isinstance(value, float) else "")


def _itemset(labels: Sequence[Hashable]) -> str:
    words = [as_word(label) for label in labels[:_ITEMS_SHOWN]]
    if len(labels) > _ITEMS_SHOWN:
        words.append(f"... {len(labels) - _ITEMS_SHOWN} more")
    return f"{{{', '.join(words)}}}"
