"""The mark for tests that run ACE or Choco."""

import os

import pytest

from benchmarks import jars

# Where the solvers must be present, the tests run regardless and fail without them.
needs_java = pytest.mark.skipif(
    bool(jars.missing()) and not os.environ.get("CLOSEDGLOBAL_REQUIRE_JAVA"), reason=f"needs {jars.missing()}"
)
