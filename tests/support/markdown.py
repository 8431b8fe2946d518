"""The fenced code of a Markdown page."""

import re


def blocks(path):
    """Pairs of language and code."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", path.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
