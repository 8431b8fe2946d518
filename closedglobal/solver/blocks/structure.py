"""Reads a model as blocks, the unions and the partition over them, and links: the constraints that are neither."""

import math
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from closedglobal.constraints.cover_size import CoverSize
from closedglobal.constraints.partition import Partition
from closedglobal.filtering.description import Description, PatternOfKind, SetOfPatterns
from closedglobal.solver.blocks import symmetry
from closedglobal.solver.blocks.block import Block, Condition, Test
from closedglobal.solver.blocks.block_order import BlockOrder, Parts, order_of
from closedglobal.solver.blocks.forms import Databases, Extent, Form, combined, highest
from closedglobal.solver.blocks.symmetry import Link
from closedglobal.solver.general_model import Linear, Model, ModelSum
from closedglobal.solver.objective import exact

Terms = dict[Hashable, Any]  # a factor for each variable


def blocks_in(model: Model) -> list[list[Hashable]] | None:
    """The item variables of the widest constraint on a set of patterns. None unless they are distinct 0/1 variables."""
    groups = [group for group in model.groups if isinstance(group.descriptions[0], SetOfPatterns)]
    blocks = max((group.blocks for group in groups), key=len)
    names = [name for block in blocks for name in block]
    domains = {id(domain): domain for domain in map(model.values.__getitem__, names)}
    are_plain = all(list(domain.values) in ([0], [1], [0, 1]) for domain in domains.values())
    return blocks if are_plain and len(set(names)) == len(names) else None


class Structure:
    """What a model says about its blocks.

    `unions` has the extent that each union's variable counts, and `partition` the rows that the blocks must share out.
    The objective's gain is at most `constant`, plus each block's `own`, plus `weights` times the unions' variables.
    `teams` groups the interchangeable blocks, which are all in one if the model only gives them an `order`.
    `has_links` is whether the model says more than all that, and `has_early_links` whether some of it can prune before
    every block has its pattern.
    """

    def __init__(self, model: Model, items: list[list[Hashable]], gains: Terms) -> None:
        self.databases = Databases()
        self.unions: dict[Hashable, Extent] = {}
        self.partition: Extent | None = None
        self.weights: Terms = {}
        self.constant: Any = 0
        self._model = model
        self._links: list[Link] = []
        self._sums = {id(total): total for total in model.sums}  # those not yet read
        self._known: dict[Hashable, tuple[Block, Form]] = {}
        self._read_descriptions(items)
        self._derive_variables()
        for block in self.blocks:  # what another block or a union decides cannot move with this block
            block.attached = [name for name in block.attached if not self._is_about_blocks(name)]
        self._read_conditions()
        self._read_objective(gains)
        others = {name: gain for name, gain in gains.items() if name not in self._known}
        objective = Link(list(others), lambda rename: frozenset((rename(name), each) for name, each in others.items()))
        self.order = self._read_order(objective)
        self._add_implied_conditions()
        self._links += map(symmetry.link_of_sum, self._sums.values())
        self.teams = (
            [self.blocks] if self.order else symmetry.teams_of(self.blocks, [*self._links, objective], model.values)
        )
        self.has_links = bool(self._links or (self.order and self.order.is_strict))
        late = {id(call.names) for call in model.calls if call.function and self._spans_all_blocks(call.names)}
        self.has_early_links = any(
            id(names) not in late and (meaning is None or any(map(self._is_about_blocks, names)))
            for names, meaning in self._links
        )

    def _is_about_blocks(self, name: Hashable) -> bool:
        return name in self._known or name in self.unions

    def _spans_all_blocks(self, names: list[Hashable]) -> bool:
        return len({id(self._known[name][0]) for name in names if name in self._known}) == len(self.blocks)

    def _read_descriptions(self, items: list[list[Hashable]]) -> None:
        posted: list[tuple[Description, list[list[Hashable]], list[Hashable]]] = []
        for group in self._model.groups:
            own = group.variables[group.descriptions[0].n_item_variables :]
            for description in group.descriptions:
                n_own = len(description.own_bounds)
                posted.append((description, group.blocks, own[:n_own]))
                own = own[n_own:]
        first = next(description for description, blocks, _ in posted if blocks == items)
        self.blocks = [Block(names, self.databases.distinct(first.db.transactions)) for names in items]
        block_of = {tuple(block.items): block for block in self.blocks}
        item_forms: list[Form] = [{position: 1} for position in range(len(items[0]))]
        for block in self._model.deadline.checking(self.blocks):
            for position, name in enumerate(block.items):
                self._known[name] = block, item_forms[position]
                if len(values := self._model.values[name].values) == 1:
                    (block.require if values[0] else block.forbid).append(position)
        # A frequent pattern is only a bound on the support, so any other kind goes first.
        for description, blocks, own in sorted(posted, key=lambda each: getattr(each[0], "kind", "") == "frequent"):
            extent = Extent(self.databases.distinct(description.db.transactions), description.role == "area")
            if isinstance(description, SetOfPatterns):
                is_over_all = len(blocks) == len(items) and set(map(tuple, blocks)) == block_of.keys()
                is_read = is_over_all and self._read_set(description, extent, own)
            else:
                owner = block_of.get(tuple(blocks[0]))
                is_read = owner is not None and self._read_single(description, extent, own, owner)
            if not is_read:
                names = [name for block in blocks for name in block] + own
                self._links.append(symmetry.link_of_description(description, extent.transactions, names))

    def _read_set(self, description: Description, extent: Extent, own: list[Hashable]) -> bool:
        if isinstance(description, Partition) and self.partition is None:
            self.partition = extent
            return True
        if description.role in ("size", "area") and not self._is_about_blocks(own[0]):
            self.unions[own[0]] = extent
            return True
        return False

    def _read_single(self, description: Description, extent: Extent, own: list[Hashable], block: Block) -> bool:
        if isinstance(description, PatternOfKind) and (block.kind, block.min_support) == ("frequent", 0):
            block.transactions, block.kind = extent.transactions, description.kind
            block.min_support = description.min_support
        elif isinstance(description, PatternOfKind) and description.kind == "frequent":
            block.conditions.append(Condition({extent: 1}, min(description.min_support, extent.total + 1), math.inf))
        elif isinstance(description, CoverSize) and self._can_derive(own[0]):
            self._derive(own[0], block, {extent: 1})
        else:
            block.attached += own
            return False
        return True

    def _can_derive(self, name: Hashable) -> bool:
        return not self._is_about_blocks(name) and self._model.values[name].numbers.are_whole

    def _derive(self, name: Hashable, block: Block, form: Form) -> None:
        """A variable's value follows from the block's pattern, so its domain is a condition on that."""
        self._known[name] = block, form
        block.derived[name] = form
        domain = self._model.values[name]
        block.conditions.append(Condition(form, domain.numbers.floats[0], domain.numbers.floats[-1]))
        if not domain.is_interval:
            allowed = frozenset(map(int, domain.values))
            block.conditions.append(Condition.of_test(Test(allowed.__contains__, [form], allowed)))

    def _derive_variables(self) -> None:
        """From the equations with one variable that is new, such as size = the sum of a block's items."""
        for total in self._model.deadline.checking(list(self._sums.values())):
            terms = _terms(total.linear)
            new = [name for name in terms if name not in self._known]
            if total.linear.least != total.linear.most or total.linear.tolerance or len(new) != 1:
                continue
            factor = terms.pop(new[0])
            if abs(factor) == 1 and self._can_derive(new[0]) and (block := self._only_block(terms)) is not None:
                constant: Form = {None: int(total.linear.least)}
                self._derive(new[0], block, combined([(factor, constant), (-factor, self._form(terms))]))
                self._drop(total)

    def _read_conditions(self) -> None:
        for total in self._model.deadline.checking(list(self._sums.values())):
            names, _, least, most, tolerance = total.linear
            if (block := self._only_block(names)) is not None:
                test = Test(total.judge, self._forms(names), symmetry.identity_of(total.judge)) if tolerance else None
                block.conditions.append(Condition(self._form(_terms(total.linear)), least, most, tolerance, test))
                self._drop(total)
        for call in self._model.calls:
            block = self._only_block(call.names)
            if block and call.function and all(type(self._model.values[name].values[0]) is int for name in call.names):
                test = Test(call.function, self._forms(call.names), symmetry.identity_of(call.function))
                block.conditions.append(Condition.of_test(test))
            else:
                self._links.append(symmetry.link_of_call(call, self._model.values))

    def _read_objective(self, gains: Terms) -> None:
        if len(gains) == 1 and not self._is_about_blocks(next(iter(gains))):
            gains = self._read_bounds_on(*next(iter(gains.items())))
        for block in self.blocks:
            block.own = self._form({name: gains[name] for name in [*block.items, *block.derived] if name in gains})
        self.weights = {name: gain for name, gain in gains.items() if name in self.unions}
        others = {name: gain for name, gain in gains.items() if not self._is_about_blocks(name)}
        self.constant += self._greatest(others)

    def _read_bounds_on(self, name: Hashable, gain: Any) -> Terms:
        """For an objective of one variable. A sum that bounds it by one block is a ceiling of that block, and a sum
        that is its only constraint takes its place. Returns the objective's terms."""
        sums = [total for total in self._sums.values() if name in total.linear.names]
        is_alone = len(sums) == 1 and not any(meaning is None or name in names for names, meaning in self._links)
        for total in sums:
            terms, (_, _, least, most, tolerance) = _terms(total.linear), total.linear
            factor = terms.pop(name, 0)
            bound = most if factor * gain > 0 else least
            if tolerance or not factor or math.isinf(bound):
                continue
            ratio = Fraction(gain) / factor
            terms, constant = {other: -ratio * each for other, each in terms.items()}, ratio * int(bound)
            is_one_sided = math.isinf(most - least)
            if (block := self._only_block(terms)) is not None:
                block.ceilings.append(combined([(1, self._form(terms)), (constant, {None: 1})]))
                if is_one_sided:
                    self._drop(total)
            elif is_alone and all(map(self._is_about_blocks, terms)):
                self.constant = constant
                has_room = self._greatest({name: gain}, stated=True) >= constant + self._greatest(terms)
                if is_one_sided or (abs(factor) == 1 and self._model.values[name].is_interval and has_room):
                    self._drop(total)
                return terms
        return {name: gain}

    def _read_order(self, objective: Link) -> BlockOrder | None:
        """The order of the blocks, if only that keeps them from being interchangeable."""
        sums = self._model.deadline.checking(self._sums.values())
        if (order := order_of(self.blocks, sums, self._parts)) is None:
            return None
        # It is tried on copies, which take the place of the blocks if it works.
        order = order._replace(blocks=[replace(block, ceilings=list(block.ceilings)) for block in order.blocks])
        *earlier, last = order.blocks
        constant = self.constant
        if order.rises_with_measure(last.own) and not (self.weights or any(block.own for block in earlier)):
            last.ceilings.append(combined([(1, last.own), (constant, {None: 1})]))
            constant += highest(last.own, len(last.items), len)
            last.own = {}
        order.share_last_ceilings()
        ordering = set(map(id, order.sums))
        links = [symmetry.link_of_sum(total) for key, total in self._sums.items() if key not in ordering]
        if self.partition is None and (links or self._links):
            return None  # they could prune only once all patterns are chosen, and unions leave too many choices
        if len(symmetry.teams_of(order.blocks, [*self._links, *links, objective], self._model.values)) > 1:
            return None
        self.blocks, self.constant = order.blocks, constant
        for block in self.blocks:
            self._known |= {name: (block, self._known[name][1]) for name in [*block.items, *block.derived]}
        for total in order.sums:
            self._drop(total)
        return order

    def _add_implied_conditions(self) -> None:
        """A sum over several blocks, such as a common budget, bounds what it has of each."""
        for total in self._model.deadline.checking(self._sums.values()):
            terms, (_, _, least, most, tolerance) = _terms(total.linear), total.linear
            for block, form in self._parts(total.linear) if not tolerance and len(terms) > len(self.blocks) else ():
                rest = {name: factor for name, factor in terms.items() if self._known[name][0] is not block}
                low, high = -self._greatest({name: -factor for name, factor in rest.items()}), self._greatest(rest)
                block.conditions.append(Condition(form, least - high, most - low))

    def _parts(self, linear: Linear) -> Parts:
        """What a sum has of each block, or nothing if it has any other variable."""
        if not all(map(self._known.__contains__, linear.names)):
            return []
        by_block: dict[int, Terms] = {}
        for name, factor in _terms(linear).items():
            by_block.setdefault(id(self._known[name][0]), {})[name] = factor
        return [(self._known[next(iter(terms))][0], self._form(terms)) for terms in by_block.values()]

    def _greatest(self, terms: Terms, *, stated: bool = False) -> Any:
        """The most that a sum can be, by the domains as they were stated or by the unions' totals."""
        total = 0
        for name, factor in terms.items():
            values = self._model.values[name].values
            ends = (0, self.unions[name].total) if name in self.unions and not stated else (values[0], values[-1])
            total += max(factor * exact(end) for end in ends)
        return total

    def _only_block(self, names: Any) -> Block | None:
        """The block whose pattern decides all these variables, if there is one."""
        blocks = [self._known.get(name, (None,))[0] for name in names]
        return blocks[0] if blocks and all(block is blocks[0] for block in blocks) else None

    def _forms(self, names: list[Hashable]) -> list[Form]:
        return [self._known[name][1] for name in names]

    def _form(self, terms: Terms) -> Form:
        return combined((factor, self._known[name][1]) for name, factor in terms.items())

    def _drop(self, total: ModelSum) -> None:
        """A sum has been read, and is no link."""
        del self._sums[id(total)]


def _terms(linear: Linear) -> Terms:
    terms: Terms = {}
    for name, factor in zip(linear.names, linear.factors, strict=True):
        terms[name] = terms.get(name, 0) + (factor if linear.tolerance else int(factor))
    return terms
