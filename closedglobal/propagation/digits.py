"""Lets a host that has only 0/1 variables use a constraint whose last variable is an integer."""

from closedglobal.propagation.engine import Changes, Engine


class DigitEngine:
    """An engine whose integer variable is replaced by its binary digits, the least significant first.

    It has the `mark` and `advance` of an `Engine`. A set of digits is kept as the number that they add up to.
    """

    def __init__(self, engine: Engine, n_digits: int) -> None:
        self._engine = engine
        (self._integer,) = engine.integers
        self._n_digits = n_digits
        # For each mark: the engine's own mark, and the digits that are fixed to 1 and to 0.
        self._states = [(0, 0, 0)]

    @property
    def mark(self) -> int:
        return len(self._states) - 1

    def advance(self, mark: int, ones: list[int], zeros: list[int]) -> Changes | None:
        del self._states[mark + 1 :]
        inner_mark, low, cleared = self._states[mark]
        first = self._integer
        low |= sum(1 << (variable - first) for variable in ones if variable >= first)
        cleared |= sum(1 << (variable - first) for variable in zeros if variable >= first)
        if low & cleared:
            return None
        ones, zeros = [each for each in ones if each < first], [each for each in zeros if each < first]
        fixed: Changes = [], [], []
        while True:
            high = (1 << self._n_digits) - 1 - cleared
            changes = self._engine.advance(inner_mark, ones, zeros, [(first, low, high)])
            if changes is None:
                return None
            inner_mark, ones, zeros = self._engine.mark, [], []
            fixed[0].extend(changes[0])
            fixed[1].extend(changes[1])
            ((_, least, greatest),) = changes[2]
            known = low | cleared
            for digit in reversed(range(self._n_digits)):
                if known >> digit & 1:
                    continue
                if low + (1 << digit) > greatest:
                    cleared, high = cleared | 1 << digit, high - (1 << digit)
                    fixed[1].append(first + digit)
                elif high - (1 << digit) < least:
                    low |= 1 << digit
                    fixed[0].append(first + digit)
            if known == low | cleared:
                self._states.append((inner_mark, low, cleared))
                return fixed
