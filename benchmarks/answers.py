"""Every expected answer, with the columns of the paper's table."""

from functools import partial

from closedglobal import count_patterns, iter_patterns

from .harness import Settings, check, database, expected, fingerprint, heading, peak_megabytes, race, row


class _Fingerprinter:
    """A file that keeps only the fingerprint of its lines."""

    total = 0

    def write(self, lines: bytes) -> None:
        self.total += fingerprint(lines.splitlines())


def run(settings: Settings) -> None:
    heading("Dataset, support", "Patterns", "Nodes", "Failures", "Propagations", "Seconds", "Search MB")
    for (dataset, min_support), answer in expected().items():
        name, db, count = f"{dataset} {min_support}", database(dataset), int(answer["patterns"])
        stream, file = iter_patterns(db, min_support, progress=False), _Fingerprinter()
        check(stream.write(file), count, name)
        if answer["fingerprint"] != "-":
            check(file.total, int(answer["fingerprint"]), f"the fingerprint of {name}")
        stats = stream.stats
        check((stats.nodes, stats.failures), (2 * count - 1, 0), f"the nodes and failures of {name}")
        counting = partial(count_patterns, min_support=min_support, progress=False)
        seconds = race(settings.runs, count, ours=(partial(counting, db), int))["ours"]
        _, added = peak_megabytes(partial(database, dataset), counting)
        row(name, count, stats.nodes, stats.failures, stats.propagations, seconds, f"{added:.1f}")


SECTIONS = {"answers": run}
