"""Association rules beside pyfim and mlxtend, and rules and skypatterns beside mining. All start from Python lists."""

import csv
import warnings
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import fim
import pandas as pd
from mlxtend import frequent_patterns
from mlxtend.preprocessing import TransactionEncoder

from closedglobal import Database, association_rules, count_patterns, mine, skypatterns

from .harness import FOLDER, Settings, heading, race, row

Rows = list[list[Hashable]]


def _cases(query: str) -> Iterator[tuple[str, Rows, int, str, int]]:
    """The name, the data, the minimum support, the setting and the number of answers of such rows of queries.tsv."""
    with open(FOLDER / "queries.tsv") as file:
        cases = [case for case in csv.DictReader(file, delimiter="\t") if case["query"] == query]
    for case in cases:
        name = f"{case['dataset']} {case['min_support']}, {case['setting']}"
        yield name, _lists(case["dataset"]), int(case["min_support"]), case["setting"], int(case["answers"])


def _lists(dataset: str) -> Rows:
    return [sorted(items) for items in Database.read(next(FOLDER.glob(f"*/{dataset}.*")))]


def _confidence(setting: str) -> float:
    return float(setting.split()[1])


def _rules(rows: Rows, min_support: int, setting: str, **options: Any) -> Any:
    return association_rules(rows, min_support, _confidence(setting), progress=False, **options)


def _listed(find: Callable[[], Any]) -> list[Any]:
    return list(find())


def _framed(find: Callable[[], Any]) -> Any:
    return find().to_pandas()


def beside_pyfim(settings: Settings) -> None:
    heading("One consequent item, to objects", "Rules", "Ours, s", "pyfim, s", "Ratio")
    for name, rows, min_support, setting, count in _cases("rules, one consequent item"):
        ours = partial(_listed, partial(_rules, rows, min_support, setting, max_consequent_size=1))
        options = {"target": "r", "supp": -min_support, "conf": 100 * _confidence(setting), "zmin": 2, "mode": "o"}
        theirs = {
            each: (partial(getattr(fim, each), rows, **options), len) for each in ("fpgrowth", "eclat", "apriori")
        }
        seconds = race(3 * settings.runs, count, ours=(ours, len), **theirs)
        peer = min(theirs, key=seconds.__getitem__)
        row(name, count, seconds["ours"], f"{seconds[peer]:.3f} ({peer})", seconds[peer] / seconds["ours"])


def _mlxtend(rows: Rows, min_support: int, setting: str) -> Any:
    """Its thresholds are a hair lower, since it compares in floats. Its table is sparse where it would be huge."""
    with warnings.catch_warnings(action="ignore"):
        encoder = TransactionEncoder().fit(rows)
        is_huge = len(rows) * len(encoder.columns_) > 10**8
        cells = encoder.transform(rows, sparse=is_huge)
        table = pd.DataFrame.sparse.from_spmatrix(cells) if is_huge else pd.DataFrame(cells)
        patterns = frequent_patterns.fpgrowth(table, (min_support - 0.5) / len(rows))
        return frequent_patterns.association_rules(patterns, min_threshold=_confidence(setting) - 1e-9)


def beside_mlxtend(settings: Settings) -> None:
    heading("All rules", "Rules", "Ours, s", "mlxtend, s", "Ratio", "Ours to a frame, s")
    for name, rows, min_support, setting, count in _cases("rules"):
        ours = partial(_rules, rows, min_support, setting)
        seconds = race(settings.runs, count, ours=(ours, len), frame=(partial(_framed, ours), len))
        theirs = race(min(settings.runs, 3), count, theirs=(partial(_mlxtend, rows, min_support, setting), len))[
            "theirs"
        ]
        row(name, count, seconds["ours"], theirs, theirs / seconds["ours"], seconds["frame"])


def beside_mining(settings: Settings) -> None:
    heading("Query", "Answers", "Ours, s", "Mining closed patterns or generators, s", "Share of 5 times that + 50 ms")
    for query in ("non-redundant rules", "skypatterns"):
        for name, rows, min_support, setting, count in _cases(query):
            ours: Callable[[], Any] = partial(skypatterns, rows, min_support, by=setting.split(", "), progress=False)
            if query != "skypatterns":
                ours = partial(_rules, rows, min_support, setting, non_redundant=True)
            seconds = race(settings.runs, count, ours=(ours, len))["ours"]
            kinds = {kind: (partial(mine, rows, min_support, kind=kind), bool) for kind in ("closed", "generator")}
            mining = max(race(settings.runs, True, **kinds).values())
            row(f"{query}, {name}", count, seconds, mining, seconds / (5 * mining + 0.05))

    print()
    heading("Chess 639", "Skypatterns, s", "Counting closed patterns, s", "Ratio")
    front, counting = (partial(each, _lists("chess"), 639, progress=False) for each in (skypatterns, count_patterns))
    seconds = race(settings.runs, True, front=(front, bool), counting=(counting, bool))
    row("support, area", seconds["front"], seconds["counting"], seconds["counting"] / seconds["front"])


SECTIONS = {"rules": beside_pyfim, "mlxtend": beside_mlxtend, "fronts": beside_mining}
