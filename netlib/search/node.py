"""The work at one node of the tree: column generation, then rounds of cuts."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from netlib.search.admsets import AdmSets
from netlib.search.colgen import generate_columns
from netlib.search.columns import RingColumn, Solution
from netlib.search.cuts import Cuts
from netlib.search.ledger import Ledger
from netlib.search.master import Master
from netlib.search.pricing import ListedPricing
from netlib.search.rows import Restriction
from netlib.search.run import Run

TAILING_OFF = 0.03  # a gain in bound, over two rounds of cuts, that does not earn a third


class Solved(NamedTuple):
    bound: float  # infinite if the node is infeasible
    solution: Solution | None  # None if the node can hold nothing better than the incumbent
    restriction: Restriction  # the node's, less the ADM sets that cannot improve on the incumbent
    columns: Sequence[RingColumn] = ()  # a good start for its children
    ledger: Ledger | None = None


class NodeSolver:
    def __init__(self, run: Run, width: int | None = None) -> None:
        self.run = run
        self.sets = AdmSets(run.problem, run.clock)
        self.master = run.master = Master(run.problem, self.sets, run.clock)
        self.pricer = ListedPricing(self.sets, run.clock, width)
        run.cycle_through = self.sets.supports.cycle_through

    @cached_property
    def cuts(self) -> Cuts:
        """Made when first needed, since a plain relaxation has none."""
        return Cuts(self.sets, self.run.clock)

    def relax(self) -> Ledger | None:
        """Solve the root's relaxation to the end, before any cut, and record each round."""
        run = self.run
        bounded = generate_columns(self.master, self.pricer, observe=run.observe)
        run.lp_bound = bounded.bound
        run.prove(run.lp_bound)
        return self.master.ledger(bounded.by_set)

    def solve(self, restriction: Restriction, cut_rounds: int = 0) -> Solved:
        self.master.restrict(restriction)
        return self.tighten(self._generate(), cut_rounds)

    def tighten(self, solved: Solved, rounds: int) -> Solved:
        """Add cuts to the node just solved, while they may yet lift its bound by a whole step."""
        problem, bounds = self.run.problem, [-math.inf, -math.inf, solved.bound]
        for _ in range(rounds):
            if solved.solution is None:
                break
            to_go = problem.rounded_up(solved.bound) - solved.bound
            if bounds[-1] - bounds[-3] < max(TAILING_OFF, to_go / 2):
                break
            if not (cuts := self.cuts.violated(solved.solution)):
                break
            self.master.add_cuts(cuts)
            solved = self._generate()
            bounds.append(solved.bound)
        return solved

    def _generate(self) -> Solved:
        master, cutoff, restriction = self.master, self.run.cutoff, self.master.restriction
        bounded = generate_columns(master, self.pricer, cutoff)
        self.run.report()
        if bounded.reason == "infeasible":
            return Solved(bounded.bound, None, restriction)
        solution, enough = master.solution(), 2 * len(master.problem.size)
        ledger = master.ledger(bounded.by_set)
        columns = master.prune(keep=enough + 150)
        if bounded.bound >= cutoff or bounded.by_set is None:
            return Solved(bounded.bound, None, restriction)
        if math.isfinite(cutoff):
            # A ring on a set adds at least its reduced cost to the bound.
            allowed = bounded.by_set < cutoff - bounded.bound
            restriction = Restriction(restriction.decisions, allowed)
        return Solved(bounded.bound, solution, restriction, columns[:enough], ledger)
