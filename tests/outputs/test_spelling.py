"""A label stays text in a spreadsheet, and no two labels are spelled alike."""

import csv
import io
import json
import random

import pytest

from closedglobal import Database, association_rules, mine
from closedglobal.outputs.spelling import as_csv_word, as_word

pytestmark = pytest.mark.filterwarnings("ignore:.*look alike")

NUMERIC = [
    *("1e5", "1E-05", "1.5e+3", "3/4", "10%", "$5", "5€", "£1.20", "1_000", ".5", "٣", "\uff11\uff12", "0x1F", "2j"),
    *("12:30", "3pm", "2024-01-05", "2024-01-05T10:00:00Z", "1-2", "MARCH1", "Sept2", "5-Jan", "Dec-24"),
    *("TRUE", "false", "inf", "NaN", "Infinity", "#N/A", "#DIV/0!", "\uff1d1+1", "\u22125"),
]


@pytest.mark.parametrize("text", NUMERIC)
def test_text_that_reads_as_a_value_is_quoted(text):
    assert json.loads(as_word(text)) == text != as_word(text)


@pytest.mark.parametrize(
    "text", ["milk", "7up", "e5", "x1", "May", "marmite2", "30<age<=50", "a=1e5", "%", "#1a", "茶"]
)
def test_ordinary_text_is_bare(text):
    assert as_word(text) == as_csv_word(text) == text


@pytest.mark.parametrize("spell", [as_word, as_csv_word])
@pytest.mark.parametrize("value", [1e-05, 1e22, 7, -5, -1e-05, 2.5, float("inf"), True, False])
def test_a_value_and_its_text_differ(spell, value):
    assert spell(value) != spell(str(value))


@pytest.mark.parametrize("delimiters", [",", ";", "\t", ",;"])
def test_no_cell_starts_a_formula_wherever_a_spreadsheet_splits(delimiters):
    rng = random.Random(delimiters)
    drawn = ("".join(rng.choices(';;,"\t\n\r =+-@x1\\', k=rng.randint(1, 6))) for _ in range(300))
    db = Database([["a", label] for label in ["x;=1+1;", -5, *drawn]])
    for result in (mine(db, 1, kind="frequent"), association_rules(db, 1, 0)):
        result.write(file := io.StringIO(), format="csv")
        text = file.getvalue().replace(delimiters[-1], delimiters[0])
        rows = list(csv.reader(io.StringIO(text), delimiter=delimiters[0]))
        assert (len(rows), len(set(map(len, rows)))) == (len(result) + 1, 1)
        # Only the measures, after the itemsets, may be negative numbers.
        assert [cell for row in rows for cell in row[:2] if cell.startswith(tuple("=+-@\t\r"))] == []
