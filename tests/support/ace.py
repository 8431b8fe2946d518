"""The XCSP3 hosts, in the interface of `support.hosts`: the rules live in ACE, and each standard encoding."""

import re

import numpy as np

from closedglobal.adapters.ace import AceSearch
from closedglobal.adapters.encodings.choice import MAX_BYTES, encode
from closedglobal.adapters.encodings.model import renumbered
from closedglobal.adapters.encodings.request import Request
from closedglobal.adapters.xcsp3 import writer
from closedglobal.adapters.xcsp3.instances import parse_problem
from closedglobal.constraints.catalogue import CONSTRAINTS
from support import java


def instance_of(model, encoding):
    """Each constraint is encoded alone, as under PyCSP3. Only a kind of pattern has a diagram or table."""
    constraints, domains = [], list(model.domains)
    for posted in model.constraints:
        request = Request.of([CONSTRAINTS[posted.name](model.db, **posted.arguments)], {})
        can_have_it = encoding == "propagator" or request.query.min_support
        found = encode(request, encoding if can_have_it else "decomposition", reduce=True, max_bytes=MAX_BYTES)
        numbers = np.array([*posted.variables, *range(len(domains), len(domains) + found.n_auxiliaries)])
        domains += [{0, 1}] * found.n_auxiliaries
        constraints += [renumbered(each, numbers) for each in found.parts]
    declarations = [writer.Declaration(f"v{number}") for number in range(len(domains))]
    _, end, rest = "".join(writer.instance(declarations, "", constraints, None)).partition("</variables>")
    declared = domains
    if encoding != "propagator":
        # ACE can stop at a listed value that is not declared, and the solvers drop a variable that is in no constraint.
        declared = [domain | {0, 1} for domain in domains]
        unary = [
            f"<extension><list>v{v}</list><supports>{_words(d)}</supports></extension>" for v, d in enumerate(domains)
        ]
        rest = rest.replace("<constraints>", "<constraints>" + "".join(unary))
    variables = "".join(f'<var id="v{number}"> {_words(domain)} </var>' for number, domain in enumerate(declared))
    return f'<instance format="XCSP3" type="CSP"><variables>{variables}{end}{rest}'


def _words(domain):
    return " ".join(map(str, sorted(domain)))


def solved_by_ace(xml, *options):
    """The finished search, and each solution as a dict."""
    with java.shared_ace() as ace:
        search, latest, solutions = AceSearch(ace, parse_problem(xml)[0], options), {}, []
        for changes in search.solutions():
            latest = latest | dict(zip(changes[::2], changes[1::2], strict=True))
            solutions.append({name: latest.get(number, 0) for number, name in enumerate(search.names)})
    return search, solutions


def solved_by_choco(xml):
    printed = re.findall(r"<list>(.*?)</list>\s*<values>(.*?)</values>", java.choco_output(xml))
    return [dict(zip(names.split(), map(int, values.split()), strict=True)) for names, values in printed]


class InAce:
    marks = java.needs_java
    stride = 20

    def solutions(self, xml):
        search, solutions = solved_by_ace(xml, "-s=all")
        assert search.is_complete
        return solutions

    def solve_all(self, models):
        return [
            [
                [each[f"v{v}"] for v in range(len(model.domains))]
                for each in self.solutions(instance_of(model, self.encoding))
            ]
            for model in models
        ]


class InChoco(InAce):
    def solutions(self, xml):
        return solved_by_choco(xml)


class Ace(InAce):
    encoding = "propagator"
    stride = 10

    def propagate_all(self, models):
        return list(map(self.propagate, models))

    def propagate(self, model):
        """From ACE's own list of the values that it removed before its search."""
        while not java.printed_by_ace.empty():
            java.printed_by_ace.get()
        search, solutions = solved_by_ace(instance_of(model, self.encoding), "-rap", "-v=0")
        domains = [set(domain) for domain in model.domains]
        while "COMPLETE EXPLORATION" not in (line := java.printed_by_ace.get(timeout=60)):
            if removed := re.fullmatch(r" +v(\d+) : #\d+ --> (.*)", line):
                for ends in (word.split("..") for word in removed[2].split()):
                    domains[int(removed[1])] -= set(range(int(ends[0]), int(ends[-1]) + 1))
        return domains if solutions or search.stats.failures else None


def _standard(solver, encoding):
    attributes = {"encoding": encoding, "lists_patterns": encoding != "decomposition"}
    return type(f"{encoding.title()}{solver.__name__}", (solver,), attributes)


HOSTS = [Ace, *(_standard(solver, name) for solver in (InAce, InChoco) for name in ("decomposition", "mdd", "table"))]
