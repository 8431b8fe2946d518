"""A part of a search, named by its items. Unlike a path, it means the same however the tree is pruned."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_ABSENT, _FREE, _ONE_OF, _PRESENT = range(4)


class Branch(NamedTuple):
    """The patterns with all of `present`, any of `free` (None for all items), and some of `one_of` if it has any.

    Both lists of choices are by falling support.
    """

    present: list[int]
    free: list[int] | None = None
    one_of: list[int] | None = None

    def write_roles(self, roles: NDArray[np.int32]) -> None:
        """Give each item its role, for a `RankingSpace` to read."""
        roles.fill(_FREE if self.free is None else _ABSENT)
        for role, items in ((_FREE, self.free), (_ONE_OF, self.one_of), (_PRESENT, self.present)):
            if items:
                roles[items] = role

    def cut(self, n_parts: int) -> list["Branch"]:
        """Split the branch by the rarest item of each pattern."""
        shared, own = (self.free or [], self.one_of) if self.one_of else ([], self.free or [])
        if not own:
            return [self]
        ends = sorted({len(own) * part // n_parts for part in range(n_parts + 1)})
        parts = [Branch(self.present, shared + own[:begin], own[begin:end]) for begin, end in pairwise(ends)]
        if not self.one_of:
            parts[0] = Branch(self.present, own[: ends[1]])  # with the pattern that adds nothing
        return parts[::-1]
