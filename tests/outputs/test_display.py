"""Results on screen: short, and with users' text as text."""

import html.parser

import pytest

from closedglobal import association_rules, datasets, mine


class Texts(html.parser.HTMLParser):
    """Each text of a page, with the tag and the classes of its element."""

    def __init__(self, page):
        super().__init__()
        self.found = {}
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.element = tag, set(dict(attributes).get("class", "").split())

    def handle_data(self, text):
        self.found[text] = self.element


def test_reprs_are_short():
    assert repr(mine(datasets.tic_tac_toe(), 10)).endswith("and 10,708 more")
    assert repr(mine([[1]], 1, min_size=2)) == "0 patterns"


def test_html_is_escaped():
    assert Texts(mine([["<script>&amp"]], 1)._repr_html_()).found["{<script>&amp}"][0] == "td"


@pytest.mark.parametrize(
    "find",
    [
        lambda rows: mine(rows, 1),
        lambda rows: mine(rows, 1)[:],
        lambda rows: association_rules(rows, 1, 0),
        lambda rows: mine([*rows, []], 2),
    ],
    ids=["patterns", "slice", "rules", "hint"],
)
def test_no_version_of_mathjax_typesets_a_label(find):
    found = Texts(find([["$5 to $10", "x"]])._repr_html_()).found
    classes = [classes for text, (_, classes) in found.items() if "$5 to $10" in text]
    assert classes and all(each == {"tex2jax_ignore", "mathjax_ignore"} for each in classes)
