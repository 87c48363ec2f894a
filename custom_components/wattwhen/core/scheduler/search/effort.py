"""How long a search is worth going on, given the money that it could still gain."""

import numpy as np

from .master import Master

# The gap, in kWh at the mean price, and how many LPs from a warm start it is worth. A tenth of
# a kWh is about two cents. Past the last gap, it is the bound that is poor rather than the plan.
GAP_KWH, SOLVES = (0.0, 0.1, 0.2, 0.5), (30, 45, 150, 400)
# The search also ends once this many LPs have not shrunk the gap to this share.
STALLED, PROGRESS = 230, 0.9
# A warm start's plan may be this many kWh further from the bound than a full search's was.
DRIFT_KWH = 0.05
# The columns and rows of an ordinary home. A smaller model gets as much time, so more LPs.
ORDINARY_SIZE = 2800
# A model with fewer columns than this is always searched until its gap is closed.
TINY = 400


class Effort:
    """Counts the solver's work rather than seconds, so every machine finds the same plan."""

    def __init__(self, master: Master, patience: float) -> None:
        self._solver, self._usual = master.solver, max(master.inputs.weights.usual, 1e-6)
        self._began, columns = master.solver.work, len(master.solver.lower)
        self.is_tiny = columns < TINY
        self.is_endless = patience == np.inf or self.is_tiny
        self._per_solve = patience * max(columns + master.solver.row_count, ORDINARY_SIZE)
        self._last_gap, self._last_progress = np.inf, 0.0

    def is_spent(self, gap: float, share: float = 1.0) -> bool:
        """Tell whether a share of the work that a gap is worth is done. With no plan, none is."""
        if self.is_endless or gap == np.inf:
            return False
        solves = (self._solver.work - self._began) / self._per_solve
        if gap < PROGRESS * self._last_gap:
            self._last_gap, self._last_progress = gap, solves
        worth = min(np.interp(gap / self._usual, GAP_KWH, SOLVES), self._last_progress + STALLED)
        return bool(solves >= share * worth)
