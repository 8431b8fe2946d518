"""The candidates that have been found for the blocks, and a pool of them in the form that the compiled spaces read."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.transactions import Transactions
from closedglobal.conditional.tiles import Tiles
from closedglobal.search.batch import Batch
from closedglobal.solver.blocks.block import Block
from closedglobal.solver.blocks.forms import Evaluation, Extent, Form, combined, highest
from closedglobal.solver.blocks.scoring import UNBOUNDED, Scoring
from closedglobal.solver.blocks.structure import Structure
from closedglobal.solver.general_model import Model


class TeamMember(NamedTuple):
    """A pattern that was chosen for one of a team's blocks."""

    team: int
    items: tuple[int, ...]


class Profile:
    """What the blocks with one key ask of a pattern, and what a pattern is worth to them."""

    def __init__(self, number: int, block: Block, structure: Structure, scoring: Scoring) -> None:
        self.number = number
        self.block = block
        self.query = block.query(structure.databases)
        self.teams: list[int] = []
        self.plus, self.own = scoring.plus(block), scoring.own(block)
        self.ceilings = list(map(scoring.scaled, block.ceilings))
        self._columns = {"plus": self.plus, "minus": scoring.minus, "own": self.own}
        if structure.order is not None:
            self._columns["rank"] = structure.order.measure
        self.databases = structure.databases

    def highest(self, form: Form, max_support: int, base: Transactions | None = None) -> int:
        """An upper bound for the patterns with at most this support in `base`, by default the block's database."""
        whole = self.block.transactions if base is None else base

        def limit(part: Transactions) -> int:
            return max_support if self.databases.is_part(part, whole) else len(part)

        return highest(form, max(self.query.max_size, 0), limit)

    def highest_ceiling(self, max_support: int, base: Transactions | None = None) -> int:
        return min(self.highest(form, max_support, base) for form in self.ceilings)

    def measured(self, batch: Batch, *, only_admitted: bool = True) -> Batch:
        """Patterns of the block's kind, with their worth in columns."""
        evaluation = Evaluation(batch, len(self.block.items), self.databases, self.block.transactions)
        columns = {name: evaluation.of(form) for name, form in self._columns.items()}
        columns["ceiling"] = np.minimum.reduce([evaluation.of(form) for form in self.ceilings])
        whole = {name: column.astype(np.int64) for name, column in columns.items()}
        measured = batch.with_columns(**whole, profile=np.full(batch.count, self.number, np.int32))
        if not only_admitted or (holds := self.block.admitted(batch, evaluation, self.databases)).all():
            return measured
        return measured.take(np.flatnonzero(holds))

    def batch_of(self, itemsets: Sequence[Sequence[int]]) -> Batch:
        batch = Batch.of(itemsets, [0] * len(itemsets))
        return self.counted(batch.offsets, batch.cells)

    def counted(self, offsets: NDArray[np.int32], cells: NDArray[np.int32]) -> Batch:
        itemsets = Transactions(offsets, cells, len(self.block.items))
        return Batch(len(itemsets), offsets, cells, self.databases.columns(self.block.transactions).supports(itemsets))


class Lineup:
    """The blocks in the order of the search, team by team, with a profile for each team."""

    def __init__(self, model: Model, structure: Structure, scoring: Scoring) -> None:
        self.model, self.structure, self.scoring = model, structure, scoring
        self.k = len(structure.blocks)
        self.n_items = len(structure.blocks[0].items)
        self.team_sizes = list(map(len, structure.teams))
        self.team_starts = np.cumsum([0, *self.team_sizes], dtype=np.int32)
        self.variables = np.array([model.numbered(block.items) for team in structure.teams for block in team], np.int32)
        by_key: dict[object, Profile] = {}
        self.profile_of: list[Profile] = []
        for team, (block, *_) in enumerate(structure.teams):
            if (key := block.key()) not in by_key:
                by_key[key] = Profile(len(by_key), block, structure, scoring)
            by_key[key].teams.append(team)
            self.profile_of.append(by_key[key])
        self.profiles = list(by_key.values())
        # A pattern's own term, with the greatest that the other blocks can have, is a ceiling too.
        owns = [each.highest(each.own, len(each.block.transactions)) for each in self.profile_of]
        total = scoring.rest + sum(own * size for own, size in zip(owns, self.team_sizes, strict=True))
        for profile in self.profiles:
            profile.ceilings.append(combined([(1, profile.own), (total - owns[profile.teams[0]], {None: 1})]))

    @cached_property
    def bytes_per_candidate(self) -> int:
        """About what one takes in a pool and in its search."""
        columns = [self.structure.databases.columns(extent.transactions) for extent, _ in self.scoring.weights]
        return 8 * sum(each.words for each in columns) + 100 + 12 * self.k


