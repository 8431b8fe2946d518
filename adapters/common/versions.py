"""Checks at import that a host still has the functions that its adapter wraps or uses privately."""

import inspect
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from closedglobal.errors import MissingDependencyError


@dataclass(frozen=True)
class HostCheck:
    """The checks of one host. Each raises a MissingDependencyError that names the versions `tested`.

    Hosts' versions are not capped, so an adapter makes all its checks before it wraps anything.
    """

    host: str
    tested: str

    def find(self, path: str) -> Any:
        """Return the object at a path such as "pychoco.solver:Solver.solve"."""
        try:
            return pkgutil.resolve_name(path)
        except (ImportError, AttributeError) as cause:
            raise self._error(f"it has no {path.replace(':', '.')}") from cause

    def function(self, path: str, *parameters: str) -> Any:
        """Return the function at a path. It must start with these parameters, and require no others."""
        found = self.find(path)
        self.expect(f"{path.replace(':', '.')} takes ({', '.join(parameters)})", lambda: _takes(found, parameters))
        return found

    def expect(self, claim: str, probe: Callable[[], object]) -> None:
        """Check what a signature cannot show, such as a private attribute. `probe` returns whether `claim` is true."""
        try:
            if probe():
                return
        except Exception as cause:
            raise self._error(f"we expect that {claim}") from cause
        raise self._error(f"we expect that {claim}")

    def _error(self, difference: str) -> MissingDependencyError:
        return MissingDependencyError(
            f"this version of {self.host} does not work with closedglobal: {difference}. "
            f"Install a tested version ({self.tested}), or upgrade closedglobal"
        )


def _takes(function: Any, parameters: tuple[str, ...]) -> bool:
    try:
        signature = inspect.signature(function)
    except ValueError:  # a compiled function may not tell
        return True
    signature.bind(*parameters)
    named = [each.name for each in signature.parameters.values() if each.kind <= each.POSITIONAL_OR_KEYWORD]
    return all(name == wanted for name, wanted in zip(named, parameters, strict=False))
