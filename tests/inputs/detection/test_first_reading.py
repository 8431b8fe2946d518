"""Files that look like another kind are refused, and the first reading that is offered is the likeliest."""

import random

import pytest

from closedglobal import FormatError
from closedglobal.adapters.cli import main
from support import data
from support.reading import baskets, first_reading, read, readings

pytestmark = pytest.mark.filterwarnings("error")

RATINGS = "".join(f"{i % 7 + 1}\t{i % 11 + 20}\t{i % 5 + 1}\t{900000000 + i}\n" for i in range(60))
SURVEY = "Year,Drinks,Snacks\n" + "first,tea;milk,nuts\nsecond,tea,nuts;figs\nfirst,milk;cola,figs\n" * 8
TWO_HEADERS = (
    "id,Likes tea?,Has a pet?,Which?,\n,Response,Response,cat,dog\n1,Yes,Yes,cat,\n2,No,Yes,,dog\n3,Yes,No,,\n"
)


def table(header, make_row, n_rows=120, separator=","):
    rng = random.Random(0)
    return header + "".join(separator.join(map(str, make_row(at, rng))) + "\n" for at in range(n_rows))


@pytest.mark.parametrize("name", ["u.data", "ratings.dat", "ratings.csv"])
@pytest.mark.parametrize("separator", ["\t", ",", "::", " ", ";", "|"])
def test_ratings_are_a_long_table(separator, name):
    db = first_reading(RATINGS.replace("\t", separator), name)
    assert (db.ids, db.items) == (tuple(range(1, 8)), tuple(range(20, 31)))


@pytest.mark.parametrize("separator", ["\t", "::", " "])
@pytest.mark.parametrize(
    "others",
    [lambda rng: [rng.randint(1, 5)], lambda rng: [rng.randint(1, 9) / 2, 10**9 + rng.randrange(10**8)], lambda _: []],
)
def test_other_tables_of_users_and_items(others, separator):
    text = table("", lambda _, rng: [rng.randint(1, 9), rng.randint(100, 140), *others(rng)], separator=separator)
    assert first_reading(text, "u.data").ids == tuple(dict.fromkeys(int(line[0]) for line in text.splitlines()))


@pytest.mark.parametrize("separator", [" ", "\t"])
@pytest.mark.parametrize(
    "make_row",
    [lambda _, rng: [3 * at + rng.randint(1, 3) for at in range(4)], lambda _, rng: rng.sample(range(900), 4)],
)
def test_fimi_rows_of_one_length_are_still_read(make_row, separator):
    db = read(table("", make_row, separator=separator), "a.txt")
    assert (len(db), db.notes["format"]) == (120, "fimi")


def test_a_few_ratings_are_no_fimi_either():
    text = "196\t242\t3\t881250949\n186\t302\t3\t891717742\n22\t377\t1\t878887116\n"
    assert first_reading(text, "u.data").ids == (196, 186, 22)


def test_a_separator_of_several_characters():
    assert list(read("order::item\n1::a, b\n1::c:d\n2::a, b\n", separator="::")) == [{"a, b", "c:d"}, {"a, b"}]
    assert list(read("std::map,std::set\nstd::map\nstd::set,std::map\n"))[1] == {"std::map"}


@pytest.mark.parametrize("mark", [";", "|", ", ", "/"])
def test_cells_with_several_answers(mark):
    text = SURVEY.replace(",", "\t").replace(";", mark)
    for db in (first_reading(text), read(text, item_separator=mark.strip())):
        assert next(iter(db)) == {"Year=first", "Drinks=tea", "Drinks=milk", "Snacks=nuts"}
    with pytest.warns(UserWarning, match="several answers, give item_separator="):
        read(text, format="categorical")


def test_one_column_with_several_answers():
    assert next(iter(first_reading(SURVEY.replace("nuts;figs", "figs")))) >= {"Drinks=tea", "Year=first"}


def test_names_with_a_comma_or_a_slash_are_one_answer():
    text = "town,use,size\n" + '"Salem, OR",radio/tv,big\n"Bend, OR",car,small\n"Reno, NV",car,big\n' * 8
    assert next(iter(read(text))) == {"town=Salem, OR", "use=radio/tv", "size=big"}


@pytest.mark.parametrize("title", ["", "Survey of May\n"])
def test_two_header_rows(title):
    db = first_reading(title + TWO_HEADERS)
    assert db.ids == (1, 2, 3)
    assert list(db)[1:] == [{"Likes tea?=No", "Has a pet?=Yes", "Which?=dog"}, {"Likes tea?=Yes", "Has a pet?=No"}]


