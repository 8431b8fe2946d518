"""Which format a file has, by its content and only then by its name."""

import re

from closedglobal.errors import FormatError
from closedglobal.inputs import doubts
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.read_options import LAYOUTS, ReadOptions, spelled
from closedglobal.inputs.text import Content, Text

_SAMPLE = 1 << 16
_SAMPLE_LINES = 60
_MAGIC = {
    b"PK\x03\x04": "sheets",
    b"\xd0\xcf\x11\xe0": "sheets",
    b"PAR1": "parquet",
    b"ARROW1": "feather",
    b"FEA1": "feather",
    b"\xff\xff\xff\xff": "feather",
}
_FORMAT_OF_SUFFIX = {".arff": "arff", ".cxt": "cxt", ".spmf": "spmf"}
_AT_SIGNATURES = {
    "arff": r"(?im)^[ \t]*@attribute[ \t]+\S+[ \t{]",
    "cp4im": r"(?m)^[ \t]*@(\d+|class):|^[ \t]*@data[ \t]*\n\s*\d",
    "spmf": r"(?m)^[ \t]*@(ITEM=|CONVERTED_FROM_)",
}
_CXT = r"\s*B[ \t]*\n(.*\n)?\s*\d+[ \t]*\n\s*\d+[ \t]*\n"
_UTILITIES = r"(?:[#%@].*\n|\s)*+(?=(?s:.*?)[0-9] [0-9]+:)(?:[0-9 ]+:-?[0-9.]+:[-0-9. ]+(?::[0-9]+)?(?:\n+|\Z))"
_JSON = r'\s*(\[\s*([\[{"]|\]\s*(\Z|\[))|\{\s*("([^"\\]|\\.)*"\s*:|\}\s*\Z))'


def binary_format(content: Content) -> str | None:
    data = content.data[:_SAMPLE]
    if _is_pickle(data, content):
        raise FormatError(
            "this is a pickle, which is never loaded, since it can run any code: "
            "if you trust it, load it yourself and pass the data to Database"
        )
    return next((name for magic, name in _MAGIC.items() if data.startswith(magic) and b"\0" in data), None)


def _is_pickle(data: bytes, content: Content) -> bool:
    if data[:1] == b"\x80" and data[1:2] in (b"\2", b"\3", b"\4", b"\5"):
        return True
    if not (content.data[-1:] == b"." and data.startswith((b"(", b"]", b"}", b"c"))):
        return False
    import pickletools  # the first two protocols have no mark; this only parses them

    try:
        return max(position or 0 for _, _, position in pickletools.genops(content.data[:])) == len(content.data) - 1
    except ValueError:
        return False


def text_format(text: Text, options: ReadOptions) -> str:
    """One of the formats that `format` names, or "json" or "csv", which hold a table whose layout is found later."""
    if options.format not in (None, "orange", *LAYOUTS):
        return str(options.format)
    sample = text.content[:_SAMPLE]
    start = sample.lstrip()[:5].lower()
    if options.separator is None and (
        text.suffix in (".json", ".jsonl", ".ndjson") or (start[:1] in ("[", "{") and re.match(_JSON, sample))
    ):
        return "json"
    if options.format is None and not options.table_options() and ":" in sample and re.match(_UTILITIES, sample):
        readings = [Reading("the items of each line, without their utilities", {"format": "spmf-utility"})]
        raise AmbiguousError("this is one of SPMF's files with utilities, which are not mined", readings)
    if options.format is None and (format := _by_signature(sample)):
        return format
    if options.format is not None or options.table_options():
        return "csv"
    if start.startswith(("<?xml", "<!doc", "<html", "<tabl")) or text.suffix == ".xml":
        raise FormatError("this is XML or HTML, which is not read: save the table as CSV")
    if "@ATTRIBUTEDEF=" in sample or sample.startswith("@NAME="):
        raise FormatError("SPMF's files of time series, or of instances to cluster, are not transactions")
    if _is_orange_basket(sample, text.suffix):
        return "orange-basket"
    lines = sample.split("\n")
    return _by_lines(lines[:-1] or lines if len(text.content) > _SAMPLE else lines, text.suffix)


def _by_signature(sample: str) -> str | None:
    """The format whose keywords the text has. Cheap tests come first, since compiling a pattern is slow."""
    for format, signature in _AT_SIGNATURES.items() if "@" in sample else ():
        if re.search(signature, sample):
            return format
    return "cxt" if sample.lstrip().startswith("B") and re.match(_CXT, sample) else None


