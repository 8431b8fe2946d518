import nbformat
import pytest
from nbclient import NotebookClient

from support import data, java

NOTEBOOKS = [
    pytest.param(path, id=path.stem, marks=[java.needs_java] if "xcsp3" in path.stem else [])
    for path in sorted((data.ROOT / "notebooks").glob("*.ipynb"))
]


def kinds_of_output(cells):
    """For each code cell, whether it shows a picture and whether it shows text."""
    return [
        {"image/png" in output.get("data", {}) for output in cell.outputs if output.get("name") != "stderr"}
        for cell in cells
        if cell.cell_type == "code"
    ]


@pytest.mark.parametrize("path", NOTEBOOKS)
def test_runs_twice_in_one_kernel_and_shows_what_is_stored(path, tmp_path, monkeypatch):
    monkeypatch.setenv("CLOSEDGLOBAL_DATA", str(data.FOLDER))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook, again = (nbformat.read(path, as_version=4) for _ in range(2))
    stored = kinds_of_output(notebook.cells)
    notebook.cells += again.cells
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert any(stored)
    assert kinds_of_output(notebook.cells) == stored * 2
