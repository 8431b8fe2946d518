"""Turns an encoding into PyCSP3's variables and constraints."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import pycsp3

from closedglobal.constraints.cover_size import CoverSize

from ..encodings import embedded, model
from ..encodings.choice import MAX_BYTES, encode
from ..encodings.reification import Reification
from ..encodings.request import Request
from . import patches
from .patches import ECtr, Node


class Rendering:
    """One constraint on some variables. Each of its two forms is built when a model first needs it.

    The request may have one variable more than is given: a support that only the selection's max_support needs.
    """

    def __init__(self, request: Request, found: model.Encoding, variables: list[Any]) -> None:
        self.encoding = found.name
        self.variables = variables
        self._request = request
        self._found = replace(found, tests=list(found.tests), definitions=list(found.definitions))
        self._hidden = [(0, len(request.query.transactions))] * (request.n_variables - len(variables))
        self._enforced: list[Any] | None = None
        self._reified: list[Any] | None = None

    def enforced(self, truth: Any) -> list[Any]:
        """The constraints for a model that fixes the variable `truth` to 1."""
        if self._enforced is None:
            auxiliaries = _new_variables([*self._hidden, *[(0, 1)] * self._found.n_auxiliaries])
            self._enforced = self._rendered(self._found.parts, auxiliaries, truth)
        return self._enforced

    def reified(self, truth: Any) -> list[Any]:
        """The constraints that make the variable `truth` 1 iff this one holds."""
        if self._reified is None:
            found, request = self._found, self._request
            if found.name == "table":
                found = encode(request, "mdd", reduce=True, max_bytes=MAX_BYTES)
            bounds = [(each.dom.smallest_value(), each.dom.greatest_value()) for each in self.variables]
            whole = Reification(found, bounds + self._hidden, request.n_item_variables)
            auxiliaries = _new_variables(whole.bounds[len(bounds) : whole.truth] + whole.bounds[whole.truth + 1 :])
            auxiliaries.insert(whole.truth - len(bounds), truth)
            self._reified = self._rendered([*whole.parts, *self._hidden_support()], auxiliaries, truth)
        return self._reified

    def _hidden_support(self) -> Iterator[model.Part]:
        """Defines the extra support variable. Left free where the constraint fails, it would multiply the solutions."""
        if self._hidden:
            content = embedded.dumps([CoverSize(self._request.db)])
            yield model.PropagatorCall.over([*range(self._request.n_item_variables), len(self.variables)], content)

    def _rendered(self, parts: Iterable[model.Part], auxiliaries: list[Any], truth: Any) -> list[Any]:
        by_number = [*self.variables, *auxiliaries]
        entities: list[Any] = []
        constants: dict[int, int] = {}
        unused = set(range(len(self.variables)))
        for part in parts:
            if isinstance(part, model.Impossible):
                entities.append(_comparison(truth, "eq", 0))
            elif isinstance(part, model.Compare):
                number, value = int(part.variable), int(part.value)
                variable, allows = by_number[number], getattr(operator, part.operator)
                if not any(allows(each, value) for each in variable.dom):  # at which ACE would stop
                    entities.append(_comparison(truth, "eq", 0))
                    continue
                unused.discard(number)
                if part.operator != "eq" or constants.setdefault(number, value) != value:
                    entities.append(_comparison(variable, part.operator, value))
            else:
                unused.difference_update(part.variables.tolist())
                entities += _relation(part, [by_number[number] for number in part.variables.tolist()])
        if constants:
            fixed = patches.ConstraintInstantiation([by_number[number] for number in constants], [*constants.values()])
            entities.append(ECtr(fixed))
        # The solvers drop a variable that is in no constraint, and then count too few solutions.
        free = (by_number[number] for number in sorted(unused))
        return entities + [patches.table([variable], zip(variable.dom)) for variable in free]


def _comparison(left: Any, name: str, right: Any) -> Any:
    return ECtr(patches.ConstraintIntension(Node.build(name, left, right)))


def _relation(part: model.Sum | model.TupleTable | model.Diagram | model.PropagatorCall, scope: list[Any]) -> list[Any]:
    """The part as entities to post. All numbers become Python's, since PyCSP3 rejects numpy's."""
    if isinstance(part, model.Sum):
        condition = patches.Condition.build_condition((part.operator, int(part.value)))
        return [ECtr(patches.ConstraintSum(scope, part.coefficients.tolist(), condition))]
    if isinstance(part, model.TupleTable):
        rows = [row for block in part.blocks for row in block.tolist()]
        scope, links = _widened(scope, {row[-1] for row in rows})
        return [*links, patches.table(scope, rows)]
    if isinstance(part, model.Diagram):
        transitions = [(f"n{node}", value, f"n{child}") for node, value, child in part.transitions.tolist()]
        scope, links = _widened(scope, {value for _, value, child in transitions if child == "n0"})
        return [*links, patches.Mdd(scope=scope, mdd=pycsp3.MDD(transitions))]
    return [pycsp3.Adhoc(embedded.FORM, list=scope, **{embedded.TAG: _without_booleans(part.content)})]


def _widened(scope: list[Any], last_values: set[int]) -> tuple[list[Any], list[Any]]:
    """ACE can stop at a listed value that a variable lacks, so one that has them all stands in for it.

    Returns the new scope, and the constraints that make each stand-in equal to its variable.
    """
    narrow = {
        place: (min(0, variable.dom.smallest_value()), max(*needed, variable.dom.greatest_value()))
        for place, (variable, needed) in enumerate(zip(scope, [{0, 1}] * (len(scope) - 1) + [last_values], strict=True))
        if not all(value in variable.dom.all_values() for value in needed)
    }
    stand_ins = dict(zip(narrow, _new_variables(list(narrow.values())), strict=True))
    links = [_comparison(stand_in, "eq", scope[place]) for place, stand_in in stand_ins.items()]
    return [stand_ins.get(place, variable) for place, variable in enumerate(scope)], links


def _new_variables(bounds: Sequence[tuple[int, int]]) -> list[Any]:
    return [patches.new_auxiliary(range(least, most + 1)) for least, most in bounds]


def _without_booleans(content: str) -> str:
    """PyCSP3 warns of these words in any text. In JSON they stand only inside strings, where escapes can hide them."""
    return content.replace("True", "Tr\\u0075e").replace("False", "Fa\\u006cse")
