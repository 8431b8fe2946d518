import importlib
import re
from itertools import pairwise

import pytest

from support import data, java, markdown

PAGES = [*data.ROOT.glob("*.md"), *sorted((data.ROOT / "docs").glob("*.md"))]
SOLVING = ("pycsp3.md", "xcsp3.md", "command-line.md")
PUBLIC_MODULES = [
    "",
    ".datasets",
    ".plots",
    ".adapters.python_constraint",
    ".adapters.pychoco",
    ".adapters.cpmpy",
    ".adapters.xcsp3",
    ".adapters.pysat",
    ".adapters.z3",
    ".adapters.clingo",
]


def pages_with(language):
    return [
        pytest.param(page, id=page.name, marks=[java.needs_java] if page.name in SOLVING else [])
        for page in PAGES
        if any(found == language for found, _ in markdown.blocks(page))
    ]


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_print_what_is_shown(page, tmp_path):
    pairs = [pair for pair in pairwise([*markdown.blocks(page), ("", "")]) if pair[0][0] == "python"]
    shown = [text if language == "text" else "" for _, (language, text) in pairs]
    assert markdown.python_outputs([code for (_, code), _ in pairs], tmp_path) == shown


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_print_what_is_shown(page, tmp_path):
    for language, shown in markdown.blocks(page):
        if language == "console":
            assert markdown.console_transcript(shown, tmp_path) == shown


def test_the_demo_is_the_readmes_example():
    assert ("python", (data.ROOT / "docs" / "demo.py").read_text()) in markdown.blocks(data.ROOT / "README.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("module", PUBLIC_MODULES)
def test_every_public_name_is_in_the_api_page(module):
    page = (data.ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    names = importlib.import_module(f"closedglobal{module}").__all__
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []
