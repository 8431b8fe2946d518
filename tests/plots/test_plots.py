import matplotlib as mpl
import pytest

from closedglobal import Database, InputError, LimitError, association_rules, datasets, mine, skypatterns
from closedglobal.plots import plot_front, plot_lattice, plot_matrix, plot_rules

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
