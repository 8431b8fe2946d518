import matplotlib as mpl
import pytest

from closedglobal import LimitError, datasets, mine
from closedglobal.plots import plot_lattice, plot_matrix

mpl.use("agg")


def test_the_matrix_shows_each_rule():
    ax = plot_matrix(datasets.paper_example(), 2, present=["B"], absent=["C"])
    states = [text.get_text() for text in ax.texts if text.get_position()[0] >= 0 and text.get_position()[1] > 0]
    assert states == ["rule 3\n→ 0", "present\n= 1", "absent\n= 0", "rule 2\n→ 0", "rule 1\n→ 1"]
    assert sum(patch.get_alpha() < 1 for patch in ax.patches) == 5


def test_the_lattice_joins_nearest_subsets():
    ax = plot_lattice(mine(datasets.paper_example(), 2))
    assert (len(ax.texts), len(ax.lines)) == (6, 7)


def test_labels_are_not_formulas():
    rows = [[r"$\nonsense{$"]]
    for ax in (plot_matrix(rows, 1), plot_lattice(mine(rows, 1))):
        ax.figure.canvas.draw()
        assert rows[0][0] in ax.texts[0].get_text()


def test_too_much_to_draw():
    with pytest.raises(LimitError, match="at most"):
        plot_matrix(datasets.tic_tac_toe(), 1)
    with pytest.raises(LimitError, match="at most"):
        plot_lattice(mine(datasets.tic_tac_toe(), 96))
