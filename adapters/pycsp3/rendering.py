"""An encoding's constraints as PyCSP3's objects."""

import operator
from itertools import count
from typing import Any

from pycsp3 import functions
from pycsp3.classes.auxiliary.diagrams import MDD
from pycsp3.classes.main.constraints import ScalarProduct
from pycsp3.classes.main.variables import Variable

from ..encodings import embedded, model
from .logic import Constraints


class Rendering:
    """In two steps: numpy needs the plain operators, and PyCSP3 its own."""

    def __init__(self, encoding: model.Encoding, n_items: int) -> None:
        self._encoding = encoding
        self._definitions = [_in_python_numbers(part) for part in encoding.definitions]
        tests = encoding.tests if encoding.propagator is None else [encoding.propagator, *encoding.tests]
        self._tests = [_in_python_numbers(part) for part in tests]
        used = (numbers for _, numbers, _ in (*self._definitions, *self._tests))
        self._unconstrained = sorted(set(range(n_items)).difference(*used))

    def over(self, variables: list[Any], *, has_hidden_support: bool) -> Constraints:
        """What only defines our own variables is posted at once, so that it holds whatever becomes of the result."""
        by_number = [*variables, *new_variables(self._encoding.n_auxiliaries)]
        always = [each for part in self._definitions for each in _render(by_number, [], *part)]
        tests = [each for part in self._tests for each in _render(by_number, always, *part)]
        # The solvers drop a variable that is in no constraint, and then count too few solutions.
        always += [functions.Table(scope=[variables[number]], supports=[0, 1]) for number in self._unconstrained]
        if always:
            functions.satisfy(always, no_comment_tags_extraction=True)
        is_plain = not any(isinstance(part, model.Diagram | model.Propagator) for part, _, _ in self._tests)
        tests = tests or [variable >= variable.dom.smallest_value() for variable in variables[:1]]
        return Constraints(tests, self._encoding.name, is_reifiable=is_plain and not has_hidden_support)


def new_variables(size: int, most: int = 1, least: int = 0) -> list[Any]:
    if size == 0:
        return []
    name = next(name for number in count() if (name := f"closedglobal_t{number}") not in Variable.name2obj)
    return list(functions.VarArray(size=size, dom=range(least, most + 1), id=name, comment="closedglobal"))


def _in_python_numbers(part: model.Part) -> tuple[model.Part, list[int], list[Any]]:
    """The constraint with its variables and its data. PyCSP3 rejects numpy's integers."""
    if isinstance(part, model.Compare):
        return part, [part.variable], []
    if isinstance(part, model.Sum):
        return part, part.variables.tolist(), part.coefficients.tolist()
    if isinstance(part, model.Table):
        return part, part.variables.tolist(), [tuple(row) for block in part.blocks for row in block.tolist()]
    if isinstance(part, model.Diagram):
        return (part, part.variables.tolist(), [(f"n{a}", value, f"n{b}") for a, value, b in part.transitions.tolist()])
    return part, part.variables.tolist() if isinstance(part, model.Propagator) else [], []


def _render(
    by_number: list[Any], always: list[Any], part: model.Part, numbers: list[int], data: list[Any]
) -> list[Any]:
    scope = [by_number[number] for number in numbers]
    if isinstance(part, model.Compare):
        return [getattr(operator, part.operator)(scope[0], part.value)]
    if isinstance(part, model.Sum):
        terms = scope if min(data) == max(data) == 1 else ScalarProduct(scope, data)
        return [getattr(operator, part.operator)(functions.Sum(terms), part.value)]
    if isinstance(part, model.Table):
        wide = _widened(scope, always, {row[-1] for row in data})
        return [functions.Table(scope=wide, supports=data)]
    if isinstance(part, model.Diagram):
        wide = _widened(scope, always, {value for _, value, node in data if node == "n0"})
        return [functions.Mdd(scope=wide, mdd=MDD(data))]
    if isinstance(part, model.Propagator):
        return [functions.Adhoc(embedded.FORM, list=scope, **{embedded.TAG: _without_booleans(part.content)})]
    (variable,) = by_number[:1] or new_variables(1)
    return [variable == 0, variable == 1]


def _widened(scope: list[Any], links: list[Any], last_values: set[int]) -> list[Any]:
    """ACE can stop at a listed value that a variable lacks, so one that has them all stands in. Adds to `links`."""
    wide = list(scope)
    for place, needed in enumerate([{0, 1}] * (len(scope) - 1) + [last_values]):
        domain = scope[place].dom
        if not needed.issubset(domain.all_values()):
            (wide[place],) = new_variables(1, max(*needed, domain.greatest_value()), min(0, domain.smallest_value()))
            links.append(wide[place] == scope[place])
    return wide


def _without_booleans(content: str) -> str:
    """PyCSP3 warns of these words in any text. In JSON they stand only inside strings, where escapes can hide them."""
    return content.replace("True", "Tr\\u0075e").replace("False", "Fa\\u006cse")