class Store:
    """A growing list of measured patterns."""

    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        self._batches = [lineup.profiles[0].measured(Batch.of([], []))]
        self.number_of: dict[tuple[int, tuple[int, ...]], int] = {}  # by profile and items, for those once chosen

    @property
    def batch(self) -> Batch:
        self._batches = [Batch.joined(self._batches)]
        return self._batches[0]

    @property
    def nbytes(self) -> int:
        return sum(batch.nbytes for batch in self._batches)

    def add(self, measured: Sequence[Batch]) -> None:
        self._batches += measured

    def find(self, member: TeamMember) -> int:
        """A member's number. It is added if it comes from another store."""
        profile = self._lineup.profile_of[member.team]
        if (key := (profile.number, member.items)) not in self.number_of:
            self.number_of[key] = sum(batch.count for batch in self._batches)
            self.add([profile.measured(profile.batch_of([member.items]), only_admitted=False)])
        return self.number_of[key]

    def select(self, least_plus: int, max_minus: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The numbers and teams of the candidates that may be in a better solution, by falling plus.

        Their plus exceeds least_plus, and they agree with the model, which must be at its root.
        """
        lineup, batch = self._lineup, self.batch
        columns = batch.columns
        is_useful = (columns["plus"] > least_plus) & (columns["minus"] <= max_minus)
        is_useful &= columns["ceiling"] > lineup.scoring.to_beat
        found = []
        for (block, *_), profile in zip(lineup.structure.teams, lineup.profile_of, strict=True):
            numbers = np.flatnonzero(is_useful & (columns["profile"] == profile.number))
            for name, form in block.derived.items() if lineup.scoring.places_early else ():
                evaluation = Evaluation(batch.take(numbers), lineup.n_items, profile.databases, block.transactions)
                values, (low, high) = evaluation.of(form), lineup.model.bounds(name)
                numbers = numbers[(values >= low) & (values <= high)]
            found.append(numbers)
        numbers, teams = np.concatenate(found), np.repeat(np.arange(len(found)), list(map(len, found)))
        plus = columns["plus"][numbers]
        shortfalls = plus.max(initial=0) - plus
        order = np.argsort(shortfalls.astype(np.min_scalar_type(shortfalls.max(initial=0))), kind="stable")
        return numbers[order], teams[order]


class CandidatePool:
    """Candidate c is the pattern numbers[c] of a store, for a block of teams[c].

    `shortfalls` says how far each one's own term is below the best of its team, and `ceiling` is the bound on the
    objective when there is no shortfall. If the model orders its blocks, that is by falling `ranks`.
    """

    def __init__(self, lineup: Lineup, store: Store, numbers: NDArray[Any], teams: NDArray[Any]) -> None:
        scoring, batch = lineup.scoring, store.batch
        self._lineup, self._store = lineup, store
        self.variables, self.team_starts = lineup.variables, lineup.team_starts
        self.places_early, self.allows_dominance = scoring.places_early, scoring.allows_dominance
        self.places_at_once = scoring.places_at_once
        self.penalty, self.max_minus = scoring.penalty, scoring.max_minus()
        self.itemsets = Transactions(batch.offsets, batch.cells, lineup.n_items)
        self.numbers, self.teams = numbers.astype(np.int32), teams.astype(np.int32)
        self.plus, self.minus, own, ceilings = (
            batch.columns[name][numbers] for name in ("plus", "minus", "own", "ceiling")
        )
        self.own_plus = own * scoring.is_objective
        self.total = scoring.total + lineup.k * int(self.own_plus.max(initial=0))
        least = int(own.min(initial=0))
        best = np.array([own.max(initial=least, where=teams == team) for team in range(len(lineup.team_sizes))])
        self.ceiling = scoring.rest + int(best @ lineup.team_sizes)
        self.shortfalls = best[teams] - own
        self.ceilings = np.minimum(ceilings, self.ceiling - self.shortfalls)
        self.ranks = batch.columns["rank"][numbers] if lineup.structure.order else None
        self.tiles: Tiles | None = None
        unweighted = [(Extent(lineup.structure.blocks[0].transactions, False), 0)]
        for (transactions, is_area), weight in scoring.weights or unweighted:
            columns = lineup.structure.databases.columns(transactions)
            self.tiles = Tiles(columns, self.itemsets, self.numbers, weight, is_area, self.tiles)
        self._candidate_of: dict[TeamMember, int] = {}

    def member(self, candidate: int) -> TeamMember:
        number, team = int(self.numbers[candidate]), int(self.teams[candidate])
        begin, end = self.itemsets.offsets[number : number + 2]
        member = TeamMember(team, tuple(self.itemsets.cells[begin:end].tolist()))
        self._store.number_of.setdefault((self._lineup.profile_of[team].number, member.items), number)
        self._candidate_of[member] = candidate
        return member

    def candidate(self, member: TeamMember) -> int:
        """A member that the pool was made with, or that was chosen from it."""
        if member not in self._candidate_of:
            is_it = (self.numbers == self._store.find(member)) & (self.teams == member.team)
            self._candidate_of[member] = int(np.flatnonzero(is_it)[0])
        return self._candidate_of[member]


def pool_with(
    members: Sequence[TeamMember],
    lineup: Lineup,
    store: Store,
    least_plus: int,
    max_minus: int = UNBOUNDED,
    most: int | None = None,
) -> CandidatePool:
    """The `most` first of `Store.select`, and some members whatever their worth."""
    wanted = {(store.find(member), member.team) for member in members}
    numbers, teams = (each[:most] for each in store.select(least_plus, max_minus))
    missing = [pair for pair in sorted(wanted) if not ((numbers == pair[0]) & (teams == pair[1])).any()]
    more_numbers, more_teams = np.array(missing, np.intp).reshape(-1, 2).T
    return CandidatePool(lineup, store, np.append(numbers, more_numbers), np.append(teams, more_teams))
