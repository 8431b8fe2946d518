"""One run of ACE on one instance."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from closedglobal.errors import ClosedGlobalError
from closedglobal.search.stats import Stats

from .engines import Adhoc, Answerer, answerers
from .options import untested
from .process import Java
from .protocol import Kind, packed, unpacked

# No colours and no log but for exceptions. An objective variable is kept, and not replaced by a sum that defines it.
_DEFAULT_OPTIONS = ("-npc", "-v=-1", "-ev", "-rov=false")


@dataclass(frozen=True)
class Problem:
    """An instance as ACE is given it. The data of our <adhoc> elements stays here, in `propagators`.

    In the XML, the element for `propagators[0]` has only its <list> and the form "closedglobal 0", and so on.
    """

    xml: str
    propagators: list[Adhoc]
    is_optimisation: bool


class AceSearch:
    """One search, which runs as `solutions` is read.

    `is_complete` becomes true when that ends, if ACE has searched everything under options that are known to be safe.
    `options` are ACE's own. After `seconds` Java is killed, and the solutions so far stand.
    """

    def __init__(self, java: Java, problem: Problem, options: Sequence[str] = (), seconds: float = math.inf) -> None:
        self._java = java
        self._problem = problem
        self.is_trusted = not untested(options)
        # ACE refuses an option that is given twice, so the last of each is kept.
        self._options = {each.partition("=")[0]: each for each in (*_DEFAULT_OPTIONS, *options)}
        self._seconds = seconds
        self.names: list[str] = []  # of the variables, once ACE has read the instance
        self.symbols: list[str] = []
        self.scopes: list[tuple[int, list[int]]] = []  # each propagator's number and variables
        self.is_complete = False
        self.stopped_by: str | None = None  # "limit" on the solutions, "timeout" for any other, or untested "options"
        self.n_solutions = 0
        self.bound: int | None = None
        self.stats = Stats()

    def solutions(self) -> Iterator[list[int]]:
        """Yields each as its changes from the last, or from all zeros: a variable, its value, a variable, and so on."""
        is_late = threading.Event()

        def end() -> None:
            is_late.set()
            self._java.kill()

        timer = threading.Timer(min(self._seconds, threading.TIMEOUT_MAX), end)
        timer.daemon = True
        timer.start()
        unread: deque[list[int]] = deque()
        try:
            # Handing them out only once ACE has its answer lets the two processes work at the same time.
            for _ in self._converse(unread, is_late):
                while unread:
                    yield self._counted(unread.popleft())
        except ClosedGlobalError:
            if not is_late.is_set():
                raise
        finally:
            timer.cancel()
        yield from map(self._counted, unread)
        if not self.is_complete:
            self.stopped_by = self.stopped_by or "timeout"

    def _counted(self, solution: list[int]) -> list[int]:
        self.n_solutions += 1
        self.bound = solution[0] if self._problem.is_optimisation else None
        return solution[1:]

    def _converse(self, solutions: deque[list[int]], is_late: threading.Event) -> Iterator[None]:
        """Adds to `solutions`, and pauses whenever ACE is not waiting for an answer."""
        began, n_propagations = time.perf_counter(), 0
        send, receive = self._java.send, self._java.receive
        send("\n".join(self._options.values()).encode())
        send(self._problem.xml.encode(errors="replace"))
        texts: list[list[str]] = []
        engines: list[Answerer] = []
        while True:
            kind, content = receive()
            numbers = [] if kind == Kind.TEXT else unpacked(content)
            if kind == Kind.FILTER:
                n_propagations += 1
                send(packed(engines[numbers[0]].filter(numbers)))
                yield
            elif kind == Kind.SOLUTION:
                solutions.append(numbers)
            elif kind == Kind.CHECK:
                send(packed([engines[numbers[0]].holds(numbers[1:])]))
            elif kind == Kind.TEXT:
                texts.append(content.decode().split())
            elif kind == Kind.MODEL:
                engines = self._post(numbers, *texts)
            else:
                seconds = time.perf_counter() - began
                self.stats = Stats(
                    nodes=numbers[-2], failures=numbers[-1], propagations=n_propagations, seconds=seconds
                )
                yield
                if kind == Kind.DONE:
                    self.stopped_by = (None if self.is_trusted else "options", "limit", "timeout")[numbers[0]]
                    self.is_complete = self.stopped_by is None
                if kind == Kind.DONE or is_late.is_set():
                    return

    def _post(self, model: list[int], names: list[str], symbols: list[str]) -> list[Answerer]:
        numbers = iter(model)
        bounds = [(next(numbers), next(numbers)) for _ in names]
        self.scopes = [(number, list(islice(numbers, next(numbers)))) for number in numbers]
        engines = answerers(((self._problem.propagators[n], scope) for n, scope in self.scopes), names, bounds)
        answer = []
        for engine in engines:
            answer.append(len(engine.variables))
            for position, variable in enumerate(engine.variables):
                answer += variable, position in engine.integers
        self._java.send(packed(answer))
        self.names, self.symbols = names, symbols
        return engines
