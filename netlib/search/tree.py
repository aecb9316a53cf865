"""Branch-and-price: best bound first, with a plunge into one child after a branching."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from netlib.search.branching import branches, is_coarse
from netlib.search.columns import RingColumn
from netlib.search.diving import Diver, rounded_rings
from netlib.search.finishing import Finisher
from netlib.search.ledger import Ledger
from netlib.search.node import NodeSolver
from netlib.search.plan import plan_around, plan_from
from netlib.search.rows import Restriction, described
from netlib.search.run import Run
from netlib.search.simple import starting_rings

ROOT_CUT_ROUNDS = 5
MOST_WARM = 500  # waiting nodes that keep columns and a list of sets of their own: bounds memory


@dataclass
class Open:
    """A node that waits to be solved."""

    number: int
    bound: float  # its parent's
    parent: int | None = None
    restriction: Restriction = field(default_factory=Restriction)
    columns: Sequence[RingColumn] = ()

    def __lt__(self, other: "Open") -> bool:
        """Among equal bounds the newest first, since the master still suits it."""
        return (round(self.bound, 6), -self.number) < (round(other.bound, 6), -other.number)


def branch_and_price(run: Run, enumerating: bool = True) -> None:
    """Find a cheapest design and prove it, by branching alone unless `enumerating`."""
    run.offer(plan_around(run.problem, []))
    solver = NodeSolver(run)
    if run.best is None or solver.sets.supports.any_set:
        run.offer(plan_around(run.problem, starting_rings(run, solver.sets.supports)))
    ledger = solver.relax()
    if not run.proven:
        run.offer(plan_around(run.problem, rounded_rings(run.problem, solver.master.solution())))
    Tree(run, solver, enumerating).search(ledger)


class Tree:
    def __init__(self, run: Run, solver: NodeSolver, enumerating: bool) -> None:
        self.run, self.solver = run, solver
        self.diver = Diver(run, solver)
        self.finisher = Finisher(run, solver) if enumerating else None
        self.waiting: list[Open] = []
        self.created = 1
        self.unsettled = math.inf  # the least bound of a node that rounding errors left in doubt

    def search(self, ledger: Ledger | None) -> None:
        """Go on from the root's relaxation, whose duals are in the `ledger`."""
        node: Open | None = Open(0, self.run.lower_bound)
        try:
            if self.finisher:
                self.finisher.visit(ledger, self.run.lower_bound, is_root=True)
            while node:
                outcome, bound, children = self._visit(node)
                done, node = node, self._next(children)
                unexplored = [other.bound for other in (node, *self.waiting[:1]) if other]
                self.run.prove(min([self.unsettled, *unexplored]))
                self._record(done, outcome, bound)
        finally:
            for left in sorted([node, *self.waiting] if node else []):
                self._record(left, "open", left.bound)

    def _next(self, children: list[Open]) -> Open | None:
        """A child, whose master is the one in memory, unless that leads far from the best bound."""
        plunge = children.pop() if children and self._is_near(children[-1].bound) else None
        for child in children:
            heapq.heappush(self.waiting, child)
        return plunge or (heapq.heappop(self.waiting) if self.waiting else None)

    def _is_near(self, bound: float) -> bool:
        least = self.waiting[0].bound if self.waiting else bound
        gap = min(self.run.cutoff, 1.1 * least) - least
        return bound <= max(least + gap / 4, self.run.problem.rounded_up(least) + 1e-6)

    def _visit(self, node: Open) -> tuple[str, float, list[Open]]:
        """The node's outcome, its bound, and its children with the most promising last."""
        run, solver, is_root = self.run, self.solver, node.parent is None
        if run.proven or node.bound >= run.cutoff:
            return _closed(max(node.bound, run.lower_bound))
        solver.master.add(node.columns)
        solved = solver.solve(node.restriction, ROOT_CUT_ROUNDS if is_root else 0)
        sides = branches(run.problem, solved.solution) if solved.solution else []
        # Once all that costs is whole, the bound sits on a plateau that branching alone is slow
        # to leave. The full model's relaxation is weak enough to need cuts everywhere.
        if sides and not is_root and (run.problem.full or not is_coarse(sides[0])):
            solved = solver.tighten(solved, rounds=2 if run.problem.full else 1)
            sides = branches(run.problem, solved.solution) if solved.solution else []
        bound = max(node.bound, solved.bound)
        if is_root:
            run.prove(bound)
        if solved.solution is None:
            return _closed(bound)
        if not sides:
            run.offer(plan_from(run.problem, solved.solution))
            if bound < run.cutoff:
                self.unsettled = min(self.unsettled, bound)
                run.message = "rounding errors left part of the search tree in doubt"
            return "integer", bound, []
        # Children keep the relaxation's bound, since a lifted one would tell few of them apart.
        lifted = self.finisher.visit(solved.ledger, bound, is_root) if self.finisher else bound
        if lifted < run.cutoff:
            self.diver.visit(solved)
        if lifted >= run.cutoff:
            return _closed(lifted)
        if len(self.waiting) > MOST_WARM:
            solved = solved._replace(restriction=node.restriction, columns=())
        children = [
            Open(number, bound, node.number, solved.restriction.plus(side), solved.columns)
            for number, side in enumerate(reversed(sides), start=self.created)
        ]
        self.created += len(children)
        return "branched", bound, children

    def _record(self, node: Open, outcome: str, bound: float) -> None:
        decisions = node.restriction.decisions
        branch = described(decisions[-1], self.solver.sets) if decisions else ""
        self.run.record(node.number, node.parent, branch, outcome, bound)


def _closed(bound: float) -> tuple[str, float, list[Open]]:
    return "infeasible" if math.isinf(bound) else "pruned", bound, []
