"""Spells labels as text that reads back as the same label, and that no spreadsheet takes for a number or a formula."""

import math
import re
from collections.abc import Hashable

# The patterns are compiled on first use, since data with numbered items needs none.
# A separator or a quote; or the start of a formula (also in full width), of a support, of JSON, or of an error value.
_HAS_SYNTAX = r"""[\s",;\\]|^[=+\-@('{\uff1d\uff0b\uff0d\uff20\u2212]|^#.*[!?]$|^\.*$"""
_CONSTANTS = frozenset({"true", "false", "inf", "infinity", "nan", "#n/a"})
_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?"
)
# Text with a digit that a spreadsheet or Python would read as a number, an amount, a date or a time.
_IS_NUMERIC = rf"""(?xi)
      [\W\d_]+ (e[+-]?\d+\W? | [ap]m | j)?
    | [\d./-]* ({_MONTH}) [\d./-]*
    | [\d-]{{10}} T [\d:.+-]+ Z?
    | 0[box][\da-f_]+
"""


def as_word(label: Hashable) -> str:
    """A number or a Boolean as Python spells it. Any other label bare where that is safe, else as a JSON string."""
    if type(label) in (int, float, bool):
        return repr(label)
    text = str(label)
    return quoted(text) if _needs_quotes(text) else text


def _needs_quotes(text: str) -> bool:
    if text.lower() in _CONSTANTS:
        return True
    if text.isalpha():
        return False
    if not text.isprintable() or re.search(_HAS_SYNTAX, text):
        return True
    return bool(re.fullmatch(_IS_NUMERIC, text) and re.search(r"\d", text))


def as_csv_word(label: Hashable) -> str:
    """The word as it stands inside a quoted CSV cell."""
    word = as_word(label)
    if word.startswith("-"):
        # A cell that starts with a minus is a formula. Escaping the sign tells the number from the string "-5".
        word = f'"\\u002d{word[1:]}"'
    # A spreadsheet that splits at semicolons does not see our quotes, and would start a new cell at each.
    return word.replace(";", "\\u003b").replace('"', '""')


def as_json(label: Hashable) -> str:
    """The label as a JSON value: a tuple as an array, and whatever JSON lacks as its text."""
    if isinstance(label, tuple):
        return f"[{', '.join(map(as_json, label))}]"
    if type(label) in (int, bool) or (type(label) is float and math.isfinite(label)):
        return repr(label).lower()
    return quoted(str(label))


def quoted(text: str) -> str:
    """A JSON string on one line, in which all that is printable stays as it is."""
    import json  # most runs never get here, and it would slow every start

    written = json.dumps(text, ensure_ascii=False)
    return written if written.isprintable() else "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in written)
