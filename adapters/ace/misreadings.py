"""Refuses the parts of XCSP3 that ACE reads without complaint but does not enforce as written."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from .process import SolverError

_META_CONSTRAINTS = frozenset({"and", "iff", "ifThen", "ifThenElse", "not", "or", "xor"})
_REIFYING = frozenset({"reifiedBy", "hreifiedFrom", "hreifiedTo"})
_SOFTENING = frozenset({"cost", "defaultCost", "violable", "violationCost", "violationMeasure", "violationParameters"})


def check_enforceable(instance: Element, solver: str = "ACE") -> None:
    """Raises SolverError for the first such part. Choco has the same parser, and the same gaps."""
    if (ignored := next(_ignored_parts(instance), None)) is not None:
        raise SolverError(f"{solver} would ignore {ignored}, and give wrong solutions")


def _ignored_parts(instance: Element) -> Iterator[str]:
    """Looks at every element, since a <block>, <group> or <slide> may be soft or reified as a whole."""
    if instance.get("type", "CSP").upper() not in ("CSP", "COP"):
        yield f'the type="{instance.get("type"):.40}" of the instance'
    # The one meta-constraint that ACE knows is a group's template for "not all equal".
    known = instance.findall("constraints//group/not[allEqual]")
    for element in instance.iterfind("constraints//*"):
        if element.tag in _META_CONSTRAINTS and not any(element is each for each in known):
            yield f"<{element.tag}>"
        elif element.tag == "cost":
            yield "the <cost> of a constraint"
        elif element.get("type") in ("soft", "fuzzy") or not _SOFTENING.isdisjoint(element.attrib):
            yield f"that <{element.tag}> is soft"
        elif not (_REIFYING.isdisjoint(element.attrib) or _is_reified_membership(element)):
            yield f"the reification of <{element.tag}>"
        elif element.tag == "sum" and "notin" in element.findtext("condition", ""):
            yield "the negation in the condition notin of a <sum>"
        elif "restriction" in element.attrib:
            yield f"the restriction on <{element.tag}>"


def _is_reified_membership(element: Element) -> bool:
    """The one reification that ACE knows, which PyCSP3 writes for `Exist(..., reified_by=b)`."""
    is_membership = element.tag == "element" and [child.tag for child in element] == ["list", "value"]
    return is_membership and _REIFYING & element.attrib.keys() == {"reifiedBy"}
