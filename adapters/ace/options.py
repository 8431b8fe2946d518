"""Which of ACE's options leave its answers right. It has hundreds, and under many it is wrong without a word."""

import re
import warnings
from collections.abc import Sequence

from closedglobal.errors import InputError

from .process import SolverError

_BOOLEAN = "true|false"
_COUNT = "[0-9]+"

# Each option with the values under which the tests find ACE right. An option without a value stands for "true".
SAFE = {
    # Limits, which ACE reports when it reaches them.
    "s": "all|[1-9][0-9]*",
    "t": "[0-9]+s?",
    "r_n": _COUNT,
    # The order of the search.
    "seed": _COUNT,
    "varh": "Ddeg|DdegOnDom|Dom|FrOnDom|FrbaOnDom|PickOnDom|Rand|Wdeg|WdegOnDom",
    "valh": "Bivs|First|Last|Median|Occs|Rand",
    "lc": _COUNT,
    "r_c": "[1-9][0-9]*",
    "r_f": r"1\.[1-9][0-9]*|[2-9](\.[0-9]+)?",
    "luby": _BOOLEAN,
    "rr": "false",  # without -varh, ACE stops with an error
    # What it prints.
    "v": "-1|[0-3]",
    "ev": _BOOLEAN,
    "npc": _BOOLEAN,
    "rap": _BOOLEAN,
    "xc": _BOOLEAN,
    "xe": _BOOLEAN,
    # Defaults, its own or ours.
    "ng": "RST",
    "omv": _BOOLEAN,
    "os": "DECREASING",
    "p": "AC",
    "prepro": "true",
    "rov": "false",
}

# An option's short and long name, the values under which ACE is wrong, and how. Under -p=SAC, -prepro=false,
# -valh=Vals and -varh=Lexico, Deg or Srand it miscounts only some models, so they get an untested option's warning.
_WRONG = (
    ("p|propagation/clazz", "FC|BT", "skips constraints"),
    ("p|propagation/clazz", "SAC3|ESAC3", "loses solutions"),
    ("os|optimization/strategy", "INCREASING|DICHOTOMIC", "can call a worse value the optimum"),
    ("bdc|optimization/boundDescentCoeff", "[2-9]|[1-9][0-9]+", "can call a worse value the optimum"),
    ("ng|learning/nogood", "NO", "repeats solutions"),
)


def untested(options: Sequence[str]) -> list[str]:
    """The options that are not known to be safe. With any, a search must not be called complete.

    Raises for one under which ACE is known to be wrong.
    """
    if isinstance(options, str) or not isinstance(options, Sequence):
        raise InputError(f"options is {options!r}; it must be a list, such as ['-seed=3']")
    return [option for option in options if not _is_safe(option)]


def warn_of_untested(options: Sequence[str], stacklevel: int) -> None:
    if found := untested(options):
        warnings.warn(
            f"ACE is untested with {' '.join(found)}, and some of its options give wrong answers: "
            "check the result, which will not be called complete or optimal",
            stacklevel=stacklevel + 1,
        )


def _is_safe(option: object) -> bool:
    if not (isinstance(option, str) and option.startswith("-") and option.isprintable()):
        raise InputError(f"{option!r} is not one of ACE's options, which look like -seed=3")
    name, has_value, value = option[1:].partition("=")
    for names, values, fault in _WRONG:
        if re.fullmatch(names, name, re.IGNORECASE) and re.fullmatch(values, value.strip(), re.IGNORECASE):
            raise SolverError(f"under {option} ACE {fault}, so leave that option out")
    return name in SAFE and re.fullmatch(SAFE[name], value if has_value else "true") is not None
