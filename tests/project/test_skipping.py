"""What the suite does where the public datasets are missing."""

import os
import subprocess
import sys

from support import data


def without_data(tmp_path, **environment):
    command = [sys.executable, "-m", "pytest", "--quiet", "-p", "no:cacheprovider"]
    environment = os.environ | environment | {"CLOSEDGLOBAL_DATA": str(tmp_path / "missing")}
    tests = "tests/queries/test_expected_answers.py"
    return subprocess.run([*command, tests], cwd=data.ROOT, env=environment, capture_output=True, text=True)


def test_one_line_tells_of_all_skipped_tests(tmp_path):
    done = without_data(tmp_path, CI="")
    assert done.returncode == 0
    assert [line for line in done.stdout.splitlines() if "CLOSEDGLOBAL_DATA" in line] == done.stdout.splitlines()[-2:-1]


def test_in_ci_they_fail(tmp_path):
    done = without_data(tmp_path, CI="true")
    assert done.returncode == 1
    assert "may not be skipped in CI: no public datasets" in done.stdout
