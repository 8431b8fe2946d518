import re
import subprocess
import sys

import pytest

from support import data

OUTSIDE = {"constraint", "pycsp3", "pychoco", "adapters", "pandas", "polars", "scipy", "matplotlib", "distributed"}


def imported_words(path):
    statements = re.findall(r"(?m)^\s*(?:from \S+ )?c?import .*", path.read_text(encoding="utf-8"))
    return {word for statement in statements for word in re.findall(r"\w+", statement)}


def sources(folder):
    return [path for path in (data.ROOT / folder).rglob("*.p*") if path.suffix in (".py", ".pyx", ".pxd", ".pxi")]


def run(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)


def test_the_core_names_no_host_or_adapter():
    assert len(sources("closedglobal")) > 50
    assert {path.name: found for path in sources("closedglobal") if (found := imported_words(path) & OUTSIDE)} == {}


def test_mining_and_the_command_line_load_nothing_optional():
    done = run("import sys, closedglobal, closedglobal.adapters.cli; closedglobal.mine([[1]], 1); print(*sys.modules)")
    assert "closedglobal" in done.stdout.split()
    assert not OUTSIDE & set(done.stdout.split())


def test_adapters_cannot_see_the_conditional_database():
    assert [path.name for path in sources("adapters") if "conditional" in imported_words(path)] == []


@pytest.mark.parametrize(
    ("package", "use", "extra"),
    [
        ("constraint", "import closedglobal.adapters.python_constraint", "constraint"),
        ("pychoco", "import closedglobal.adapters.pychoco", "pychoco"),
        ("pycsp3", "import closedglobal.adapters.pycsp3", "pycsp3"),
        ("pandas", "import closedglobal; closedglobal.mine([], 1).to_pandas()", "pandas"),
        ("matplotlib", "from closedglobal.plots import plot_lattice; plot_lattice([])", "plot"),
    ],
)
def test_a_missing_package_names_its_extra(package, use, extra):
    last_line = run(f"import sys; sys.modules['{package}'] = None; {use}").stderr.splitlines()[-1]
    assert last_line.endswith(f'{package} is not installed: pip install "closedglobal[{extra}]"')
