"""Baskets under a header that numbers their places, beside any columns of ids, quantities, counts, dates or classes."""

from typing import Any, NamedTuple

from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import reading, without
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.slots import details_of, slots_of
from closedglobal.inputs.detection.vocabulary import CLASS_NAME, FRACTION, MADE_UP_STEM, MOMENT, NUMBER, SLOT_STEM


class _Parts(NamedTuple):
    stem: str
    slots: Sample  # only the numbered columns
    roles: dict[str, Any]  # of the others


def detect(evidence: Evidence) -> Layout | None:
    parts = _parts(evidence)
    return evidence.layout("baskets", True, **parts.roles) if parts and _hold_items(parts.slots, parts.stem) else None


def assume(evidence: Evidence) -> Layout | None:
    parts = _parts(evidence)
    return parts and evidence.layout("baskets", True, item_separator=evidence.options.item_separator, **parts.roles)


def readings(evidence: Evidence) -> list[Reading]:
    sample = evidence.values
    slots = slots_of(sample)
    if slots is None or (sample.repeating > 0.5 and not sample.is_ragged()):
        return []
    others = [sample.positions[at] for at in range(len(sample.first)) if at not in slots.columns]
    ignored = without(evidence, others, True, "not numbered")
    return [reading("a basket in the numbered columns", "baskets", True, **ignored)]


def _hold_items(slots: Sample, stem: str) -> bool:
    """Whether the numbered columns hold items. Such a header may also number attributes, as Q1, Q2, Q3 do."""
    is_open_ended = slots.is_ragged() and slots.gapped <= 0.1
    if SLOT_STEM.fullmatch(stem) or not slots.below:
        return is_open_ended or slots.repeating <= 0.5
    if slots.repeating >= 0.05:
        return is_open_ended and slots.repeating < 0.3
    if slots.wandering > 0 or MADE_UP_STEM.fullmatch(stem):
        return share_like(slots.counts, FRACTION) < 0.1
    # Each value keeps to one column, which in baskets takes rare items, or sorted ones in rows of any length.
    has_many_lengths = len(set(map(len, slots.below))) >= min(3, slots.width)
    return is_open_ended and (has_many_lengths or len(slots.counts) > slots.counts.total() / 2)


def _parts(evidence: Evidence) -> _Parts | None:
    """The numbered columns and the roles of the others. None if there are none, or if a role is unclear."""
    sample = evidence.free
    found = slots_of(sample, is_header=evidence.is_header_sure)
    if found is None or (evidence.is_header_sure and not evidence.header):
        return None
    others = [at for at in range(len(sample.first)) if at not in found.columns]
    slots = sample.without([sample.positions[at] for at in others])
    sizes = [str(sum(map(bool, row))) for row in slots.below]
    keys, ignored = list(evidence.ids), []
    classes = [] if evidence.class_at is None else [evidence.class_at]
    details = details_of(sample, found)
    for at in others:
        column, position = sample.columns[at], sample.positions[at]
        has_items = 2 * sum(cell in slots.counts and not NUMBER.fullmatch(cell) for cell in column) > len(column)
        if at in details or column == sizes or share_like(column, MOMENT) >= 0.9:
            ignored.append(position)
        elif has_items or len(column) < len(sizes):
            return None
        elif sample.is_distinct(at) and not keys and not CLASS_NAME.fullmatch(sample.name(at)):
            keys.append(position)
        else:
            classes.append(position)
    roles = {"keys": tuple(keys), "ignored": ignored, "class_at": classes[0] if classes else None}
    return _Parts(found.stem, slots, roles) if len(classes) < 2 else None
