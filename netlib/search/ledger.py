"""What the duals of a solved master say about every design at its node.

A design costs at least the master's value plus these charges, none of them negative:

- the reduced cost of each ring, and of each unit on the mesh;
- where several rings hope to earn from one demand, all those hopes but the highest;
- for each cut or branching row, its dual times the amount by which the design overshoots it.

Charges only grow as pieces are added, so those of a few pieces bound every design that has them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netlib.search.admsets import AdmSets
from netlib.search.batches import Weights
from netlib.search.pieces import Pieces
from netlib.search.problem import Floats, Ints
from netlib.search.table import RowMatrices


@dataclass(frozen=True)
class Ledger:
    """The duals of a master to which pricing can add nothing."""

    value: float
    price: Floats  # of a unit of each demand
    set_cost: Floats  # of a ring on each ADM set, less what the rows pay for it
    by_set: Floats  # a lower bound on the reduced cost of such a ring
    by_demand: Floats  # the reduced cost of a unit of each demand on the mesh
    rows: RowMatrices
    row_duals: Floats  # of their lower limits

    def row_limits(self, gap: float) -> Floats:
        """Each row's upper limit. One whose dual exceeds the gap has no place to spare either."""
        dear = self.row_duals > max(gap, 0)
        limits = self.rows.upper.copy()
        limits[dear] = np.minimum(limits[dear], self.rows.lower[dear] + gap / self.row_duals[dear])
        return limits


class Balance(NamedTuple):
    """The charges of a batch of partial designs."""

    bound: Floats
    hoped: Floats  # the most that one of a design's rings hopes to earn from each demand
    owed: Floats  # what each row of the master still lacks, times its dual


class Account:
    """A ledger, opened for a list of pieces.

    With a toll t on its capacity, a ring earns at most t x capacity, plus (price - t) x size from
    each demand that pays more than t. The latter are its hopes.
    """

    def __init__(self, ledger: Ledger, sets: AdmSets, pieces: Pieces) -> None:
        problem, rings = sets.problem, len(pieces.numbers)
        toll = sets.tolls(pieces.numbers, ledger.price)
        self._hopes = pieces.serves * problem.size
        self._hopes[:rings] *= np.maximum(ledger.price - toll[:, None], 0)
        self._hopes[rings:] = 0
        worth = toll * problem.capacity + self._hopes[:rings].sum(axis=1)
        on_mesh = ledger.by_demand[pieces.demands] * pieces.portions
        self._reduced = np.maximum(np.append(ledger.set_cost[pieces.numbers] - worth, on_mesh), 0)

        binding = np.flatnonzero(ledger.row_duals > 1e-9)
        weights, given = pieces.in_rows(ledger.rows)
        self._pays = weights[:, binding] * ledger.row_duals[binding]
        owed = (ledger.rows.lower - given)[binding] * ledger.row_duals[binding]
        meshed = np.flatnonzero(pieces.given)
        charges = ledger.by_demand[meshed] @ pieces.given[meshed] - np.minimum(owed, 0).sum()
        hoped = np.zeros((1, len(problem.size)))
        self.at_first = Balance(np.array([ledger.value + charges]), hoped, owed.clip(0)[None])

    def after(self, balance: Balance, designs: Ints, pieces: Ints) -> Balance:
        """The balance of each of the designs with one more piece."""
        hoped, hopes = balance.hoped[designs], self._hopes[pieces]
        owed = balance.owed[designs] - self._pays[pieces]
        charges = np.minimum(hoped, hopes).sum(axis=1) - np.minimum(owed, 0).sum(axis=1)
        bound = balance.bound[designs] + self._reduced[pieces] + charges
        return Balance(bound, np.maximum(hoped, hopes), np.maximum(owed, 0))

    def outlook(self, balance: Balance) -> np.ndarray:
        """Designs x pieces: no more than `after` would charge, but for all pairs in one product."""
        always = np.ones((len(balance.bound), 1))
        return self._charges.sums(always, balance.hoped, balance.owed == 0)

    @cached_property
    def _charges(self) -> Weights:
        # Two hopes a and b, neither above m, have min(a, b) >= a x b / m.
        shares = self._hopes / self._hopes.max(axis=0, initial=1e-9)
        return Weights(self._reduced[:, None], shares, self._pays)
