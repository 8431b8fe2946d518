"""Runs our constraints as propagators inside ACE, PyCSP3's Java solver, for `pycsp3.solve` and `xcsp3.solve`.

ACE runs in a child process, with the Java classes of this folder. They send each change of a domain to an engine in
this process, over two pipes, and apply its answer.
"""

from .engines import Adhoc
from .process import Java, SolverError
from .search import AceSearch, Problem

__all__ = ["AceSearch", "Adhoc", "Java", "Problem", "SolverError"]