def test_other_headers_of_several_rows():
    rated = "id,Rate,,Age\n,tea,jam,Response\n" + table(
        "", lambda at, _: [at, *["good", "bad"][:: at % 2 * 2 - 1], "old"]
    )
    assert next(iter(first_reading(rated))) == {"Rate: tea=bad", "Rate: jam=good", "Age=old"}
    assert first_reading(TWO_HEADERS.replace("\n", ",ok\n").replace(",ok", ",Note", 1)).ids == (1, 2, 3)
    plain = "p,q,r\nResponse,Response,Response\n" + "a,b,c\nd,e,f\n" * 9
    assert len(first_reading(plain)) == 18
    imported = 'Q1,Q2,Q3\nTea?,Pet?,Age?\n"{""ImportId"":""Q1""}",x,y\n' + "a,b,c\nd,e,f\n" * 9
    assert next(iter(first_reading(imported))) == {"Q1=a", "Q2=b", "Q3=c"}


def invoice(at, rng):
    colour, thing = rng.choice(["RED", "WHITE", "BLUE"]), rng.choice(["HEART", "LANTERN", "LUNCH BOX", "JAR"])
    return [536365 + at // 6, f"{len(colour)}{len(thing)}A", f"{colour} {thing}", rng.randint(1, 12)]


def employee(at, rng):
    name = f'"{rng.choice(["Doe", "Roe", "Poe"])}{at}, {rng.choice(["Ann", "Bob"])}"'
    return [name, rng.choice(["sales", "legal"]), rng.choice(["Oslo", "Rome"]), f'"${rng.randint(40, 99)},000"']


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            table("InvoiceNo,StockCode,Description,Quantity\n", invoice),
            {"format": "long", "transaction_column": "InvoiceNo"},
        ),
        (table("Name,Dept,City,Salary\n", employee), {"format": "categorical", "ignore_columns": ["Name", "Salary"]}),
        (
            table("age,sex,town\n", lambda _, rng: [rng.randint(18, 80), rng.choice("fm"), rng.choice("pq")]),
            {"bins": 4},
        ),
        (
            table("a,b,kind\n", lambda _, rng: [rng.randint(1, 70) / 10, rng.randint(1, 70) / 10, rng.choice("pq")]),
            {"bins": 4},
        ),
        (table("Deck,Sex,Freq\n", lambda at, _: ["abc"[at % 3], "fm"[at % 2], at * 7], 30), {"count_column": "Freq"}),
        (
            table("userId,movieId,rating,timestamp\n", lambda at, _: RATINGS.splitlines()[at].split(), 60),
            {"item_column": "movieId"},
        ),
        ("1 2 3:10:2 3 5\n2 3:4:1 3\n", {"format": "spmf-utility"}),
    ],
    ids=range(7),
)
def test_the_likeliest_reading_leads(text, options):
    offered = readings(text)
    assert options.items() <= offered[0].options.items() and "item_separator" not in offered[0].options
    assert all("without column" in each.meaning for each in offered if "ignore_columns" in each.options)


def test_advice_that_drops_numbers_names_bins():
    text = table("age,sex,town\n", lambda _, rng: [rng.randint(18, 80), rng.choice("fm"), rng.choice("pq")])
    [dropping] = [each.meaning for each in readings(text) if "ignore_columns" in each.options]
    assert "without column 'age' (too many different values; bins=" in dropping


def test_each_reading_has_a_line_of_its_own(tmp_path, capsys):
    text = table("InvoiceNo,StockCode,Description,Quantity\n", invoice)
    (tmp_path / "a.csv").write_text(text)
    assert main(["info", str(tmp_path / "a.csv")]) == 1
    assert [line[:5] for line in capsys.readouterr().err.splitlines()[1:]] == [
        f"  ({at + 1})" for at in range(len(readings(text)))
    ]


def test_spmf_utilities():
    text = "@CONVERTED_FROM_TEXT\n@ITEM=1=tea\n@ITEM=2=jam\n1 2:7:2 5\n2:4:4\n"
    assert list(first_reading(text, "a.txt")) == baskets("tea jam, jam")
    assert list(first_reading("3:5:5\n3 4:7:2 5\n", "a.txt")) == baskets("3, 3 4")
    with pytest.raises(FormatError, match='format="spmf-utility"'):
        read(text, "a.txt", format="spmf")


def test_the_warning_about_mined_ids_names_their_column():
    text = ",Beleg,a,b\n0,71,tea,jam\n1,72,jam,\n2,75,oats,tea\n"
    with pytest.warns(UserWarning, match=r"""numbers in column 2 \('Beleg'\) .*ignore_columns=\["Beleg"\]"""):
        read(text, format="baskets")


@pytest.mark.parametrize("other", ["Tea", "TEA", "\uff54\uff45\uff41"])
def test_labels_that_differ_in_case_or_width_look_alike(other):
    with pytest.warns(UserWarning, match="look alike"):
        assert len(read(f"tea,jam\n{other}\njam\n").items) == 3


@data.needs_data
def test_credit_data_is_offered_with_bins():
    db = first_reading((data.FOLDER / "formats" / "credit-g.csv").read_bytes())
    assert (len(db), db.cuts["age"]) == (1000, [27, 33, 42])
