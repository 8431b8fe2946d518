"""Builds the manual as a site in site/. A broken link, a page in no menu or a gap in a docstring is an error."""

import shutil
import subprocess
import sys
from pathlib import Path

import yaml
from pages import NOTEBOOKS, ROOT, written_pages
from reference import gaps_in, page_of, public_modules

HERE = Path(__file__).parent
WORK = ROOT / "build" / "manual"


def main() -> None:
    shutil.rmtree(WORK, ignore_errors=True)
    modules = {f"reference/{module.path}.md": module for module in public_modules(WORK / "source")}
    files = dict(written_pages()) | {place: page_of(module).encode() for place, module in modules.items()}
    files["style.css"] = (HERE / "style.css").read_bytes()
    for place, content in files.items():
        (WORK / "pages" / place).parent.mkdir(parents=True, exist_ok=True)
        (WORK / "pages" / place).write_bytes(content)

    settings = yaml.safe_load((HERE / "settings.yml").read_text(encoding="utf-8"))
    menus = {name: entries for tab in settings["nav"] for name, entries in tab.items()}
    menus["Notebooks"] += NOTEBOOKS.values()
    menus["API"] += [{module.path.removeprefix("closedglobal."): place} for place, module in modules.items()]
    (WORK / "mkdocs.yml").write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")

    faults = [gap for module in modules.values() for gap in gaps_in(module)]
    faults += [f"{place} is in no menu" for place in files if place.endswith(".md") and repr(place) not in repr(menus)]
    if subprocess.run([sys.executable, "-m", "zensical", "build", "--strict"], cwd=WORK, check=False).returncode:
        faults.append("Zensical reported the faults above")
    if faults:
        sys.exit("\n".join(faults))
    shutil.rmtree(ROOT / "site", ignore_errors=True)
    shutil.move(WORK / "site", ROOT / "site")


if __name__ == "__main__":
    main()
