"""Data that was copied with the Markdown fence round it."""

import re

from closedglobal.errors import FormatError
from closedglobal.inputs.text.decoding import Text

_FENCE = r"(?m)^[ \t]*(?:`{3,}|~{3,})[ \t]*[\w+-]*[ \t]*$\n?"
_MOST_LINES_AROUND = 6


def unfenced(text: Text) -> tuple[Text, int]:
    """What is inside the fence, if there is one, and how many lines come before that."""
    start = text.content[:2000]
    if "```" not in start and "~~~" not in start:
        return text, 0
    before, *parts = re.split(_FENCE, text.content)
    around = [line for line in (before + "".join(parts[1:])).split("\n") if line.strip()]
    if not parts:
        return text, 0
    if len(parts) == 1 and not parts[0].strip():  # only the closing line was copied
        return text._replace(content=before), 0
    # Sentences may introduce the block, but other lines could be data.
    if len(parts) > 2 or len(around) > _MOST_LINES_AROUND or not all(map(_is_prose, around)):
        raise FormatError(f"line {before.count(chr(10)) + 1} is a Markdown fence, and more stands outside: remove one")
    notes = text.notes | {"fence": "only what is inside is read"}
    return Text(parts[0], text.suffix, notes), before.count("\n") + 1


def _is_prose(line: str) -> bool:
    return line.startswith(("# ", "## ", "**")) or line.rstrip().endswith((":", ".", "!", "?"))
