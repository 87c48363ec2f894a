"""Refusal of tanks that make no sense."""

from ....problem import Problem
from ...inputs import require
from ...switching.rhythm import Rhythm
from ...switching.validation import validate_size, validate_switched
from .equations import bucket_count


def validate_tanks(problem: Problem) -> None:
    """Raise BadInputError unless the tanks can be planned."""
    for n, tank in enumerate(problem.tanks):
        field = f"tanks[{n}]"
        validate_switched(field, tank)
        for name in ("capacity_kwh", "heater_kw"):
            require.number(f"{field}.{name}", getattr(tank, name), 0.001)
        for name in ("initial_kwh", "final_kwh"):
            require.number(f"{field}.{name}", getattr(tank, name))
            require.ordered(field, tank, name, "capacity_kwh")
        require.number(f"{field}.loss_kw", tank.loss_kw)
        for name in ("draw_kw", "min_kwh"):
            require.series(f"{field}.{name}", getattr(tank, name), problem.slots.count, 0)
        rhythm = Rhythm(tank, problem.slot_minutes)
        validate_size(field, problem, rhythm, bucket_count(tank, problem.slots))
