"""Weka's ARFF, dense and sparse. A nominal cell gives "attribute=value"; a 0/1 number gives "attribute".

SciPy's reader has no sparse rows, and liac-arff has had no release since 2020.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from closedglobal.base import limits
from closedglobal.errors import FormatError
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.item_labels import check_distinct
from closedglobal.inputs.read_options import ReadOptions
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.coded import Coded, Table
from closedglobal.inputs.text import CutShortError

_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[{}]|%.*|[^\s,{}%'"][^\s,{}%]*|['"]""")
_SPECIAL = "'\"{}%"
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_MOST_DENSE_CELLS = 20_000_000
_NUMERIC = ("numeric", "real", "integer")

Line = tuple[int, list[str]]


@dataclass(frozen=True)
class _Attribute:
    name: str
    values: dict[str, None] | None  # None unless nominal
    is_numeric: bool

    @property
    def default(self) -> str | None:
        """What a sparse row means by leaving the attribute out."""
        return next(iter(self.values)) if self.values else "0" if self.is_numeric else None


def read(content: str, options: ReadOptions) -> Layout:
    lines = _tokenised(content)
    attributes = _read_header(lines)
    names = [attribute.name for attribute in attributes]
    check_distinct(names, "attribute", FormatError)
    numbers: list[int] = []
    dense: dict[int, list[str]] = {}  # the tokens of each row that lists all values
    given: list[dict[int, str]] = [{} for _ in attributes]  # each attribute's tokens in sparse rows
    for row, (number, tokens) in enumerate(lines):
        numbers.append(number)
        is_sparse = tokens[0] == "{" and tokens[-1] == "}"
        if tokens.count("{") + tokens.count("}") > 2 * is_sparse:
            raise FormatError(f"line {number}: a brace is out of place; rows with a {{weight}} are not supported")
        if is_sparse:
            for at, token in _sparse_cells(number, tokens[1:-1], len(names)):
                given[at][row] = token
        elif len(dense.setdefault(row, tokens)) != len(names):
            raise FormatError(f"line {number}: {len(tokens)} values for {len(names)} attributes")
    dense_rows, dense_columns = np.array(list(dense), np.intp), list(zip(*dense.values(), strict=True))

    def column(at: int) -> Coded:
        attribute, codes = attributes[at], np.zeros(len(numbers), np.int32)
        listed = dense_columns[at] if dense else ()
        tokens = Coded.of(["{", *listed, *given[at].values()])  # "{" is no value
        codes[np.append(dense_rows, np.array(list(given[at]), np.intp))] = tokens.codes[1:]
        values = [attribute.default, *(None if token == "?" else _text(token) for token in tokens.values[1:])]
        for code, value in enumerate(values) if attribute.values is not None else ():
            if value is not None and value not in (attribute.values or ()):
                line = numbers[(codes == code).argmax()]
                raise FormatError(f"line {line}: {value!r} is not a declared value of {attribute.name!r}")
        return Coded(codes, [], True, not attribute.is_numeric).mapped(values).take(slice(None))

    body = Table(column, len(numbers), lambda row: f"line {numbers[row]}", {"format": "arff"})
    kinds = {at: "numeric" for at, attribute in enumerate(attributes) if attribute.is_numeric}
    layout = replace(Layout.by_options("categorical", body, names, options), kinds=kinds)
    if not dense and len(numbers) * len(kinds) > _MOST_DENSE_CELLS:  # sparse 0/1 attributes become a column of baskets
        flags = [at for at in layout.mined if at in kinds and set(given[at].values()) <= {"0", "1"}]
        baskets: list[list[str]] = [[] for _ in numbers]
        for row, name in ((row, names[at]) for at in flags for row, value in given[at].items() if value == "1"):
            baskets[row].append(name)
        given.append({row: "'" + LIST_MARK.join(each).replace("\\", "\\\\") + "'" for row, each in enumerate(baskets)})
        attributes.append(_Attribute("", None, False))
        kinds[len(names)] = "basket"
        layout = replace(layout, names=[*names, ""], ignored=(*layout.ignored, *flags))
    limits.check_table(len(numbers), len(numbers) * (len(layout.names) - len(layout.ignored)))
    return layout


def _tokenised(content: str) -> Iterator[Line]:
    for number, line in enumerate(content.split("\n"), 1):
        is_plain = not any(map(line.__contains__, _SPECIAL))  # as most rows are, and splitting is much faster
        tokens = line.replace(",", " ").split() if is_plain else _TOKEN.findall(line)
        if tokens and tokens[-1].startswith("%"):
            del tokens[-1]
        if not is_plain and ("'" in tokens or '"' in tokens):
            raise FormatError(f"line {number}: a quote is never closed")
        if tokens:
            yield number, tokens


def _text(token: str) -> str:
    if token[0] not in "'\"":
        return token
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), token[1:-1])


def _read_header(lines: Iterator[Line]) -> list[_Attribute]:
    attributes: list[_Attribute] = []
    for number, (keyword, *rest) in lines:
        if keyword.lower() == "@data" and not rest:
            return attributes
        if keyword.lower() == "@relation":
            continue
        if keyword.lower() != "@attribute" or len(rest) < 2:
            raise FormatError(f"line {number}: expected @relation, @attribute with a name and a type, or @data")
        name, kind = _text(rest[0]), rest[1].lower()
        if kind == "{" and rest[-1] == "}":
            attributes.append(_Attribute(name, dict.fromkeys(map(_text, rest[2:-1])), False))
        elif kind in (*_NUMERIC, "string", "date"):
            attributes.append(_Attribute(name, None, kind in _NUMERIC))
        else:
            raise FormatError(f"line {number}: attribute {name!r} has the unknown or unsupported type {kind!r}")
    raise CutShortError("the line @data is missing")


def _sparse_cells(number: int, tokens: list[str], n_attributes: int) -> Iterator[tuple[int, str]]:
    places = [int(token) if re.fullmatch("[0-9]{1,9}", token) else n_attributes for token in tokens[::2]]
    if len(tokens) % 2 or len(set(places)) < len(places) or max(places, default=-1) >= n_attributes:
        raise FormatError(f"line {number}: expected pairs of a distinct attribute number and a value")
    return zip(places, tokens[1::2], strict=True)
