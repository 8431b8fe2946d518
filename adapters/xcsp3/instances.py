"""Reads an instance back: its items, and the problem that ACE is given."""

import contextlib
import math
import os
import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from closedglobal.database import Database, as_database
from closedglobal.errors import FormatError, InputError
from closedglobal.inputs.text import Parsed, Source, Text, read_named

from ..ace import Adhoc, Problem
from ..ace.misreadings import check_enforceable
from ..encodings import embedded, item_map
from ..encodings.embedded import Embedded

_MAX_VARIABLES = 100_000_000  # in one array


@dataclass(frozen=True)
class Heading:
    """What the start of an exported instance says."""

    items: tuple[Hashable, ...]
    shapes: dict[str, tuple[int, ...]]  # of each array; () for a single variable
    is_optimisation: bool

    @property
    def suffixes(self) -> list[str]:
        """What follows the names x and s for each pattern of a solution: nothing if there is one, else its index."""
        shape = self.shapes.get("x", ()) if self.items else (*self.shapes.get("s", ()), 0)
        return [f"[{block}]" for block in range(shape[0])] if len(shape) == 2 else [""]


def read_instance(source: Source, parse: Callable[[Text], Parsed]) -> Parsed:
    """Parses an instance in the encoding that it declares. We write ASCII, but a user's comments may not be."""
    declared = None
    if isinstance(source, str | os.PathLike) and os.path.isfile(source):
        with contextlib.suppress(OSError), open(source, "rb") as file:
            declared = re.match(rb"""<\?xml[^>]* encoding=["'](?!utf)([\w-]+)""", file.read(200), re.IGNORECASE)
    return read_named(source, declared[1].decode() if declared else None, parse)


def parse_heading(text: Text) -> Heading:
    """Parses the instance only up to the end of its variables, since the rest is nearly all of the file."""
    head, end, _ = text.content.partition("</variables>")
    if not end:
        raise FormatError("there are no <variables>, so this is no XCSP3 instance")
    root = _parsed(f"{head}{end}</instance>")
    declarations = root.findall("variables/*")
    notes = [each.attrib["note"] for each in declarations if "note" in each.attrib]
    items = item_map.loads(next((note for note in notes if item_map.FORMAT in note), ""))
    shapes = {}
    for declaration in declarations:
        if re.fullmatch(r"(\[[0-9]{1,8}\]){0,2}", size := declaration.get("size", "")):
            shape = tuple(map(int, re.findall("[0-9]+", size)))
            if 0 < math.prod(shape) < _MAX_VARIABLES:
                shapes[declaration.get("id", "")] = shape
    n_variables = (shapes.get("x") or [0])[-1]
    if n_variables != len(items):
        raise FormatError(f"the item map has {len(items)} labels for {n_variables} variables")
    return Heading(items, shapes, root.get("type") == "COP")


def parse_problem(xml: str) -> tuple[Problem, list[Embedded]]:
    """The instance as ACE is given it, and the propagators whose data was taken out of it."""
    root = _parsed(xml)
    if root.tag != "instance" or root.find("variables") is None:
        raise FormatError("there is no <instance> with <variables>, so this is no XCSP3 instance")
    _check_sections(root)
    check_enforceable(root)
    texts: list[str] = []
    for element in root.iter("adhoc"):
        form, content = element.find("form"), element.find(embedded.TAG)
        if content is None and embedded.FORM not in element.findtext("form", ""):
            continue
        if form is None or content is None or [child.tag for child in element] != ["form", "list", embedded.TAG]:
            raise FormatError(f"a propagator is damaged: its <adhoc> needs a <form>, a <list> and a <{embedded.TAG}>")
        form.text = f"{embedded.FORM} {len(texts)}"
        texts.append(content.text or "")
        element.remove(content)
    found = embedded.loads(texts)
    xml = _without_notes(root) if found or "&" in xml else xml.lstrip()
    propagators = [Adhoc(each.descriptions, each.is_reified) for each in found]
    return Problem(xml, propagators, root.find("objectives/*") is not None), found


def database_for(items: tuple[Hashable, ...], data: Any) -> Database:
    db = as_database(data)
    if item_map.as_stored(db.items) != items:
        raise InputError("the items of db are not those of the instance: pass the database that was exported")
    return db


def _without_notes(root: ElementTree.Element) -> str:
    """The XML, less its notes. Each quote of the item map would be an entity, and Java allows only so many."""
    for element in root.iter():
        element.attrib.pop("note", None)
    try:
        return ElementTree.tostring(root, encoding="unicode")
    except RecursionError:
        raise FormatError("its elements are nested too deeply") from None


def _check_sections(root: ElementTree.Element) -> None:
    """Refuses an unknown or repeated section, which ACE would pass over."""
    unread = {"variables", "constraints", "objectives", "annotations"}
    for section in root:
        if section.tag not in unread:
            raise FormatError(
                f"ACE would ignore <{section.tag:.40}> here: an instance has one <variables> and one <constraints>, "
                "and at most one <objectives> and one <annotations>"
            )
        unread.remove(section.tag)


def _parsed(xml: str) -> ElementTree.Element:
    if "<!DOCTYPE" in xml:
        raise FormatError("it has a DOCTYPE, which XCSP3 does not use and which could name other files")
    try:
        return ElementTree.fromstring(xml.lstrip())
    except (ElementTree.ParseError, ValueError) as cause:
        raise FormatError(f"not well-formed XML: {cause}") from None
