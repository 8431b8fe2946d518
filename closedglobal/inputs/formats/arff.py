"""Weka's ARFF, dense and sparse. A nominal cell gives "attribute=value"; a 0/1 number gives "attribute".

SciPy's reader has no sparse rows, and liac-arff has had no release since 2020.
"""

import dataclasses
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from closedglobal.errors import FormatError
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.labels import check_distinct
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import ReadOptions, column_called, find_column, find_columns, spelled

_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[{}]|%.*|[^\s,{}%'"][^\s,{}%]*|['"]""")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_BINARY = re.compile(r"[01](\.0*)?")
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


def read(content: str, options: ReadOptions) -> Loaded:
    lines = _tokenised(content)
    attributes = _read_header(lines)
    names = [attribute.name for attribute in attributes]
    check_distinct(names, "attribute", FormatError)
    class_at = None if options.class_column is None else find_column(options.class_column, names)
    ignored = find_columns(options.ignore_columns, names)
    unmined = {*ignored, class_at}
    has_numbers = any(attribute.is_numeric for attribute in attributes)
    defaults = {at: attribute.default for at, attribute in enumerate(attributes) if attribute.values or at == class_at}
    classes: list[Hashable] = []
    measured: dict[int, tuple[int, str]] = {}  # a numeric attribute's first value that is not 0 or 1, with its line

    def rows() -> Iterator[list[tuple[int, str | None]]]:
        for number, tokens in lines:
            cells = _cells(number, tokens, attributes, defaults)
            if class_at is not None:
                if cells[class_at] is None:
                    raise FormatError(f"line {number}: the class {names[class_at]!r} is missing")
                classes.append(cells[class_at])
            for at, value in cells.items() if has_numbers else ():
                if attributes[at].is_numeric and value and at not in unmined and not _BINARY.fullmatch(value):
                    measured.setdefault(at, (number, value))
            yield [
                (at, None if attributes[at].is_numeric else value)
                for at, value in cells.items()
                if value is not None and at not in unmined and _is_present(number, attributes[at], value)
            ]

    loaded, _ = intern_rows(rows())
    for at, (number, value) in measured.items():
        way = spelled({"ignore_columns": [column_called(each, names) for each in sorted({*ignored, *measured})]})
        raise FormatError(
            f"line {number}: the numeric attribute {names[at]!r} is {value!r}, not 0 or 1: "
            f"discretise it, or leave out all such with {way}"
        )
    pairs: list[tuple[int, str | None]] = list(loaded.items)  # type: ignore[arg-type]
    labels = [names[at] if value is None else f"{names[at]}={value}" for at, value in pairs]
    check_distinct(labels, "item", FormatError)
    return dataclasses.replace(loaded, items=labels, classes=None if class_at is None else classes).tidied()


def _tokenised(content: str) -> Iterator[Line]:
    for number, line in enumerate(content.split("\n"), 1):
        tokens = _TOKEN.findall(line)
        if tokens and tokens[-1].startswith("%"):
            del tokens[-1]
        if "'" in tokens or '"' in tokens:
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
    raise FormatError("the line @data is missing")


def _cells(
    number: int, tokens: list[str], attributes: list[_Attribute], defaults: dict[int, str | None]
) -> dict[int, str | None]:
    """The row's values by attribute, None where missing."""
    is_sparse = tokens[0] == "{" and tokens[-1] == "}"
    tokens = tokens[1:-1] if is_sparse else tokens
    if "{" in tokens or "}" in tokens:
        raise FormatError(f"line {number}: a brace is out of place; rows with a {{weight}} are not supported")
    if not is_sparse:
        if len(tokens) != len(attributes):
            raise FormatError(f"line {number}: {len(tokens)} values for {len(attributes)} attributes")
        return {at: None if token == "?" else _text(token) for at, token in enumerate(tokens)}
    places = [int(token) if re.fullmatch("[0-9]{1,9}", token) else len(attributes) for token in tokens[::2]]
    if len(tokens) % 2 or len(set(places)) < len(places) or max(places, default=-1) >= len(attributes):
        raise FormatError(f"line {number}: expected pairs of a distinct attribute number and a value")
    return defaults | {
        at: None if token == "?" else _text(token) for at, token in zip(places, tokens[1::2], strict=True)
    }


def _is_present(number: int, attribute: _Attribute, value: str) -> bool:
    if attribute.values is not None and value not in attribute.values:
        raise FormatError(f"line {number}: {value!r} is not a declared value of {attribute.name!r}")
    return not attribute.is_numeric or value.startswith("1")
