"""Keeps workers busy with subproblems, and puts their results back in the order of the search."""

from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Protocol

from closedglobal.running.worker import PAUSE, Piece, Pieces
from closedglobal.search.depth_first import Subproblem

# Results that wait for earlier ones. Past this, only the earliest subproblems are started.
_MAX_WAITING_BYTES = 24 << 20
_POLL_SECONDS = 0.1


class Pool(Protocol):
    """Workers that solve subproblems."""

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


def run_in_parallel(pool: Pool) -> Pieces:
    """The steps of one search on a pool, which it closes. While it waits it pauses, for the caller's deadline."""
    slots = [_Slot(Subproblem())]
    running: dict[Future[Piece], _Slot] = {}
    seconds = 0.0  # the root is split at once
    waiting_bytes = 0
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
                waiting_bytes -= _bytes_of(piece)
                yield piece._replace(is_last=not slots)
                continue
            pool.supervise()
            done, _ = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            for future in done:
                slot = running.pop(future)
                slot.piece = future.result()
                waiting_bytes += _bytes_of(slot.piece)
                after = slots.index(slot) + 1
                slots[after:after] = map(_Slot, slot.piece.rest)
            if slots[0].piece is None:
                yield PAUSE
    finally:
        for future in running:
            future.cancel()
        pool.close()


def _bytes_of(piece: Piece) -> int:
    return 0 if piece.batch is None else piece.batch.nbytes
