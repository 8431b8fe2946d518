"""The errors that closedglobal raises on purpose."""

__all__ = ["ClosedGlobalError", "FormatError", "InputError", "LimitError", "MissingDependencyError", "TimeLimitError"]


class ClosedGlobalError(Exception):
    """The base of all our errors. The message is one line that names the cause."""


class InputError(ClosedGlobalError, ValueError):
    """An argument cannot be used: a wrong threshold, an unknown item, a wrong number of variables."""


class FormatError(InputError):
    """A file or table is unreadable, malformed or ambiguous."""


class LimitError(ClosedGlobalError):
    """The data, the result or the instance is larger than a stated limit."""


class TimeLimitError(LimitError, TimeoutError):
    """The timeout passed where a part of the answer could be taken for the whole."""


class MissingDependencyError(ClosedGlobalError, ImportError):
    """An optional package is not installed, or is of a version that cannot be used."""
