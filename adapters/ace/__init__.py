"""The rules live inside ACE, PyCSP3's Java solver. Users reach this through `pycsp3.solve` and `xcsp3.solve`.

ACE runs in a child process, with the Java classes of this folder. They hand each change of a domain to an engine in
this process, over two pipes, and apply what it answers.
"""

from .process import Java, SolverError
from .search import Problem, Search, checked_options

__all__ = ["Java", "Problem", "Search", "SolverError", "checked_options"]
