"""Labels as text that can be read back without doubt."""

import math
import re
from collections.abc import Hashable

# A bare label has no separator or quote, does not read as a number or a support, and starts no formula.
_NEEDS_QUOTES = re.compile(r"""[\s",;\\]|^[=+\-@('{]|^[0-9.]*$""")


def as_word(label: Hashable) -> str:
    """The label bare where that is safe, else as a JSON string."""
    if type(label) in (int, float):
        return repr(label)
    text = str(label)
    return text if text.isprintable() and not _NEEDS_QUOTES.search(text) else quoted(text)


def as_json(label: Hashable) -> str:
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
