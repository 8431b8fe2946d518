import matplotlib as mpl
import pytest

from closedglobal import (
    Database,
    InputError,
    LimitError,
    association_rules,
    conceptual_clustering,
    datasets,
    mine,
    skypatterns,
)
from closedglobal.plots import plot_front, plot_lattice, plot_matrix, plot_rules, plot_tiles

mpl.use("agg")


def test_the_matrix_shows_each_rule():
    ax = plot_matrix(datasets.paper_example(), 2, present=["B"], absent=["C"])
    states = [text.get_text() for text in ax.texts if text.get_position()[0] >= 0 and text.get_position()[1] > 0]
    assert states == ["rule 3\n→ 0", "present\n= 1", "absent\n= 0", "rule 2\n→ 0", "rule 1\n→ 1"]
    assert sum(patch.get_alpha() < 1 for patch in ax.patches) == 5


def test_the_lattice_joins_nearest_subsets():
    ax = plot_lattice(mine(datasets.paper_example(), 2))
    assert (len(ax.texts), len(ax.lines)) == (6, 7)


def test_rules_stand_at_their_support_and_confidence():
    rules = association_rules(datasets.paper_example(), 2, 0.5)
    ax = plot_rules(rules, highlight=[max(rules)])
    dots = ax.collections[0]
    drawn = {(*point, lift) for point, lift in zip(dots.get_offsets().tolist(), dots.get_array(), strict=True)}
    assert drawn == {(rule.support, rule.confidence, rule.lift) for rule in rules}
    assert [text.get_text() for text in ax.texts] == ["1", "1.  E  →  B"]
    assert len(plot_rules([]).collections[0].get_offsets()) == 0


def test_the_front_stands_at_its_measures():
    ax = plot_front(skypatterns(datasets.paper_example(), 2), x="area")
    assert (ax.collections[0].get_offsets().tolist(), ax.get_ylabel()) == ([[10, 5], [12, 4]], "support")
    assert ax.texts[-1].get_text() == "1.  B, E\n2.  B, C, E"
    with pytest.raises(InputError, match="from skypatterns"):
        plot_front(mine(datasets.paper_example(), 2))


@pytest.mark.parametrize("by", [["support", "growth_rate"], ["support", "area", "growth_rate"]])
def test_an_infinite_growth_rate_has_its_own_tick(by):
    ax = plot_front(skypatterns(Database([["a", "b"], ["a"]], classes=["x", "y"]), 1, by=by))
    assert ax.figure.axes[-1].get_yticklabels()[-1].get_text() == "∞"
    assert ax.collections[0].get_offsets().count() >= 4


def test_labels_are_not_formulas():
    rows = [[r"$\nonsense{$"]]
    rules = association_rules([[*rows[0], "z"]], 1, 1)
    for ax in (plot_matrix(rows, 1), plot_lattice(mine(rows, 1)), plot_rules(rules), plot_front(skypatterns(rows, 1))):
        ax.figure.canvas.draw()
        assert any(rows[0][0] in text.get_text() for text in ax.texts)


def test_too_much_to_draw():
    with pytest.raises(LimitError, match="at most"):
        plot_matrix(datasets.tic_tac_toe(), 1)
    with pytest.raises(LimitError, match="at most"):
        plot_lattice(mine(datasets.tic_tac_toe(), 96))


def test_each_cell_has_the_colour_of_its_first_tile():
    rows = [["c"], ["a", "b"], ["b", "c"], ["a", "b", r"$\d{"]]
    ax = plot_tiles([["a", "b"], ["b"]], rows)
    ax.figure.canvas.draw()
    letters = {"#0072b2": "1", "#e69f00": "2", "#cfcfcf": "x", "#ffffff": "."}
    assert [label.get_text() for label in ax.get_xticklabels()] == ["a", "b", r"$\d{", "c"]
    picture = ["".join(letters[mpl.colors.to_hex(pixel)] for pixel in row) for row in ax.images[0].get_array()]
    assert picture == ["11..", "11x.", ".2.x", "...x"]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["a, b (2)", "b (3)"]


def test_clusters_are_bands():
    clusters = conceptual_clustering(datasets.tic_tac_toe(), 3)
    edges = [line.get_ydata()[0] for line in plot_tiles(clusters).lines]
    assert edges == [clusters[0].support, 958 - clusters[2].support]
    assert plot_tiles(conceptual_clustering([], 1)).images[0].get_array().shape == (1, 1, 3)
    with pytest.raises(InputError, match="give it as the second argument"):
        plot_tiles([["a"]])
