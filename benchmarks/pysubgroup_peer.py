"""Times pysubgroup's exact algorithms on one table. It runs as a script, in an environment that has pysubgroup."""

import json
import signal
import sys
import time
from typing import Any


def main() -> None:
    import numpy as np
    import pandas as pd
    import pysubgroup as ps

    path, value, cuts, depth, limit = json.loads(sys.argv[1])
    frame = pd.read_csv(path)
    conditions: list[Any] = []
    for name in frame.columns.drop("class"):
        if name not in cuts:
            frame[name] = frame[name].astype(object)
            conditions += [ps.EqualitySelector(name, each) for each in frame[name].dropna().unique()]
        # Its intervals hold their lower end, and ours their upper end.
        for end in np.nextafter(np.array(cuts.get(name, []), float), np.inf).tolist():
            conditions += [ps.IntervalSelector(name, -np.inf, end), ps.IntervalSelector(name, end, np.inf)]
    algorithms = {"Apriori without Numba": lambda: ps.Apriori(use_numba=False), "Apriori": ps.Apriori, "DFS": ps.DFS}
    algorithms |= {"BestFirstSearch": ps.BestFirstSearch, "SimpleDFS": ps.SimpleDFS}
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    found = {}
    for name, algorithm in algorithms.items():
        task = ps.SubgroupDiscoveryTask(frame, ps.BinaryTarget("class", value), conditions, ps.WRAccQF(), 10, depth)
        began = time.perf_counter()
        try:
            # Only the fastest matters, so each is stopped at the best time so far.
            signal.setitimer(signal.ITIMER_REAL, limit)
            best = algorithm().execute(task).to_descriptions()[0][0]
            signal.setitimer(signal.ITIMER_REAL, 0)
        except KeyboardInterrupt:
            continue
        limit = time.perf_counter() - began
        found[name] = (limit, best)
    print(json.dumps(found))


if __name__ == "__main__":
    main()
