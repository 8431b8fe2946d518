"""What our constraint functions return: a 0/1 variable that is 1 exactly when the constraint holds.

PyCSP3 needs to know nothing of it. `satisfy(c)` fixes it to 1, as it does any 0/1 variable, and every other function
takes it as a variable or as an expression. compiling.py ties it to the constraint once the model is complete.
"""

import re
from collections.abc import Iterable
from itertools import count
from typing import Any, NoReturn

from closedglobal.errors import InputError

from . import patches
from .patches import Node, TypeNode, Variable, VariableInteger
from .rendering import Rendering

_NAME_PREFIX = "closedglobal_c"
_NAME = re.compile(rf"\b{_NAME_PREFIX}[0-9]+\b")

_numbers = count()  # never restarted, so that a constraint from before `clear()` cannot pass for a later one
_made: list["TruthVariable"] = []


class TruthVariable(VariableInteger, Node):
    """A constraint for `satisfy`, which is also a 0/1 variable that is 1 exactly when the constraint holds.

    It can be an operand of any PyCSP3 function or operator. It also acts as a list of one constraint: `*c`, `len(c)`,
    `c + others` and `c.append(other)` work.

    Parameters
    ----------
    rendering : Rendering
        The encoded constraint. The constraints' functions make this, so do not call the class yourself.

    Attributes
    ----------
    encoding : str
        The encoding that was used, which is never "auto".
    """

    def __init__(self, rendering: Rendering) -> None:
        self.declared = patches.new_boolean(f"{_NAME_PREFIX}{next(_numbers)}")
        # As an expression it is iff(declared = 1): `If` negates only predicates, and `~` would alter an `eq` in place.
        Node.__init__(self, TypeNode.IFF, [])
        self.id = self.declared.id
        self.rendering = rendering
        self.encoding: str = rendering.encoding
        self.appended: list[Any] = []
        self._is_in_a_list = False
        _forget_cleared()
        _made.append(self)

    @property
    def cnt(self) -> list[Any]:
        """The expression's operands. They are new at each call, since PyCSP3 alters expressions in place."""
        return [Node.build(TypeNode.EQ, self.declared, 1)]

    @cnt.setter
    def cnt(self, _: object) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        """Its domain and its values in the solutions are those of the declared variable."""
        if name == "declared":
            raise AttributeError(name)
        return getattr(self.declared, name)

    def __str__(self) -> str:
        return self.id

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a constraint has no truth value while the model is built: "
            "write &, | and ~ for and, or and not, and If(c, Then=...) for if"
        )

    def __invert__(self) -> Any:
        # PyCSP3's own ~ gives a variable with a flag, which Sum, Count and others do not read.
        return Node.build(TypeNode.EQ, self.declared, 0)

    # PyCSP3 ends the process at a comparison with True or False.
    def __eq__(self, other: Any) -> Any:
        return super().__eq__(int(other) if isinstance(other, bool) else other)

    def __ne__(self, other: Any) -> Any:
        return super().__ne__(int(other) if isinstance(other, bool) else other)

    def __hash__(self) -> int:
        return super().__hash__()

    def __len__(self) -> int:
        return 1

    def __getitem__(self, index: int | slice) -> Any:
        self._is_in_a_list = True
        return self.cnt[index]

    def __add__(self, other: Any, r_call: bool = False) -> Any:
        if isinstance(other, list | TruthVariable):
            return JoinedConstraints([*self, *other])
        return super().__add__(other, r_call)

    def __radd__(self, other: Any) -> Any:
        return JoinedConstraints([*other, *self]) if isinstance(other, list) else super().__radd__(other)

    def copy(self) -> list[Any]:
        """Make a list that holds this constraint.

        Returns
        -------
        list
            For `satisfy`, with whatever else is added to it.
        """
        return [*self]

    def append(self, constraint: Any) -> None:
        """Add a constraint that `satisfy` will post with this one.

        Parameters
        ----------
        constraint
            A PyCSP3 constraint or expression.
        """
        self.extend([constraint])

    def extend(self, constraints: Iterable[Any]) -> None:
        """Add constraints that `satisfy` will post with this one.

        Parameters
        ----------
        constraints : iterable
            PyCSP3 constraints or expressions.
        """
        if self._is_in_a_list or _mentions(patches.model()[0], self.id):
            raise InputError("this constraint is already posted or in a list, so it cannot grow: write c + [other]")
        if (entity := patches.as_one_entity(list(constraints))) is not None:
            self.appended.append(entity)


class JoinedConstraints(list[Any]):
    """What `+` makes of our constraints: a list. It refuses arithmetic, so that it cannot be mistaken for their sum."""

    def __add__(self, other: Any) -> "JoinedConstraints":
        if not isinstance(other, list | TruthVariable):
            self._refuse()
        return JoinedConstraints([*self, *other])

    def _refuse(self, *_: object) -> NoReturn:
        raise InputError("+ joins two constraints into a list; to count those that hold, write Sum(c1, c2)")

    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __neg__ = __invert__ = _refuse
    __sub__ = __rsub__ = __mul__ = __rmul__ = __floordiv__ = __mod__ = __pow__ = _refuse


def were_any_made() -> bool:
    return bool(_made)


def names_in(text: str) -> list[str]:
    """The names of truth variables in the text of a constraint or expression."""
    return _NAME.findall(text)


def is_mentioned_in(expression: Any) -> bool:
    return were_any_made() and bool(names_in(str(expression)))


def _mentions(entities: list[Any], name: str) -> bool:
    return any(
        name in names_in(str(each.constraint)) if hasattr(each, "constraint") else _mentions(each.entities, name)
        for each in entities
    )


def in_model() -> list[TruthVariable]:
    """The constraints made since the last `clear()`, in order."""
    return [each for each in _made if Variable.name2obj.get(each.id) is each.declared]


def _forget_cleared() -> None:
    """PyCSP3 keeps every expression for ever, so this frees the encodings of the models that were cleared."""
    current = in_model()
    if len(current) < len(_made):
        for each in _made[: len(_made) - len(current)]:
            del each.rendering
        _made[:] = current
