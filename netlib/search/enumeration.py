"""List every design that the duals leave possible below a target, with no further master.

Take the demand with the fewest pieces left to serve it, and try each. Drop a partial design once
its charges reach the target. NumPy works on a batch of partial designs at a time, depth first and
cheapest first, so the first descent is a beam search that often finds the optimum.
"""

from typing import NamedTuple

import numpy as np

from netlib.search.appraisal import Appraiser, Lessons
from netlib.search.ledger import Account, Balance, Ledger
from netlib.search.pieces import SLACK, Pieces, Room
from netlib.search.problem import Flags, Ints

BEAM, BATCH = 64, 256  # partial designs handled at once: in the first descent, and later
DEEPEST = 64  # pieces in a design; bounds memory

# Effort is counted in array entries, not in seconds, so that every run takes the same path.
PER_START, PER_BATCH, PER_LOADING = 100_000, 30_000, 70_000
TRIAL = 1_500_000  # effort before a search is judged by its progress


class Batch(NamedTuple):
    """Partial designs with equally many pieces."""

    chosen: Ints
    lacking: Ints  # how many more pieces each demand needs
    room: np.ndarray
    balances: list[Balance]  # one for each ledger
    free: Flags  # designs x pieces: what may still be added


class Step(NamedTuple):
    """Add each of the `pieces` to the corresponding one of the batch's `designs`."""

    batch: Batch
    options: Flags  # designs x pieces: all that this and the batch's other steps add
    designs: Ints
    pieces: Ints
    share: float  # of the whole search, at a guess


class GivenUp(Exception):
    """The enumeration is too long, or cannot settle a design."""


class Enumeration:
    """The first ledger is the node's own; the others, from the root, only prune."""

    def __init__(
        self,
        appraiser: Appraiser,
        ledgers: list[Ledger],
        pieces: Pieces,
        bound: float,
        target: float,
    ) -> None:
        self.run, self.appraiser, self.pieces = appraiser.run, appraiser, pieces
        self.bound, self.target, own = bound, target, ledgers[0]
        self.accounts = [Account(ledger, appraiser.sets, pieces) for ledger in ledgers]
        limits = own.row_limits(target - own.value)
        self.room = Room(pieces, own.rows, limits, self.run.problem.max_count)
        self.lessons = Lessons(len(pieces))
        self.effort = PER_START
        self._order = np.arange(len(pieces), dtype=np.int16)

    @property
    def cutoff(self) -> float:
        return min(self.target, self.run.cutoff)

    def search(self, budget: float) -> None:
        """Offer the cheapest design below the cutoff, if there is one; or raise `GivenUp`."""
        balances = [account.at_first for account in self.accounts]
        nothing, anything = np.zeros((1, 0), int), np.ones((1, len(self.pieces)), bool)
        empty = Batch(nothing, self.pieces.needed[None], self.room.at_first, balances, anything)
        steps, done = self._steps(empty, 1.0, BEAM), 0.0
        while steps and self.bound < self.cutoff:
            self.run.clock.check()
            self.run.report()
            # Cheap designs come first and have the most descendants, so `done` lags behind.
            if self.effort > max(TRIAL, budget * (done**0.6 if done else 0.3)):
                raise GivenUp
            if (step := steps.pop()).batch.chosen.shape[1] == DEEPEST:
                raise GivenUp
            further = self._steps(self._taken(step), step.share, BATCH if done else BEAM)
            steps += further
            done += 0 if further else step.share

    def _taken(self, step: Step) -> Batch:
        batch, options, designs, pieces, _ = step
        balances = [a.after(b, designs, pieces) for a, b in zip(self.accounts, batch.balances)]
        room = batch.room[designs] - self.room.uses[pieces]
        alive = (room > -SLACK).all(axis=1)
        for balance in balances:
            alive &= balance.bound < self.cutoff
        self.effort += PER_BATCH + len(balances) * balances[0].hoped.size
        designs, pieces = designs[alive], pieces[alive]
        # A design with an earlier option as well is listed under that one.
        earlier = options[designs] & (self._order < self._order[pieces, None])
        return Batch(
            np.column_stack([batch.chosen[designs], pieces]),
            batch.lacking[designs] - self.pieces.serves[pieces],
            room[alive],
            [Balance(*(array[alive] for array in balance)) for balance in balances],
            batch.free[designs] & ~earlier,
        )

    def _steps(self, batch: Batch, share: float, width: int) -> list[Step]:
        """The ways to go on from a batch, the cheapest `width` last."""
        if not len(batch.chosen):
            return []
        self.effort += batch.free.size + 3 * batch.lacking.size
        own, lacking, free = batch.balances[0], batch.lacking > 0, batch.free
        charges = self.accounts[0].outlook(own)
        free &= charges < ((self.cutoff - own.bound) * (1 + 1e-4)).astype(np.float32)[:, None]
        if batch.room.size:
            free &= ~self.room.bars(batch.room, lacking)
        scarcest = np.where(lacking, self.pieces.servers.overlaps(free), np.inf).argmin(axis=1)
        options = free & self.pieces.served_by[scarcest]
        if len(served := np.flatnonzero(~lacking.any(axis=1))):
            served = served[np.argsort(own.bound[served], kind="stable")]
            options[served] = free[served] & self._settle(batch.chosen[served])

        designs, pieces = np.divmod(np.flatnonzero(options), len(self.pieces))
        order = np.argsort(own.bound[designs] + charges[designs, pieces], kind="stable")
        starts = [0, *range(width, len(order), BATCH)] if len(order) else []
        parts = [order[start:end] for start, end in zip(starts, [*starts[1:], None])]
        return [
            Step(batch, options, designs[part], pieces[part], share * len(part) / len(order))
            for part in reversed(parts)
        ]

    def _settle(self, chosen: Ints) -> Flags:
        """Find what designs that serve every demand cost. Their rings may be overloaded, so
        return, as designs x pieces, the further rings that could make each cheaper.
        """
        bounds, adds = self.lessons.apply(chosen)
        while self.bound < self.cutoff and len(hopeful := np.flatnonzero(bounds < self.cutoff)):
            self.effort += PER_LOADING
            cost, new = self.appraiser.appraise(self.pieces, chosen[hopeful[0]])
            if cost < self.cutoff:  # so it was no design: too little is unserved for the fine
                raise GivenUp
            self.lessons.learn(chosen[hopeful[0]], cost, new)
            totals = new[chosen[hopeful]].sum(axis=1)
            bounds[hopeful], adds[hopeful] = cost + (totals - totals[0]), new
        return adds < -1e-9
