"""What the search over candidates goes by: the objective in whole numbers, and the score that orders the candidates."""

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from closedglobal.solver.blocks.block import Block
from closedglobal.solver.blocks.forms import Extent, Form, combined
from closedglobal.solver.blocks.structure import Structure
from closedglobal.solver.general_model import Model
from closedglobal.solver.objective import Objective, exact

# Scores stay well within this, so that floats hold them exactly and k times one fits in 64 bits.
UNBOUNDED = 2**52


class Scoring:
    """The objective's gain times `scale` is at most `rest` plus the blocks' own terms. Coefficients are rounded up.

    A selection's score is `plus` - `penalty` * `minus`, where each adds up the unions with such a weight in `weights`.
    If `is_objective`, plus includes the blocks' own terms, and the gain times scale is at most the score + `constant`.
    Otherwise the score is a union that must reach a bound, or the rows of a partition. Without a penalty, the minus
    is a union that must stay within a bound.
    """

    def __init__(self, structure: Structure, model: Model, objective: Objective) -> None:
        self._structure, self._model, self._objective = structure, model, objective
        unions, gains = structure.unions, dict(structure.weights)
        self._parts = self._take_parts(gains)
        self.scale, self._is_exact = self._choose_scale(gains)
        weights = {name: math.ceil(gain * self.scale) for name, gain in gains.items()}
        self.constant = math.ceil(structure.constant * self.scale)
        self.rest = self.constant + sum(
            max(weight * int(end) for end in model.bounds(name)) for name, weight in weights.items()
        )
        demanded = [name for name in unions if model.bounds(name)[0] > 0]
        self.is_objective = structure.partition is None and (not demanded or max(weights.values(), default=0) > 0)
        if not self.is_objective:
            weights = dict.fromkeys(demanded[:1] if structure.partition is None else (), 1)
        self.penalty = int(min(weights.values(), default=0) < 0)
        if not self.penalty and structure.partition is None:
            capped = [name for name in unions if not self._is_free(name, 1) or gains.get(name, 0) < 0]
            weights |= dict.fromkeys([name for name in capped if name not in weights][:1], -1)
        self._weights = {name: weight for name, weight in weights.items() if weight}
        self.weights = [(unions[name], weight) for name, weight in self._weights.items()]
        if structure.partition is not None:
            self.weights = [(structure.partition, 1)]
        are_free = all(self._is_free(name, self._weights.get(name, 0)) for name in unions)
        # Ordered blocks get their patterns only once all are known.
        self.places_early = (structure.has_early_links or not are_free) and structure.order is None
        self.places_at_once = not self.places_early and (structure.order is not None or not structure.has_links)
        # Rounding keeps a candidate's dominance in the unions, if it keeps their signs, but not in the own terms.
        keeps_order = self._is_exact or not (
            gains.keys() - self._weights.keys() or any(b.own for b in structure.blocks)
        )
        says_more = structure.has_links or any(block.ceilings for block in structure.blocks)
        self.allows_dominance = self.is_objective and are_free and keeps_order and not says_more

    @property
    def has_independent_parts(self) -> bool:
        """Whether the parts that complete a better partition do so after any other parts with the same rows."""
        structure = self._structure
        is_plain = not (structure.has_links or structure.unions or structure.blocks[0].own)
        # A solution then has the value of its lowest ceiling.
        is_tight = self._is_exact and all(self._model.values[name].is_interval for name in self._objective.gains)
        return is_plain and is_tight and len(structure.teams) == 1

    def _take_parts(self, gains: dict[Hashable, Any]) -> Form:
        """Under a partition, a union is at most the sum of its parts, and exactly that within the rows shared out.
        Moves such unions from the gains to a form of each block."""
        partition, unions, is_part = (
            self._structure.partition,
            self._structure.unions,
            self._structure.databases.is_part,
        )
        if partition is None:
            return {}
        names = [name for name, gain in gains.items() if gain > 0 or is_part(unions[name][0], partition.transactions)]
        return combined([(gains.pop(name), {unions[name]: 1}) for name in names])

    def _choose_scale(self, gains: dict[Hashable, Any]) -> tuple[Any, bool]:
        """The least scale that makes all coefficients whole, if that is not too large; and whether it does."""
        blocks = self._structure.blocks
        forms: list[Form] = [{None: self._structure.constant}, self._parts]
        forms += [{self._structure.unions[name]: gain} for name, gain in gains.items()]
        forms += [form for block in blocks for form in (block.own, *block.ceilings)]
        terms = [term for form in forms for term in form.items()]
        size = sum(abs(weight) * (feature.total + 1 if isinstance(feature, Extent) else 1) for feature, weight in terms)
        most = Fraction(UNBOUNDED, 16 * len(blocks)) / max(size, Fraction(1, 10**200))
        whole = math.lcm(*{Fraction(weight).denominator for _, weight in terms})
        return (whole, True) if whole <= most else (most, False)

    def _is_free(self, name: Hashable, weight: int) -> bool:
        """Whether a union's domain lets it rise if its weight is positive, fall if it is negative, and else do both."""
        domain = self._model.values[name]
        can_rise, can_fall = domain.values[-1] >= self._structure.unions[name].total, domain.values[0] <= 0
        return domain.is_interval and (weight < 0 or can_rise) and (weight > 0 or can_fall)

    def scaled(self, form: Form) -> Form:
        return {feature: math.ceil(weight * self.scale) for feature, weight in form.items()}

    def own(self, block: Block) -> Form:
        return self.scaled(combined([(1, block.own), (1, self._parts)]))

    def plus(self, block: Block) -> Form:
        """What a pattern of the block adds to the score if it is the only one; `minus` is what it takes away."""
        unions: list[tuple[int, Form]] = [(weight, {extent: 1}) for extent, weight in self.weights if weight > 0]
        return combined([*unions, (self.is_objective, self.own(block))])

    @property
    def minus(self) -> Form:
        return combined((-weight, {extent: 1}) for extent, weight in self.weights if weight < 0)

    @property
    def total(self) -> int:
        """The most that the unions can add to a plus."""
        return sum(weight * extent.total for extent, weight in self.weights if weight > 0)

    @property
    def to_beat(self) -> int:
        """In a better solution, every bound on the gain times scale exceeds this."""
        objective = self._objective
        best = objective.best
        if objective.solution is None:
            least = sum(
                min(gain * exact(end) for end in self._model.bounds(name)) for name, gain in objective.gains.items()
            )
            to_beat = math.ceil(least * self.scale) - 1
        else:
            to_beat = math.ceil((best + objective.step) * self.scale) - 1 if objective.step else best * self.scale // 1
        return min(max(to_beat, -UNBOUNDED), UNBOUNDED)

    def target(self) -> int:
        """A better solution has a score above this. The model must be at its root."""
        least = sum(weight * int(self._model.bounds(name)[0]) for name, weight in self._weights.items() if weight > 0)
        return self.to_beat - self.constant if self.is_objective else least - 1

    def max_minus(self) -> int:
        """No better solution has a greater minus. The model must be at its root."""
        return sum(-weight * int(self._model.bounds(name)[1]) for name, weight in self._weights.items() if weight < 0)
