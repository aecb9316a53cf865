"""The rows that cuts and branching add to the master.

A ring's coefficient in such a row depends on its ADM set alone. So the row's dual only changes
what each set costs, and the pricing stays the same knapsack.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from netlib.search.admsets import AdmSets
from netlib.search.columns import PairRule
from netlib.search.problem import Flags, Floats, Ints, Problem


class Row(NamedTuple):
    """A weighted sum of rings, mesh flows and modules."""

    sets: Ints  # the ADM sets that count...
    weights: Floats  # ...and how much each ring on them does
    mesh: Floats | None = None  # for a unit of each demand
    modules: Floats | None = None  # for each edge and module, flattened


class Quantity(NamedTuple):
    """Something that is a whole number in every design.

    kind "adms": the rings with an ADM at each of the nodes `of` (with none: all rings).
    kind "size": the rings with `of[0]` or more ADMs.
    kind "set": the rings on the ADM set numbered `of[0]`.
    kind "modules": the modules in the positions `of`.
    kind "spend": the cost of the mesh in model (P), in `mesh_step`s.
    kind "mesh": 1 if the whole demand `of[0]` takes the mesh.
    """

    kind: str
    of: tuple[int, ...]


class Limit(NamedTuple):
    quantity: Quantity
    lower: float = -np.inf
    upper: float = np.inf


Decision = Limit | PairRule


@dataclass(frozen=True)
class Restriction:
    """All that sets a node of the tree apart from the root."""

    decisions: tuple[Decision, ...] = ()
    allowed: Flags | None = field(default=None, compare=False)

    def plus(self, *decisions: Decision) -> "Restriction":
        return Restriction(self.decisions + decisions, self.allowed)

    def limits(self) -> dict[Quantity, tuple[float, float]]:
        """The tightest range that the decisions give each quantity."""
        ranges: dict[Quantity, tuple[float, float]] = {}
        for decision in self.decisions:
            if isinstance(decision, Limit):
                lower, upper = ranges.get(decision.quantity, (-np.inf, np.inf))
                ranges[decision.quantity] = max(lower, decision.lower), min(upper, decision.upper)
        return ranges

    def pairs(self) -> tuple[PairRule, ...]:
        return tuple(decision for decision in self.decisions if isinstance(decision, PairRule))


def mesh_steps(problem: Problem) -> Floats:
    """What a unit of each demand costs on the mesh, in `mesh_step`s."""
    return np.where(np.isfinite(problem.mesh_price), problem.mesh_price, 0) / problem.mesh_step


def row_of(quantity: Quantity, problem: Problem, sets: AdmSets | None) -> Row:
    kind, of = quantity
    no_rings = np.zeros(0, int), np.zeros(0)
    if kind == "mesh":
        return Row(*no_rings, mesh=np.isin(range(len(problem.size)), of) / problem.size)
    if kind == "spend":
        return Row(*no_rings, mesh=mesh_steps(problem))
    if kind == "modules":
        positions = range(len(problem.spare) * len(problem.module_cost))
        return Row(*no_rings, modules=np.isin(positions, of).astype(float))
    if kind == "set":
        return Row(np.array(of), np.ones(1))
    assert sets is not None
    counted = np.diff(sets.holds.indptr) >= of[0] if kind == "size" else sets.holding(of)
    return Row(np.flatnonzero(counted), np.ones(counted.sum()))


def described(decision: Decision, sets: AdmSets) -> str:
    """The decision in words, for the history."""
    problem = sets.problem

    def named(nodes: Iterable[int], separator: str) -> str:
        return separator.join(problem.names[node] for node in nodes)

    if isinstance(decision, PairRule):
        first, second = (named(problem.ends[demand], "–") for demand in decision[:2])
        return f"{first} and {second} {'together' if decision.together else 'apart'}"
    (kind, of), lower, upper = decision
    if kind == "spend":
        unit = problem.mesh_step * problem.cost_unit
        return (
            f"mesh cost ≥ {lower * unit:.10g}" if lower > 0 else f"mesh cost ≤ {upper * unit:.10g}"
        )
    if kind == "mesh":
        return f"{named(problem.ends[of[0]], '–')} on {'the mesh' if lower > 0 else 'a ring'}"
    if kind == "modules":
        edge, module = divmod(of[0], len(problem.module_cost))
        what = f"modules of {problem.instance.modules[module].size:g}"
        what += f" on {named(problem.edge_ends[edge], '–')}" if len(of) == 1 else ""
    elif kind == "size":
        what = f"rings of {of[0]} or more ADMs"
    elif kind == "set":
        what = f"rings on {{{named(sets.adms(of[0]), ', ')}}}"
    else:
        what = f"rings at {named(of, ' and ')}" if of else "rings"
    return f"{what} ≥ {lower:g}" if lower > 0 else f"{what} ≤ {upper:g}"
