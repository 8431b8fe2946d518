"""A part of a search, named by its items. Unlike a path, it means the same however the tree is pruned."""

from itertools import pairwise
from typing import NamedTuple


class Branch(NamedTuple):
    """The patterns with all of `present`, any of `free` (None for all items), and some of `one_of` if it has any.

    Both lists of choices are by falling support.
    """

    present: list[int]
    free: list[int] | None = None
    one_of: list[int] | None = None

    def cut(self, n_parts: int) -> list["Branch"]:
        """By the rarest item of each pattern."""
        shared, own = (self.free or [], self.one_of) if self.one_of else ([], self.free or [])
        if not own:
            return [self]
        ends = sorted({len(own) * part // n_parts for part in range(n_parts + 1)})
        parts = [Branch(self.present, shared + own[:begin], own[begin:end]) for begin, end in pairwise(ends)]
        if not self.one_of:
            parts[0] = Branch(self.present, own[: ends[1]])  # with the pattern that adds nothing
        return parts[::-1]
