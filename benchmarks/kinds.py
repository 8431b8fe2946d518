"""The other kinds of pattern beside pyfim."""

from functools import partial

from closedglobal import count_patterns

from . import peers
from .harness import Settings, heading, lists, race, row

_TARGETS = {"frequent": "s", "maximal": "m", "generator": "g"}


def kinds(settings: Settings) -> None:
    heading("Lists to a count", "Kind", "Patterns", "Ours, s", "pyfim, s", "Ratio")
    for dataset, min_support in (("mushroom", 812), ("chess", 1918), ("retail", 88)):
        rows = lists(dataset)
        for kind, target in _TARGETS.items():
            # pyfim leaves out the patterns that are in every transaction.
            short_by = count_patterns(rows, len(rows), kind=kind) if kind != "maximal" else 0
            counting = partial(count_patterns, rows, min_support, kind=kind)
            theirs = peers.contenders(rows, min_support, target=target, short_by=short_by)
            seconds = race(3 * settings.runs, counting(), ours=(counting, int), **theirs)
            peer = seconds[peers.faster(seconds)]
            row(f"{dataset} {min_support}", kind, int(counting()), seconds["ours"], peer, peer / seconds["ours"])


SECTIONS = {"kinds": kinds}
