"""Text that is not UTF-8 is read as Windows-1252 only if that spells it right."""

import re

import pytest

from closedglobal import FormatError
from support.reading import read


@pytest.mark.parametrize(
    ("encoding", "line"),
    [
        ("cp1250", "dżem,płatki,ryż"),
        ("cp1250", "śliwki,mięso"),
        ("cp1250", "żurek,sól"),
        ("cp1250", "čaj,mléko,sýr,chléb"),
        ("cp1250", "pâine,brânză,peşte"),
        ("cp1254", "çay,yoğurt,süt"),
        ("cp1254", "f\u0131nd\u0131k,un"),
        ("cp850", "thé,pâté"),
        ("cp850", "Käse,Müsli"),
        ("cp850", "jamón,piña"),
        ("mac_roman", "thé,café"),
        ("mac_roman", "Brötchen,Tee"),
        ("mac_roman", "jamón,piña"),
        ("mac_roman", "crème,lait"),
    ],
)
def test_another_code_page_is_refused_and_offered(encoding, line):
    data = f"{line}\n{line}\ntea\n".encode(encoding)
    with pytest.raises(FormatError, match="line 1 is not valid utf-8") as caught:
        read(data)
    offers = re.findall(r'encoding="(\w+)" \(--text-encoding \1\) gives \'(.*?)\'', str(caught.value))
    readings = {word: read(data, encoding=name).items for name, word in offers}
    assert all(word in items for word, items in readings.items())
    assert {*line.split(","), "tea"} in [set(read(data, encoding=name).items) for name, _ in offers]


@pytest.mark.parametrize(
    "label",
    [
        *("crème brûlée", "œufs", "bœuf", "maïs", "Éclair", "Käse", "Soße", "ÄPFEL", "piña", "¿qué?", "nº 5"),
        *("pêssego", "limões", "tiramisù", "caffè", "smørrebrød", "blåbær", "brauð mjólk", "šokolaad", "5 m³", "£5"),
        *("Kellogg\u2019s®", "tea \u2013 green", "„Bio“", "½ loaf", "80°C", "5 µg", "9 €", "“big” tea"),
    ],
)
def test_western_text_is_read(label):
    assert set(read(f"{label},tea\ntea\n{label}\n".encode("cp1252")).items) == {label, "tea"}