def _is_orange_basket(sample: str, suffix: str) -> bool:
    """Whether it is an Orange basket file. A name must occur both with a quantity and bare, as "legs=4" may be an
    item."""
    if suffix in (".basket", ".bsk"):
        return "," in sample or "=" in sample
    if "=" not in sample:
        return False
    atoms = [atom.strip().partition("=") for atom in re.split(r"[,\n]", sample)]
    bare = {name.strip() for name, equals, _ in atoms if name and not equals}
    values = {(name.strip(), value.strip()) for name, equals, value in atoms if equals}
    return all(value.replace(".", "", 1).isdecimal() for _, value in values) and any(name in bare for name, _ in values)


def _by_lines(lines: list[str], suffix: str) -> str:
    """Tells lines of item numbers from delimited text."""
    lines = [line.strip() for line in lines if line.strip()]
    marked = [line for line in lines if line[0] in "#%@"]
    lines = [line for line in lines if line[0] not in "#%@"][:_SAMPLE_LINES]
    if marked and _are_tags(marked, len(lines)):
        return "csv"
    has_separator = sum("," in line or ";" in line or "|" in line for line in lines) > len(lines) // 10
    if has_separator or (suffix in (".csv", ".tsv") and not any(re.search(r"\d +\d", line) for line in lines)):
        return "csv"
    if suffix in _FORMAT_OF_SUFFIX:
        return _FORMAT_OF_SUFFIX[suffix]
    rows = [line.split() for line in lines]
    # Mostly numbers is enough: a stray word is then reported with its line, and not taken for an item.
    heads = rows[: 2 if suffix == ".tab" else 1]
    if rows and (_share_of_numbers(rows) <= 0.5 or any(_share_of_numbers([row]) < 0.5 for row in heads)):
        return "csv"
    if rows and all(row[0].endswith(":") or row[0][0].isalpha() for row in rows):
        return "csv"  # each line starts with an id
    if _is_table_of_numbers(rows, may_be_long=suffix not in (".dat", ".fimi")):
        if "\t" in lines[0]:
            return "csv"
        readings = [Reading("cells between spaces", {"separator": " "}), Reading("lines of items", {"format": "fimi"})]
        raise AmbiguousError("these numbers may be a long or one-hot table, or coded values, and not baskets", readings)
    if len(rows) > 9 and [row[0] for row in rows if len(row) > 1] == [str(at + 1) for at in range(len(rows))]:
        way = spelled({"format": "baskets", "separator": "\t" if "\t" in lines[0] else " ", "transaction_column": 0})
        doubts.warn(f"each line starts with its own number, which is mined as an item: if it is an id, give {way}")
    return "fimi"


def _share_of_numbers(rows: list[list[str]]) -> float:
    return sum(word.lstrip("-").isdecimal() for row in rows for word in row) / sum(map(len, rows))


def _are_tags(marked: list[str], n_other_lines: int) -> bool:
    """Whether lines that start with #, % or @ are baskets of items such as #python, and not comments."""
    tagged = [line for line in marked if line[1:2].isalnum()]
    if tagged and not n_other_lines:
        return True
    rows = [line.replace(",", " ").replace(";", " ").split() for line in tagged]
    if any(len(row) > 1 and all(word[0] in "#%@" for word in row) for row in rows):
        return True
    # A comment is mostly a sentence, and a basket's items need no spaces.
    return sum(len(row) for line, row in zip(tagged, rows, strict=True) if " " not in line) > 2 * n_other_lines


def _is_table_of_numbers(rows: list[list[str]], *, may_be_long: bool) -> bool:
    if len(rows) < 3 or len({len(row) for row in rows}) > 1 or len(rows[0]) == 1:
        return False
    if len(rows[0]) > 2 and 2 * sum(len(set(row)) < len(row) for row in rows) > len(rows):
        return True  # marks or codes, since items do not repeat
    # Transaction numbers rise and repeat, in rows too short to be much of a basket.
    keys = [(len(row[0]), row[0]) for row in rows]
    if may_be_long and len(rows[0]) <= 3 and keys == sorted(keys) and 3 <= len(set(keys)) < len(keys):
        return True
    if len(rows[0]) > 8 or not all(word.replace(".", "", 1).isdecimal() for row in rows for word in row):
        return False
    # Users, items, ratings and times each have a scale of their own. So have FIMI's attributes, but those are sorted.
    numbers = [list(map(float, row)) for row in rows]
    least, *_, most = sorted(sorted(column)[len(rows) * 3 // 4] for column in zip(*numbers, strict=True))
    is_sorted = all(row == sorted(row) for row in numbers) or all(row == sorted(row)[::-1] for row in numbers)
    is_pairs = may_be_long and len(rows[0]) == 2 and len(set(keys)) > 2
    return most > max(10**8, 100 * least) or (len(rows) >= 8 and most > 3 * least and (is_pairs or not is_sorted))
