"""What column names and cells commonly look like. Detection relies on these and on nothing else about meaning."""

import re

_KEYS = "trans(action)?|txn|trx|order|invoice|basket|receipt|bill|ticket|cart|session|visit"
_PEOPLE = "customer|client|member|user"
_ITEMS = "item|product|article|sku|stock|goods"

# A column that says which transaction a row belongs to.
KEY_NAME = re.compile(
    rf"(?i)(({_KEYS})s?|({_KEYS}|{_PEOPLE}|row|t)?[ _.-]?(id|no\.?|nr|num|number|key|#)|index|unnamed: 0)"
)
PERSON_NAME = re.compile(rf"(?i)({_PEOPLE}).*")
ITEM_NAME = re.compile(rf"(?i)(({_ITEMS})(s|\(s\))?[ _.-]?(id|no\.?|name|code|description)?|description)")
QUANTITY_NAME = re.compile(r"(?i)quantity|qty\.?|count|units")
# The heading of one of many columns that each hold some item: "Item 1", "V2".
NUMBERED_NAME = re.compile(rf"(?i)({_ITEMS}|v|x|col|column|field|unnamed:)[ _.#-]?[0-9]+")

NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
IDENTIFIER = re.compile(r"[A-Za-z]{0,12}[ _#-]?[0-9]+")
MOMENT = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([ T].*)?|[0-9]{1,2}:[0-9]{2}(:[0-9.]+)?( ?[AaPp][Mm])?")

PRESENT = frozenset({"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "✓", "✔"})
ABSENT = frozenset({"", "0", "0.0", "0,0", "false", "f", "no", "n", "-"})


def is_present(cell: str) -> bool | None:
    """What a one-hot cell says. None if it is neither a mark nor a quantity."""
    if cell.lower() in PRESENT or cell.lower() in ABSENT:
        return cell.lower() in PRESENT
    quantity = float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else -1
    return quantity > 0 if quantity >= 0 else None
