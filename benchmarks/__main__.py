"""Prints each section's figures as Markdown tables. A wrong result stops the run."""

import argparse
import importlib
import multiprocessing
import os
import pkgutil
import platform
from pathlib import Path

from closedglobal.conditional.database import active_kernel

from .harness import FOLDER, Settings

SECTIONS = {
    name: section
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if module.name != "__main__"
    for name, section in getattr(importlib.import_module(f"benchmarks.{module.name}"), "SECTIONS", {}).items()
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each contender (default: 5)")
    parser.add_argument("--lcm", type=Path, help="the LCM 5.3 executable, for the section 'commands'")
    parser.add_argument("--plot", type=Path, help="where the section 'miners' draws its figures")
    parser.add_argument("--orders", type=Path, help="a Parquet table of order_id and product_id, for 'miners'")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.lcm and not os.access(arguments.lcm, os.X_OK):
        parser.error(f"{arguments.lcm} is not an executable")
    if not (FOLDER / "expected.tsv").is_file():
        parser.error("set CLOSEDGLOBAL_DATA to the folder of public datasets (see CONTRIBUTING.md)")
    print(f"Python {platform.python_version()}, {os.cpu_count()} processors, {active_kernel()} kernels")
    for name in arguments.sections or SECTIONS:
        print(f"\n## {name}\n", flush=True)
        # A process of its own, since the heap that one section leaves changes the next one's times.
        settings = Settings(arguments.runs, arguments.lcm and arguments.lcm.resolve(), arguments.plot, arguments.orders)
        process = multiprocessing.get_context("spawn").Process(target=SECTIONS[name], args=(settings,))
        process.start()
        process.join()
        if process.exitcode:
            raise SystemExit(1)


if __name__ == "__main__":
    main()
