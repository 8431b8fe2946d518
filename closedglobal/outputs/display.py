"""The first patterns of a result as a table, for terminals and notebooks."""

import html
from collections.abc import Sequence

from closedglobal.outputs.labels import as_word
from closedglobal.pattern import Pattern

SHOWN = 10
_ITEMS_SHOWN = 20


def partial_note(stopped_by: str | None) -> str:
    return f" (partial: stopped by {stopped_by})" if stopped_by else ""


def as_text(first: Sequence[Pattern], count: int, note: str) -> str:
    rows = _rows(first)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in rows]
    more = [f"... and {count - len(first):,} more"] if count > len(first) else []
    return "\n".join([_title(count) + note, *lines, *more])


def as_html(first: Sequence[Pattern], count: int, note: str) -> str:
    lines = []
    for number, row in enumerate(_rows(first)):
        tag = "td" if number else "th"
        numbers = "".join(f"<{tag}>{cell}</{tag}>" for cell in row[:-1])
        # tex2jax_ignore keeps a notebook from setting "$5 off $10" as mathematics.
        items = f'<{tag} class="tex2jax_ignore" style="text-align: left">{html.escape(row[-1])}</{tag}>'
        lines.append(f"<tr>{numbers}{items}</tr>")
    shown = f", the first {len(first)} shown" if count > len(first) else ""
    return f"<p class='tex2jax_ignore'>{_title(count)}{html.escape(note)}{shown}</p><table>{''.join(lines)}</table>"


def _title(count: int) -> str:
    return f"{count:,} pattern{'' if count == 1 else 's'}"


def _rows(patterns: Sequence[Pattern]) -> list[list[str]]:
    if not patterns:
        return []
    rows = [["support", "items"] if all(each.score is None for each in patterns) else ["score", "support", "items"]]
    for pattern in patterns:
        words = [as_word(label) for label in pattern.labels[:_ITEMS_SHOWN]]
        if len(pattern.labels) > _ITEMS_SHOWN:
            words.append(f"... {len(pattern.labels) - _ITEMS_SHOWN} more")
        score = [""] * (len(rows[0]) - 2) if pattern.score is None else [f"{pattern.score:.6g}"]
        rows.append([*score, str(pattern.support), f"{{{', '.join(words)}}}"])
    return rows
