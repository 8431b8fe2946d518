"""Text that is not UTF-8. Nearly any bytes are valid Windows-1252, so it must also spell words as Western ones are."""

import contextlib
import re
from itertools import islice

import numpy as np

from closedglobal.inputs.read_options import spelled

_OTHERS = ("cp1250", "cp1254", "cp1257", "cp850", "cp852", "mac_roman")
_MOST_LETTERS = 20_000
_SAMPLE = 1 << 20
# A UTF-8 sequence in a damaged file, or a whole word of another script.
_NOT_LATIN = rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]{4}"
_LETTER = "[A-Za-zÀ-ÖØ-öø-ÿŠŽŒšžœ]"
_LOWER = "[a-zß-öø-ÿšžœ]"
_CONSONANT = "[b-df-hj-np-tv-xz]"
# What the letters of other code pages turn into.
_MISSPELT = "|".join(
    (
        rf"(?<={_LETTER})[\u201aƒ„†‡\u02c6‰\u2039\u02dc¤¦¨¯\xb8¬¹¿¡]",  # a sign that ends no word
        rf"(?<={_LOWER})[ŠŽŒŸ]|(?<={_LOWER})(?<![mnt])³",  # a capital that ends none, and a cube of no unit
        rf"(?<={_LETTER})[“”\u203a¢£¥¶³¼½¾±º](?={_LOWER})",  # a sign inside a word
        rf"[\u201aƒ‡\u02c6‰¯³¹£¥](?={_LOWER}{{2}})|[¿¡](?={_LOWER}[^\n?!]{{0,80}}(?:\n|\Z))",  # or at its start
        rf"(?<={_LOWER})[\u2013\u2014](?={_LOWER}{{1,2}}\b)",  # a dash before a word's last letters
        rf"[ìù](?={_LOWER})|è(?=[aeiouk])|[œŒ](?=[cmpw]|li)",  # a letter where no Western language has it
        rf"ñ(?={_CONSONANT}|\b)|(?<=[^\Waeiou]i)[æê](?:\b|(?=[bkt]|s[ok]))",
        rf"(?<={_CONSONANT})š(?={_CONSONANT})",
    )
)
_TURKISH = "ðþýÐÞÝ"  # or Icelandic, which also has these:
_ICELANDIC = "[áéíóúæÁÉÍÓÚÆ]"


def is_western(data: bytes) -> bool:
    """Whether Windows-1252 spells the data without garbling it."""
    data = _foreign_lines(data)
    if re.search(_NOT_LATIN, data) or re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):  # it has no such bytes
        return False
    verdicts = _verdicts(data.decode("cp1252"))
    return 10 * sum(is_odd for _, is_odd in verdicts) <= len(verdicts)


def _foreign_lines(data: bytes) -> bytes:
    """The distinct lines with a byte beyond ASCII, if those are few."""
    places = np.flatnonzero(np.frombuffer(data, np.int8) < 0)
    if len(places) > len(data) // 300:
        return data
    near = ((data[max(at - 200, 0) : at], data[at : at + 200]) for at in places.tolist())
    return b"\n".join(dict.fromkeys(left.rpartition(b"\n")[2] + right.partition(b"\n")[0] for left, right in near))


def choices(data: bytes) -> str:
    """Advice for an error: a word of the data as each likely code page spells it."""
    if re.search(_NOT_LATIN, data := _foreign_lines(data)):
        return ""
    verdicts = _verdicts(data.decode("cp1252", errors="replace"))
    words = [_word_at(data, at) for at, _ in sorted(verdicts, key=lambda verdict: not verdict[1])]
    shown = list(dict.fromkeys(words))[:2]
    found: dict[str, str] = {}
    for name in (*_OTHERS, "cp1252"):
        with contextlib.suppress(UnicodeDecodeError):
            spellings = [word.decode(name) for word in shown]
            if name == "cp1252" or all(map(str.isalpha, spellings)):
                offer = f"{spelled({'encoding': name})} gives {', '.join(map(repr, spellings))}"
                found.setdefault(data.decode(name)[:_SAMPLE], offer)
    return "".join(f"; {offer}" for offer in found.values())


def _verdicts(text: str) -> list[tuple[int, bool]]:
    """The place of each character beyond ASCII, once for each context, and whether it looks misspelt there."""
    found = islice(re.finditer(r"[^\0-\x7f]", text), _MOST_LETTERS)
    places = {text[max(match.start() - 3, 0) : match.end() + 3]: match.start() for match in found}
    foreign = "\ufffd" + ("" if re.search(_ICELANDIC, text) else _TURKISH)
    misspelt = re.compile(_MISSPELT)
    return [(at, text[at] in foreign or bool(misspelt.match(text, at))) for at in sorted(places.values())]


def _word_at(data: bytes, at: int) -> bytes:
    before = re.split(rb"[^A-Za-z\x80-\xff]", data[max(at - 20, 0) : at])[-1]
    return before + re.split(rb"[^A-Za-z\x80-\xff]", data[at : at + 20])[0]
