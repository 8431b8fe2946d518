import textwrap

import pytest

from closedglobal import MissingDependencyError
from closedglobal.adapters.common.versions import HostCheck

CHECK = HostCheck("textwrap", tested="1.0 and 2.0")


def test_what_is_as_expected_is_returned():
    assert CHECK.find("textwrap:TextWrapper") is textwrap.TextWrapper
    assert CHECK.function("textwrap:indent", "text", "prefix") is textwrap.indent


@pytest.mark.parametrize(
    ("attempt", "difference"),
    [
        (lambda: CHECK.find("textwrap:Gone.wrap"), "it has no textwrap.Gone.wrap"),
        (lambda: CHECK.find("textwrap.gone:wrap"), "it has no textwrap.gone.wrap"),
        (lambda: CHECK.function("textwrap:indent", "text"), r"indent takes \(text\)"),
        (lambda: CHECK.function("textwrap:indent", "prefix", "text"), r"indent takes \(prefix, text\)"),
        (lambda: CHECK.function("textwrap:dedent", "text", "margin"), r"dedent takes \(text, margin\)"),
        (lambda: CHECK.function("textwrap:__doc__"), r"__doc__ takes \(\)"),
        (lambda: CHECK.expect("the width is 80", lambda: textwrap.TextWrapper().width == 80), "the width is 80"),
        (lambda: CHECK.expect("it has a height", lambda: textwrap.TextWrapper().height), "it has a height"),
    ],
)
def test_a_difference_is_named_with_the_versions_tested(attempt, difference):
    with pytest.raises(MissingDependencyError, match=rf"{difference}.*\(1.0 and 2.0\)"):
        attempt()
