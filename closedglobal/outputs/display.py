"""Shows the first results of a list as a table, in terminals and notebooks."""

from collections.abc import Hashable, Mapping, Sequence

from closedglobal.outputs.spelling import as_word

SHOWN = 10
_ITEMS_SHOWN = 20
# These keep MathJax 2 and its successors from typesetting a label such as "$5 to $10".
_PLAIN_TEXT = 'class="tex2jax_ignore mathjax_ignore"'

# A result's numbers by name, and its itemsets.
Row = tuple[Mapping[str, float | None], Sequence[Sequence[Hashable]]]
# The headings and then each row, or nothing if there is no row. All but the last column are numbers.
Cells = list[list[str]]


def partial_note(stopped_by: str | None) -> str:
    return f" (partial: stopped by {stopped_by})" if stopped_by else ""


def cells_of(rows: Sequence[Row], heading: str, float_style: str) -> Cells:
    """The table of these rows. `heading` names the last column, which has the itemsets."""
    names = list(dict.fromkeys(name for numbers, _ in rows for name, value in numbers.items() if value is not None))
    body = [
        [*(_number(numbers.get(name), float_style) for name in names), " => ".join(map(itemset_text, itemsets))]
        for numbers, itemsets in rows
    ]
    return [[*names, heading], *body] if rows else []


def as_text(title: str, table: Cells, count: int) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in table]
    return "\n".join([title, *lines, *([f"... and {count - SHOWN:,} more"] if count > SHOWN else [])])


def as_html(title: str, table: Cells, count: int) -> str:
    from html import escape

    lines = []
    for number, row in enumerate(table):
        tag = "td" if number else "th"
        numbers = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row[:-1])
        lines.append(f'<tr>{numbers}<{tag} {_PLAIN_TEXT} style="text-align: left">{escape(row[-1])}</{tag}></tr>')
    shown = f", the first {SHOWN} shown" if count > SHOWN else ""
    return f"<p {_PLAIN_TEXT}>{escape(title)}{shown}</p><table {_PLAIN_TEXT}>{''.join(lines)}</table>"


def itemset_text(labels: Sequence[Hashable]) -> str:
    words = [as_word(label) for label in labels[:_ITEMS_SHOWN]]
    if len(labels) > _ITEMS_SHOWN:
        words.append(f"... {len(labels) - _ITEMS_SHOWN} more")
    return f"{{{', '.join(words)}}}"


def _number(value: float | None, float_style: str) -> str:
    return "" if value is None else format(value, float_style if isinstance(value, float) else "")
