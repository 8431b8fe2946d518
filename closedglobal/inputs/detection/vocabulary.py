"""What column names and cells commonly look like. Detection relies on these and on nothing else about meaning."""

import re
from collections.abc import Callable
from functools import cached_property


class Shape:
    """A regular expression that is compiled on first use, since a small file needs few of them."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern

    @cached_property
    def fullmatch(self) -> Callable[[str], re.Match[str] | None]:
        return re.compile(self.pattern).fullmatch


_KEYS = (
    "trans(action)?|txn|trx|order|invoice|basket|receipt|bill|ticket|cart|session|visit"
    "|transa[ck]{1,2}(tion|i[oó]n|si)|beleg|bestellung|rechnung|commande|facture|factura|pedido|ordine"
)
_PEOPLE = "customer|client|member|user|kunde|cliente"
_ITEMS = "item|product|article|sku|stock|goods|artikel|produ[kc]to?|produit|produto|prodotto|art[ií]culo|barang"

# A column that says which transaction a row belongs to.
KEY_NAME = Shape(
    rf"(?i)(({_KEYS})s?|({_KEYS}|{_PEOPLE}|row|t)?[ _.-]?(id|no\.?|nr|num|number|key|#)|id[ _.-]({_KEYS})"
    r"|index|unnamed: 0|row labels|zeilenbeschriftungen|étiquettes de lignes|etiquetas de fila)"
)
PERSON_NAME = Shape(rf"(?i)({_PEOPLE}).*")
ITEM_NAME = Shape(
    rf"(?i)((list[ _]of[ _])?({_ITEMS})(s|\(s\))?[ _.-]?(ids?|no\.?|names?|codes?|description|list|sets?|bought"
    r"|purchased)?|description|line[ _]?item[ _.](name|sku|title))"
)
# A heading that may stand alone above baskets, since no item is called so.
LIST_NAME = Shape(r"(?i)(items?|products?|transactions?|baskets)[ _.-]?(list|sets?|names?|ids?)?")
QUANTITY_NAME = Shape(r"(?i)quantity|qty\.?|count|units")
COUNT_NAME = Shape(r"(?i)freq(uency)?|counts?|n|cases|n(um)?[ _.]?(rows|obs)|anzahl|häufigkeit|effectif|frecuencia")
CLASS_NAME = Shape(r"(?i)class|label|target|outcome")
OTHER_NAME = Shape(
    r"(?i)name|who|what|when|date|time|day|year|type|kind|value|category|group|tags?|price|amount|total|colou?r|size"
    r"|age|sex|gender|country|city|status|person|title"
)
# The word before the number in "Item 1, Item 2", if it can only head items, or is what a program puts there.
SLOT_STEM = Shape(rf"(?i)({_ITEMS})s?")
MADE_UP_STEM = Shape(r"(?i)v|x|col|column|field|unnamed|")

NUMBER = Shape(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
FRACTION = Shape(r"[-+]?[0-9]*[.,]0*[1-9][0-9]*")
AMOUNT = Shape(r"[-+(]?[$€£¥]? ?[0-9]{1,3}([,. ][0-9]{2,3})*([.,][0-9]+)? ?[$€£¥%)]?")
IDENTIFIER = Shape(r"[^\W\d_]{0,12}[ _#-]?[0-9]+")
MOMENT = Shape(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([ T].*)?|[0-9]{1,2}:[0-9]{2}(:[0-9.]+)?( ?[AaPp][Mm])?")
# A word that is complete by itself, so that a space after it starts another item.
TOKEN = Shape(r"[#@]\w+|[A-Za-z]|[A-Za-z]{0,12}_?[0-9]+")
UNIT = Shape(
    r"(?i)[(\[].{0,20}[)\]]|[-–—=]+|[%$€£¥°#].?|[kmc]?m|[km]g|[mc]l|lbs?|oz|pcs?\.?|pieces?|units?|each|eur|usd|gbp"  # noqa: RUF001
    r"|years?|days?|hours?|min|sec|0/1|y/n|yes/no|text|string|str|int(eger)?|float|numeric|number|bool(ean)?|nominal"
    r"|categorical|name|id|no\.|[ymd]{2,4}([-/.][ymd]{2,4}){2}"
)
TOTAL = Shape(
    r"(?i)((grand |row )?totals?|total (result|g[eé]n[eé]ral)|sum|summe|gesamt(ergebnis)?|totale|(eind)?totaal"
    r"|[合总總総][计計]|итого):?"
)

# As spreadsheets write them in each language.
_TRUE_AND_FALSE = (
    "true/false wahr/falsch vrai/faux verdadero/falso verdadeiro/falso vero/falso waar/onwaar sant/falskt "
    "sand/falsk sann/usann tosi/epätosi prawda/fałsz pravda/nepravda igaz/hamis doğru/yanliş истина/ложь"
)
TRUTH_VALUES = frozenset(re.split("[ /]", _TRUE_AND_FALSE))
_YES_AND_NO = (
    f"{_TRUE_AND_FALSE} t/f "
    "yes/no y/n ja/nein ja/nee ja/nej ja/nei oui/non sí/no sì/no si/no sim/não sim/nao kyllä/ei tak/nie ano/ne "
    "igen/nem evet/hayır evet/hayir ya/tidak да/нет 是/否 有/无 有/無 はい/いいえ"  # noqa: RUF001
)
PRESENT = frozenset({"1", "1.0", "1,0", "x", "✓", "✔", *(pair.split("/")[0] for pair in _YES_AND_NO.split())})
ABSENT = frozenset({"", "0", "0.0", "0,0", "-", *(pair.split("/")[1] for pair in _YES_AND_NO.split())})
MISSING_WORDS = frozenset({"NA", "na", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "None", "NULL", "null", "\\N", "?"})


def is_heading(cell: str) -> bool:
    """Whether it names a column of transactions or of items."""
    return bool(KEY_NAME.fullmatch(cell) or ITEM_NAME.fullmatch(cell))


def is_column_name(cell: str) -> bool:
    return is_heading(cell) or any(
        name.fullmatch(cell) for name in (PERSON_NAME, QUANTITY_NAME, CLASS_NAME, OTHER_NAME)
    )


def is_mark(cell: str) -> bool:
    return cell.lower() in PRESENT or cell.lower() in ABSENT


def is_present(cell: str) -> bool | None:
    """What a one-hot cell says. None if it is neither a mark nor a quantity."""
    if is_mark(cell):
        return cell.lower() in PRESENT
    quantity = float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else -1
    return quantity > 0 if quantity >= 0 else None
