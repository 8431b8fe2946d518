"""Runs a solver as PyCSP3 ships it, and reads what it prints: Choco, and ACE's extraction of a core."""

import re
import subprocess
import time
from pathlib import Path
from typing import Any

from ..ace import SolverError
from ..ace.installation import path_for_java, plain_folder, program
from ..ace.process import cause_in
from .recording import Findings

_SOLUTION = re.compile(r"<instantiation id='(\w+)'([^<>]*)>\s*<list>([^<>]*)</list>\s*<values>([-0-9\s]*)</values>")


def run(process: Any, xml: str, flags: list[str], *, is_verbose: bool, extraction: bool) -> Findings:
    if extraction:
        process.switch_to_extraction()
        flags = [*flags, "-ev", "-npc"]
    # PyCSP3 keeps its command as one string, and the jar's path may have spaces.
    before, _, after = process.command.partition(process.cp)
    start = [program("java"), *before.split()[1:], path_for_java(Path(process.cp)), *after.split()]
    began = time.monotonic()
    with plain_folder() as folder:
        copy = Path(folder, "model.xml")
        copy.write_text(xml, encoding="utf-8")
        command = [*start, str(copy), *flags]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if is_verbose:
        print(done.stdout, end="")
    core = re.findall(r"c CORE.*", done.stdout)
    verdict = re.search(r"s (SATISFIABLE|UNSATISFIABLE|OPTIMUM|UNKNOWN)", done.stdout)
    if done.returncode or "! ERROR" in done.stdout or not (verdict or extraction):
        cause = cause_in([*done.stderr.splitlines(), *done.stdout.splitlines()]) if done.returncode >= 0 else None
        raise SolverError(f"{process.name} failed: {cause or f'it ended with status {done.returncode}':.300}")
    if extraction or verdict is None:
        return Findings(core=core[-1] if core else None)
    # Choco's verdict is the same after all solutions as at its limit of time.
    limit = re.search(r"-limit=\[([0-9]+)s", " ".join(flags))
    is_late = limit is not None and time.monotonic() - began >= int(limit[1])
    is_complete = verdict[1] in ("UNSATISFIABLE", "OPTIMUM")
    return _solutions(done.stdout, is_complete=is_complete, is_cut_short=is_late and not is_complete)


def _solutions(output: str, *, is_complete: bool, is_cut_short: bool) -> Findings:
    """Keeps one solution of each id, since Choco prints the last twice."""
    printed = list({match[1]: match for match in _SOLUTION.finditer(output)}.values())
    cost = re.search(r"cost='(-?[0-9]+)'", printed[-1][2]) if printed else None
    return Findings(
        names=printed[0][3].split() if printed else [],
        changes=[[number for pair in enumerate(map(int, each[4].split())) for number in pair] for each in printed],
        bound=int(cost[1]) if cost else None,
        is_complete=is_complete,
        is_cut_short=is_cut_short,
    )
