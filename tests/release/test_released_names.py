"""Every name, argument and flag of a release keeps working. Each folder here was written by the release it names."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

RELEASES = [path.parent for path in Path(__file__).parent.glob("*/signatures.json")]

# In a process of its own, since importing PyCSP3 changes the interpreter.
DESCRIBE = """
import inspect, json, os, pkgutil, sys

def parameters(name):
    found = inspect.signature(pkgutil.resolve_name(name)).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found if p.name != "self"]

now = {}
for name, released in json.load(sys.stdin).items():
    module, attribute = name.split(":")
    assert attribute.partition(".")[0] in pkgutil.resolve_name(module).__all__, name
    pkgutil.resolve_name(name)
    now[name] = None if released is None else parameters(name)
print(json.dumps(now), flush=True)
os._exit(0)
"""


def accepts(now, released):
    """Whether the old parameters stand as they were, and any new one is optional and keyword-only.

    The options that a release took as `**options` are listed one by one, with "..." for any default.
    """
    released = [each for each in released if each[1] != "VAR_KEYWORD"]
    options = {name for name, _, default in released if default == "..."}
    now = [[name, kind, "..." if name in options and default else default] for name, kind, default in now]
    if any(kind == "VAR_KEYWORD" for _, kind, _ in now):
        released = [each for each in released if each[0] not in options]
    added = [each for each in now if each not in released]
    is_optional = all(kind == "VAR_KEYWORD" or (kind == "KEYWORD_ONLY" and default) for _, kind, default in added)
    positional = [[each for each in listed if "POSITIONAL" in each[1]] for listed in (now, released)]
    return is_optional and positional[0] == positional[1] and all(each in now for each in released)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_names_and_signatures(release, tmp_path):
    text = (release / "signatures.json").read_text()
    (tmp_path / "describe.py").write_text(DESCRIBE)
    done = subprocess.run(
        [sys.executable, "describe.py"], input=text, cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    now, released = json.loads(done.stdout.splitlines()[-1]), json.loads(text)
    assert {name: now[name] for name, old in released.items() if old is not None and not accepts(now[name], old)} == {}


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_flags(release, capsys):
    from closedglobal.adapters.cli import main

    for command, flags in json.loads((release / "flags.json").read_text()).items():
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert set(flags) <= set(capsys.readouterr().out.replace(",", " ").split())
