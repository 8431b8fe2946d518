"""The other kinds of pattern beside pyfim."""

from . import peers
from .harness import Settings, heading, lists, row

_KINDS = ("frequent", "maximal", "generator")


def kinds(settings: Settings) -> None:
    heading("Lists to a count, pyfim's time over ours", *_KINDS)
    for dataset, min_support in (("mushroom", 812), ("chess", 1918), ("retail", 88)):
        rows = lists(dataset)
        ratios = [peers.count_beside(3 * settings.runs, rows, min_support, kind).ratio for kind in _KINDS]
        row(f"{dataset} {min_support}", *ratios)


SECTIONS = {"kinds": kinds}
