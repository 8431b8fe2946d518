"""Keeps workers busy with subproblems, and puts their results back in the order of the search."""

from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from typing import Protocol

from closedglobal.running.worker import Piece
from closedglobal.search.batch import Batch
from closedglobal.search.depth_first import Subproblem
from closedglobal.search.stats import Stats

# Results that wait for earlier ones. Past this, only the earliest subproblems are started.
_MAX_WAITING_BYTES = 24 << 20
_POLL_SECONDS = 0.1
_NOTHING_YET = Piece(Batch.of([], []), Stats(), [])


class Pool(Protocol):
    width: int  # how many subproblems to have under way
    seconds: float  # how long each runs before it is split

    def submit(self, subproblem: Subproblem, seconds: float, n_parts: int) -> "Future[Piece]": ...

    def supervise(self) -> None:
        """Called several times a second. Raises if the subproblems under way will never be done."""

    def close(self) -> None: ...


@dataclass(eq=False)
class _Slot:
    subproblem: Subproblem
    piece: Piece | None = None
    is_started: bool = False


def run_in_parallel(open_pool: Callable[[], Pool]) -> Generator[Piece, None, None]:
    """Yields an empty piece now and then while waiting, so that the caller can keep its deadline."""
    slots = [_Slot(Subproblem())]
    running: dict[Future[Piece], _Slot] = {}
    seconds = 0.0  # the root is split at once
    waiting_bytes = 0
    pool = open_pool()
    try:
        while slots:
            for place, slot in enumerate(slots):
                if len(running) >= pool.width or (waiting_bytes > _MAX_WAITING_BYTES and place >= pool.width):
                    break
                if not slot.is_started:
                    slot.is_started = True
                    # Each cut costs a walk from the root, so cut only to feed workers, or to keep near the front.
                    needs_more = len(slots) - place <= pool.width or waiting_bytes > _MAX_WAITING_BYTES // 2
                    running[pool.submit(slot.subproblem, seconds, pool.width if needs_more else 2)] = slot
            seconds = pool.seconds
            if (piece := slots[0].piece) is not None:
                del slots[0]
                waiting_bytes -= piece.batch.nbytes
                yield replace(piece, is_last=not slots)
                continue
            pool.supervise()
            done, _ = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            for future in done:
                slot = running.pop(future)
                slot.piece = future.result()
                waiting_bytes += slot.piece.batch.nbytes
                after = slots.index(slot) + 1
                slots[after:after] = map(_Slot, slot.piece.rest)
            if slots[0].piece is None:
                yield _NOTHING_YET
    finally:
        for future in running:
            future.cancel()
        pool.close()
