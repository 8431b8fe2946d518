import ast
import re
import subprocess
import sys

import pytest

import closedglobal
from support import data

OUTSIDE = {
    "constraint",
    "pycsp3",
    "pychoco",
    "cpmpy",
    "pyarrow",
    "adapters",
    "pandas",
    "polars",
    "scipy",
    "matplotlib",
    "distributed",
}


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


def private_names(path):
    """Those that the module defines, and those that it reads from something other than itself."""
    text = re.sub(r'(?s)""".*?"""|#[^\n]*', "", path.read_text(encoding="utf-8"))
    defined = re.findall(r"(?m)(?:\b(?:def|class) |\bself\.|^\s*)(_[a-zA-Z]\w*)", text)
    imported = re.findall(r"(?m)^from (?:closedglobal|\.)\S* import (?:\([^)]*\)|.*)", text)
    read = re.findall(r"(?<!\bself)\.(_[a-zA-Z]\w*)", text) + re.findall(r"\b_[a-zA-Z]\w*", " ".join(imported))
    return set(defined), set(read)


def test_no_module_reads_anothers_underscore_names():
    """Those of a host cannot always be avoided, and stand in its adapter's patches.py."""
    names = {path: private_names(path) for path in [*sources("closedglobal"), *sources("adapters")]}
    names = {path: each for path, each in names.items() if path.name != "patches.py"}
    ours = set().union(*(defined for defined, _ in names.values()))
    assert len(ours) > 100
    assert {path.name: found for path, (defined, read) in names.items() if (found := read & ours - defined)} == {}


def test_type_checkers_see_the_public_names():
    stub = ast.parse((data.ROOT / "closedglobal" / "__init__.pyi").read_text())
    names = [alias.asname for node in stub.body if isinstance(node, ast.ImportFrom) for alias in node.names]
    assert sorted(names) == closedglobal.__all__
    assert all(hasattr(closedglobal, name) for name in names)


def test_adapters_cannot_see_the_conditional_database():
    assert [path.name for path in sources("adapters") if "conditional" in imported_words(path)] == []


@pytest.mark.parametrize(
    ("package", "use", "extra"),
    [
        ("constraint", "import closedglobal.adapters.python_constraint", "constraint"),
        ("pychoco", "import closedglobal.adapters.pychoco", "pychoco"),
        ("cpmpy", "import closedglobal.adapters.cpmpy", "cpmpy"),
        ("pycsp3", "import closedglobal.adapters.pycsp3", "pycsp3"),
        ("pandas", "import closedglobal; closedglobal.mine([], 1).to_pandas()", "pandas"),
        ("matplotlib", "from closedglobal.plots import plot_lattice; plot_lattice([])", "plot"),
    ],
)
def test_a_missing_package_names_its_extra(package, use, extra):
    last_line = run(f"import sys; sys.modules['{package}'] = None; {use}").stderr.splitlines()[-1]
    assert last_line.endswith(f'{package} is not installed: pip install "closedglobal[{extra}]"')
