import ast
import re
import subprocess
import sys
from collections import Counter

import pytest

import closedglobal
from closedglobal.constraints.catalogue import CONSTRAINTS
from support import data

HOSTS = {"constraint", "pycsp3", "pychoco", "cpmpy", "pysat", "z3", "clingo", "sklearn", "adapters"}
OUTSIDE = HOSTS | {"pyarrow", "pandas", "polars", "scipy", "matplotlib", "distributed"}

# A module may import only from its own layer and those before it. It belongs to the longest name that fits.
LAYERS = [
    "errors",
    "base",
    "conditional",
    "results.labelling",
    "results.pattern",
    "inputs",
    "database",
    "filtering",
    "constraints",
    "propagation",
    "search",
    "solver",
    "running",
    "outputs",
    "results",
    "queries",
    "propagator",
    "datasets",
    "plots",
    "adapters.common",
    "adapters.encodings",
    "adapters.ace",
    "adapters.xcsp3",
    "adapters",
    "adapters.cli",
]


def imported_words(path):
    statements = re.findall(r"(?m)^\s*(?:from \S+ )?c?import .*", path.read_text(encoding="utf-8"))
    return {word for statement in statements for word in re.findall(r"\w+", statement)}


def sources(folder):
    return [path for path in (data.ROOT / folder).rglob("*.p*") if path.suffix in (".py", ".pyx", ".pxd", ".pxi")]


def run(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)


def layer_of(module):
    fitting = [layer for layer in LAYERS if f"{module}.".startswith(f"{layer}.")]
    return LAYERS.index(max(fitting, key=len))


def module_of(path):
    return ".".join(path.relative_to(data.ROOT).with_suffix("").parts).removeprefix("closedglobal.")


def our_imports(path):
    """Each name that the file imports from this project, with its module, and without "closedglobal."."""
    pattern = r"(?m)^\s*from (?:cython\.cimports\.)?(closedglobal\.?|\.+)(\S*) c?import \(?\s*(\w+)"
    for start, module, name in re.findall(pattern, path.read_text(encoding="utf-8")):
        package = module_of(path).split(".")[: -len(start)] if start.startswith(".") else []
        if module or package:
            yield ".".join(filter(None, [*package, module, name]))


def test_each_layer_imports_only_from_those_below_it():
    paths = [path for path in [*sources("closedglobal"), *sources("adapters")] if module_of(path) != "__init__"]
    imports = [(module_of(path), name) for path in paths for name in our_imports(path)]
    assert len(imports) > 500
    assert [(module, name) for module, name in imports if layer_of(name) > layer_of(module)] == []


def test_no_name_of_a_file_or_class_comes_twice():
    """Each host's package has the same shape and the same constraints, and a command is named as its query is.
    The conditional database is a database too."""
    paths = [path for path in [*sources("closedglobal"), *sources("adapters")] if path.suffix != ".pxd"]
    files = Counter(path.stem for path in paths if path.parent.name != "commands")
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    classes = Counter(re.findall(r"(?m)^(?:cdef )?class (\w+)", text))
    repeated = {name for name, count in (files + classes).items() if count > 1}
    assert repeated - {"__init__", "constraints", "patches", "database", *CONSTRAINTS} == set()


def test_the_core_names_no_host_or_adapter():
    assert len(sources("closedglobal")) > 50
    assert {path.name: found for path in sources("closedglobal") if (found := imported_words(path) & OUTSIDE)} == {}


def test_mining_and_the_command_line_load_nothing_optional():
    done = run("import sys, closedglobal, closedglobal.adapters.cli; closedglobal.mine([[1]], 1); print(*sys.modules)")
    assert "closedglobal" in done.stdout.split()
    assert not OUTSIDE & set(done.stdout.split())


def test_the_command_loads_little_to_mine_a_tiny_file(tmp_path):
    """Each module adds to every start. The benchmark `start` measures the time."""
    (tmp_path / "tiny.dat").write_text("1 2\n1 3\n")
    done = run(
        "import sys, numpy, closedglobal; before = set(sys.modules); from closedglobal.adapters.cli import main;"
        f"main(['mine', {str(tmp_path / 'tiny.dat')!r}, '-s', '1', '--count']); print(*set(sys.modules) - before)"
    )
    count, *loaded = done.stdout.split()
    ours = [name for name in loaded if name.startswith("closedglobal")]
    assert count == "3"
    assert len(ours) <= 80
    assert [
        name for name in ours if re.search(r"\.(solver|parallel|ranking|associations|tables|catalogue)\b", name)
    ] == []
    assert not {"concurrent.futures", "json", "shutil", "tempfile", "tqdm"} & set(loaded)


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
        ("pysat", "import closedglobal.adapters.pysat", "pysat"),
        ("z3", "import closedglobal.adapters.z3", "z3"),
        ("clingo", "import closedglobal.adapters.clingo", "clingo"),
        ("pandas", "import closedglobal; closedglobal.mine([], 1).to_pandas()", "pandas"),
        ("matplotlib", "from closedglobal.plots import plot_lattice; plot_lattice([])", "plot"),
    ],
)
def test_a_missing_package_names_its_extra(package, use, extra):
    last_line = run(f"import sys; sys.modules['{package}'] = None; {use}").stderr.splitlines()[-1]
    assert last_line.endswith(f'{package} is not installed: pip install "closedglobal[{extra}]"')
