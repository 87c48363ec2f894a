"""What is given before anything is decided."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ...problem import Problem
from .arrays import Floats, kwh_per_slot
from .peak_months import Month, months_of
from .weights import Weights, weigh


@dataclass(frozen=True)
class Inputs:
    """A problem's series as arrays, in kWh per slot."""

    problem: Problem
    weights: Weights
    solar: Floats
    # The base load, and what devices draw whatever is planned, such as a run under way.
    fixed_load: Floats
    import_limit: Floats

    @cached_property
    def months(self) -> list[Month]:
        """The peak charges' billing months."""
        return months_of(self.problem)

    @property
    def surplus(self) -> Floats:
        """The sun less the fixed load, which is negative when the house needs more."""
        return self.solar - self.fixed_load


def inputs_of(problem: Problem, fixed_kwh: Iterable[Floats | float]) -> Inputs:
    """Return a valid problem's arrays, given each kind of device's fixed load."""
    return Inputs(
        problem=problem,
        weights=weigh(problem),
        solar=kwh_per_slot(problem, problem.solar_kw),
        fixed_load=kwh_per_slot(problem, problem.base_load_kw) + sum(fixed_kwh),
        import_limit=kwh_per_slot(problem, problem.import_limit_kw),
    )
