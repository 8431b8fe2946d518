"""The API reference, a page for each public module, and a check of the docstrings behind it.

The source is read and never run, so the site needs no host installed.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import griffe

ROOT = Path(__file__).parents[2]
INTERNAL_ADAPTERS = ("ace", "common", "encodings")


def public_modules(folder: Path) -> list[Any]:
    """Copy the source to the folder as it is installed, with each stub in the place of its module, and read that."""
    for source, package in (("closedglobal", "closedglobal"), ("adapters", "closedglobal/adapters")):
        for path in sorted([*(ROOT / source).rglob("*.py"), *(ROOT / source).rglob("*.pyi")]):
            copy = folder / package / path.relative_to(ROOT / source).with_suffix(".py")
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
    top = griffe.load(folder / "closedglobal", search_paths=[folder], allow_inspection=False, docstring_parser="numpy")
    adapters = [module for name, module in sorted(top["adapters"].modules.items()) if name not in INTERNAL_ADAPTERS]
    return [top, top["datasets"], top["plots"], *adapters]


def page_of(module: Any) -> str:
    """A host's constraints all have the same methods, so only ClosedPattern shows them."""
    entries = ""
    for member in _public_members(module):
        entries += f"::: {member.path}\n"
        if member.is_class and member.name != "ClosedPattern" and "described" in member.all_members:
            entries += "    options:\n      inherited_members: [__init__]\n"
        entries += "\n"
    note = "Every constraint has the methods of `ClosedPattern`.\n\n" if "options:" in entries else ""
    return f"# {module.path}\n\n{module.docstring.value}\n\n{note}{entries}"


def gaps_in(module: Any) -> list[str]:
    """What the docstrings of the module's public names leave out."""
    return [f"{member.path}: {gap}" for member in _public_members(module) for gap in _gaps(member)]


def _public_members(module: Any) -> list[Any]:
    """The package's stub has no `__all__`: it imports just the public names."""
    members = [module[name] for name in sorted(map(str, module.exports or module.imports), key=str.lower)]
    return [member for member in members if not member.is_module]


def _gaps(member: Any) -> Iterator[str]:
    """What the documentation of a public class, method or function leaves out."""
    if not member.docstring:
        yield f"{member.name} has no docstring"
    elif member.is_class:
        for name, each in member.all_members.items():
            if each.is_function and not name.startswith("_"):
                yield from _gaps(each)
        if (creator := member.all_members.get("__init__")) and not _is_result(member):
            yield from _undocumented(member.name, creator, [member.docstring, creator.docstring])
    elif member.is_function:
        yield from _undocumented(member.name, member, [member.docstring])
        kinds = {section.kind.value for section in member.docstring.parsed}
        if str(member.returns) not in ("None", "NoReturn") and not kinds & {"returns", "yields"}:
            yield f"{member.name} does not document its result"


def _is_result(member: Any) -> bool:
    """Users get a result and never make one, so its class documents attributes or methods, and no parameters."""
    return "Parameters\n---" not in member.docstring.value and not member.path.startswith("closedglobal.adapters.")


def _undocumented(name: str, function: Any, docstrings: list[Any]) -> Iterator[str]:
    sections = [section for docstring in filter(None, docstrings) for section in docstring.parse("numpy")]
    listed = [
        each for section in sections if section.kind.value in ("parameters", "attributes") for each in section.value
    ]
    known = {"self", "cls", *(each.name.lstrip("*") for each in listed)}
    for parameter in function.parameters:
        if parameter.kind is griffe.ParameterKind.var_keyword:
            yield f"{name} hides options behind **{parameter.name}"
        elif parameter.name not in known:
            yield f"{name} does not document {parameter.name}"
