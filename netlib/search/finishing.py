"""When to enumerate: where a node's bound is near the best design, that beats branching."""

import numpy as np

from netlib.search.appraisal import Appraiser
from netlib.search.enumeration import Enumeration, GivenUp
from netlib.search.ledger import Ledger
from netlib.search.node import NodeSolver
from netlib.search.pieces import Pieces
from netlib.search.run import Run

STRIDE = 0.3  # the least that one enumeration tries to add to a bound
MOST_SETS = 4000  # that an enumeration may choose from
MOST_ENTRIES = 2_000_000  # pieces x demands
BEFORE_CUTS, AFTER_CUTS = 3e6, 1e7  # the effort allowed at the root
PER_ROW = 2000  # what each row of each master solved adds to that: about half its own effort


class Finisher:
    def __init__(self, run: Run, solver: NodeSolver) -> None:
        self.run, self.solver = run, solver
        self.appraiser = Appraiser(run, solver.sets)
        self._from_root: list[Ledger] = []
        self._wasted = 0  # effort in enumerations that were given up

    def visit(self, ledger: Ledger | None, bound: float, is_root: bool) -> float:
        """A bound for the node just solved, perhaps higher, and perhaps with a better design.

        The root comes twice, before its cuts and after. Both its ledgers hold at every node.
        """
        bound = max(bound, self.run.lower_bound)
        rows = len(self.run.problem.size) + 10  # one a demand, and some cuts
        budget = AFTER_CUTS + PER_ROW * rows * self.solver.master.lp.solves
        if not ledger or (not is_root and self._wasted > budget / 2):
            return bound
        budget = budget if self._from_root else BEFORE_CUTS
        bound = self._lifted([ledger, *self._from_root], bound, budget)
        if is_root:
            self.run.prove(bound)
            self._from_root.append(ledger)
        return bound

    def _lifted(self, ledgers: list[Ledger], bound: float, budget: float) -> float:
        """Raise the bound a stride at a time, since the effort grows steeply with the target."""
        run, problem = self.run, self.run.problem
        while bound < run.cutoff and budget > 0:
            stride = max(problem.step, STRIDE, (bound - ledgers[0].value) / 3)
            aim = min(run.incumbent, problem.rounded_up(problem.rounded_up(bound) + stride))
            target = problem.cutoff(aim)
            if (pieces := self._pieces(ledgers, target)) is None:
                break
            search = Enumeration(self.appraiser, ledgers, pieces, bound, target)
            try:
                search.search(budget)
            except (GivenUp, ArithmeticError):  # branching needs no loading with fines
                self._wasted += search.effort
                break
            bound, budget = min(aim, run.incumbent), budget - search.effort
        return bound

    def _pieces(self, ledgers: list[Ledger], target: float) -> Pieces | None:
        """What no ledger rules out by itself, cheapest first; None if that is too much."""
        sets, own = self.solver.sets, ledgers[0]
        gap = target - own.value
        numbers = np.flatnonzero(np.all([x.by_set < target - x.value for x in ledgers], axis=0))
        if len(numbers) > min(MOST_SETS, MOST_ENTRIES / len(own.price) - len(own.price)):
            return None
        reduced = own.set_cost[numbers] - sets.best_loads(numbers, own.price)[2]
        cheapest = np.argsort(reduced, kind="stable")[: (reduced < gap).sum()]
        return Pieces(sets, numbers[cheapest], gap / np.maximum(own.by_demand, 1e-12))
