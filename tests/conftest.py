import os
from collections import Counter

import pytest

# In CI everything is present, so a skip for one of these reasons would hide a broken set-up.
MISSING = ("no public datasets", "could not import", "got empty parameter set")


def pytest_make_parametrize_id(val):
    """Compressed bytes hold the time, and the workers of one run must agree on the tests' names."""
    return "bytes" if isinstance(val, bytes) else None


def reason_for_skip(report):
    return report.longrepr[2].removeprefix("Skipped: ")


def strict_in_ci(report):
    is_skipped = report.skipped and not hasattr(report, "wasxfail")
    if is_skipped and os.environ.get("CI") and reason_for_skip(report).startswith(MISSING):
        report.outcome, report.longrepr = "failed", f"this may not be skipped in CI: {reason_for_skip(report)}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return strict_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return strict_in_ci((yield))


def pytest_terminal_summary(terminalreporter):
    if reasons := Counter(map(reason_for_skip, terminalreporter.stats.get("skipped", []))):
        terminalreporter.line("Skipped: " + "; ".join(f"{n} for {reason!r}" for reason, n in reasons.most_common()))
