"""Runs the solver on a compiled model. PyCSP3 still compiles it, and turns the arguments into the solver's flags."""

import locale
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pycsp3

from closedglobal.errors import InputError

from ..ace import AceSearch, Java
from ..ace.installation import lacks_only_compiler
from ..ace.misreadings import check_enforceable
from ..ace.options import untested, warn_of_untested
from ..encodings import embedded
from ..xcsp3.instances import parse_problem
from . import shipped_solvers, truth
from .patches import Ace, command_line, plain_operators, process_options
from .recording import Findings, record

# While our `solve` runs, the folder of its instance.
_scratch: ContextVar[str | None] = ContextVar("scratch", default=None)


def solve(
    *,
    solver: Any = pycsp3.ACE,
    options: str = "",
    filename: str | os.PathLike[str] | None = None,
    verbose: int = -1,
    sols: Any = None,
    extraction: bool = False,
) -> Any:
    """Solve the current model, as PyCSP3's own `solve` does.

    Afterwards `values`, `bound`, `status`, `n_solutions` and `solution` tell the result. A search that a time limit
    cuts short warns, Ctrl-C raises `KeyboardInterrupt`, and a solver's failure raises `SolverError`.

    Parameters
    ----------
    solver : ACE, CHOCO or str
        A string may add PyCSP3's general options, as in "[ace,limit=10s]". A propagator needs ACE.
    options : str
        The solver's own options, such as "-t=10s". Those under which ACE is known to be wrong raise `SolverError`.
        Under untested ones it warns, and the status is never `OPTIMUM` or `UNSAT`.
    filename : str or path, optional
        Where to keep the instance. By default no file is left.
    verbose : int
        From -1, for no output, to 2.
    sols : int or ALL, optional
        How many solutions to find. By default one, or the best under an objective.
    extraction : bool
        Whether to look for an unsatisfiable core instead.

    Returns
    -------
    TypeStatus
        `SAT`, `OPTIMUM`, `UNSAT`, `CORE` or `UNKNOWN`.
    """
    with tempfile.TemporaryDirectory(prefix="closedglobal-") as folder:
        if filename is None and command_line.output is None:
            filename = Path(folder, "model.xml")
        token = _scratch.set(folder)
        try:
            path = None if filename is None else os.fspath(filename)
            return pycsp3.solve(
                solver=solver, options=options, filename=path, verbose=verbose, sols=sols, extraction=extraction
            )
        finally:
            _scratch.reset(token)


def solve_instance(
    own: Callable[..., Any],
    process: Any,
    instance: Any,
    string_options: str = "",
    dict_options: dict[str, Any] | None = None,
    dict_simplified_options: dict[str, Any] | None = None,
    compiler: bool = False,
    **more: Any,
) -> Any:
    """Stands in for the method `own` of PyCSP3's solver `process`, which would answer UNKNOWN for a propagator.

    Under PyCSP3's own `solve`, a model without our constraints is left alone, and one with only standard encodings
    just has its options for ACE checked.
    """

    def in_pycsp3s_way() -> Any:
        return own(process, instance, string_options, dict_options, dict_simplified_options, compiler, **more)

    is_our_solve, path = _scratch.get() is not None, Path(instance[0] or "")
    if not (is_our_solve or truth.in_model()):
        return in_pycsp3s_way()
    process.status = None
    if not path.is_file():
        raise InputError("PyCSP3 wrote no instance: does the model have variables?")
    with plain_operators():
        # PyCSP3 writes it in the locale's encoding.
        xml = path.read_text(encoding=locale.getpreferredencoding(False), errors="replace")
        flags, is_verbose = _flags(process, string_options, dict_options or {}, dict_simplified_options or {})
        is_ace = isinstance(process, Ace)
        if is_ace:
            warn_of_untested(flags, stacklevel=4 + is_our_solve)
        elif " reifiedBy=" in xml:
            raise InputError("Choco would ignore reified_by=, and give wrong solutions: write b == Exist(...)")
        # Standard constraints need no compiler, so with only a Java runtime they are left to PyCSP3.
        if f"<{embedded.TAG}>" in xml or (is_our_solve and not (is_ace and lacks_only_compiler())):
            if _scratch.get() == str(path.parent):
                shutil.rmtree(path.parent)  # now, so that nothing is left even if this process is killed
            findings = _findings(process, xml, flags, is_verbose, more.get("extraction", False))
            if findings.is_cut_short:
                message = "a limit cut the search short, so there may be more solutions, or better ones"
                warnings.warn(message, stacklevel=4 + is_our_solve)
            return record(process, findings)
        check_enforceable(ElementTree.fromstring(xml), process.name)
    status = in_pycsp3s_way()
    if is_ace:
        _recount(process)
        if untested(flags):
            status = process.status = _without_proof(process)
    return status


def _flags(
    process: Any, string_options: str, given: dict[str, Any], simplified: dict[str, Any]
) -> tuple[list[str], bool]:
    """The solver's flags from all of PyCSP3's ways to give them, and whether its output is to be shown."""
    if not string_options.startswith("["):
        _, more, more_simplified = process_options(f"[{','.join(filter(None, ['solver', string_options]))}]")
        given, simplified = given | more, simplified | more_simplified
    general = process.parse_general_options(string_options, given, simplified)
    flags = f"{general} {given.get('args', '')} {process.options}".split()
    return flags, bool(command_line.solve) or "verbose" in simplified


def _findings(process: Any, xml: str, flags: list[str], is_verbose: bool, extraction: bool) -> Findings:
    if isinstance(process, Ace) and not extraction:
        return _in_ace(xml, flags, is_verbose)
    if f"<{embedded.TAG}>" in xml:
        what = "the extraction of a core" if extraction else process.name
        raise InputError(
            f'{what} cannot run encoding="propagator": solve with closedglobal.adapters.pycsp3.solve(solver=ACE), '
            'or use encoding="auto"'
        )
    check_enforceable(ElementTree.fromstring(xml), process.name)
    return shipped_solvers.run(process, xml, flags, is_verbose=is_verbose, extraction=extraction)


def _in_ace(xml: str, flags: list[str], is_verbose: bool) -> Findings:
    # The solutions come through the pipe, so ACE need not print each.
    flags = ["-v=0", *flags] if is_verbose else [flag for flag in flags if flag != "-xe"]
    problem, _ = parse_problem(xml)
    with Java(print if is_verbose else None) as java:
        search = AceSearch(java, problem, flags)
        changes = list(search.solutions())
    return Findings(
        names=search.names,
        changes=changes,
        symbols=search.symbols,
        bound=search.bound,
        is_complete=search.is_complete,
        is_cut_short=search.stopped_by == "timeout",
    )


def _recount(process: Any) -> None:
    """PyCSP3 reads ACE's 1,294 as 294."""
    log = Path(process.last_log).read_bytes() if process.last_log else b""
    if count := re.search(rb"d FOUND SOLUTIONS\S* +([0-9].*)", log):
        process.n_solutions = int(re.sub(rb"[^0-9]", b"", count[1]))


def _without_proof(process: Any) -> Any:
    """The status, less any claim that ACE has searched everything."""
    if process.status is pycsp3.OPTIMUM:
        solution = process.last_solution
        solution.root.set("type", "solution")
        solution.pretty_solution = solution.pretty_solution.replace('type="optimum"', 'type="solution"')
        return pycsp3.SAT
    return pycsp3.UNKNOWN if process.status is pycsp3.UNSAT else process.status
