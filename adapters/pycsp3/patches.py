"""All that this adapter takes from PyCSP3's inner modules, and the three functions of it that it wraps.

Importing this module checks that each is there, in the expected shape.
"""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ..common.versions import HostCheck

_CHECK = HostCheck("PyCSP3", tested="2.6.1")
_SOLVE_PARAMETERS = ("string_options", "dict_options", "dict_simplified_options")

AUXILIARY_NAME = "aux_gb"

Condition: Any = _CHECK.find("pycsp3.classes.auxiliary.conditions:Condition")
TypeCtrArg: Any = _CHECK.find("pycsp3.classes.auxiliary.enums:TypeCtrArg")
Node: Any = _CHECK.find("pycsp3.classes.nodes:Node")
TypeNode: Any = _CHECK.find("pycsp3.classes.nodes:TypeNode")
Variable: Any = _CHECK.find("pycsp3.classes.main.variables:Variable")
VariableInteger: Any = _CHECK.function("pycsp3.classes.main.variables:VariableInteger", "name", "dom")
VariableSymbolic: Any = _CHECK.find("pycsp3.classes.main.variables:VariableSymbolic")
ListVar: Any = _CHECK.find("pycsp3.tools.curser:ListVar")

ConstraintInstantiation: Any = _CHECK.function(
    "pycsp3.classes.main.constraints:ConstraintInstantiation", "variables", "values"
)
ConstraintIntension: Any = _CHECK.function("pycsp3.classes.main.constraints:ConstraintIntension", "tree")
ConstraintSum: Any = _CHECK.function(
    "pycsp3.classes.main.constraints:ConstraintSum", "lst", "coefficients", "condition"
)
ECtr: Any = _CHECK.function("pycsp3.classes.entities:ECtr", "c")
EGroup: Any = _CHECK.find("pycsp3.classes.entities:EGroup")
EMetaCtr: Any = _CHECK.find("pycsp3.classes.entities:EMetaCtr")
EVar: Any = _CHECK.function("pycsp3.classes.entities:EVar", "x")
VarEntities: Any = _CHECK.find("pycsp3.classes.entities:VarEntities")
Mdd: Any = _CHECK.find("pycsp3.functions:Mdd")
as_one_entity: Any = _CHECK.find("pycsp3.functions:_group")

Ace: Any = _CHECK.function("pycsp3.solvers.ace:Ace")
Instantiation: Any = _CHECK.function(
    "pycsp3.solvers.solver:Instantiation", "root", "variables", "values", "pretty_solution"
)
process_options: Any = _CHECK.function("pycsp3.solvers.solver:process_options", "solving")
command_line: Any = _CHECK.find("pycsp3.dashboard:options")

_functions = _CHECK.find("pycsp3.functions")
_Compilation = _CHECK.find("pycsp3.compiler:Compilation")
_auxiliary = _CHECK.function("pycsp3.classes.main.constraints:auxiliary")
_Extension = _CHECK.function("pycsp3.classes.main.constraints:ConstraintExtension", "scope", "table")
_Domain = _CHECK.find("pycsp3.classes.main.variables:Domain")
_CtrEntities = _CHECK.find("pycsp3.classes.entities:CtrEntities")
_ObjEntities = _CHECK.find("pycsp3.classes.entities:ObjEntities")
_EBlock = _CHECK.function("pycsp3.classes.entities:EBlock", "constraints")
_OpOverrider = _CHECK.find("pycsp3.tools.curser:OpOverrider")
_SolverProcess = _CHECK.find("pycsp3.solvers.solver:SolverProcess")

_own_compile = _CHECK.function("pycsp3.compiler:Compilation.compile", "filename")
_own_operands = _CHECK.function("pycsp3.functions:manage_global_indirection")
_own_solve = _CHECK.function(
    "pycsp3.solvers.solver:SolverProcess.solve", "self", "instance", *_SOLVE_PARAMETERS, "compiler"
)

_CHECK.function("pycsp3.classes.auxiliary.conditions:Condition.build_condition", "condition")
_CHECK.function("pycsp3.classes.nodes:Node", "node_type", "args")
_CHECK.function("pycsp3.solvers.ace:Ace.parse_general_options", "self", *_SOLVE_PARAMETERS)
_CHECK.function("pycsp3.solvers.ace:Ace.switch_to_extraction", "self")
_CHECK.function("pycsp3.tools.curser:OpOverrider.disable")
_CHECK.function("pycsp3.tools.curser:OpOverrider.enable")
_CHECK.find("pycsp3.classes.entities:CtrEntities.items")
_CHECK.find("pycsp3.classes.entities:ObjEntities.items")
_CHECK.find("pycsp3.classes.entities:VarEntities.items")
_CHECK.find("pycsp3.classes.main.variables:Variable.name2obj")
_CHECK.find("pycsp3.tools.curser:OpOverrider.activated")
_CHECK.expect(
    f"its auxiliary variables are called {AUXILIARY_NAME}",
    lambda: _auxiliary().prefix == AUXILIARY_NAME and callable(_auxiliary().new_var),
)
_CHECK.expect(
    "a solver has a command, a class path, options and results",
    lambda: {"command", "cp", "options", "last_log", "last_solution", "n_solutions", "bound"} <= vars(Ace()).keys(),
)
_CHECK.expect(
    "iff() of one operand stands for that operand, and a constraint prints as its arguments",
    lambda: "(function:a)" in str(ConstraintIntension(Node(TypeNode.IFF, [Node(TypeNode.SYMBOL, "a")]))),
)


