"""The true cost of a choice of rings, and what it teaches about other choices.

Loading some rings gives each demand a price. At those prices, any design costs at least a constant
plus, for each of its rings, the cost less the worth: a Benders cut. A few such cuts dismiss nearly
all later choices without a linear program.
"""

from collections import Counter
from functools import cached_property

import numpy as np

from netlib.search.admsets import AdmSets
from netlib.search.loading import Loading
from netlib.search.mesh import cheapest_paths
from netlib.search.pieces import Pieces
from netlib.search.plan import plan_of
from netlib.search.problem import Floats, Ints
from netlib.search.run import Run

FINE = 1e4  # for traffic left unserved: any fine gives true bounds, and a high one good bounds
MEMORY = 40  # cuts


class Appraiser:
    def __init__(self, run: Run, sets: AdmSets) -> None:
        self.run, self.sets = run, sets

    @cached_property
    def _loading(self) -> Loading:
        problem = self.run.problem
        loading = Loading(problem, self.run.clock, problem.size, cheapest_paths(problem))
        loading.fine_shortfalls(FINE)
        return loading

    def appraise(self, pieces: Pieces, chosen: Ints) -> tuple[float, Floats]:
        """Offer the best design with the chosen rings. Return a bound on its cost, and the least
        that each piece would add to it.
        """
        sets, rings = self.sets, len(pieces.numbers)
        numbers = pieces.numbers[chosen[chosen < rings]]
        cost, price = self._loading.load_and_route(Counter(map(sets.adms, numbers.tolist())))
        cost += sets.cost[numbers].sum()
        if cost < self.run.cutoff:
            self.run.offer(plan_of(self.run.problem, self._loading.flows()))
        adds = np.zeros(len(pieces))
        adds[:rings] = sets.cost[pieces.numbers] - sets.best_loads(pieces.numbers, price)[2]
        return cost, adds


class Lessons:
    """The latest Benders cuts on one list of pieces."""

    def __init__(self, pieces: int) -> None:
        self._constants, self._adds = np.array([-np.inf]), np.zeros((pieces, 1))

    def learn(self, chosen: Ints, cost: float, adds: Floats) -> None:
        self._constants = np.append(self._constants[-MEMORY:], cost - adds[chosen].sum())
        self._adds = np.column_stack([self._adds[:, -MEMORY:], adds])

    def apply(self, chosen: Ints) -> tuple[Floats, Floats]:
        """For each row of choices: its best bound, and what each piece adds to that."""
        bounds = self._constants + self._adds[chosen].sum(axis=1)
        return bounds.max(axis=1), self._adds.T[bounds.argmax(axis=1)]
