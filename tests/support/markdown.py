"""The fenced code of a Markdown page, and what it prints."""

import os
import re
import subprocess
import sys
from pathlib import Path


def blocks(path):
    """Pairs of language and code."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", path.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def python_outputs(examples, folder):
    """Runs them as one script, since PyCSP3 needs a file and a process of its own."""
    (folder / "page.py").write_text("".join(f"{code}\nprint(end='\\f')\n" for code in examples), encoding="utf-8")
    done = subprocess.run([sys.executable, "page.py"], cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.split("\f")[: len(examples)]


def console_transcript(shown, folder):
    """The commands of a console block, each followed by what it prints now."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    transcript = ""
    for command in re.findall(r"(?m)^\$ (.*)$", shown):
        printed = subprocess.check_output(
            command, shell=True, cwd=folder, env=environment, stderr=subprocess.STDOUT, text=True
        )
        transcript += f"$ {command}\n{printed}"
    return transcript
