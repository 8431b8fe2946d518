"""Gives PyCSP3's compiler a copy of the model that has the encodings of our constraints.

Only a complete model shows how a constraint is used. One that is posted gets its plain encoding, one that is only
an operand gets a reified encoding, and one that is unused gets none. The user's model stays as it is.
"""

import contextlib
import copy
from collections.abc import Iterator
from typing import Any

from closedglobal.errors import InputError

from . import patches, truth
from .flattening import Flattening, is_sum_not_in
from .patches import ConstraintInstantiation, ConstraintIntension, ECtr, EMetaCtr, TypeCtrArg, TypeNode

# Those of the last compilation, by the id of their constraint. Making them again would declare more variables.
_flattenings: dict[int, tuple[Any, Flattening]] = {}


@contextlib.contextmanager
def with_encodings() -> Iterator[None]:
    """In this context the model is the copy."""
    if not truth.were_any_made():
        yield
        return
    with patches.plain_operators():
        model = _Copy()
    _flattenings.clear()
    _flattenings.update(model.flattenings)
    with patches.model_replaced(model.constraints, model.objectives):
        yield


class _Copy:
    """The entities to compile. Those that have nothing to do with our constraints are shared with the model."""

    def __init__(self) -> None:
        self.flattenings: dict[int, tuple[Any, Flattening]] = {}
        self._ours = truth.in_model()
        self._mentioned: set[str] = set()  # the names of our variables
        self._posted: set[str] = set()  # those that the model fixes to 1
        constraints, objectives = patches.model()
        self.constraints = self._copies(constraints)
        copies = self._copies(objectives)
        self.objectives = [each for each in copies if not isinstance(each, ECtr)]
        tables = [each for each in copies if isinstance(each, ECtr)]
        self.constraints.append(patches.ungrouped([*self._appended(), *tables, *self._encodings()]))

    def _appended(self) -> list[Any]:
        """What was appended to the posted constraints. That can post another, with appended ones of its own."""
        found, waiting = [], {each.id: each.appended for each in self._ours if each.appended}
        while ready := sorted(self._posted & waiting.keys()):
            found += self._copies(waiting.pop(ready[0]))
        return found

    def _copies(self, entities: list[Any]) -> list[Any]:
        return [each for entity in entities for each in self._replacements(entity)]

    def _replacements(self, entity: Any) -> list[Any]:
        if isinstance(entity, EMetaCtr):
            _check_meta(entity)
        elif hasattr(entity, "constraint"):
            return self._flattened(entity)
        elif not isinstance(entity, patches.EGroup):  # which an earlier compilation made of other constraints
            members = self._copies(entity.entities)
            if list(map(id, members)) != list(map(id, entity.entities)):
                return [patches.ungrouped(members, like=entity)]
        return [entity]

    def _flattened(self, entity: Any) -> list[Any]:
        """What to compile for one constraint. PyCSP3's auxiliary variables count as ours: one may be a sum of them."""
        constraint, text = entity.constraint, str(entity.constraint)
        names = truth.names_in(text)
        if not (names or (self._ours and (patches.AUXILIARY_NAME in text or is_sum_not_in(constraint)))):
            return [entity]
        self._mentioned.update(names)
        self._posted.update(_fixed_to_one(constraint))
        if str(constraint.name) in ("slide", "adhoc"):  # whose expressions are templates, or mean anything
            return [entity]
        key = id(constraint)
        self.flattenings[key] = (
            self.flattenings.get(key) or _flattenings.get(key) or (constraint, Flattening(constraint))
        )
        flattening, result = self.flattenings[key][1], copy.copy(entity)
        if flattening.constraint is None:
            has_note = not entity.blank_basic_attributes()
            return [patches.ungrouped([*flattening.tables], like=entity)] if has_note else flattening.tables
        result.constraint = flattening.constraint
        return [result, *flattening.tables]

    def _encodings(self) -> list[Any]:
        found = []
        # The last comes first, since it may have an earlier one among its variables.
        for each in reversed(self._ours):
            if each.id not in self._mentioned:
                continue
            self._mentioned.remove(each.id)
            self._mentioned.update(truth.names_in(" ".join(variable.id for variable in each.rendering.variables)))
            if each.id in self._posted:
                found.append(each.rendering.enforced(each.declared))
            elif each.appended:
                raise InputError("a constraint that was appended to is a list, so it cannot be an operand: use And")
            else:
                found.append(each.rendering.reified(each.declared))
        if self._mentioned:
            raise InputError("the model has a pattern constraint that was made before clear(): make it again")
        return [entity for entities in reversed(found) for entity in entities]


def _check_meta(entity: Any) -> None:
    for each in entity.entities:
        if not isinstance(each, ECtr):
            _check_meta(each)
        elif truth.is_mentioned_in(each):
            raise InputError(
                f"a pattern constraint is inside the meta-constraint <{entity.id}>, which the solvers do not enforce: "
                "leave out meta=True, and post apart any global constraint that PyCSP3 cannot reify"
            )


def _fixed_to_one(constraint: Any) -> list[str]:
    """The names of variables that it fixes to 1. Missing one does no harm: its constraint is then reified."""
    if isinstance(constraint, ConstraintIntension):
        return _asserted(constraint.arguments[TypeCtrArg.FUNCTION].content)
    if isinstance(constraint, ConstraintInstantiation):
        variables, values = (argument.content_original for argument in constraint.arguments.values())
        return [variable.id for variable, value in zip(variables, values, strict=True) if value == 1]
    return []


def _asserted(node: Any) -> list[str]:
    if node.type is TypeNode.AND:
        return [name for operand in node.cnt for name in _asserted(operand)]
    if node.type is TypeNode.EQ and node.arity() == 2 and str(node[1]) == "1":
        return _asserted(node[0])
    return [node.cnt.id] if node.type is TypeNode.VAR else []
