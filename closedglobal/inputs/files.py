"""Reading a file: tells the formats apart by content, and hands over to the right reader."""

import dataclasses
import re

from closedglobal.errors import FormatError
from closedglobal.inputs import slips
from closedglobal.inputs.formats import arff, cxt, numbered
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import ReadOptions, option
from closedglobal.inputs.tables import reading as delimited
from closedglobal.inputs.text import Source, Text, read_named

_SAMPLE = 1 << 16
_READERS = {"fimi": numbered.read_fimi, "spmf": numbered.read_spmf, "cp4im": numbered.read_cp4im, "cxt": cxt.read}
_FORMAT_OF_SUFFIX = {".arff": "arff", ".cxt": "cxt", ".dat": "fimi", ".fimi": "fimi", ".spmf": "spmf"}
_SIGNATURES = {
    "arff": r"(?im)^[ \t]*@attribute\s",
    "cp4im": r"(?m)^[ \t]*@(\d+|class):|^[ \t]*@data[ \t]*$",
    "spmf": r"(?m)^[ \t]*@(ITEM=|CONVERTED_FROM_)",
    "cxt": r"\A\s*B[ \t]*\n(.*\n)?\s*\d+[ \t]*\n\s*\d+[ \t]*\n",
}


def read(source: Source, options: ReadOptions) -> Loaded:
    return read_named(source, options.encoding, lambda text: _parse(text, options))


def _parse(text: Text, options: ReadOptions) -> Loaded:
    format = options.format or _detect(text, options)
    if format is not None:
        options.check_usable_with(format)
    if format in _READERS:
        loaded = _READERS[format](text.content)
    elif format == "arff":
        loaded = arff.read(text.content, options)
    else:
        loaded = delimited.read(text, options)
    slips.about_labels(loaded.items)
    return dataclasses.replace(loaded, notes={"format": str(format)} | text.notes | loaded.notes)


def _detect(text: Text, options: ReadOptions) -> str | None:
    """None for delimited text, whose layout is found later."""
    sample = text.content[:_SAMPLE]
    for format, signature in _SIGNATURES.items():
        if re.search(signature, sample):
            return format
    if options.table_options():
        return None
    if sample.lstrip()[:2] in ('{"', "[[", "[{", '["', "<?", "<!") or text.suffix in (".json", ".jsonl", ".xml"):
        raise FormatError("this looks like JSON or markup, which is not read: load it and pass the lists to Database")
    lines = [line for line in sample.split("\n")[:2000] if line.strip() and line.lstrip()[0] not in "#%@"]
    if len(text.content) > _SAMPLE and len(lines) > 1:
        del lines[-1]  # it may be cut short
    has_separator = sum(bool(re.search("[,;|]", line)) for line in lines) > len(lines) // 10
    if text.suffix in _FORMAT_OF_SUFFIX and not has_separator:
        return _FORMAT_OF_SUFFIX[text.suffix]
    if has_separator or (text.suffix in (".csv", ".tsv") and not re.search(r"\d +\d", sample)):
        return None
    # Mostly numbers is enough: a stray word is then reported with its line, and not taken for an item.
    rows = [line.split() for line in lines]
    n_numbers = sum(word.isdecimal() for row in rows for word in row)
    if rows and (2 * n_numbers <= sum(map(len, rows)) or not any(word.isdecimal() for word in rows[0])):
        return None
    if _is_table_of_numbers(rows):
        if "\t" in sample:
            return None
        raise FormatError(
            f"these numbers may be a long or one-hot table and not baskets: give {option('format', 'fimi')}, "
            f"or {option('separator', ' ')} with format long or onehot"
        )
    return "fimi"


def _is_table_of_numbers(rows: list[list[str]]) -> bool:
    if len(rows) < 3 or len({len(row) for row in rows}) > 1 or len(rows[0]) == 1:
        return False
    if len(rows[0]) > 2 and {word for row in rows[1:] for word in row} == {"0", "1"}:
        return True
    # Transaction numbers rise and repeat, in rows too short to be much of a basket.
    keys = [(len(row[0]), row[0]) for row in rows]
    return len(rows[0]) <= 3 and keys == sorted(keys) and 3 <= len(set(keys)) < len(keys)