@contextlib.contextmanager
def plain_operators() -> Iterator[None]:
    """PyCSP3 patches `in` and `*` on built-in types, which slows our own code a thousandfold or crashes numpy."""
    was_active = _OpOverrider.activated
    _OpOverrider.disable()
    try:
        yield
    finally:
        (_OpOverrider.enable if was_active else _OpOverrider.disable)()


def model() -> tuple[list[Any], list[Any]]:
    """The entities of the posted constraints, and of the objective."""
    return _CtrEntities.items, _ObjEntities.items


@contextlib.contextmanager
def model_replaced(constraints: list[Any], objectives: list[Any]) -> Iterator[None]:
    before = model()
    _CtrEntities.items, _ObjEntities.items = constraints, objectives
    try:
        yield
    finally:
        _CtrEntities.items, _ObjEntities.items = before


def ungrouped(entities: list[Any], like: Any = None) -> Any:
    """A block of these entities, with the note and tags of `like`.

    PyCSP3 does not look for groups among them, which takes quadratic time and ends the process at a repeat.
    """
    block = _EBlock([])
    block.entities = entities
    return block if like is None else block.copy_basic_attributes_of(like)


def new_boolean(name: str) -> Any:
    """Declares a 0/1 variable. `Var` would read the source of every caller, which can take a tenth of a second."""
    variable = Variable.name2obj[name] = VariableInteger(name, _Domain(range(2)))
    EVar(variable)
    return variable


def new_auxiliary(values: Any) -> Any:
    """Declares a variable in PyCSP3's own array of auxiliary ones."""
    return _auxiliary().new_var(values)


def table(scope: list[Any], rows: Iterable[Sequence[int]]) -> Any:
    """A table to post. `Table` reuses the text of any earlier one with the same hash, and -1 and -2 hash alike."""
    is_unary = len(scope) == 1
    constraint = _Extension(scope, [0 if is_unary else (0,) * len(scope)])
    texts = (",".join(map(str, row)) for row in sorted(map(tuple, rows)))
    constraint.arguments[TypeCtrArg.SUPPORTS].content = " ".join(texts) if is_unary else f"({')('.join(texts)})"
    return ECtr(constraint)


def wrap_compile(context: Callable[[], contextlib.AbstractContextManager[None]]) -> None:
    """Every model is compiled inside this context. PyCSP3 has no hook for the moment at which a model is complete."""

    @functools.wraps(_own_compile)
    def compile(*arguments: Any, **options: Any) -> Any:
        with context():
            return _own_compile(*arguments, **options)

    _Compilation.compile = staticmethod(compile)


def wrap_solve(solve: Callable[..., Any]) -> None:
    """Every way to solve ends in one method. `solve` stands in for it, and is given it as its first argument."""

    @functools.wraps(_own_solve)
    def method(*arguments: Any, **options: Any) -> Any:
        return solve(_own_solve, *arguments, **options)

    _SolverProcess.solve = method


def mend_negation(is_ours: Callable[[Any], bool]) -> None:
    """Mends two faults of PyCSP3, through the function that prepares the operands of its logical functions.

    `Not` fails for every argument, since it applies `~` to the list of its operands. `If` fails to negate a test with
    an xor or a bare variable in it, so an expression that `is_ours` is given to it as a comparison with 0.
    """

    @functools.wraps(_own_operands)
    def operands(*arguments: Any, **options: Any) -> Any:
        found = _own_operands(*arguments, **options)
        if not isinstance(found, list):
            return found
        if options:  # which `If` passes, and `Or` and `And` do not
            found = [Node.build(TypeNode.NE, each, 0) if _is_logic(each) and is_ours(each) else each for each in found]
        return _NegatableList(found)

    _functions.manage_global_indirection = operands


def _is_logic(term: Any) -> bool:
    if not isinstance(term, Node) or isinstance(term, Variable):
        return False
    if term.type is TypeNode.IF:
        return all(_is_logic(each) or each.type.is_predicate_operator() or each.is_literal() for each in term.cnt[1:])
    return term.type.is_logical_operator()


class _NegatableList(list[Any]):
    def __invert__(self) -> Any:
        whole = Node.conjunction(self)
        # The solvers crash on not() of a variable in a <group>.
        return Node.build(TypeNode.NOT, whole) if isinstance(whole, Node) else Node.build(TypeNode.EQ, whole, 0)
