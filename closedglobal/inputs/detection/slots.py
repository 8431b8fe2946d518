"""A header that only numbers the places of a basket: "Drug1, Drug2", "Item A, Item B", "V1, V2"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from closedglobal.inputs.detection.sample import Sample
from closedglobal.inputs.detection.vocabulary import NUMBER, SLOT_STEM

_COUNTING_WORDS = (
    "a b c d e f g h i j k l m n o p q r s t u v w x y z",
    "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx",
    "one two three four five six seven eight nine ten eleven twelve",
    "first second third fourth fifth sixth seventh eighth ninth tenth",
)
_COUNTERS = [{word: number for number, word in enumerate(words.split(), 1)} for words in _COUNTING_WORDS]
_DIGITS = re.compile(r"(\D*)(\d{1,6})(?:st|nd|rd|th)?(\D*)")
_WORDS = re.compile(r"[A-Z]?[a-z]+(?![^\W\d_A-Z])|[A-Z]+(?![^\W\d_])|[^\W\d_]+")  # ItemA is two


class Slots(NamedTuple):
    stem: str
    columns: list[int]  # of the sample


def slots_of(sample: Sample, *, is_header: bool = False) -> Slots | None:
    """The largest group of names in the first row that differ only in a running number."""
    groups: dict[tuple[int, str], dict[int, int]] = {}
    for at, name in enumerate(sample.first):
        for series, number in _numberings(name):
            groups.setdefault(series, {})[at] = number

    def rank(series: tuple[int, str]) -> tuple[int, bool, bool]:
        """Of item1, qty1, item2, qty2, the items come first."""
        cells = sample.columns[min(groups[series])]
        return -len(groups[series]), not SLOT_STEM.fullmatch(series[1]), all(map(NUMBER.fullmatch, cells[:20]))

    for series in sorted(groups, key=rank)[:3]:
        numbers = groups[series]
        stem, least = series[1], min(numbers.values())
        if sorted(numbers.values()) != list(range(least, least + len(numbers))) or least > 2:
            continue
        # pandas renames "item,item" to "item,item.1", and "Items,," to "Items,Unnamed: 1,Unnamed: 2".
        leads = [at for at in range(min(numbers)) if stem == "unnamed" or _stem(sample.first[at]) == stem != ""]
        columns = leads[-1:] + list(numbers)
        if len(columns) > 1 and ((is_header and not stem) or not _are_items(sample, series, columns)):
            return Slots(stem, columns)
    stem = next(filter(SLOT_STEM.fullmatch, reversed(sample.first)), "")
    same = [at for at, name in enumerate(sample.first) if name == stem]
    return Slots(stem, same) if stem and len(same) > 1 and sample.is_first_row_new else None


def details_of(sample: Sample, slots: Slots) -> list[int]:
    """The columns that come once for each place and say more about its item, as qty1, qty2 do."""
    groups: dict[str, list[int]] = {}
    for at in sorted(set(range(len(sample.first))).difference(slots.columns)):
        groups.setdefault(_stem(sample.first[at]), []).append(at)
    numeric = sample.columns_like(NUMBER)
    return [
        at
        for group in groups.values()
        if len(group) == len(slots.columns)
        and (SLOT_STEM.fullmatch(slots.stem) or all(at in numeric or not sample.columns[at] for at in group))
        for at in group
    ]


def _numberings(name: str) -> Iterator[tuple[tuple[int, str], int]]:
    """Each way to see the name as one of a series: (way of counting, stem), and its number there."""
    if len(name) > 60:
        return
    if match := _DIGITS.fullmatch(name):
        yield (-1, _stem(f"{match[1]} {match[3]}")), int(match[2])
        return
    words = [word.lower() for word in _WORDS.findall(name)]
    for way, counter in enumerate(_COUNTERS):
        for at in {0, len(words) - 1} if words else ():
            # Bare letters are more likely items.
            if words[at] in counter and (len(words) > 1 or way > 1):
                yield (way, " ".join(words[:at] + words[at + 1 :])), counter[words[at]]


def _stem(text: str) -> str:
    return " ".join(_WORDS.findall(text)).lower()


def _are_items(sample: Sample, series: tuple[int, str], columns: list[int]) -> bool:
    """Whether the rows below have such names too, as baskets of I1, I2 and I7 have."""
    cells = {cell for at in columns for cell in sample.columns[at]}
    if series == (-1, ""):
        n_numbers = sum(not any(map(str.isalpha, cell)) for cell in cells)
        return 2 * n_numbers >= len(cells) or len(sample.first) < sample.width
    if len(sample.first) < sample.width and not SLOT_STEM.fullmatch(series[1]):
        return True
    word = series[1].partition(" ")[0]
    return any(series in dict(_numberings(cell)) for cell in cells if word in cell.lower())
