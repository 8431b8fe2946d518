"""Runs the solver on a compiled model. PyCSP3 still compiles it, and turns the arguments into the solver's flags."""

import os
import re
import shutil
import tempfile
import warnings
from contextvars import ContextVar
from functools import wraps
from pathlib import Path
from typing import Any

import pycsp3
from pycsp3.dashboard import options as command_line
from pycsp3.solvers.ace import Ace
from pycsp3.solvers.solver import SolverProcess, process_options

from closedglobal.errors import InputError

from ..ace import Java, Search
from ..ace.installation import lacks_only_compiler
from ..encodings import embedded
from ..xcsp3.instances import parse_problem
from . import stock
from .operators import plain_operators
from .results import Found, record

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
    """PyCSP3's `solve`, with its arguments and results, for any encoding. A propagator needs ACE, the default.

    Afterwards `values`, `bound`, `status`, `n_solutions` and `solution` tell the result. A search that a limit of
    time cuts short warns, Ctrl-C raises KeyboardInterrupt, and a solver's failure raises SolverError. No file is
    left but that of `filename`.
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


def take_over_propagators() -> None:
    """Every way to solve in PyCSP3 ends in one method. Left alone, it would answer UNKNOWN for a propagator."""
    own = SolverProcess.solve

    @wraps(own)
    def solve_instance(process: Any, instance: Any, *arguments: Any, **options: Any) -> Any:
        path = Path(instance[0] or "")
        has_propagator = path.is_file() and f"<{embedded.TAG}>".encode() in path.read_bytes()
        is_ours = _scratch.get() is not None
        # Standard constraints need no compiler, so with only a runtime they are left to PyCSP3.
        if has_propagator or (is_ours and not (isinstance(process, Ace) and lacks_only_compiler())):
            with plain_operators():
                return _run(process, path, *arguments, **options)
        status = own(process, instance, *arguments, **options)
        if is_ours:
            _recount(process)
        return status

    SolverProcess.solve = solve_instance


def _recount(process: Any) -> None:
    """PyCSP3 reads ACE's 1,294 as 294."""
    log = Path(process.last_log).read_text(errors="replace") if process.last_log else ""
    if count := re.search(r"d FOUND SOLUTIONS\S* +([0-9].*)", log):
        process.n_solutions = int(re.sub("[^0-9]", "", count[1]))


def _run(
    process: Any,
    path: Path,
    string_options: str = "",
    dict_options: dict[str, Any] | None = None,
    dict_simplified_options: dict[str, Any] | None = None,
    compiler: bool = False,
    *,
    verbose: int = 0,
    automatic: bool = False,
    extraction: bool = False,
) -> Any:
    """With the arguments of the method that it stands in for."""
    process.status = None
    if not path.is_file():
        raise InputError("PyCSP3 wrote no instance: does the model have variables?")
    given, simplified = dict_options or {}, dict_simplified_options or {}
    if not string_options.startswith("["):
        _, more, more_simplified = process_options(f"[{','.join(filter(None, ['solver', string_options]))}]")
        given, simplified = given | more, simplified | more_simplified
    general = process.parse_general_options(string_options, given, simplified)
    flags = f"{general} {given.get('args', '')} {process.options}".split()
    is_verbose = bool(command_line.solve) or "verbose" in simplified
    xml = path.read_text(errors="replace")
    if isinstance(process, Ace) and not extraction:
        if _scratch.get() == str(path.parent):
            # Now, so that nothing is left even if this process is killed.
            shutil.rmtree(path.parent)
        found = _in_ace(xml, flags, is_verbose)
    elif f"<{embedded.TAG}>" in xml:
        what = "the extraction of a core" if extraction else process.name
        raise InputError(
            f'{what} cannot run encoding="propagator": solve with closedglobal.adapters.pycsp3.solve(solver=ACE), '
            'or use encoding="auto"'
        )
    else:
        found = stock.run(process, path, flags, is_verbose=is_verbose, extraction=extraction)
    if found.is_cut_short:
        warnings.warn("a limit cut the search short, so there may be more solutions, or better ones", stacklevel=5)
    return record(process, found)


def _in_ace(xml: str, flags: list[str], is_verbose: bool) -> Found:
    # The solutions come through the pipe, so ACE need not print each.
    flags = ["-v=0", *flags] if is_verbose else [flag for flag in flags if flag != "-xe"]
    problem, _ = parse_problem(xml)
    with Java(print if is_verbose else None) as java:
        search = Search(java, problem, flags)
        changes = list(search.solutions())
    return Found(
        names=search.names,
        changes=changes,
        symbols=search.symbols,
        bound=search.bound,
        is_complete=search.is_complete,
        is_cut_short=search.stopped_by == "timeout",
    )
