"""What the enumeration builds designs from, and the limits that their sums must keep."""

import numpy as np

from netlib.search.admsets import AdmSets
from netlib.search.batches import Subsets
from netlib.search.problem import Flags, Floats, Ints
from netlib.search.table import RowMatrices

SLACK = 1e-6  # by which a sum may pass a limit


class Pieces:
    """Rings on the ADM sets `numbers`, then one portion on the mesh for each of `demands`.

    A demand needs as many pieces as it would fill rings. Its portion is what the last of those
    rings would carry, so a design sends at least one portion over the mesh for each ring it lacks.
    """

    def __init__(self, sets: AdmSets, numbers: Ints, most_on_mesh: Floats) -> None:
        size, capacity = sets.problem.size, sets.problem.capacity
        inside = sets.inside[numbers].toarray() > 0
        rideable = inside.any(axis=0)
        self.given = np.where(rideable, 0.0, size)  # on the mesh in every design
        self.needed = (np.ceil(size / capacity - SLACK).clip(1) * rideable).astype(np.int32)
        portion = np.minimum(size - (self.needed - 1) * capacity, capacity)
        self.numbers, self.demands = numbers, np.flatnonzero(rideable & (portion < most_on_mesh))
        self.portions = portion[self.demands]
        self.serves = np.concatenate([inside, self.demands[:, None] == np.arange(len(size))])
        self.served_by = np.ascontiguousarray(self.serves.T)
        self.servers = Subsets(self.served_by)

    def __len__(self) -> int:
        return len(self.serves)

    def in_rows(self, rows: RowMatrices) -> tuple[Floats, Floats]:
        """Each piece's coefficients in the master's rows, and what is given in each row."""
        on_mesh = rows.by_demand[:, self.demands].T * self.portions[:, None]
        weights = np.concatenate([rows.of_sets(self.numbers), on_mesh])
        return weights, (rows.by_demand * self.given).sum(axis=1)


class Room:
    """Upper limits on sums of pieces: the given rows, and the number of rings."""

    def __init__(self, pieces: Pieces, rows: RowMatrices, upper: Floats, rings: int | None) -> None:
        weights, given = pieces.in_rows(rows)
        is_ring = np.arange(len(pieces)) < len(pieces.numbers)
        room = np.append(upper - given, np.inf if rings is None else rings)
        self.uses = np.column_stack([weights, is_ring])[:, np.isfinite(room)]
        self.at_first = room[None, np.isfinite(room)]
        counts = self.uses.T >= 1
        always_counts = (pieces.servers.overlaps(~counts) == 0) & (pieces.needed > 0)
        self._sum, self._demand = np.nonzero(always_counts)  # whichever piece serves the demand
        fails_to_serve = counts[self._sum] & ~pieces.served_by[self._demand]
        self._barred = Subsets(np.concatenate([counts, fails_to_serve]))

    def bars(self, room: Floats, lacking: Flags) -> Flags:
        """Designs x pieces. A piece must fit, and if it takes the last place in a sum, it must
        serve all lacking demands that need such a place: the last ring at a node has to do it all.
        """
        full, last_place = room < 1 - SLACK, room < 2 - SLACK
        pressing = last_place[:, self._sum] & lacking[:, self._demand]
        return self._barred.unions(np.concatenate([full, pressing], axis=1))
